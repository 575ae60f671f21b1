//! A taskset's list of tasks, from whichever of the three files it has.

use super::{source::Source, table, task_types::Maker};
use crate::faults::Place;
use sayso_domain::{ids::PackId, task::Task};
use std::collections::HashMap;
use unicode_normalization::UnicodeNormalization;

const MAX_TASKS: usize = 250_000;
const MAX_TEXT_CHARS: usize = 5000;

/// A task as it stands in its file. A cell that is not there is empty.
#[derive(Default)]
pub struct Row {
    pub line: usize,
    pub text: String,
    /// The `id` column.
    pub key: String,
    pub kind: String,
    pub media: String,
    pub alt: String,
    pub seconds: String,
}

#[derive(Default)]
pub struct TaskList {
    pub tasks: Vec<Task>,
    pub packs: Vec<(PackId, Vec<u8>)>,
    keys: Vec<String>,
}

impl TaskList {
    /// Positions by all that a `listed` rule may call a task: its ID, else its `id` column, else its text.
    pub fn by_name(&self) -> HashMap<String, u32> {
        let positions = || (0..self.tasks.len()).rev();
        let texts = positions().map(|at| (self.tasks[at].text.clone(), at as u32));
        let keys = positions().map(|at| (self.keys[at].clone(), at as u32));
        let ids = positions().map(|at| (self.tasks[at].id.to_string(), at as u32));
        texts.chain(keys).chain(ids).collect()
    }
}

/// `settings` is where a missing list is reported.
pub fn read(maker: Maker<'_>, settings: &Place<'_>) -> Option<TaskList> {
    let folder = maker.folder;
    let paths = ["prompts.txt", "tasks.csv", "tasks.tsv"].map(|file| format!("{}/{file}", maker.within));
    let found: Vec<_> = paths.iter().filter(|path| folder.has(path)).collect();
    let [path, others @ ..] = found.as_slice() else {
        settings
            .error("The taskset's list of tasks is missing.", "Add prompts.txt, tasks.csv or tasks.tsv to its folder.");
        return None;
    };
    for other in others.iter().filter_map(|other| folder.open(other)) {
        other.line(1).error(format!("The taskset also has {path}."), "Keep one list of tasks in each folder.");
    }
    let source = folder.open(path)?;
    let rows = if path.ends_with(".txt") {
        let lines = source.text.lines().zip(1..);
        lines
            .map(|(text, line)| Row { line, text: tidy(text), ..Row::default() })
            .filter(|row| !row.text.is_empty())
            .collect()
    } else {
        table::rows(&source)?
    };
    collect(&source, maker, rows)
}

/// NFC, without the space around it. Joiners and direction marks stay.
pub fn tidy(text: &str) -> String {
    let text = text.trim_matches(|c: char| c.is_whitespace() || c == '\u{200b}');
    // Text pasted from a web page can have no other kind of space, and then would not wrap. French needs some.
    let is_meant = |at: usize| text[..at].ends_with('«') || text[at + 2..].starts_with(['?', '!', ':', ';', '»', '%']);
    text.char_indices().map(|(at, c)| if c == '\u{a0}' && !is_meant(at) { ' ' } else { c }).nfc().collect()
}

fn collect(source: &Source<'_>, mut maker: Maker<'_>, mut rows: Vec<Row>) -> Option<TaskList> {
    // A list copied from a chat comes inside a Markdown fence.
    rows.retain(|row| !row.text.starts_with("```"));
    if rows.is_empty() {
        source.line(1).error("The file has no tasks.", "Write one task on each line.");
        return None;
    }
    if let Some(row) = rows.get(MAX_TASKS) {
        source.line(row.line).error("A taskset can have at most 250,000 tasks.", "Split it into several tasksets.");
        return None;
    }
    let mut list = TaskList::default();
    let (mut task_lines, mut key_lines) = (HashMap::new(), HashMap::new());
    let mut slots = Vec::new();
    for row in rows {
        let (task, slot) = maker.make(&row, &source.line(row.line));
        let Row { line, text, key, alt, .. } = row;
        [text, alt].iter().for_each(|text| check_text(source, line, text));
        let first = *task_lines.entry(task.id).or_insert(line);
        if first != line {
            let remedy =
                "Remove it. To have the same words recorded twice, use a table and give each row its own `id`.";
            source.line(line).warn(format!("This repeats line {first}, and counts once."), remedy);
            continue;
        }
        let first = if key.is_empty() { line } else { *key_lines.entry(key.clone()).or_insert(line) };
        if first != line {
            source
                .line(line)
                .error(format!("The id \"{key}\" is also on line {first}."), "Give each row its own `id`.");
        }
        list.tasks.push(task);
        list.keys.push(key);
        slots.push(slot);
    }
    list.packs = maker.packer.finish();
    for (task, slot) in list.tasks.iter_mut().zip(slots) {
        task.media = slot.map(|slot| slot.name(&list.packs));
    }
    Some(list)
}

fn check_text(source: &Source<'_>, line: usize, text: &str) {
    let is_unshowable = |c: &char| *c == char::REPLACEMENT_CHARACTER || (c.is_control() && !['\n', '\t'].contains(c));
    if text.chars().count() > MAX_TEXT_CHARS {
        source
            .line(line)
            .error("The text is longer than the limit of 5,000 characters.", "Split it into several tasks.");
    } else if let Some(sign) = text.chars().find(is_unshowable) {
        let problem = format!("The text holds U+{:04X}, which cannot be shown.", u32::from(sign));
        source.line(line).error(problem, "Type the line again.");
    }
}
