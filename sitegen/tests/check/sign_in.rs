use crate::{PROGRAM, check, expect, now, sound, tree};
use sayso_sitegen::{Checked, Severity::Error, check_content, review};

const CAMPUS: &str = "[providers.campus]\nname = 'Campus'\nissuer = 'https://login.campus.example/'\n";

fn with(settings: &str) -> Checked {
    check(&[(PROGRAM, sound(PROGRAM).to_owned() + settings)])
}

#[test]
fn google_needs_no_table_and_any_other_provider_only_one() {
    let checked = with(&format!("sign_in = ['campus', 'google', 'email']\n{CAMPUS}email_domains = '@Campus.Example'"));
    expect(&checked, Error, &[]);
    let sign_in = checked.program.catalog.sign_in;
    assert_eq!(sign_in.methods.iter().map(|id| id.as_str()).collect::<Vec<_>>(), ["campus", "google", "email"]);
    assert_eq!(sign_in.provider("google").unwrap().issuer, "https://accounts.google.com");
    assert_eq!(sign_in.provider("campus").unwrap().email_domains, ["campus.example"]);

    let for_staff = with("[providers.google]").program.catalog.sign_in;
    assert!(
        for_staff.offers("account-number") && !for_staff.offers("google") && for_staff.provider("google").is_some()
    );
}

#[test]
fn each_fault_in_the_ways_to_sign_in_is_named() {
    let settings = "sign_in = ['Google', 'email', 'email', 'a']
        providers.a = { name = 'A', issuer = 'http://login.example' }
        providers.b = { name = 'B', issuer = 'https://login.example/.well-known/openid-configuration' }
        providers.c = { name = 'C', issuer = 'https://login.microsoftonline.com/common/v2.0' }
        providers.d = { issuer = 'https://login.example' }
        providers.email = {}
        providers.google = { client_secret = 'x' }
        providers.f = { name = 'F', issuer = 'https://login.example', email_domains = ['*.example.org'] }";
    let faults = [
        (3, "`email` is listed twice"),
        (3, "Did you mean `google`?"),
        (4, "must be an https:// address"),
        (5, "before /.well-known/"),
        (6, "one Microsoft tenant"),
        (7, "`name` is missing"),
        (8, "cannot name a provider"),
        (9, "Unknown key `client_secret`"),
        (10, "is not a domain"),
    ];
    expect(&with(settings), Error, &faults.map(|(line, words)| (PROGRAM, line, words)));
}

#[test]
fn a_reviewer_is_told_who_is_locked_out_and_who_is_trusted() {
    let after = with(&format!("sign_in = ['campus']\n{CAMPUS}email_domains = ['campus.example']"));
    let (review, faults) = review::compare(&check_content(&tree(&[(PROGRAM, sound(PROGRAM))]), now()), &after, now());
    let markdown = review::markdown(&review, &faults);
    for part in ["account-number ends. Participants who have no other way are locked out", "as any member of staff"] {
        assert!(markdown.contains(part), "{markdown}");
    }
}
