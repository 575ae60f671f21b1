use crate::{expect_among, seeded, workbooks::sheet};
use proptest::prelude::*;
use sayso_sitegen::{
    Severity::{Error, Warning},
    external_ids::{List, read},
};

fn list(bytes: impl AsRef<[u8]>) -> List {
    read("list", bytes.as_ref())
}

#[test]
fn however_a_list_is_saved_it_gives_the_same_ids_with_their_zeros() {
    let utf16 = |text: &str| text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let saved: [Vec<u8>; 11] = [
        "007\nNV-é1".into(),
        " 007, NV-é1;".into(),
        "\u{feff}\r\n\"007\",\r\n\r\nNV–é1,\r\n".into(),
        "External ID\n007\nNV-é1\n".into(),
        "Our patients;;\r\nName;Patient ID;Ward\r\nAda;=\"007\";3\r\n;;\r\nBo;NV-é1;4".into(),
        "\"external_id\",\"state\",\"speaker_id\"\r\n\"'007\",\"free\",\"\"\r\n\"NV-é1\",\"assigned\",\"K7M\"".into(),
        utf16("\u{feff}ID\tStudy ID\r\n1\t007\r\n2\tNV-é1"),
        b"code\r007\rNV-\xe91".into(),
        "007\tNV-é1".into(),
        sheet("Our patients\nName|MRN\nAda|7 as 000\n\nBo|NV-é1"),
        sheet("|7 as 000\n|NV-é1"),
    ];
    for bytes in saved {
        let List { rows, faults } = list(&bytes);
        expect_among(&faults, Error, &[]);
        assert_eq!(
            Vec::from_iter(rows.iter().map(|row| row.id.as_str())),
            ["007", "NV-é1"],
            "{}",
            String::from_utf8_lossy(&bytes)
        );
    }
}

#[test]
fn what_cannot_be_an_id_is_named_by_its_line() {
    let List { rows, faults } = list(format!("ab1\nAB1\n1.23457E+15\n{}", "x".repeat(65)));
    assert_eq!(rows.len(), 1);
    expect_among(&faults, Warning, &[("list", 2, "also on line 1")]);
    expect_among(&faults, Error, &[("list", 3, "Excel has rounded"), ("list", 4, "1 to 64 characters")]);
    expect_among(&list("007,Ada\n008,Bo").faults, Error, &[("list", 1, "no heading says which")]);
    expect_among(&list("external_id\n").faults, Error, &[("list", 1, "has no ID")]);
    let many = String::from_iter((0..=50_000).map(|number| format!("{number}\n")));
    expect_among(&list(many).faults, Error, &[("list", 50_001, "at most 50,000")]);
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn any_text_gives_ids_or_an_error(text in "(id|[0-9a,;\t\n\"'= ]){0,40}") {
        let List { rows, faults } = list(text);
        prop_assert!(!rows.is_empty() || faults.iter().any(|fault| fault.severity == Error));
    }
}
