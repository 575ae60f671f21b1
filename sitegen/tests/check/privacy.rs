use crate::{CONSENT, PROGRAM, check, expect, expect_among, review::compare, sound};
use sayso_domain::consent::OnWithdrawal::{Erase, Exclude, Keep};
use sayso_sitegen::{
    Severity::{Error, Warning},
    review::markdown,
};

const JOURNAL: &str = "content/journal.toml";
const COPY: &str = "consents/copy/consent.toml";
const KEY: &str = "BM7USJktFdpvgdJPjHYTCybfFxMGezKJ96psAB-r0Tetvh-F9t0mhQgEexVf-elsAkJ_akMvpP6RtgfJ9Zad8dY";

#[test]
fn a_version_has_its_own_term_or_else_the_files_or_else_excludes() {
    let terms = |text: String| {
        let checked = check(&[(CONSENT, &*text), ("consents/main/v2.md", "More")]);
        expect(&checked, Error, &[]);
        Vec::from_iter(checked.program.catalog.consents[0].versions.iter().map(|version| version.terms.on_withdrawal))
    };
    let two = format!(
        "{}[[version]]\nfile = 'v2.md'\nlive = 2021-01-01T00:00:00Z\non_withdrawal = 'erase'\n",
        sound(CONSENT)
    );
    assert_eq!(terms(two.clone()), [Exclude, Erase]);
    assert_eq!(terms(format!("on_withdrawal = 'keep'\n{two}")), [Keep, Erase]);
}

#[test]
fn a_term_that_is_misspelt_or_out_of_place_is_told_at_its_line() {
    let required = format!("{}on_withdrawal = 'erased'\njournal_copy = true\n", sound(CONSENT));
    expect(
        &check(&[(CONSENT, required)]),
        Error,
        &[(CONSENT, 6, "Did you mean `erase`?"), (CONSENT, 7, "Only an optional")],
    );
    let optional = check(&[(CONSENT, format!("optional = true\n{}on_withdrawal = 'erase'\n", sound(CONSENT)))]);
    expect(&optional, Warning, &[(CONSENT, 7, "does nothing here")]);
    assert_eq!(optional.program.catalog.consents[0].versions[0].terms.on_withdrawal, Exclude);
}

#[test]
fn the_term_of_a_live_version_cannot_change_and_that_of_a_new_one_is_spelt_out() {
    for text in
        [format!("{}on_withdrawal = 'keep'\n", sound(CONSENT)), format!("on_withdrawal = 'keep'\n{}", sound(CONSENT))]
    {
        let line = if text.starts_with("on_") { 4 } else { 6 };
        expect_among(&compare(&[], &[(CONSENT, &text)]).1, Error, &[(CONSENT, line, "has its `on_withdrawal`")]);
    }
    let new = format!(
        "{}[[version]]\nfile = 'v2.md'\nlive = 2027-01-01T00:00:00Z\non_withdrawal = 'erase'\n",
        sound(CONSENT)
    );
    let (review, faults) = compare(&[], &[(CONSENT, &new), ("consents/main/v2.md", "More")]);
    assert!(faults.is_empty() && markdown(&review, &faults).contains("made under v2 are erased"));
}

#[test]
fn time_limits_are_whole_days_within_bounds_and_a_change_is_spelt_out() {
    let with =
        |delete, keep| format!("{}delete_recording_days = {delete}\nkeep_identifying_days = {keep}\n", sound(PROGRAM));
    expect(
        &check(&[(PROGRAM, with("36501", "0"))]),
        Error,
        &[(PROGRAM, 3, "from 0 to 36,500"), (PROGRAM, 4, "from 1 to")],
    );
    expect(
        &check(&[(PROGRAM, with("'30'", "1.5"))]),
        Error,
        &[(PROGRAM, 3, "whole number"), (PROGRAM, 4, "whole number")],
    );
    let (review, faults) = compare(&[], &[(PROGRAM, &with("0", "36500"))]);
    let text = markdown(&review, &faults);
    assert!(faults.is_empty() && text.contains("cannot delete single") && text.contains("removed for good"), "{text}");
}

#[test]
fn the_research_copy_needs_a_true_key_and_a_consent() {
    let settings = |key: &str| format!("public_key = '{key}'\n[[symptom]]\nid = 'tired'\nlabel = 'Tired'\n");
    let mistyped = format!("{}{}{}", &KEY[..40], if &KEY[40..41] == "A" { "B" } else { "A" }, &KEY[41..]);
    for key in [&mistyped, &KEY[1..], "not a key"] {
        expect(&check(&[(JOURNAL, settings(key))]), Error, &[(JOURNAL, 1, "not a P-256 public key")]);
    }
    expect(&check(&[(JOURNAL, settings(KEY))]), Warning, &[(JOURNAL, 1, "nobody can opt in")]);
    let consent = format!("optional = true\n{}journal_copy = true\n", sound(CONSENT));
    let files = [(COPY, &*consent), ("consents/copy/v1.md", "Copy"), (JOURNAL, &settings(KEY))];
    expect(&check(&files[..2]), Warning, &[(COPY, 1, "none is made")]);
    assert_eq!(check(&files).faults, []);
    let (review, faults) = compare(&files[..2], &files);
    let text = markdown(&review, &faults);
    assert!(text.contains("switched on") && text.contains("Whoever has the private key"), "{text}");
}
