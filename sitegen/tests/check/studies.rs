use crate::{CONSENT, PROGRAM, TASKSET, check, expect, now};
use sayso_domain::{access::Scope, study::IdRule};
use sayso_sitegen::{
    Checked,
    Severity::{Error, Warning},
    review::compare,
};

const A: &str = "content/studies/a.md";
const STUDIES: [(&str, &str); 2] =
    [(A, "+++\nname = 'Ash'\n+++"), ("content/studies/b.md", "+++\nname = 'Birch'\nexternal_id = 'required'\n+++")];

fn with_studies(changes: &[(&str, &str)]) -> Checked {
    check(&[&STUDIES, changes].concat())
}

fn consent(keys: &str) -> String {
    format!("description = 'Main'\nlanguage = 'en'\n{keys}\n[[version]]\nfile = 'v1.md'\nlive = 2020-01-01T00:00:00Z")
}

fn taskset(keys: &str) -> String {
    format!("name = 'Basic'\nlanguage = 'en'\n{}", keys.replace("RULE", "[[enroll]]\npick = 'all'"))
}

#[test]
fn a_study_needs_only_a_name_however_its_file_is_saved() {
    for text in ["+++\nname = 'Ash'\n+++", "\u{feff}\r\n+++ \r\nname.en = \"Ash\"\r\n+++\r\n\r\n"] {
        let checked = check(&[(A, text), ("content/studies/README.md", "Notes")]);
        assert!(checked.faults.is_empty(), "{:#?}", checked.faults);
        let [study] = &checked.program.catalog.studies[..] else { panic!("not one study") };
        assert_eq!(study.name.get(&"en".parse().unwrap()), "Ash");
        assert_eq!((study.open, study.archived, study.external_id, &*study.html), (false, false, IdRule::Optional, ""));
    }
}

#[test]
fn a_study_s_faults_are_named_by_line() {
    let faulty = "\n+++\nnmae = 'Ash'\nexternal_id = 'yes'\n+++\n\n<script>x</script>\n\nHello";
    let expected = [(A, 1, "`name`"), (A, 3, "Did you mean `name`"), (A, 4, "handed-out"), (A, 7, "script")];
    expect(&check(&[(A, faulty)]), Error, &expected);
    expect(&check(&[(A, "---\nname: Ash\n---")]), Error, &[(A, 1, "between two lines of `+++`")]);
    expect(&with_studies(&[("content/studies/A.md", STUDIES[0].1)]), Error, &[(A, 1, "but for its case")]);
    expect(&check(&[("content/studies/a b.md", STUDIES[0].1)]), Error, &[("a b.md", 1, "Rename")]);
    expect(&check(&[("content/studies/a.toml", "name = 'Ash'")]), Warning, &[("a.toml", 1, "Nothing uses")]);
}

#[test]
fn unknown_studies_and_audiences_that_cannot_match_are_errors() {
    let consents = [
        ("studies = ['aa']", 3, "no study `aa`"),
        ("not_studies = ['c']", 3, "no study `c`"),
        ("joins = 'c'", 3, "no study `c`"),
        ("joins = 'b'", 3, "requires an external ID"),
        ("joins = 'a'\nnot_studies = ['a']", 4, "whose members it rules out"),
        ("tags = ['x']\nnot_tags = ['X', 'y']", 4, "Nobody can match"),
    ];
    for (keys, line, words) in consents {
        expect(&with_studies(&[(CONSENT, &consent(keys))]), Error, &[(CONSENT, line, words)]);
    }
    let tasksets = [
        ("studies = ['c']\nRULE", 3, "no study `c`"),
        ("RULE\nstudies = ['a']\nnot_studies = ['a', 'b']", 6, "Nobody can match"),
        ("studies = ['a']\nRULE\nnot_studies = ['a']", 6, "Nobody can match"),
        ("studies = ['a']\nRULE\nstudies = ['b']", 6, "not one of the taskset's own"),
    ];
    for (keys, line, words) in tasksets {
        expect(&with_studies(&[(TASKSET, &taskset(keys))]), Error, &[(TASKSET, line, words)]);
    }
    let partly = with_studies(&[(TASKSET, &taskset("RULE\nstudies = ['a', 'b']\nnot_studies = ['b']"))]);
    expect(&partly, Warning, &[(TASKSET, 6, "lets nobody in")]);
    let untranslated = with_studies(&[
        (PROGRAM, "name = 'Test'\nlanguages = ['en', 'es']"),
        (TASKSET, &taskset("RULE\nstudies = ['a']")),
        ("consents/own/consent.toml", &consent("studies = ['a']").replace("'en'", "'es'")),
        ("consents/own/v1.md", "Palabras"),
    ]);
    assert!(
        untranslated.faults.iter().any(|fault| fault.file == TASKSET && fault.to_string().contains("is not in `en`"))
    );
}

#[test]
fn a_study_s_staff_see_its_own_and_the_main_content_with_no_other_study_s_name() {
    let cases = [
        ("", "RULE\nstudies = ['b']\nRULE\nnot_studies = ['b']", (1, 1)),
        ("studies = ['a', 'b']", "RULE\nstudies = ['b', 'a']", (1, 1)),
        ("studies = ['b']", "RULE\nstudies = ['b']", (0, 0)),
        ("studies = ['b']\njoins = 'a'", "studies = ['b']", (1, 0)),
    ];
    for (consent_keys, taskset_keys, expected) in cases {
        let checked = with_studies(&[(CONSENT, &consent(consent_keys)), (TASKSET, &taskset(taskset_keys))]);
        expect(&checked, Error, &[]);
        let seen = checked.program.catalog.seen_by(&Scope::Studies(vec!["a".parse().unwrap()]));
        assert_eq!((seen.consents.len(), seen.tasksets.len()), expected, "{consent_keys} {taskset_keys}");
        assert!(!serde_json::to_string(&seen).unwrap().contains("\"b\""), "{seen:#?}");
    }
}

#[test]
fn a_review_says_what_happens_to_studies_and_refuses_a_new_joins_on_a_live_version() {
    let after = check(&[(A, "+++\nname = 'Ash'\nopen = true\n+++"), (CONSENT, &consent("joins = 'a'"))]);
    let (review, faults) = compare(&with_studies(&[]), &after, now());
    assert!(review.summary.starts_with("Study a edited; study b archived"), "{}", review.summary);
    assert_eq!(review.sections[0].effects[0].text, "Anyone with its link can join.");
    crate::expect_among(&faults, Error, &[(CONSENT, 4, "`joins` changed")]);
}
