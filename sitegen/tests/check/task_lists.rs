use crate::{PROMPTS, TASKSET, check, expect, seeded, sound};
use proptest::prelude::*;
use sayso_domain::{
    catalog::Pick,
    sheet::{Delimiter, Sheet},
    task::Task,
};
use sayso_sitegen::{
    Checked,
    Severity::{Error, Warning},
};

pub fn read(file: &str, bytes: impl AsRef<[u8]>) -> Checked {
    check(&[(PROMPTS, &[][..]), (&format!("tasksets/basic/{file}"), bytes.as_ref())])
}

#[track_caller]
fn tasks(checked: Checked) -> Vec<Task> {
    expect(&checked, Error, &[]);
    checked.program.lists.into_values().flat_map(|list| list.tasks).collect()
}

#[track_caller]
pub fn texts(checked: Checked) -> Vec<String> {
    tasks(checked).into_iter().map(|task| task.text).collect()
}

#[test]
fn however_a_list_is_saved_it_gives_the_same_tasks() {
    let clean = "Café, please\nSay \"yes\"\n";
    let utf16 = |to_bytes: fn(u16) -> [u8; 2], mark: &str| {
        (mark.to_owned() + clean).encode_utf16().flat_map(to_bytes).collect()
    };
    let saved: [(&str, Vec<u8>); 14] = [
        ("prompts.txt", "```text\nCafé,\u{a0}please\nSay\u{a0}\"yes\"\n```\n".into()),
        ("prompts.txt", "\u{feff}Café, please\r\n\r\nSay \"yes\"".into()),
        ("prompts.txt", " Cafe\u{301}, please\u{a0}\rSay \"yes\"\t\r\u{1a}".into()),
        ("prompts.txt", utf16(u16::to_le_bytes, "\u{feff}")),
        ("prompts.txt", utf16(u16::to_be_bytes, "")),
        ("prompts.txt", b"Caf\xe9, please\nSay \"yes\"\n".into()),
        ("tasks.csv", "text,note\n\"Café, please\",a\n,\n\"Say \"\"yes\"\"\",b\n".into()),
        ("tasks.csv", "sep=;\r\nNote; Text ;;\r\na;Café, please;;\r\nb;Say \"yes\";;\r\n".into()),
        ("tasks.csv", "Our prompts,\n,\ntext,note\n\"Café, please\"\ntext,note\nSay \"yes\"".into()),
        ("tasks.csv", "note, text\na, \"Café, please\"\nb, \"Say \"\"yes\"\"\"\n".into()),
        ("tasks.csv", format!("text\n{clean}").into()),
        ("tasks.csv", "text\tnote\nCafé, please\ta\nSay \"yes\"\tb\n".into()),
        ("tasks.tsv", "\"text\"\t\"type\"\n\"Café, please\"\tread\n\"Say \"\"yes\"\"\"\t\n".into()),
        ("tasks.tsv", format!("TEXT\n{clean}").into()),
    ];
    let expected = tasks(read("prompts.txt", clean));
    for (file, bytes) in saved {
        assert_eq!(tasks(read(file, &bytes)), expected, "{}", String::from_utf8_lossy(&bytes));
    }
}

#[test]
fn a_stray_quotation_mark_swallows_no_row() {
    let lines = ["\"Wait,\" she said", "\"Unclosed", "Plain", "Closing\""];
    assert_eq!(texts(read("tasks.tsv", format!("text\tnote\n{}\ta", lines.join("\ta\n")))), lines);
    expect(&read("tasks.csv", "text,note\nFine,a\n\n\"Unclosed,b\nLost,c\n"), Error, &[("csv", 4, "quotation mark")]);
}

