use crate::{
    expect, seeded,
    task_lists::{read, texts},
};
use proptest::prelude::*;
use sayso_sitegen::Severity::{Error, Warning};
use std::io::{Cursor, Write};
use zip::{ZipWriter, write::SimpleFileOptions};

pub fn archive(files: &[(String, impl AsRef<[u8]>)]) -> Vec<u8> {
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, text) in files {
        zip.start_file(name.as_str(), SimpleFileOptions::default()).unwrap();
        zip.write_all(text.as_ref()).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

/// Each sheet is its attributes and its rows, with `|` between cells. A cell is text, `!ERROR`, `NUMBER as FORMAT`,
/// or `^` to merge it with the one above.
pub fn workbook(sheets: &[(&str, &str)]) -> Vec<u8> {
    let escaped = |text: &str| text.replace('&', "&amp;").replace('<', "&lt;").replace('"', "&quot;");
    let (mut files, mut listed, mut links) = (Vec::new(), String::new(), String::new());
    let (mut formats, mut styles, mut count) = (String::new(), "<xf numFmtId='0'/>".to_owned(), 0);
    for (number, (attributes, rows)) in (1..).zip(sheets) {
        let (mut data, mut merged) = (String::new(), String::new());
        for (row, cells) in (1..).zip(rows.lines()) {
            data += &format!("<row r='{row}'>");
            for (column, cell) in ('A'..).zip(cells.split('|')).filter(|(_, cell)| !cell.is_empty()) {
                if cell == "^" {
                    merged += &format!("<mergeCell ref='{column}{}:{column}{row}'/>", row - 1);
                    continue;
                }
                let rest = if let Some((value, format)) = cell.split_once(" as ") {
                    count += 1;
                    formats += &format!("<numFmt numFmtId='{}' formatCode=\"{}\"/>", 200 + count, escaped(format));
                    styles += &format!("<xf numFmtId='{}'/>", 200 + count);
                    format!("s='{count}'><v>{value}</v>")
                } else if let Some(error) = cell.strip_prefix('!') {
                    format!("t='e'><v>{error}</v>")
                } else {
                    format!("t='inlineStr'><is><t>{}</t></is>", escaped(cell))
                };
                data += &format!("<c r='{column}{row}' {rest}</c>");
            }
            data += "</row>";
        }
        files.push((
            format!("xl/worksheets/{number}.xml"),
            format!("<worksheet><sheetData>{data}</sheetData><mergeCells>{merged}</mergeCells></worksheet>"),
        ));
        listed += &format!("<sheet {attributes} sheetId='{number}' r:id='r{number}'/>");
        links += &format!("<Relationship Id='r{number}' Type='{TYPES}/worksheet' Target='worksheets/{number}.xml'/>");
    }
    const TYPES: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    let root = format!("<Relationship Id='r' Type='{TYPES}/officeDocument' Target='xl/workbook.xml'/>");
    let parts = [
        ("_rels/.rels", format!("<Relationships>{root}</Relationships>")),
        ("xl/workbook.xml", format!("<workbook xmlns:r='{TYPES}'><sheets>{listed}</sheets></workbook>")),
        ("xl/_rels/workbook.xml.rels", format!("<Relationships>{links}</Relationships>")),
        ("xl/styles.xml", format!("<styleSheet><numFmts>{formats}</numFmts><cellXfs>{styles}</cellXfs></styleSheet>")),
    ];
    files.extend(parts.map(|(name, text)| (name.to_owned(), text)));
    archive(&files)
}

pub fn sheet(rows: &str) -> Vec<u8> {
    workbook(&[("name='Sheet1'", rows)])
}

#[test]
fn a_workbook_gives_the_same_tasks_as_the_clean_file() {
    let clean = ["Café, please", "Say \"yes\"", "#1 <fan>"];
    let rows = clean.join("\n");
    let saved = [
        ("tasks.xlsx", sheet(&format!("text\n{rows}"))),
        (
            "tasks.xlsx",
            sheet("Our prompts\n\n|Added| Text \n|45000 as d-mmm|Café, please\n\n|!#N/A|Say \"yes\"\n||#1 <fan>"),
        ),
        (
            "tasks.xlsx",
            workbook(&[("name='Old' state='hidden'", "text\nOld"), ("name='New'", &format!("TEXT\n{rows}"))]),
        ),
        ("prompts.xlsx", sheet(&format!("\n|{}", clean.join("\n|")))),
        ("tasks.csv", sheet(&format!("text\n{rows}"))),
    ];
    for (file, bytes) in saved {
        assert_eq!(texts(read(file, bytes)), clean);
    }
}

#[test]
fn numbers_read_as_excel_shows_them() {
    let cells = "text\n42 as General\n0.30000000000000004 as General\n7 as 000\n0.25 as 0%\n1234.5 as #,##0.00\n123456789012 as General";
    assert_eq!(texts(read("tasks.xlsx", sheet(cells))), ["42", "0.3", "007", "25%", "1,234.50", "123456789012"]);
}

#[test]
fn a_cell_that_excel_has_spoilt_is_named() {
    let checked = read("tasks.xlsx", sheet("id|text\na|45355 as d-mmm\nb|!#NAME?\nc|1234567890123450000 as 0"));
    let expected = [("xlsx", 2, "Cell B2 has become a date"), ("xlsx", 3, "#NAME?"), ("xlsx", 4, "15 digits")];
    expect(&checked, Error, &expected);
}

#[test]
fn what_is_ambiguous_in_a_workbook_is_said() {
    let two = |second: &str| read("tasks.xlsx", workbook(&[("name='A'", "text\nOne"), ("name='B'", second)]));
    expect(&two("text\nTwo"), Error, &[("xlsx", 1, "several sheets: \"A\", \"B\"")]);
    expect(&two("Two"), Warning, &[("xlsx", 1, "and not \"B\"")]);
    expect(&read("prompts.xlsx", sheet("Sentences\nOne")), Warning, &[("xlsx", 1, "taken as a prompt")]);
    expect(&read("prompts.xlsx", sheet("a|One")), Error, &[("xlsx", 1, "headed `text`")]);
}

#[test]
fn a_file_of_another_kind_is_named_for_what_it_is() {
    let compound = |stream: &str| {
        b"\xd0\xcf\x11\xe0".iter().copied().chain(stream.encode_utf16().flat_map(u16::to_le_bytes)).collect::<Vec<_>>()
    };
    let document = archive(&[("word/document.xml".into(), String::new())]);
    let files = [
        ("tasks.xlsx", compound("EncryptedPackage"), "password"),
        ("tasks.xls", compound("Workbook"), "old format"),
        ("prompts.docx", document.clone(), "word processor"),
        ("tasks.xlsx", document, "word processor"),
        ("prompts.txt", b"{\\rtf1 Hello}".into(), "word processor"),
        ("tasks.xlsx", sheet("text\nOne")[..100].into(), "damaged"),
    ];
    for (file, bytes, cause) in files {
        expect(&read(file, bytes), Error, &[(file, 1, cause)]);
    }
}

#[test]
fn a_workbook_that_unpacks_too_far_is_refused() {
    let mut one = zip::ZipArchive::new(Cursor::new(archive(&[("a".into(), " ".repeat(2_000_001))]))).unwrap();
    let mut bomb = ZipWriter::new(Cursor::new(Vec::new()));
    (0..100).for_each(|copy| bomb.raw_copy_file_rename(one.by_index(0).unwrap(), copy.to_string()).unwrap());
    expect(&read("tasks.xlsx", bomb.finish().unwrap().into_inner()), Error, &[("xlsx", 1, "200,000,000")]);
}

#[test]
fn a_merged_cell_holds_for_each_of_its_rows_and_a_cell_with_no_heading_is_pointed_out() {
    let checked = read("tasks.xlsx", sheet("text|type\nWho?|answer\nWhy?|^\nHello"));
    assert_eq!(checked.faults, []);
    let kinds = checked.program.lists.values().flat_map(|list| &list.tasks).map(|task| task.kind.name());
    assert_eq!(Vec::from_iter(kinds), ["answer", "answer", "read"]);
    expect(&read("tasks.xlsx", sheet("text\nHello| how are you")), Warning, &[("xlsx", 2, "right of the last")]);
    expect(&read("prompts.xlsx", sheet("March\n\nPrompt\nHello")), Warning, &[("xlsx", 3, "taken as a prompt")]);
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn any_number_in_any_format_gives_a_task_or_an_error(
        number in prop_oneof![-1e16..1e16, -2.0..2.0],
        format in r#"[0#?.,%/E+;@"\\_*\[\]$é€<=1 -]{1,14}"#,
    ) {
        let checked = read("tasks.xlsx", sheet(&format!("text\n{number} as {format}")));
        prop_assert!(checked.errors() > 0 || texts(checked).len() == 1);
    }
}
