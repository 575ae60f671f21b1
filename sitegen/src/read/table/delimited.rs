//! Tables as text: split by commas, semicolons, tabs or bars.

use super::{Cell, IsHeader, Line, MAX_ROWS_ABOVE_HEADER, Table, column_name};
use crate::read::source::Source;
use csv::{ReaderBuilder, StringRecord};
use sayso_domain::sheet::unguarded;

/// Stands in for the delimiter of a table with one column, where a comma is just a comma.
const NO_DELIMITER: u8 = 0x1f;

pub struct Header {
    delimiter: u8,
    /// In lower case.
    columns: Vec<String>,
    /// Typed by hand, with a space after each delimiter.
    is_spaced: bool,
    /// Where the rows start in the file.
    end: usize,
}

struct Record<'a> {
    offset: usize,
    raw: &'a str,
    cells: StringRecord,
}

pub fn read<'r>(source: &Source<'r>, header: Header) -> Option<Table<'r>> {
    let place = source.line(source.line_of(header.end - 1));
    let above = source.text[..header.end].lines().rev().skip(1);
    let has_title = above.filter(|line| !line.starts_with("sep=")).any(|line| line.chars().any(char::is_alphanumeric));
    let body = &source.text[header.end..];
    let tight = header.is_spaced.then(|| without_spaces_before_quotes(body, header.delimiter));
    let body = tight.as_deref().unwrap_or(body);
    let mut found: Vec<_> = records(body, header.delimiter, true).collect();
    if let Some(bad) = found.iter().find(|record| !is_well_quoted(record.raw, header.delimiter)) {
        // Without commas to protect, people write quotation marks as they please.
        if ![b'\t', NO_DELIMITER].contains(&header.delimiter) {
            source.line(source.line_of(header.end + bad.offset)).error(
                "A quotation mark opens a cell here and does not close it, so rows would be misread.",
                "Put the whole cell between quotation marks, and double those inside it.",
            );
            return None;
        }
        found = body
            .split_inclusive('\n')
            .scan(0, |at, line| Some(read_alone(line, at, header.delimiter)))
            .flatten()
            .collect();
    }
    let line = |record: &Record<'_>| Line {
        number: source.line_of(header.end + record.offset),
        cells: record.cells.iter().map(|cell| Cell::Text(unguarded(cell).to_owned())).collect(),
    };
    let lines = found.iter().map(line).collect();
    let tight_delimiter = Some(char::from(header.delimiter)).filter(|&sign| ",;".contains(sign) && !header.is_spaced);
    let table = Table { tight_delimiter, ..Table::new(place, header.columns, lines, has_title) };
    for line in table.lines.iter().filter(|line| table.overflows(line)) {
        let remedy = "Put text that holds the delimiter between quotation marks, or give the column a heading.";
        table.at(line).error("This row has more cells than the header.", remedy);
    }
    Some(table)
}

/// Moves each space from before an opening quotation mark to inside it, where the reader sees the mark and the
/// space is trimmed. The text keeps its length, so offsets still find their lines.
fn without_spaces_before_quotes(body: &str, delimiter: u8) -> String {
    let (mut moved, mut rest) = (String::with_capacity(body.len()), body);
    while !rest.is_empty() {
        let unspaced = rest.trim_start_matches(' ');
        let quoted = unspaced.strip_prefix('"').and_then(|inside| Some(inside.split_at(closing_quote(inside)? + 1)));
        if let Some((cell, after)) = quoted {
            moved.extend(["\"", &rest[..rest.len() - unspaced.len()], cell]);
            rest = after;
        }
        let end = rest.find([char::from(delimiter), '\n']).map_or(rest.len(), |at| at + 1);
        moved.push_str(&rest[..end]);
        rest = &rest[end..];
    }
    moved
}

/// Reads one line, which starts at `at`, so that its quotation marks cannot reach into the next.
fn read_alone<'a>(line: &'a str, at: &mut usize, delimiter: u8) -> Option<Record<'a>> {
    let offset = std::mem::replace(at, *at + line.len());
    let record = records(line, delimiter, is_well_quoted(line.trim_end_matches('\n'), delimiter)).next()?;
    Some(Record { offset, ..record })
}

pub fn find_header(source: &Source<'_>, is_header: IsHeader) -> Option<Header> {
    let delimiters = if source.path.ends_with(".tsv") { b"\t,;|" } else { b",;\t|" };
    let mut end = 0;
    source.text.split_inclusive('\n').take(MAX_ROWS_ABOVE_HEADER + 1).find_map(|line| {
        end += line.len();
        delimiters.iter().find_map(|&delimiter| {
            let columns: Vec<_> = records(line, delimiter, true).next()?.cells.iter().map(column_name).collect();
            let delimiter = if columns.len() == 1 { NO_DELIMITER } else { delimiter };
            let is_spaced = line.as_bytes().windows(2).any(|pair| pair == [delimiter, b' ']);
            columns.iter().any(|name| is_header(name)).then_some(Header { delimiter, columns, is_spaced, end })
        })
    })
}

fn records(text: &str, delimiter: u8, quoting: bool) -> impl Iterator<Item = Record<'_>> {
    let mut options = ReaderBuilder::new();
    let mut reader =
        options.has_headers(false).flexible(true).delimiter(delimiter).quoting(quoting).from_reader(text.as_bytes());
    std::iter::from_fn(move || {
        let (start, mut cells) = (reader.position().byte() as usize, StringRecord::new());
        reader.read_record(&mut cells).ok().filter(|&more| more)?;
        let end = reader.position().byte() as usize;
        let raw = text.get(start..end)?.trim_start_matches('\n');
        Some(Record { offset: end - raw.len(), raw: raw.trim_end_matches('\n'), cells })
    })
}

/// The `csv` crate never refuses a file: it drops stray quotation marks and swallows rows instead.
fn is_well_quoted(raw: &str, delimiter: u8) -> bool {
    let delimiter = char::from(delimiter);
    let mut rest = raw;
    loop {
        let after_cell = match rest.strip_prefix('"') {
            Some(quoted) => match closing_quote(quoted) {
                // A quoted cell with a tab in a table split by tabs is far more likely two stray marks.
                Some(at) if delimiter != '\t' || !quoted[..at].contains('\t') => {
                    quoted[at + 1..].trim_start_matches(' ')
                }
                _ => return false,
            },
            None => &rest[rest.find(delimiter).unwrap_or(rest.len())..],
        };
        match after_cell.strip_prefix(delimiter) {
            Some(next) => rest = next,
            None => return after_cell.is_empty(),
        }
    }
}

fn closing_quote(quoted: &str) -> Option<usize> {
    let mut at = quoted.find('"')?;
    while quoted[at + 1..].starts_with('"') {
        at += 2 + quoted[at + 2..].find('"')?;
    }
    Some(at)
}