#[test]
fn what_cannot_be_read_safely_is_refused_at_its_line() {
    expect(&read("tasks.csv", "id,text\n1,Yes, please\n"), Error, &[("csv", 2, "more cells")]);
    expect(&read("tasks.csv", "id,text\n1,A\n1,B\n"), Error, &[("csv", 3, "also on line 2")]);
    expect(&read("tasks.csv", "sentence\nA\n"), Error, &[("csv", 1, "headed `text`")]);
    expect(&read("prompts.txt", b"Fine\n\xcf\xf0\xe8\xe2\xe5\xf2\n"), Error, &[("txt", 2, "UTF-8")]);
    expect(&read("prompts.txt", b"PK\x03\x04\0\0\0\x01\x02"), Error, &[("txt", 1, "not a text file")]);
    expect(&read("prompts.txt", "a".repeat(5001)), Error, &[("txt", 1, "5,000")]);
}

#[test]
fn a_guess_or_a_repeat_is_warned_of() {
    expect(&read("tasks.csv", "text,note\nHello, how are you?\n"), Warning, &[("csv", 2, "ends at a comma")]);
    expect(&read("tasks.csv", "call\ntext\nphone\n"), Warning, &[("csv", 2, "rows above it are left out")]);
    expect(
        &read("prompts.txt", b"Fine\nCaf\xe9\nFine\n"),
        Warning,
        &[("txt", 2, "Windows-1252: \"Café\""), ("txt", 3, "repeats line 1")],
    );
    assert_eq!(texts(read("tasks.csv", "id,text\n1,Again\n2,Again\n")), ["Again", "Again"]);
}

#[test]
fn a_prompt_that_may_have_been_misread_is_warned_of() {
    let doubtful: [(&str, &[u8], usize, &str); 8] = [
        ("tasks.csv", b"text;note\nI came; I saw", 2, "ends at a semicolon"),
        ("tasks.csv", b"text,note\nIt costs 1,000 pounds", 2, "ends at a comma"),
        ("prompts.txt", b"Hi\n\"Hello, you\"", 2, "Excel seems"),
        ("prompts.txt", b"Text\nHello", 1, "taken as a prompt"),
        ("prompts.txt", b"It's me\nIt\xe2\x80\x99s  me", 2, "differs from line 1 only"),
        ("prompts.txt", b"Hi\n???? ???", 2, "only question marks"),
        ("prompts.txt", b"Hi\nJOS\xc9\x92S", 2, "may be Windows-1252"),
        ("prompts.txt", b"Spa\xdf\x85", 1, "may be Windows-1252"),
    ];
    for (file, bytes, line, words) in doubtful {
        expect(&read(file, bytes), Warning, &[(file, line, words)]);
    }
    for clean in ["Say hɒt", "The BBCʼs news", "Call\nText\nEmail", "\"Come in,\" she said, \"and sit.\""] {
        assert_eq!(read("prompts.txt", clean).faults, []);
    }
    assert_eq!(read("tasks.csv", "text\nword\nbird").faults, []);
    assert_eq!(texts(read("tasks.csv", "text,type\nWhat\u{2028}now?,answer")).len(), 1);
    assert_eq!(texts(read("prompts.txt", "One\u{2028}Two\u{2029}Three")), ["One", "Two", "Three"]);
}

#[test]
fn windows_1252_is_read_though_part_of_it_is_utf8_by_chance() {
    for text in ["Il a dit «\u{a0}café\u{a0}».", "Er sagte „Viel Spaß“.", "«AQUÍ»"] {
        assert_eq!(texts(read("prompts.txt", encoding_rs::WINDOWS_1252.encode(text).0)), [text]);
    }
    for real in ["Café", "phở", "București", "ə and ʃ"] {
        let mixed = [real.as_bytes(), b"\nIt\x92s"].concat();
        expect(&read("prompts.txt", mixed), Error, &[("txt", 2, "cannot be told")]);
    }
}

#[test]
fn joiners_direction_marks_and_french_spacing_are_kept() {
    let line = "«\u{a0}Oui\u{a0}?\u{a0}» \u{200f}می\u{200c}خواهم 👩\u{200d}🦽\u{200e}";
    assert_eq!(texts(read("prompts.txt", line)), [line]);
}

