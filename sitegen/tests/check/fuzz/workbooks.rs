use super::{
    check_list,
    mutate::{damaged, damaged_text},
};
use crate::{seeded, task_lists::texts, workbooks::archive};
use proptest::{prelude::*, sample::select};

const SHEET: usize = 0;
const STRINGS: usize = 1;
const STYLES: usize = 2;
const PARTS: [(&str, &str); 6] = [
    (
        "xl/worksheets/1.xml",
        "<worksheet><dimension ref='A1:C5'/><sheetData>\
        <row r='1'><c r='A1' t='s'><v>0</v></c><c r='B1' t='inlineStr'><is><t>id</t></is></c><c t='s'><v>2</v></c></row>\
        <row r='2'><c r='A2' t='s'><v>1</v></c><c r='B2' t='b'><v>1</v></c><c r='C2' s='2'><v>45000</v></c></row>\
        <row r='3'><c r='A3' s='1'><v>1234.5</v></c></row>\
        <row><c t='str'><f t='shared' ref='A4:A5' si='0'>A2</f><v>Two</v></c><c/><c t='e'><v>#N/A</v></c></row>\
        <row r='5'><c r='A5' s='3'><v>0.25</v></c></row>\
        </sheetData><mergeCells count='1'><mergeCell ref='C2:C3'/></mergeCells></worksheet>",
    ),
    (
        "xl/sharedStrings.xml",
        "<sst count='3' uniqueCount='3'><si><t>text</t></si>\
        <si><r><t xml:space='preserve'>O_x006E_</t></r><r><t>e &amp; all</t></r></si><si><t>note</t></si></sst>",
    ),
    (
        "xl/styles.xml",
        "<styleSheet><numFmts count='2'><numFmt numFmtId='200' formatCode='[&gt;5]#,##0.00;[Red]0.0E+00;@'/>\
        <numFmt numFmtId='201' formatCode='# ?/4'/></numFmts>\
        <fonts count='1'><font><sz val='11'/><color rgb='FF000000'/></font></fonts>\
        <cellXfs count='4'><xf numFmtId='0' fontId='0'/><xf numFmtId='200'/><xf numFmtId='14'/><xf numFmtId='201'/>\
        </cellXfs></styleSheet>",
    ),
    ("xl/workbook.xml", "<workbook xmlns:r='r'><sheets><sheet name='A' sheetId='1' r:id='r1'/></sheets></workbook>"),
    (
        "xl/_rels/workbook.xml.rels",
        "<Relationships><Relationship Id='r1' Target='worksheets/1.xml' \
        Type='http://schemas.openxmlformats.org/officeDocument/2006/relationships/worksheet'/></Relationships>",
    ),
    (
        "_rels/.rels",
        "<Relationships><Relationship Id='r' Target='xl/workbook.xml' \
        Type='http://schemas.openxmlformats.org/officeDocument/2006/relationships/officeDocument'/></Relationships>",
    ),
];
const TOKENS: &[&str] = &[
    "A",
    "ZZZZZZZ",
    ":",
    "$",
    "'",
    "<",
    "/>",
    "&#0;",
    "_xD800_",
    " t='s'",
    " t='d'",
    " s='9'",
    "<c><v>1</v></c>",
    "</row>",
    "<row>",
    "?",
    "/",
    "%",
    "E+",
    ",",
    "000000000000",
    "[h]",
    "\"",
    "*",
];

fn with_part(at: usize, text: &str) -> Vec<u8> {
    let mut parts = PARTS.map(|(name, text)| (name.to_owned(), text));
    parts[at].1 = text;
    archive(&parts)
}

fn sound() -> Vec<u8> {
    with_part(SHEET, PARTS[SHEET].1)
}

#[test]
fn the_workbook_that_is_damaged_starts_out_sound() {
    assert_eq!(texts(check_list("tasks.xlsx", &sound())), ["One & all", "1,234.50", "Two", "1/4"]);
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn a_workbook_with_a_damaged_part_gives_a_list_or_an_error(
        (at, text) in prop_oneof![3 => select(&[SHEET, SHEET, STRINGS, STYLES][..]), 1 => 0..PARTS.len()]
            .prop_flat_map(|at| (Just(at), damaged_text(Just(PARTS[at].1), TOKENS))),
    ) {
        check_list("tasks.xlsx", &with_part(at, &text));
    }

    #[test]
    fn a_damaged_archive_gives_an_error_or_the_same_list(bytes in damaged(Just(sound()), &["PK\x01\x02", "PK\x05\x06"])) {
        let checked = check_list("tasks.xlsx", &bytes);
        prop_assert!(checked.errors() > 0 || texts(checked).len() == 4);
    }
}
