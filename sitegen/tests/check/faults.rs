use crate::{CONSENT, PROGRAM, PROMPTS, TASKSET, check, expect, seeded, sound};
use proptest::prelude::*;
use sayso_sitegen::Severity::{Error, Warning};

#[test]
fn one_run_reports_every_fault_at_its_line() {
    let versions = "optinal = true\n".to_owned()
        + sound(CONSENT)
        + "[[version]]\nfile = 'v2.html'\nlive = 2020-01-01T01:00:00+01:00\n"
        + "[[version]]\nfile = '../v3.md'\nlive = 2021-01-01\nallow_old = 'yes'\n";
    let rules = sound(TASKSET).to_owned()
        + "count = 1\n[[enroll]]\npick = 'random'\ncount = 3\n[[enroll]]\npick = 'listed'\ntasks = [\n'Two',\n'Three',\n]\n"
        + "[[enroll]]\npick = 'least_recorded'\n";
    let checked =
        check(&[(PROGRAM, "name = 'Test'\nlanguages = ['en', 'es']\n"), (CONSENT, &versions), (TASKSET, &rules)]);
    expect(
        &checked,
        Error,
        &[
            (CONSENT, 1, "Did you mean `optional`?"),
            (CONSENT, 8, "consents/main/v2.html is missing"),
            (CONSENT, 9, "the same instant as `v1`"),
            (CONSENT, 11, "cannot be a version's file"),
            (CONSENT, 12, "with a zone"),
            (CONSENT, 13, "true or false"),
            (PROGRAM, 2, "No consent covers the language `es`"),
            (TASKSET, 5, "`count` has no effect"),
            (TASKSET, 8, "asks for 3 tasks, but the taskset has only 2"),
            (TASKSET, 13, "no task \"Three\""),
            (TASKSET, 16, "Did you mean `least-recorded`?"),
        ],
    );
}

#[test]
fn bad_syntax_hides_no_other_fault_and_causes_none() {
    let checked = check(&[(TASKSET, "name = “Basic”\nlanguage = 'en'\ncolour = 1\n")]);
    expect(&checked, Error, &[(TASKSET, 1, "not valid TOML"), (TASKSET, 3, "Unknown key `colour`")]);
}

#[test]
fn missing_files_and_misnamed_folders_are_named() {
    expect(
        &check(&[(PROGRAM, ""), (PROMPTS, "")]),
        Error,
        &[(PROGRAM, 1, "missing"), (TASKSET, 1, "list of tasks is missing")],
    );
    let checked = check(&[("tasksets/my list/taskset.toml", sound(TASKSET)), ("tasksets/my list/prompts.txt", "\n")]);
    expect(&checked, Error, &[("prompts.txt", 1, "no tasks"), ("taskset.toml", 1, "Rename the folder")]);
    let checked = check(&[("content/signup.toml", "x"), ("content/.DS_Store", "x"), ("tasksets/README.md", "x")]);
    expect(&checked, Warning, &[("content/signup.toml", 1, "Nothing uses this file")]);
}

#[test]
fn a_consent_in_a_misspelt_language_is_an_error_since_nobody_would_be_asked() {
    let checked = check(&[
        ("consents/more/consent.toml", &*sound(CONSENT).replace("'en'", "'eng'")),
        ("consents/more/v1.md", "Words"),
    ]);
    expect(&checked, Error, &[("more/consent.toml", 2, "`eng` is not one of the program's languages")]);
}

#[test]
fn people_who_could_sign_up_but_not_record_are_warned_of() {
    let checked = check(&[
        (CONSENT, format!("tags = ['als']\n{}", sound(CONSENT))),
        (TASKSET, format!("{}tags = ['stroke']", sound(TASKSET))),
    ]);
    expect(&checked, Warning, &[(PROGRAM, 2, "is for a tag"), (TASKSET, 3, "covers the tag `stroke`")]);
    expect(&check(&[(CONSENT, sound(CONSENT).replace("2020", "2030"))]), Warning, &[(PROGRAM, 2, "is live yet")]);
    assert_eq!(checked.errors(), 0);
}

#[test]
fn versions_are_ordered_by_time_and_hashed_whatever_their_line_ends() {
    let earlier = format!("{}[[version]]\nfile = 'v0.md'\nlive = 2019-01-01 09:30Z\n", sound(CONSENT));
    let checked = check(&[(CONSENT, &*earlier), ("consents/main/v0.md", "\u{feff}Words\r\n")]);
    assert_eq!(checked.faults, []);
    let [first, second] = &checked.program.catalog.consents[0].versions[..] else { panic!() };
    assert_eq!((first.id.as_str(), &first.sha256), ("v0", &second.sha256));
}

#[test]
fn a_form_that_could_not_work_is_refused() {
    let form = "[[question]]\nid = 'country'\ntype = 'country'\nlabel = 'Where?'\nidentifying = false\nexclude = ['UK', 'AQ']\n\
        [[question]]\nid = 'name'\ntype = 'text'\nlabel.es = '¿Quién?'\nmin = 1\nshow_if = { question = 'later', is = 'x' }\n\
        [[question]]\nid = 'name'\ntype = 'one'\nlabel = 'Which?'\nidentifying = false\n";
    expect(
        &check(&[("content/sign-up.toml", form)]),
        Error,
        &[
            ("", 1, "could skip this question"),
            ("", 6, "\"UK\" is not a country's code"),
            ("", 7, "`identifying` is missing"),
            ("", 10, "no text in `en`"),
            ("", 11, "Unknown key `min`"),
            ("", 12, "No question above this one"),
            ("", 13, "Another question has the id"),
            ("", 13, "no choices"),
        ],
    );
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn a_damaged_consent_is_reported_within_its_file_or_read_whole(at in 0..80usize, cut in 0..6usize, typed in "[\\[\\]{}=.,'\"\n#a1é ]{0,4}") {
        let mut text = sound(CONSENT).to_owned();
        text.replace_range(at..at + cut, &typed);
        let checked = check(&[(CONSENT, &text)]);
        prop_assert!(checked.faults.iter().filter(|fault| fault.file == CONSENT).all(|fault| (1..=text.lines().count() + 1).contains(&fault.line)));
        prop_assert!(checked.errors() > 0 || checked.program.catalog.consents[0].versions.len() == 1);
    }
}
