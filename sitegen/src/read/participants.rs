//! A list of people to add, from a spreadsheet. Whether each value will do is for the server to say.

use super::{
    external_ids::unwrapped,
    table::{self, Found, Line, Table},
};
use crate::{
    MAX_FILE_BYTES,
    faults::{Fault, Place, Report},
};
use serde::Serialize;
use std::collections::HashMap;

const MAX_ROWS: usize = 10_000;

/// Each column's headings, without case, spaces or punctuation. A bare "ID" is none: it may be a patient's number.
const COLUMNS: [(&str, &[&str]); 5] = [
    ("email", &["email", "emails", "emailaddress", "emailaddresses", "mail", "emailid", "contactemail"]),
    ("speaker_id", &["speakerid", "speaker", "speakercode", "participantid", "participantcode"]),
    ("external_id", &["externalid", "externalids", "studyid", "studycode", "patientid", "subjectid"]),
    ("language", &["language", "lang", "languagecode", "locale"]),
    ("tags", &["tags", "tag", "labels"]),
];

#[derive(Debug, Default, PartialEq, Eq, Serialize)]
pub struct Listed {
    pub line: usize,
    pub email: String,
    pub speaker_id: String,
    pub external_id: String,
    pub language: String,
    pub tags: Vec<String>,
}

#[derive(Debug, Serialize)]
pub struct List {
    pub rows: Vec<Listed>,
    pub faults: Vec<Fault>,
}

pub fn read(name: &str, bytes: &[u8]) -> List {
    let report = Report::default();
    let rows = rows(name, bytes, &report).unwrap_or_default();
    List { rows, faults: report.into_faults() }
}

fn rows(name: &str, bytes: &[u8], report: &Report) -> Option<Vec<Listed>> {
    let file = report.at(name, 1);
    if bytes.len() as u64 > MAX_FILE_BYTES {
        file.error("The file is larger than the limit of 50,000,000 bytes.", "Keep only the list in it.");
        return None;
    }
    let rows = match table::read(bytes, name, report, |name| {
        matches!(meaning(name), Some("email" | "speaker_id" | "external_id"))
    })? {
        Found::Headed(table) => headed(&table)?,
        Found::Bare(table) => bare(&table)?,
    };
    if rows.is_empty() {
        file.error("The file lists nobody.", "Write one person on each row, below the header.");
    }
    if let Some(row) = rows.get(MAX_ROWS) {
        file.on(row.line).error("A list can have at most 10,000 people.", "Split it into several files.");
        return None;
    }
    report_repeats(&rows, &file);
    Some(rows)
}

fn meaning(heading: &str) -> Option<&'static str> {
    let before_note = heading.split('(').next().unwrap_or(heading);
    let plain: String = before_note.chars().filter(|c| c.is_alphanumeric() || *c == '@').collect();
    COLUMNS.iter().find(|(_, headings)| headings.contains(&plain.as_str())).map(|(name, _)| *name)
}

fn headed(table: &Table<'_>) -> Option<Vec<Listed>> {
    let column = |name: &str| table.columns.iter().position(|heading| meaning(heading) == Some(name));
    for (at, heading) in table.columns.iter().enumerate().filter(|(_, heading)| !heading.is_empty()) {
        match meaning(heading) {
            None => table.header.warn(
                format!("The column \"{heading}\" is ignored."),
                "If it is meant, head it `email`, `speaker_id`, `external_id`, `language` or `tags`.",
            ),
            Some(name) if column(name) != Some(at) => {
                table.header.error(format!("Two columns could be `{name}`."), "Remove or rename one.");
                return None;
            }
            Some(_) => {}
        }
    }
    let columns = COLUMNS.map(|(name, _)| column(name));
    let row = |line: &Line| {
        let [email, speaker_id, external_id, language, tags] = columns.map(|column| table.cell(line, column));
        for (what, id) in [("speaker", &speaker_id), ("external", &external_id)].iter().filter(|(_, id)| is_rounded(id))
        {
            let problem = format!("Excel has rounded the {what} ID to {id}, so its digits are lost.");
            table.at(line).error(problem, "Format the column as Text, and type the ID again.");
        }
        let tags = tags.split(|c: char| c.is_whitespace() || ",;".contains(c)).filter(|tag| !tag.is_empty());
        let (email, external_id) = (address(&email), unwrapped(&external_id).to_owned());
        Listed { line: line.number, email, speaker_id, external_id, language, tags: tags.map(Into::into).collect() }
    };
    Some(table.lines.iter().map(row).collect())
}

/// Without a header only emails can be told: one on each line, or several as a mail program lists them.
fn bare(table: &Table<'_>) -> Option<Vec<Listed>> {
    let mut rows = Vec::new();
    let first = table.lines.iter().position(|line| line.cells.iter().any(|cell| cell.text().contains('@')));
    for (at, line) in table.lines.iter().enumerate() {
        let cells: Vec<_> = (0..line.cells.len()).map(|column| table.cell(line, Some(column))).collect();
        let parts: Vec<_> =
            cells.iter().flat_map(|cell| cell.split_inclusive([';', '\t', '>'])).flat_map(addresses).collect();
        if first.is_some_and(|first| at < first) {
            table.at(line).warn("This line has no email, and is left out.", "Remove it, unless it is meant.");
        } else if first.is_none() || (parts.len() > 1 && !parts.iter().all(|part| part.contains('@'))) {
            table.at(line).error(
                "No column is headed `email` or `speaker_id`, and this is not a plain list of emails.",
                "Start the file with a row that names the columns: email, speaker_id, language, tags.",
            );
            return None;
        } else {
            rows.extend(parts.into_iter().map(|email| Listed { line: line.number, email, ..Listed::default() }));
        }
    }
    Some(rows)
}

/// A name before an address in angle brackets may hold commas, or be that address again.
fn addresses(part: &str) -> Vec<String> {
    let pieces = part.trim_end_matches([';', '\t']).split(',');
    let is_mistyped =
        |piece: &str| !piece.contains(' ') && piece.rsplit_once('.').is_some_and(|(_, end)| end.len() > 1);
    let is_name = |piece: &&str| part.contains('<') && !piece.contains(['@', '<']) && !is_mistyped(piece.trim());
    pieces.filter(|piece| !is_name(piece)).map(address).filter(|address| !address.is_empty()).collect()
}

/// Also from `Ada <ada@example.org>` and from a link.
fn address(cell: &str) -> String {
    let inside = cell.split_once('<').filter(|(_, rest)| !rest.contains('<')).map_or(cell, |(_, rest)| rest);
    inside.trim_matches(|c: char| c.is_whitespace() || "\">".contains(c)).trim_start_matches("mailto:").to_owned()
}

pub(super) fn is_rounded(id: &str) -> bool {
    id.to_uppercase().contains("E+") && id.replace(',', ".").parse::<f64>().is_ok()
}

fn report_repeats(rows: &[Listed], file: &Place<'_>) {
    let mut first_lines = HashMap::new();
    for row in rows {
        let values = [("email", &row.email), ("speaker ID", &row.speaker_id), ("external ID", &row.external_id)];
        for (what, value) in values.into_iter().filter(|(_, value)| !value.is_empty() && !is_rounded(value)) {
            if let Some(first) = first_lines.get(&(what, value.to_lowercase())) {
                let problem = format!("Line {} repeats the {what} \"{value}\" of line {first}.", row.line);
                file.on(row.line).error(problem, "Keep one row for each person.");
            } else {
                first_lines.insert((what, value.to_lowercase()), row.line);
            }
        }
    }
}
