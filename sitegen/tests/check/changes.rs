use crate::{
    CONSENT, PROMPTS, TASKSET, check, expect, expect_among, now, seeded, sound, task_lists::texts, workbooks::sheet,
};
use proptest::prelude::*;
use sayso_sitegen::{
    Checked,
    Severity::{Error, Warning},
    change::{self, Proposal, Upload},
};
use serde_json::{Value, json};

const TABLE: &str = "tasksets/basic/tasks.csv";

fn propose(files: &[(&str, &str)], change: Value, upload: Option<(&str, &[u8])>) -> Proposal {
    let upload = upload.map(|(name, bytes)| Upload { name, bytes });
    change::propose(&check(files), &serde_json::from_value(change).unwrap(), upload, now())
}

#[track_caller]
fn applied(files: &[(&str, &str)], proposal: &Proposal) -> Checked {
    expect_among(&proposal.faults, Error, &[]);
    let edits = proposal.edits.iter().map(|edit| (edit.path.as_str(), edit.text.as_deref().unwrap_or_default()));
    check(&files.iter().copied().chain(edits).collect::<Vec<_>>())
}

#[track_caller]
fn written<'a>(proposal: &'a Proposal, path: &str) -> &'a str {
    let edit = proposal.edits.iter().find(|edit| edit.path == path);
    edit.and_then(|edit| edit.text.as_deref()).unwrap_or_else(|| panic!("{proposal:#?}"))
}

fn prompts(replace: bool) -> Value {
    json!({ "kind": "prompts", "taskset": "basic", "replace": replace })
}

fn new_consent(id: &str, description: &str) -> Value {
    json!({ "kind": "new_consent", "id": id, "description": description, "language": "en", "optional": false, "tags": [] })
}

#[test]
fn a_placeholder_passes_as_a_draft_and_cannot_go_live() {
    let proposal = propose(&[], new_consent("extra", "Extra"), None);
    expect(&applied(&[], &proposal), Warning, &[("extra/consent.toml", 8, "a draft")]);
    let [settings, text] = ["consents/extra/consent.toml", "consents/extra/v1.md"];
    let scheduled = written(&proposal, settings).replace("9999", "2030");
    expect(&check(&[(settings, &*scheduled), (text, written(&proposal, text))]), Error, &[("v1.md", 1, "placeholder")]);
}

#[test]
fn the_consoles_download_can_be_edited_and_uploaded_and_its_tasks_keep_their_ids() {
    let list = "id,text,type,media,alt\na1,Hello\na2,Hello\n,Look,describe,a.gif,A cat";
    let files = [(PROMPTS, ""), (TABLE, list), ("tasksets/basic/a.gif", "GIF89a and so on")];
    let ids = |checked: Checked| {
        Vec::from_iter(checked.program.lists.values().flat_map(|list| &list.tasks).map(|task| task.id))
    };
    let old = ids(check(&files));
    let download = format!(
        "text,type,alt,task_id\nHello,,,{}\nHello,,,{}\nLook,describe,A cat,{}\nNew,,,{0}",
        old[0], old[1], old[2]
    );
    let new = ids(applied(&files, &propose(&files, prompts(true), Some(("basic.csv", download.as_bytes())))));
    assert_eq!((&new[..3], new.len()), (&old[..], 4));
}

#[test]
fn a_name_that_is_taken_or_no_name_writes_nothing() {
    for (id, cause) in [("MAIN", "consents/main already"), ("../main", "is not a name"), ("", "is not a name")] {
        let proposal = propose(&[], new_consent(id, "Extra"), None);
        expect_among(&proposal.faults, Error, &[("", 1, cause)]);
        assert_eq!(proposal.edits, []);
    }
}

#[test]
fn a_new_version_keeps_comments_and_line_ends_and_passes_over_a_file_that_is_there() {
    let settings = format!("# Approved\n{}# The end\n", sound(CONSENT)).replace('\n', "\r\n");
    let files = [(CONSENT, &*settings), ("consents/main/v2.html", "Someone's draft")];
    let change = json!({ "kind": "new_version", "consent": "main", "live": "2027-03-01T00:00:00Z", "allow_old": true });
    let proposal = propose(&files, change.clone(), None);
    let added = "\r\n[[version]]\r\nfile = \"v3.md\"\r\nlive = 2027-03-01T00:00:00Z\r\nallow_old = true\r\n# The end";
    assert_eq!(written(&proposal, CONSENT), settings.replace("# The end", added));
    assert_eq!(
        (written(&proposal, "consents/main/v3.md"), proposal.preview.as_deref()),
        ("Words\n", Some("<p>Words</p>"))
    );
    let inline =
        [(CONSENT, "description = 'M'\nlanguage = 'en'\nversion = [{ file = 'v1.md', live = 2020-01-01T00:00:00Z }]")];
    assert_eq!(applied(&inline, &propose(&inline, change, None)).program.catalog.consents[0].versions.len(), 2);
}

