//! Tables in Excel's workbooks (.xlsx).

use super::{Cell, Found, IsHeader, Line, MAX_ROWS_ABOVE_HEADER, Table, column_name};
use crate::{faults::Place, read::decode::mistaken_format};
use calamine::{DataRef, Reader, SheetType, SheetVisible, Xlsx, XlsxError};
use std::{
    collections::BTreeMap,
    io::{self, Cursor, Read},
};
use zip::ZipArchive;

const MAX_UNPACKED_BYTES: u64 = 200_000_000;
/// A workbook stores a text once, however many cells show it, and stores no empty cell.
const MAX_TEXT_BYTES: usize = 50_000_000;
const MAX_CELLS: usize = 5_000_000;
const RETYPE: &str = "Format the column as Text, and type the cell again.";

#[derive(Debug, thiserror::Error)]
enum Refusal {
    #[error("This is not an Excel workbook, or it is damaged: {0}.")]
    Damaged(#[from] XlsxError),
    #[error("The workbook unpacks to more than the limit of 200,000,000 bytes.")]
    UnpacksTooFar,
    #[error("The workbook holds more than the limit of 5,000,000 cells or 50,000,000 bytes of text.")]
    TooFull,
}

struct Sheet {
    name: String,
    lines: Vec<Line>,
}

impl Sheet {
    /// Its position among `lines`.
    fn header(&self, is_header: IsHeader) -> Option<usize> {
        let mut top = self.lines.iter().take(MAX_ROWS_ABOVE_HEADER + 1);
        top.position(|line| is_header_row(&line.cells, is_header))
    }
}

fn is_header_row(cells: &[Cell], is_header: IsHeader) -> bool {
    cells.iter().any(|cell| is_header(&column_name(cell.text())))
}

/// Of all that has been read from a workbook.
#[derive(Default)]
struct Size {
    cells: usize,
    text_bytes: usize,
}

impl Size {
    fn place(&mut self, cells: &mut Vec<Cell>, column: usize, cell: Cell) -> Result<(), Refusal> {
        self.cells = self.cells.saturating_add(column.saturating_sub(cells.len())).saturating_add(1);
        self.text_bytes += cell.text().len();
        if self.cells > MAX_CELLS || self.text_bytes > MAX_TEXT_BYTES {
            return Err(Refusal::TooFull);
        }
        cells.resize(cells.len().max(column + 1), Cell::Text(String::new()));
        cells[column] = cell;
        Ok(())
    }
}

pub fn read<'r>(bytes: &[u8], place: Place<'r>, is_header: IsHeader) -> Option<Found<'r>> {
    let refuse = |refusal: &Refusal| match mistaken_format(bytes) {
        Some((problem, remedy)) => place.error(problem, remedy),
        None => place.error(refusal.to_string(), "Copy the table into a new workbook, or save it as \"CSV UTF-8\"."),
    };
    let sheets = sheets(bytes, is_header).inspect_err(refuse).ok()?;
    let (headed, others): (Vec<_>, Vec<_>) = sheets.into_iter().partition(|sheet| sheet.header(is_header).is_some());
    let (mut candidates, others) = if headed.is_empty() { (others, headed) } else { (headed, others) };
    let names =
        |sheets: &[Sheet]| sheets.iter().map(|sheet| format!("\"{}\"", sheet.name)).collect::<Vec<_>>().join(", ");
    if candidates.len() > 1 {
        let problem = format!("The list could be on several sheets: {}.", names(&candidates));
        place.error(problem, "Put it all on one, and delete or hide the others.");
        return None;
    }
    if !others.is_empty() {
        let problem = format!("Only the sheet {} is read, and not {}.", names(&candidates), names(&others));
        place.warn(problem, "Move what belongs to the list onto that sheet, and delete or hide the others.");
    }
    let sheet = candidates.pop().unwrap_or(Sheet { name: String::new(), lines: Vec::new() });
    Some(match sheet.header(is_header) {
        Some(at) => Found::Headed(headed_table(place, sheet.lines, at)),
        None => Found::Bare(bare_table(place, sheet.lines)),
    })
}

