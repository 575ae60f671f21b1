//! The rows of a list of prompts, or of a table of tasks.

use super::{
    decode::ZIP,
    source::Source,
    table::{self, Found, Line, Table},
    task_list::{Row, tidy},
};
use crate::faults::{Place, Report};

pub fn read(bytes: &[u8], path: &str, report: &Report) -> Option<Vec<Row>> {
    let name = path.rsplit('/').next().unwrap_or(path).to_lowercase();
    if name.ends_with(".txt") {
        return Some(lines(&Source::decode(bytes, path, report)?));
    }
    match table::read(bytes, path, report, |name| name == "text")? {
        Found::Headed(table) => Some(rows(&table)),
        Found::Bare(table) if bytes.starts_with(ZIP) && table.columns.len() == 1 && name != "tasks.xlsx" => {
            Some(bare_column(&table))
        }
        Found::Bare(_) => {
            report
                .at(path, 1)
                .error("No column is headed `text`.", "Start the file with a row that names the columns.");
            None
        }
    }
}

fn lines(source: &Source<'_>) -> Vec<Row> {
    let rows = source.text.lines().zip(1..).flat_map(|(text, line)| {
        text.split(['\u{2028}', '\u{2029}']).map(move |text| Row { line, text: tidy(text), ..Row::default() })
    });
    let rows: Vec<Row> = rows.filter(|row| !row.text.is_empty()).collect();
    warn_of_heading(&rows, &source.line(1));
    if let Some(row) = rows.iter().find(|row| row.text.contains('\t')) {
        source.line(row.line).warn(
            "This line holds a tab, as a table or a numbered list does. All of it is taken as the prompt.",
            "Remove what is not to be said, or save a table as tasks.tsv with a column headed `text`.",
        );
    }
    // Excel doubles every mark inside those that it adds.
    let is_wrapped = |text: &str| {
        let inside = text.strip_prefix('"').and_then(|text| text.strip_suffix('"')).unwrap_or_default();
        inside.contains(['"', ',', ';']) && !inside.replace("\"\"", "").contains('"')
    };
    if let Some(row) = rows.iter().find(|row| is_wrapped(&row.text)) {
        source.line(row.line).warn(
            "Excel seems to have added quotation marks to this line. They are taken as part of the prompt.",
            "Save the workbook itself as prompts.xlsx, or remove the marks.",
        );
    }
    rows
}

fn bare_column(table: &Table<'_>) -> Vec<Row> {
    let row = |line: &Line| Row { line: line.number, text: table.cell(line, Some(0)), ..Row::default() };
    let rows: Vec<Row> = table.lines.iter().map(row).collect();
    warn_of_heading(&rows, &table.header);
    rows
}

/// In a list with no header. A heading may also be second, below a title that has several words or stands apart.
fn warn_of_heading(rows: &[Row], file: &Place<'_>) {
    const HEADINGS: [&str; 7] = ["text", "prompt", "sentence", "phrase", "task", "word", "utterance"];
    let has_title = matches!(rows, [first, second, ..] if first.text.contains(' ') || second.line > first.line + 1);
    let is_heading = |row: &&Row| HEADINGS.contains(&row.text.to_lowercase().trim_end_matches('s'));
    if let Some(row) = rows.iter().take(1 + usize::from(has_title)).find(is_heading) {
        file.on(row.line).warn(
            format!("\"{}\" is taken as a prompt.", row.text),
            "If it is a heading, remove it and any title above it.",
        );
    }
}

fn rows(table: &Table<'_>) -> Vec<Row> {
    if table.columns.iter().filter(|name| *name == "text").count() > 1 {
        table.header.error("Two columns are headed `text`.", "Rename one.");
    }
    warn_of_misnamed_columns(table);
    table.lines.iter().filter_map(|line| row(table, line)).collect()
}

/// Other columns are ignored, so under another name these would leave a question to be read aloud.
fn warn_of_misnamed_columns(table: &Table<'_>) {
    const ALIASES: [(&str, &[&str]); 4] = [
        ("type", &["type", "tasktype", "kind"]),
        ("media", &["media", "image", "picture", "photo", "audio", "clip", "file", "filename"]),
        ("alt", &["alt", "alttext"]),
        ("seconds", &["seconds", "secs", "duration"]),
    ];
    for (meant, aliases) in ALIASES.iter().filter(|(meant, _)| !table.columns.iter().any(|name| name == meant)) {
        let is_alias = |name: &&String| name.split(|c: char| !c.is_alphabetic()).any(|word| aliases.contains(&word));
        for name in table.columns.iter().filter(is_alias) {
            table
                .header
                .warn(format!("The column `{name}` is ignored."), format!("Head it `{meant}`, if that is meant."));
        }
    }
}

fn row(table: &Table<'_>, line: &Line) -> Option<Row> {
    let cell = |name: &str| table.cell(line, table.column(name));
    let (text, place) = (cell("text"), table.at(line));
    if text.is_empty() {
        place.warn("This row has no text, and is left out.", "Fill in its `text` cell, or remove the row.");
        return None;
    } else if let Some(sign) = table.tight_delimiter.filter(|_| seems_cut(table, line, &text)) {
        let sign = if sign == ',' { "comma" } else { "semicolon" };
        let remedy = format!("If the {sign} belongs to the text, put the text between quotation marks.");
        place.warn(format!("The text ends at a {sign}, as \"{text}\"."), remedy);
    } else if text.contains('\n') {
        place.warn("This task's text runs over several lines.", "Check its quotation marks, unless that is meant.");
    }
    let (key, kind, media, alt, seconds) = (cell("id"), cell("type"), cell("media"), cell("alt"), cell("seconds"));
    Some(Row { line: line.number, text, key, kind, media, alt, seconds, task_id: cell("task_id") })
}

/// Prose has a space after each comma, but for those in "1,000 miles", and this file's delimiters have none.
fn seems_cut(table: &Table<'_>, line: &Line, text: &str) -> bool {
    let next = table.column("text").and_then(|column| line.cells.get(column + 1)).map_or("", |cell| cell.text());
    let is_in_number = text.ends_with(|c: char| c.is_ascii_digit())
        && next.split_once(' ').is_some_and(|(digits, _)| digits.len() == 3 && digits.parse::<u16>().is_ok());
    !table.overflows(line) && (is_in_number || (next.starts_with(' ') && !next.trim().is_empty()))
}
