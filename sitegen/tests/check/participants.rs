use crate::{expect_among, seeded, workbooks::sheet};
use proptest::prelude::*;
use sayso_sitegen::{
    Severity::{Error, Warning},
    participants::{List, read},
};

fn list(bytes: impl AsRef<[u8]>) -> List {
    read("list", bytes.as_ref())
}

#[track_caller]
fn people(bytes: impl AsRef<[u8]>) -> Vec<String> {
    let List { rows, faults } = list(bytes);
    expect_among(&faults, Error, &[]);
    rows.iter().map(|row| format!("{}|{}|{}|{}", row.email, row.speaker_id, row.language, row.tags.join("+"))).collect()
}

#[test]
fn however_a_list_is_saved_it_gives_the_same_people() {
    let utf16 = |text: &str| text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let saved: [Vec<u8>; 6] = [
        "email,speaker_id,language,tags\na@x.org,007,en,\"als,île\"\nb@x.org,,,".into(),
        "\u{feff}Our people;;\r\n\r\n E-mail ;Speaker ID;Lang;Tags\r\na@x.org;'007;en;\"als; île\"\r\n;;;\r\nb@x.org"
            .into(),
        utf16("\u{feff}Tags\tEmail address\tLANGUAGE\tSpeakerID\r\nals île\t a@x.org \ten\t007\r\n\tb@x.org\t\t"),
        b"email;speaker id;language;tags\ra@x.org;007;en;als,\xeele\rb@x.org".into(),
        "Email (required),Speaker,Language,Tag\n\"Ada, L <a@x.org>\",007,en,als île\nmailto:b@x.org".into(),
        sheet("Our people\nEmail|Speaker ID|Language|Tags\na@x.org|7 as 000|en|als, île\n\nb@x.org"),
    ];
    for bytes in saved {
        assert_eq!(people(&bytes), ["a@x.org|007|en|als+île", "b@x.org|||"], "{}", String::from_utf8_lossy(&bytes));
    }
}

#[test]
fn emails_alone_need_no_header() {
    let saved: [Vec<u8>; 6] = [
        "```\na@x.org\n\nb@x.org\n```".into(),
        "Our people\na@x.org,\nb@x.org,".into(),
        "Lovelace, Ada <a@x.org>; Bo <b@x.org>".into(),
        "a@x.org, Bo <b@x.org>".into(),
        "Ada <a@x.org>, b@x.org".into(),
        sheet("|a@x.org\n|b@x.org"),
    ];
    for bytes in saved {
        assert_eq!(people(bytes), ["a@x.org|||", "b@x.org|||"]);
    }
}

#[test]
fn nobody_is_read_while_a_column_is_in_doubt() {
    let List { rows, faults } = list("Speaker,Speaker ID\nAdaLovelace,S001");
    expect_among(&faults, Error, &[("list", 1, "Two columns could be")]);
    assert_eq!(rows, []);
    expect_among(&list("a@x.org, bob.x.org, Cy <c@x.org>").faults, Error, &[("list", 1, "not a plain list")]);
}

#[test]
fn what_cannot_be_trusted_is_named_at_its_line() {
    let faults = list("email,speaker id,Phone\na@x.org,Ab1\nA@X.org,ab1\nc@x.org,1.2E+11\nd@x.org,12E34").faults;
    let expected =
        [("", 3, "email \"A@X.org\" of line 2"), ("", 3, "speaker ID \"ab1\" of line 2"), ("", 4, "rounded")];
    expect_among(&faults, Error, &expected);
    expect_among(&faults, Warning, &[("", 1, "\"phone\" is ignored")]);
    let many: String = (0..10_001).map(|number| format!("{number}@x.org\n")).collect();
    let refused = [
        ("a@x.org,AB1,en", 1, "No column is headed"),
        ("name\nAda", 1, "No column is headed"),
        ("email,E-mail\na@x.org,", 1, "Two columns"),
        ("email,tags\na@x.org,als,north", 2, "more cells"),
        ("email\n", 1, "lists nobody"),
        (&many, 10_001, "10,000"),
    ];
    for (text, line, cause) in refused {
        expect_among(&list(text).faults, Error, &[("", line, cause)]);
    }
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn any_file_gives_people_or_an_error(text in "(email|tags|a@b|[,;\t\n\r\"<> é']){0,20}") {
        let List { rows, faults } = list(text);
        prop_assert!(!rows.is_empty() || faults.iter().any(|fault| fault.severity == Error));
    }
}
