//! A list of a partner's external IDs, pasted or from a file.

use super::{
    participants::is_rounded,
    table::{self, Found, Table},
};
use crate::{
    MAX_FILE_BYTES,
    faults::{Fault, Report},
};
use sayso_domain::ids::ExternalId;
use serde::Serialize;
use std::collections::HashMap;

const MAX_IDS: usize = 50_000;

/// Without case, spaces or punctuation. The earlier is the surer.
const HEADINGS: [&str; 16] = [
    "externalid",
    "externalids",
    "studyid",
    "studycode",
    "participantid",
    "participantcode",
    "subjectid",
    "patientid",
    "patientnumber",
    "recordid",
    "mrn",
    "code",
    "codes",
    "identifier",
    "id",
    "ids",
];

#[derive(Debug, PartialEq, Eq, Serialize)]
pub struct Listed {
    pub line: usize,
    pub id: ExternalId,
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

fn rank(heading: &str) -> Option<usize> {
    let plain: String = heading.split('(').next()?.chars().filter(|c| c.is_alphanumeric()).collect();
    HEADINGS.iter().position(|known| *known == plain)
}

fn rows(name: &str, bytes: &[u8], report: &Report) -> Option<Vec<Listed>> {
    let file = report.at(name, 1);
    if bytes.len() as u64 > MAX_FILE_BYTES {
        file.error("The file is larger than the limit of 50,000,000 bytes.", "Keep only the list in it.");
        return None;
    }
    let cells = match table::read(bytes, name, report, |heading| rank(heading).is_some())? {
        Found::Headed(table) => headed(&table),
        Found::Bare(table) => bare(&table)?,
    };
    let (mut rows, mut first_lines) = (Vec::new(), HashMap::new());
    for (line, text) in cells.into_iter().filter(|(_, text)| !text.is_empty()) {
        match unwrapped(&text).parse::<ExternalId>() {
            _ if is_rounded(&text) => file.on(line).error(
                format!("Excel has rounded the ID to {text}, so its digits are lost."),
                "Format the column as Text, and type the ID again.",
            ),
            Err(error) => file.on(line).error(format!("{error}."), "Correct it, or remove it."),
            Ok(id) => match first_lines.get(&id.key()) {
                Some(first) => file.on(line).warn(format!("\"{id}\" is also on line {first}."), "It is added once."),
                None if rows.len() == MAX_IDS => {
                    file.on(line).error("A list can have at most 50,000 IDs.", "Split it into several files.");
                    return None;
                }
                None => {
                    first_lines.insert(id.key(), line);
                    rows.push(Listed { line, id });
                }
            },
        }
    }
    if rows.is_empty() {
        file.error("The list has no ID.", "Write one on each line.");
    }
    Some(rows)
}

fn headed(table: &Table<'_>) -> Vec<(usize, String)> {
    let ranked = table.columns.iter().enumerate().filter_map(|(at, heading)| Some((rank(heading)?, at)));
    let column = ranked.min().map(|(_, at)| at);
    if let Some(heading) = column.filter(|_| table.columns.len() > 1).map(|at| &table.columns[at]) {
        table
            .header
            .warn(format!("Only the column \"{heading}\" is read."), "If another is meant, head it `external_id`.");
    }
    table.lines.iter().map(|line| (line.number, table.cell(line, column))).collect()
}

/// One on each line, or all on one. In anything else, a second column could be names.
fn bare(table: &Table<'_>) -> Option<Vec<(usize, String)>> {
    let mut cells = Vec::new();
    for line in &table.lines {
        // Tidying a cell turns its tabs into spaces.
        let pieces = |at: usize| match line.cells[at].text() {
            text if text.contains([',', ';', '\t']) => {
                text.split([',', ';', '\t']).map(|piece| piece.trim().to_owned()).collect()
            }
            _ => vec![table.cell(line, Some(at))],
        };
        let own = Vec::from_iter((0..line.cells.len()).flat_map(pieces).filter(|piece| !piece.is_empty()));
        if own.len() > 1 && table.lines.len() > 1 {
            let remedy = "Write one ID on each line, or start with a row that heads their column `external_id`.";
            table.at(line).error("This line has several values, and no heading says which is the ID.", remedy);
            return None;
        }
        cells.extend(own.into_iter().map(|piece| (line.number, piece)));
    }
    Some(cells)
}

/// People keep leading zeros from a spreadsheet with `="007"` or `'007`, and a CSV file may quote them.
pub(super) fn unwrapped(text: &str) -> &str {
    let quoted = text.strip_prefix('=').unwrap_or(text).strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
    let text = quoted.unwrap_or(text);
    text.strip_prefix('\'').filter(|rest| !rest.ends_with('\'')).unwrap_or(text)
}
