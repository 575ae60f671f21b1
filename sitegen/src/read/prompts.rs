//! Finds a taskset's list, and makes its rows into tasks.

use super::{
    decode::mistaken_format,
    task_list::{Row, TaskList},
    task_rows,
    task_types::Maker,
};
use crate::faults::Place;
use std::{borrow::Cow, collections::HashMap};

const FILES: [&str; 5] = ["prompts.txt", "tasks.csv", "tasks.tsv", "tasks.xlsx", "prompts.xlsx"];
const MAX_TASKS: usize = 250_000;
const MAX_TEXT_CHARS: usize = 5000;

/// `settings` is where a missing list is reported.
pub fn read(maker: Maker<'_>, settings: &Place<'_>) -> Option<TaskList> {
    let folder = maker.folder;
    let found: Vec<_> = FILES.iter().filter_map(|file| folder.find(&maker.within, file)).collect();
    let [path, others @ ..] = found.as_slice() else {
        report_missing(&maker, settings);
        return None;
    };
    for other in others.iter().filter(|other| folder.bytes(other).is_some()) {
        let remedy = "Keep one list of tasks in each folder.";
        folder.report.at(other, 1).error(format!("The taskset also has {path}."), remedy);
    }
    Some(read_file(maker, path, &HashMap::new())?.0)
}

/// Also gives the row from which each task was made. A row that names the ID of an `earlier` one has its `id` and
/// `media`, which the console's download lacks.
pub fn read_file(maker: Maker<'_>, path: &str, earlier: &HashMap<String, Row>) -> Option<(TaskList, Vec<Row>)> {
    let mut rows = task_rows::read(&maker.folder.bytes(path)?, path, maker.folder.report)?;
    for row in rows.iter_mut().filter(|row| row.key.is_empty() && row.media.is_empty()) {
        if let Some(was) = earlier.get(&row.task_id) {
            // A copy with new words must not repeat the `id`.
            row.key = if row.text == was.text { was.key.clone() } else { String::new() };
            row.media.clone_from(&was.media);
        }
    }
    collect(maker, path, rows)
}

fn report_missing(Maker { folder, within, .. }: &Maker<'_>, settings: &Place<'_>) {
    let is_meant = |path: &&str| ["prompts.", "tasks."].iter().any(|stem| path.to_lowercase().contains(stem));
    let mistaken = |path| Some((path, mistaken_format(&folder.bytes(path)?)?));
    match folder.tree.below(within).filter(is_meant).find_map(mistaken) {
        Some((path, (problem, remedy))) => folder.report.at(path, 1).error(problem, remedy),
        None => settings.error(
            "The taskset's list of tasks is missing.",
            "Add prompts.txt, tasks.csv, tasks.tsv or tasks.xlsx to its folder.",
        ),
    }
}

fn collect(mut maker: Maker<'_>, path: &str, mut rows: Vec<Row>) -> Option<(TaskList, Vec<Row>)> {
    let at = |line: usize| maker.folder.report.at(path, line);
    // A list copied from a chat comes inside a Markdown fence.
    rows.retain(|row| !row.text.starts_with("```"));
    if rows.is_empty() {
        at(1).error("The file has no tasks.", "Write one task on each line.");
        return None;
    }
    if let Some(row) = rows.get(MAX_TASKS) {
        at(row.line).error("A taskset can have at most 250,000 tasks.", "Split it into several tasksets.");
        return None;
    }
    // A map that grows hashes every text again, at a cost that rises faster than the list.
    let (mut task_lines, mut alike_lines) = (HashMap::with_capacity(rows.len()), HashMap::with_capacity(rows.len()));
    let mut key_lines = HashMap::with_capacity(rows.iter().filter(|row| !row.key.is_empty()).count());
    let (mut tasks, mut slots, mut place) = (Vec::with_capacity(rows.len()), Vec::with_capacity(rows.len()), at(1));
    let mut is_kept = Vec::with_capacity(rows.len());
    for row in &rows {
        let (line, key) = (row.line, &row.key);
        place.line = line;
        let (task, slot) = maker.make(row, &place);
        [&row.text, &row.alt].iter().for_each(|text| check_text(&place, text));
        // Unicode's own line separators put several tasks on one line.
        let earlier = task_lines.get(&task.id).copied();
        is_kept.push(earlier.is_none());
        if let Some(first) = earlier {
            let remedy =
                "Remove it. To have the same words recorded twice, use a table and give each row its own `id`.";
            place.warn(format!("This repeats line {first}, and counts once."), remedy);
            continue;
        }
        task_lines.insert(task.id, line);
        let first = *alike_lines.entry((task.kind.name(), key, &row.media, as_spoken(&row.text))).or_insert(line);
        if first != line {
            let problem = format!("This differs from line {first} only in spaces or the shape of quotation marks.");
            place.warn(problem, "Remove one, unless both are to be recorded.");
        }
        let first = if key.is_empty() { line } else { *key_lines.entry(key).or_insert(line) };
        if first != line {
            place.error(format!("The id \"{key}\" is also on line {first}."), "Give each row its own `id`.");
        }
        tasks.push(task);
        slots.push(slot);
    }
    let mut is_kept = is_kept.into_iter();
    rows.retain(|_| is_kept.next() == Some(true));
    let packs = maker.packer.finish();
    for (task, slot) in tasks.iter_mut().zip(slots) {
        task.media = slot.map(|slot| slot.name(&packs));
    }
    let keys = rows.iter().map(|row| row.key.clone()).collect();
    Some((TaskList { tasks, keys, archived: Vec::new(), packs, path: path.to_owned(), usual: maker.usual }, rows))
}

/// `text` is tidy.
fn as_spoken(text: &str) -> Cow<'_, str> {
    let is_odd = |c: char| matches!(c, '‘' | '’' | '“' | '”') || (c != ' ' && c.is_whitespace());
    if !text.contains(is_odd) && !text.contains("  ") {
        return text.into();
    }
    text.split_whitespace().collect::<Vec<_>>().join(" ").replace(['‘', '’'], "'").replace(['“', '”'], "\"").into()
}

fn check_text(place: &Place<'_>, text: &str) {
    let is_unshowable = |c: &char| *c == char::REPLACEMENT_CHARACTER || (c.is_control() && !['\n', '\t'].contains(c));
    if text.chars().count() > MAX_TEXT_CHARS {
        place.error("The text is longer than the limit of 5,000 characters.", "Split it into several tasks.");
    } else if let Some(sign) = text.chars().find(is_unshowable) {
        let problem = format!("The text holds U+{:04X}, which cannot be shown.", u32::from(sign));
        place.error(problem, "Type the line again.");
    } else if text.contains("??") && !text.contains(char::is_alphanumeric) {
        let remedy = "Save the original as \"CSV UTF-8\", or use the workbook itself.";
        place.warn("The text is only question marks, as when Excel's plain CSV cannot hold a script.", remedy);
    }
}
