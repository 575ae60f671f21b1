//! `tasks.csv` and `tasks.tsv`, as spreadsheets and people save them.

use super::{
    prompts::{Row, tidy},
    source::Source,
};
use csv::{ReaderBuilder, StringRecord};

/// A title and notes may stand above the header.
const MAX_ROWS_ABOVE_HEADER: usize = 20;
/// Stands in for the delimiter of a table with one column, where a comma is just a comma.
const NO_DELIMITER: u8 = 0x1f;

struct Header {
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

pub fn rows(source: &Source<'_>) -> Option<Vec<Row>> {
    let Some(header) = find_header(source) else {
        source.line(1).error("No column is headed `text`.", "Start the file with a row that names the columns.");
        return None;
    };
    if header.columns.iter().filter(|name| *name == "text").count() > 1 {
        source.line(source.line_of(header.end - 1)).error("Two columns are headed `text`.", "Rename one.");
    }
    warn_of_misnamed_columns(source, &header);
    let above = source.text[..header.end].lines().rev().skip(1);
    if above.filter(|line| !line.starts_with("sep=")).any(|line| line.chars().any(char::is_alphanumeric)) {
        let place = source.line(source.line_of(header.end - 1));
        place.warn(
            "This row is taken as the header, so the rows above it are left out.",
            "Remove them, or move the header up.",
        );
    }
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
    Some(found.iter().filter_map(|record| row(source, &header, record)).collect())
}

/// Other columns are ignored, so under another name these would leave a question to be read aloud.
fn warn_of_misnamed_columns(source: &Source<'_>, header: &Header) {
    const ALIASES: [(&str, &[&str]); 4] = [
        ("type", &["type", "tasktype", "kind"]),
        ("media", &["media", "image", "picture", "photo", "audio", "clip", "file", "filename"]),
        ("alt", &["alt", "alttext"]),
        ("seconds", &["seconds", "secs", "duration"]),
    ];
    for (meant, aliases) in ALIASES.iter().filter(|(meant, _)| !header.columns.iter().any(|name| name == meant)) {
        let is_alias = |name: &&String| name.split(|c: char| !c.is_alphabetic()).any(|word| aliases.contains(&word));
        for name in header.columns.iter().filter(is_alias) {
            let place = source.line(source.line_of(header.end - 1));
            place.warn(format!("The column `{name}` is ignored."), format!("Head it `{meant}`, if that is meant."));
        }
    }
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

fn row(source: &Source<'_>, header: &Header, record: &Record<'_>) -> Option<Row> {
    let line = source.line_of(header.end + record.offset);
    let cell = |name: &str| {
        let column = header.columns.iter().position(|column| column == name);
        tidy(column.and_then(|column| record.cells.get(column)).unwrap_or_default())
    };
    let repeats_header = header.columns.len() > 1 && column_names(&record.cells) == header.columns;
    if repeats_header || record.cells.iter().all(|cell| tidy(cell).is_empty()) {
        return None;
    }
    let text = cell("text");
    let named_columns = header.columns.iter().rposition(|name| !name.is_empty()).map_or(0, |last| last + 1);
    if record.cells.iter().skip(named_columns).any(|cell| !cell.trim().is_empty()) {
        let remedy = "Put text that holds the delimiter between quotation marks, or give the column a heading.";
        source.line(line).error("This row has more cells than the header.", remedy);
    } else if text.is_empty() {
        source.line(line).warn("This row has no text, and is left out.", "Fill in its `text` cell, or remove the row.");
        return None;
    } else if seems_cut_at_comma(header, &record.cells) {
        let remedy = "If the comma belongs to the text, put the text between quotation marks.";
        source.line(line).warn(format!("The text ends at a comma, as \"{text}\"."), remedy);
    } else if text.contains('\n') {
        source
            .line(line)
            .warn("This task's text runs over several lines.", "Check its quotation marks, unless that is meant.");
    }
    Some(Row {
        line,
        text,
        key: cell("id"),
        kind: cell("type"),
        media: cell("media"),
        alt: cell("alt"),
        seconds: cell("seconds"),
    })
}

/// Prose has a space after each comma, and this file's delimiters have none.
fn seems_cut_at_comma(header: &Header, cells: &StringRecord) -> bool {
    let next = header.columns.iter().position(|name| name == "text").and_then(|column| cells.get(column + 1));
    header.delimiter == b','
        && !header.is_spaced
        && next.is_some_and(|cell| cell.starts_with(' ') && !cell.trim().is_empty())
}

fn find_header(source: &Source<'_>) -> Option<Header> {
    let delimiters = if source.path.ends_with(".tsv") { b"\t,;|" } else { b",;\t|" };
    let mut end = 0;
    source.text.split_inclusive('\n').take(MAX_ROWS_ABOVE_HEADER + 1).find_map(|line| {
        end += line.len();
        delimiters.iter().find_map(|&delimiter| {
            let columns = column_names(&records(line, delimiter, true).next()?.cells);
            let delimiter = if columns.len() == 1 { NO_DELIMITER } else { delimiter };
            let is_spaced = line.as_bytes().windows(2).any(|pair| pair == [delimiter, b' ']);
            columns.iter().any(|name| name == "text").then_some(Header { delimiter, columns, is_spaced, end })
        })
    })
}

fn column_names(cells: &StringRecord) -> Vec<String> {
    cells.iter().map(|cell| tidy(cell).trim_matches('"').to_lowercase()).collect()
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