#[test]
fn a_rule_lists_tasks_by_text_by_column_or_by_id() {
    let table = "id,text\na,One\nb,Two\nc,Three\n";
    let id = tasks(read("tasks.csv", table))[0].id;
    let rule = sound(TASKSET).replace("'all'", &format!("'listed'\ntasks = ['Three', 'b', '{id}', 'c']"));
    let checked = check(&[(PROMPTS, ""), ("tasksets/basic/tasks.csv", table), (TASKSET, &rule)]);
    assert_eq!(checked.program.catalog.tasksets[0].rules[0].pick, Pick::Listed([2, 1, 0].into_iter().collect()));
}

#[test]
fn a_leading_hash_is_no_comment_and_a_table_saved_as_lines_is_pointed_out() {
    assert_eq!(texts(read("Prompts.TXT", "#1 fan\n\"Hello, there\"")), ["#1 fan", "\"Hello, there\""]);
    assert_eq!(texts(read("tasks.csv", "text,id\n#1 fan,a\n'Tis so,b")), ["#1 fan", "'Tis so"]);
    let checked = read("prompts.txt", "1.\tHello\n\"Say \"\"yes\"\"\"");
    expect(&checked, Warning, &[("txt", 1, "holds a tab"), ("txt", 2, "Excel seems")]);
}

#[test]
fn the_consoles_download_reads_back_without_a_warning() {
    let written = ["=1+1", "- a dash", "3/4", "007", "'=kept", "Yes, \"please\"; thanks"];
    for delimiter in [Delimiter::Comma, Delimiter::Semicolon] {
        let mut sheet = Sheet::new(delimiter);
        sheet.row("text,type,alt,seconds,task_id,assignments,speakers,recordings,skips".split(','));
        written.iter().for_each(|text| sheet.row([text, "read", "", "", "00e1", "3", "2", "2", "0"]));
        let checked = read("tasks.csv", sheet.finish());
        assert_eq!(checked.faults, []);
        assert_eq!(texts(checked), written);
    }
}

#[test]
fn an_archived_task_leaves_the_revision_and_breaks_no_rule() {
    let settings = |archived: &str| {
        let rules = "[[enroll]]\npick = 'listed'\ntasks = ['c', 'One']\n[[enroll]]\npick = 'random'\ncount = 3";
        let settings = format!("name = 'B'\nlanguage = 'en'\narchived_tasks = {archived}\n{rules}");
        check(&[(PROMPTS, ""), ("tasksets/basic/tasks.csv", "id,text\na,One\nb,Two\nc,Three"), (TASKSET, &settings)])
    };
    let checked = settings("['One', 'b']");
    assert_eq!(checked.faults, []);
    assert_eq!(checked.program.catalog.tasksets[0].rules[0].pick, Pick::Listed([0].into_iter().collect()));
    assert_eq!(texts(checked), ["Three"]);
    expect(&settings("['Four']"), Warning, &[("toml", 3, "no task \"Four\" to archive")]);
    expect(&settings("['a', 'b', 'c']"), Error, &[("toml", 3, "Every task is archived")]);
}

#[test]
fn an_archived_tasksets_rules_cover_nobody() {
    let checked = check(&[(TASKSET, format!("archived = true\n{}", sound(TASKSET)))]);
    expect(&checked, Warning, &[("program.toml", 2, "No enrollment rule")]);
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn any_text_that_a_spreadsheet_writes_is_read_back(
        written in prop::collection::btree_set("[a\",;é語]([a\",;\t\n |é]{0,8}[a\",;])?", 1..6),
        (file, delimiter) in prop::sample::select(&[("tasks.csv", b','), ("tasks.csv", b';'), ("tasks.tsv", b'\t')][..]),
    ) {
        let mut sheet = csv::WriterBuilder::new().delimiter(delimiter).from_writer(Vec::new());
        std::iter::once("text").chain(written.iter().map(String::as_str)).for_each(|text| sheet.write_record(["note", text]).unwrap());
        let checked = read(file, sheet.into_inner().unwrap());
        // In a table split by tabs, a quoted tab cannot be told from two stray quotation marks.
        prop_assume!(delimiter != b'\t' || written.iter().all(|text| !text.contains('\t')));
        prop_assert_eq!(texts(checked), Vec::from_iter(written));
    }
}
