use super::{PROMPTS, TASKSET, check, expect, seeded, sound};
use proptest::prelude::*;
use sayso_domain::task::{Task, TaskType};
use sayso_sitegen::{Checked, Severity};

const PNG: &[u8] = b"\x89PNG\r\n\x1a\n....";
const WAV: &[u8] = b"RIFF....WAVEfmt ";

fn check_rows(rows: &str, files: &[(&str, &[u8])]) -> Checked {
    let table = format!("text,type,media,alt,seconds\n{rows}");
    let paths: Vec<_> = files.iter().map(|(name, _)| format!("tasksets/basic/{name}")).collect();
    let mut all = vec![(PROMPTS, &[][..]), ("tasksets/basic/tasks.csv", table.as_bytes())];
    all.extend(paths.iter().zip(files).map(|(path, (_, bytes))| (path.as_str(), *bytes)));
    check(&all)
}

fn tasks(checked: &Checked) -> &[Task] {
    assert_eq!(checked.faults, []);
    &checked.program.lists.values().next().unwrap().tasks
}

#[test]
fn a_file_is_known_by_its_content_and_found_as_windows_or_macos_would_find_it() {
    let rows = "A,Describe,.\\Pictures\\CAFÉ.JPG,A café,\nB,repeat,b.wav,,\nC,describe,copy.png,Again,\nD,HOLD,,,5.0\nE,hold,,,\n";
    let checked = check_rows(rows, &[("pictures/cafe\u{301}.jpg", PNG), ("b.wav", WAV), ("copy.png", PNG)]);
    let [a, b, c, d, e] = tasks(&checked) else { panic!() };
    let place = |task: &Task| task.media.as_ref().map(|name| (name.format.ending, name.offset, name.bytes));
    assert_eq!([a, b, c].map(place), [Some(("png", 0, 12)), Some(("wav", 12, 16)), Some(("png", 0, 12))]);
    assert_eq!((a.alt.as_deref(), d.seconds, e.seconds), (Some("A café"), Some(5), None));
}

#[test]
fn a_tasks_id_follows_its_type_and_its_files_content_but_not_its_name_or_alt() {
    let id = |row: &str, name: &str, bytes: &[u8]| tasks(&check_rows(row, &[(name, bytes)]))[0].id;
    let first = id("A,describe,a.png,One,", "a.png", PNG);
    assert_eq!(first, id("A,describe,b.png,Two,", "b.png", PNG));
    assert_ne!(first, id("A,describe,a.png,One,", "a.png", &[PNG, b"more"].concat()));
    assert_eq!(tasks(&check_rows("A,read,,,\nA,answer,,,", &[])).len(), 2);
}

#[test]
fn what_a_task_lacks_is_named_by_line() {
    let rows = [
        ("A,descibe,,,", "Did you mean `describe`?"),
        ("B,describe,,Alt,", "has no picture"),
        ("C,describe,a.png,,", "no `alt` text"),
        ("D,describe,gone.png,Alt,", "no file tasksets/basic/gone.png"),
        ("E,repeat,a.png,,", "not a sound clip"),
        ("F,describe,page.svg,Alt,", "not a picture"),
        ("F2,describe,slip.svg,Alt,", "not well-formed"),
        ("G,repeat,lfs.wav,,", "git lfs pull"),
        ("H,repeat,../other/a.wav,,", "outside"),
        ("I,repeat,https://example.org/a.wav,,", "outside"),
        ("J,hold,,,0", "from 1 to 300"),
        ("K,hold,,,five", "from 1 to 300"),
    ];
    let files: [(&str, &[u8]); 4] = [
        ("a.png", PNG),
        ("page.svg", b"<html>"),
        ("slip.svg", b"<svg xmlns='http://www.w3.org/2000/svg'>&</svg>"),
        ("lfs.wav", b"version https://git-lfs.github.com/spec/v1"),
    ];
    let checked = check_rows(&(rows.map(|(row, _)| row).join("\n") + "\nL,,a.png,,"), &files);
    let expected: Vec<_> = rows.iter().zip(2..).map(|((_, words), line)| ("tasks.csv", line, *words)).collect();
    expect(&checked, Severity::Error, &expected);
    expect(&checked, Severity::Warning, &[("tasks.csv", 14, "`read` does not use `media`")]);
}

#[test]
fn a_file_or_instructions_past_the_limit_are_refused() {
    let large = [WAV, &vec![0; 5_000_000]].concat();
    expect(&check_rows("A,repeat,a.wav,,", &[("a.wav", &large)]), Severity::Error, &[("a.wav", 1, "5,000,000 bytes")]);
    let wordy = format!("instructions = '{}'\n{}", "é".repeat(1001), sound(TASKSET));
    expect(&check(&[(TASKSET, wordy)]), Severity::Error, &[("taskset.toml", 1, "1,000 characters")]);
}

#[test]
fn a_column_or_key_that_was_surely_meant_is_not_passed_over_in_silence() {
    let table = "text,Task type,alt_text,topic\nWhy?,answer,,home";
    let checked = check(&[(PROMPTS, ""), ("tasksets/basic/tasks.csv", table)]);
    expect(&checked, Severity::Warning, &[("tasks.csv", 1, "Head it `alt`"), ("tasks.csv", 1, "Head it `type`")]);
    let checked = check(&[(TASKSET, format!("{}instructions = 'Slowly'", sound(TASKSET)))]);
    expect(&checked, Severity::Error, &[("taskset.toml", 5, "Move it to the top")]);
}

#[test]
fn a_taskset_can_give_its_plain_list_a_type() {
    let checked = check(&[(TASKSET, format!("type = 'answer'\n{}", sound(TASKSET)))]);
    assert!(tasks(&checked).iter().all(|task| task.kind == TaskType::Answer));
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn a_task_without_faults_has_all_that_its_type_needs(
        kind in "(read|answer|describe|repeat|hold|)",
        media in "(a\\.png|a\\.wav|[./\\\\a]{0,4})",
        alt in "x?",
        seconds in "[0-9.e-]{0,3}",
    ) {
        let checked = check_rows(&format!("A,{kind},{media},{alt},{seconds}"), &[("a.png", PNG), ("a.wav", WAV)]);
        let task = &checked.program.lists.values().next().unwrap().tasks[0];
        let needs = (task.media.as_ref().map(|name| name.format.ending), task.alt.as_deref());
        let is_whole = needs == match task.kind {
            TaskType::Describe => (Some("png"), Some("x")),
            TaskType::Repeat => (Some("wav"), None),
            _ => (None, None),
        };
        prop_assert!(checked.errors() > 0 || is_whole && task.seconds.is_none_or(|seconds| (1..=300).contains(&seconds)));
    }
}
