use super::{
    check_list, expect_located, marks,
    mutate::{damaged, damaged_text},
};
use crate::{seeded, task_lists::texts};
use proptest::{prelude::*, sample::select};
use sayso_sitegen::{Severity, external_ids, participants, tables};
use unicode_normalization::UnicodeNormalization;

const TABLES: &[&str] = &[
    "text,id,type,seconds\nა one,1,read,\n\"ბ, \"\"two\"\"\",2,answer,\nგ,3,hold,5\n",
    "sep=;\r\nid;text\r\n1;\"დ; ე\"\r\n2;'=ვ\r\n",
    "id\ttext\n1\t\"ზ\" he said\n2\tთ \"ი\n3\t\"კ\"\n",
    "text, note\n\"ლ, მ\", \"ნ\"\nო, 1\n",
    "|text|note|\n|პ|ჟ|\n|რ|ტ|\n",
    "text\nუ, ფ\n\"ქ\"\n",
    "email,tags,language,external_id\na@example.org,\"x, y\",en,A1\nb@example.org,,es,007\n",
];
const LISTS: &[&str] = &["One\nTwo\nOne\n", "« Oui\u{a0}! »\r\n\r\n  It’s  cafe\u{301}\r\nIt's café", "a\u{2028}b\nc"];
const TOKENS: &[&str] =
    &["\"", "\"\"", ",", ", ", ";", "\t", "|", "\n", "\r\n", "'", "text", "```", "\u{1f}", "\u{2028}a"];

fn utf16(text: &str) -> Vec<u8> {
    text.encode_utf16().flat_map(u16::to_le_bytes).collect()
}

#[test]
fn a_prompt_that_is_repeated_after_a_line_separator_counts_once() {
    assert_eq!(texts(check_list("prompts.txt", "One\u{2028}One".as_bytes())), ["One"]);
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn a_damaged_file_in_any_encoding_gives_a_list_or_says_where_it_is_wrong(
        bytes in damaged((select([TABLES, LISTS].concat()), 0..4).prop_map(|(text, encoding)| match encoding {
            0 => utf16(text),
            1 => encoding_rs::WINDOWS_1252.encode(text).0.into_owned(),
            _ => text.into(),
        }), TOKENS),
        file in select(&["tasks.csv", "tasks.tsv", "prompts.txt"][..]),
    ) {
        expect_located(&check_list(file, &bytes).faults, file, &bytes);
        let (people, ids) = (participants::read(file, &bytes), external_ids::read(file, &bytes));
        for (rows, faults) in [(people.rows.len(), people.faults), (ids.rows.len(), ids.faults)] {
            expect_located(&faults, file, &bytes);
            prop_assert!(rows <= bytes.len() && (rows > 0 || faults.iter().any(|fault| fault.severity == Severity::Error)));
        }
    }

    #[test]
    fn a_damaged_table_loses_no_word_in_silence(
        text in damaged_text(select(TABLES), TOKENS),
        file in select(&["a.csv", "a.tsv"][..]),
    ) {
        let (Some(rows), faults) = tables::rows(file, text.as_bytes(), |name| name == "text") else { return Ok(()) };
        prop_assert!(rows.is_sorted_by(|one, next| one.0 < next.0));
        let cells = || rows.iter().flat_map(|(_, cells)| cells);
        let is_left_out = |line: &str| line.contains("```") || (line.contains("sep=") && !marks(line).is_empty());
        let has_plain_heading = !rows.is_empty() && cells().all(|(heading, _)| heading.is_ascii());
        if faults.is_empty() && has_plain_heading && !text.lines().any(is_left_out) {
            let read = String::from_iter(cells().flat_map(|(_, cell)| cell.chars()));
            prop_assert_eq!(marks(&read), marks(&text));
        }
    }

    #[test]
    fn a_damaged_list_gives_each_of_its_lines_once(text in damaged_text(select(LISTS), TOKENS)) {
        let checked = check_list("prompts.txt", format!("\u{feff}{text}").as_bytes());
        if checked.errors() == 0 {
            let plain = |line: &str| String::from_iter(line.replace('\u{a0}', " ").nfc());
            let text = text.trim_end_matches('\u{1a}').replace('\u{feff}', "");
            let lines = text.split(['\r', '\n', '\u{2028}', '\u{2029}']);
            let lines = lines.map(|line| plain(line.trim_matches(|c: char| c.is_whitespace() || c == '\u{200b}')));
            let expected = firsts(lines.filter(|line| !line.is_empty() && !line.starts_with("```")));
            prop_assert_eq!(firsts(texts(checked).iter().map(|text| plain(text))), expected);
        }
    }
}

fn firsts(lines: impl Iterator<Item = String>) -> Vec<String> {
    let mut seen = std::collections::HashSet::new();
    lines.filter(|line| seen.insert(line.clone())).collect()
}