fn headed_table(place: Place<'_>, mut lines: Vec<Line>, at: usize) -> Table<'_> {
    let body = lines.split_off(at + 1);
    let columns = lines[at].cells.iter().map(|cell| column_name(cell.text())).collect();
    let table = Table::new(place.on(lines[at].number), columns, body, at > 0);
    if let Some(line) = table.lines.iter().find(|line| table.overflows(line)) {
        let remedy = "If it belongs to the cell before it, join the two. Otherwise give its column a heading.";
        table.at(line).warn("This row has a cell to the right of the last heading, which is left out.", remedy);
    }
    table
}

/// A list need not start in column A.
fn bare_table(place: Place<'_>, mut lines: Vec<Line>) -> Table<'_> {
    let margin = lines.iter().filter_map(|line| line.cells.iter().position(|cell| !cell.is_blank())).min().unwrap_or(0);
    lines.iter_mut().for_each(|line| drop(line.cells.drain(..margin)));
    let width = lines.iter().map(|line| line.cells.len()).max().unwrap_or(1);
    Table::new(place, vec![String::new(); width], lines, false)
}

/// Those that are visible and not empty.
fn sheets(bytes: &[u8], is_header: IsHeader) -> Result<Vec<Sheet>, Refusal> {
    if unpacked_size(bytes)? > MAX_UNPACKED_BYTES {
        return Err(Refusal::UnpacksTooFar);
    }
    let mut workbook = Xlsx::new(Cursor::new(bytes))?;
    let (mut sheets, mut size) = (Vec::new(), Size::default());
    let listed = workbook.sheets_metadata().to_vec().into_iter();
    for sheet in listed.filter(|sheet| sheet.typ == SheetType::WorkSheet && sheet.visible == SheetVisible::Visible) {
        let merged = workbook.merge_cells_by_sheet_name(&sheet.name)?;
        let mut reader = workbook.worksheet_cells_reader(&sheet.name)?;
        let mut rows: BTreeMap<usize, Vec<Cell>> = BTreeMap::new();
        while let Some((found, style)) = reader.next_cell_with_style_id()? {
            let (row, column) = (found.get_position().0 as usize, found.get_position().1 as usize);
            let format = reader.styles().get(style).and_then(|style| style.number_format.as_ref());
            let cell = shown(found.get_value(), format.map_or("General", |format| &format.format_code), row, column);
            if !cell.is_blank() {
                size.place(rows.entry(row.saturating_add(1)).or_default(), column, cell)?;
            }
        }
        // A cell that is merged down a column is stored in its first row alone, and is meant for each.
        for area in merged {
            let (first, last, column) = (area.start.0 as usize + 1, area.end.0 as usize + 1, area.start.1 as usize);
            let is_data = |cells: &&Vec<Cell>| first < last && !is_header_row(cells, is_header);
            let Some(top) = rows.get(&first).filter(is_data).and_then(|cells| cells.get(column)).cloned() else {
                continue;
            };
            rows.range_mut(first + 1..=last).try_for_each(|(_, cells)| size.place(cells, column, top.clone()))?;
        }
        let lines: Vec<_> = rows.into_iter().map(|(number, cells)| Line { number, cells }).collect();
        sheets.extend((!lines.is_empty()).then_some(Sheet { name: sheet.name, lines }));
    }
    Ok(sheets)
}

/// Counted by unpacking, up to just past the limit, since an archive can lie about its sizes.
fn unpacked_size(bytes: &[u8]) -> Result<u64, XlsxError> {
    let (mut archive, mut size) = (ZipArchive::new(Cursor::new(bytes))?, 0);
    for at in 0..archive.len() {
        size += io::copy(&mut archive.by_index(at)?.take(MAX_UNPACKED_BYTES + 1 - size), &mut io::sink())?;
    }
    Ok(size)
}

fn shown(value: &DataRef<'_>, format: &str, row: usize, column: usize) -> Cell {
    let spoilt = |shown: String, what: &str, remedy| {
        let problem = format!("Cell {}{} {what}.", column_letters(column), row.saturating_add(1));
        Cell::Spoilt { shown, problem, remedy }
    };
    let date = |shown| spoilt(shown, "has become a date or a time, so what was typed is lost", RETYPE);
    let text = |text: &str| Cell::Text(text.replace("\r\n", "\n").replace('\r', "\n"));
    match value {
        DataRef::Empty => text(""),
        DataRef::String(string) => text(string),
        DataRef::SharedString(string) => text(string),
        DataRef::Bool(flag) => text(if *flag { "TRUE" } else { "FALSE" }),
        DataRef::Int(number) => Cell::Text(number.to_string()),
        DataRef::Float(number) if !number.is_finite() || number.abs() >= 1e15 => {
            spoilt(format!("{number:e}"), "has become a number of which Excel keeps only 15 digits", RETYPE)
        }
        DataRef::Float(number) => Cell::Text(number_as_shown(*number, format)),
        DataRef::DateTime(time) => date(ssfmt::format_default(time.as_f64(), "yyyy-mm-dd hh:mm").unwrap_or_default()),
        DataRef::DateTimeIso(time) | DataRef::DurationIso(time) => date(time.clone()),
        DataRef::Error(error) => spoilt(
            error.to_string(),
            &format!("shows the error {error}"),
            "If it starts with =, + or -, type it again with an apostrophe in front.",
        ),
    }
}

/// With no format of its own, a number shows as it was typed, which is at most 15 digits.
fn number_as_shown(number: f64, format: &str) -> String {
    let is_plain = format.eq_ignore_ascii_case("general") || format == "@";
    let formatted = if is_plain { None } else { ssfmt::format_default(number, format).ok() };
    let plain = || format!("{number:.14e}").parse().unwrap_or(number).to_string();
    formatted.filter(|shown| !shown.trim().is_empty()).unwrap_or_else(plain)
}

fn column_letters(column: usize) -> String {
    let before = if column < 26 { String::new() } else { column_letters(column / 26 - 1) };
    format!("{before}{}", char::from(b'A' + (column % 26) as u8))
}