#[test]
fn added_prompts_join_the_list_in_whichever_form_can_hold_them() {
    let lines = propose(&[], prompts(false), Some(("mine.xlsx", &sheet("text|type\nTwo|read\nThree|read"))));
    expect_among(&lines.faults, Warning, &[("mine.xlsx", 2, "has this prompt already")]);
    assert_eq!(written(&lines, PROMPTS), "One\nTwo\nThree\n");
    let table = propose(&[], prompts(false), Some(("mine.csv", b"text;type\n=Why?;answer")));
    assert!(written(&table, TABLE).contains("\"'=Why?\",\"answer\""));
    assert_eq!(texts(applied(&[], &table)), ["One", "Two", "=Why?"]);
    let noted = [(PROMPTS, ""), (TABLE, "text;note\nOne;ours")];
    assert!(written(&propose(&noted, prompts(false), Some(("a.txt", b"Two"))), TABLE).contains("\"One\",\"ours\""));
    assert_eq!(texts(applied(&[], &propose(&[], prompts(true), Some(("a.txt", b"Two\nThree"))))), ["Two", "Three"]);
    let refused = propose(&[], prompts(false), Some(("mine.csv", b"text,type\nA,read\nB,sing")));
    expect_among(&refused.faults, Error, &[("mine.csv", 3, "no task type")]);
}

#[test]
fn one_of_two_tasks_with_the_same_words_is_archived_and_restored() {
    let files = [(PROMPTS, ""), (TABLE, "id,text\na,Again\nb,Again\nc,Once")];
    let ids: Vec<_> =
        check(&files).program.lists.into_values().flat_map(|list| list.tasks).map(|task| task.id).collect();
    let change = |archive: &[_], restore: &[_]| json!({ "kind": "archive_tasks", "taskset": "basic", "archive": archive, "restore": restore });
    let archived = propose(&files, change(&ids[1..], &[]), None);
    assert!(written(&archived, TASKSET).contains(&format!("archived_tasks = [\n  \"{}\",\n  \"Once\",\n]", ids[1])));
    assert_eq!(texts(applied(&files, &archived)), ["Again"]);
    let both = [files[0], files[1], (TASKSET, &format!("archived_tasks = 'Again'\n{}", sound(TASKSET)))];
    assert_eq!(texts(applied(&both, &propose(&both, change(&[], &ids[..1]), None))), ["Again", "Once"]);
}

#[test]
fn rules_are_added_changed_and_removed_around_their_comments() {
    let head = "name = 'B'\nlanguage = 'en'\n";
    let settings =
        format!("{head}\n[[enroll]]\npick = 'all'\n\n# Short\n[[enroll]]\npick = 'random'\ncount = 1 # for now\n");
    let rule = |from: Option<usize>, pick, count: Option<i64>, tasks: &[&str]| json!({ "from": from, "priority": 1, "tags": [], "pick": pick, "count": count, "tasks": tasks });
    let change = |rules: &[Value]| {
        propose(&[(TASKSET, &settings)], json!({ "kind": "rules", "taskset": "basic", "rules": rules }), None)
    };
    let proposal = change(&[rule(Some(1), "random", Some(2), &[]), rule(None, "listed", None, &["Two"])]);
    let rules = "# Short\n[[enroll]]\npick = 'random'\ncount = 2 # for now\n\n[[enroll]]\npick = \"listed\"\ntasks = [\n  \"Two\",\n]\n";
    assert_eq!(written(&proposal, TASKSET), format!("{head}\n{rules}"));
    expect_among(&change(&[rule(None, "random", Some(3), &[])]).faults, Error, &[("toml", 6, "has only 2")]);
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn whatever_is_typed_stays_text_in_the_files(typed in r##"[a=+'"#\[0][a"'\\\n=#\[\],;é -]{0,10}[a"'\\]"##) {
        let checked = applied(&[], &propose(&[], new_consent("a", &typed), None));
        prop_assert_eq!(&checked.program.catalog.consents[0].description, &typed);
        let mut sheet = sayso_domain::sheet::Sheet::new(Default::default());
        [["text", "id"], [&typed, ""]].into_iter().for_each(|row| sheet.row(row));
        let proposal = propose(&[], prompts(true), Some(("a.csv", sheet.finish().as_bytes())));
        prop_assert_eq!(texts(applied(&[], &proposal)), [typed]);
    }
}

#[test]
fn a_new_version_starts_with_the_terms_of_the_last() {
    let files = [(CONSENT, &*format!("{}on_withdrawal = 'erase' # Asked for by the board.\n", sound(CONSENT)))];
    let proposal = propose(&files, json!({ "kind": "new_version", "consent": "main", "allow_old": false }), None);
    let checked = applied(&files, &proposal);
    let [old, new] = &checked.program.catalog.consents[0].versions[..] else { panic!("{proposal:#?}") };
    assert_eq!((&new.terms, new.terms.on_withdrawal.name()), (&old.terms, "erase"));
}
