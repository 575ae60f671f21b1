use crate::{id, seeded};
use proptest::{collection::vec, prelude::*};
use sayso_domain::{
    ids::{ConsentId, Email, Language, RecordingId, SpeakerId, Tag},
    media::MediaName,
    range::{Wanted, wanted},
    revision::{Index, encode, piece_of, task_in},
    selection::Selection,
    task::{Task, TaskId, TaskType},
};

fn task(text: &str, key: &str) -> Task {
    let id = TaskId::of(&id("everyday"), TaskType::Read, text, None, key);
    Task { id, kind: TaskType::Read, text: text.to_owned(), media: None, alt: None, seconds: None }
}

#[test]
fn ids_are_derived_as_they_always_have_been() {
    // Worked out apart from this code, with Python's hashlib.
    assert_eq!(task("Hello", "").id.to_string(), "e001934db3a969d8");
    assert_eq!(
        RecordingId::of(&id("ABC"), &id("00000000-0000-4000-8000-00000000000A")).as_str(),
        "ABC-1ad35d608dd7b52a"
    );
    assert_ne!(task("ab", "c").id, task("a", "bc").id);
}

#[test]
fn languages_and_tags_have_one_spelling() {
    assert_eq!(["PT_br", "zh-hant", " EN "].map(|code| id::<Language>(code).to_string()), ["pt-BR", "zh-Hant", "en"]);
    assert_eq!(["ALS", "Clínica", "हिन्दी"].map(|tag| id::<Tag>(tag).to_string()), ["als", "clínica", "हिन्दी"]);
    assert!(["english", "e", "en-", "../en"].iter().all(|code| code.parse::<Language>().is_err()));
}

#[test]
fn an_email_address_is_found_however_it_was_copied_and_two_are_not_one() {
    for copied in [" Ann@Example.org ", "mailto:ann@example.org", "Ann Lee <ann@example.org>"] {
        assert_eq!(id::<Email>(copied).as_str(), "ann@example.org");
    }
    assert_eq!(id::<Email>("o'neil+x@bücher.example").as_str(), "o'neil+x@bücher.example");
    for wrong in [
        "ann",
        "ann@example",
        "ann@@example.org",
        "ann@example.org.",
        "a@b.org, c@d.org",
        "a@b.org <c@d.org>",
        "a b@c.org",
    ] {
        assert!(wrong.parse::<Email>().is_err(), "{wrong}");
    }
}

#[test]
fn a_range_is_cut_to_the_file_and_a_malformed_one_is_ignored() {
    for (header, expected) in [
        ("bytes=0-0", Wanted::Part(0..1)),
        ("bytes=5-", Wanted::Part(5..10)),
        ("bytes=-30", Wanted::Part(0..10)),
        ("bytes=10-", Wanted::Unsatisfiable),
        ("bytes=-0", Wanted::Unsatisfiable),
        ("bytes=5-2", Wanted::Whole),
        ("bytes=0-1,4-5", Wanted::Whole),
        ("items=0-1", Wanted::Whole),
    ] {
        assert_eq!(wanted(Some(header), 10), expected, "{header}");
    }
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn a_range_never_leaves_the_file(header in "bytes=[0-9]{0,3}-[0-9]{0,25}", size in 1..500u64) {
        if let Wanted::Part(part) = wanted(Some(&header), size) {
            prop_assert!(part.start < part.end && part.end <= size);
        }
    }

    #[test]
    fn no_id_can_climb_out_of_a_path(text in "[a-c1/\\\\. %?#\n-]{0,5}") {
        let accepted = text.parse::<ConsentId>().is_ok() || text.parse::<SpeakerId>().is_ok();
        prop_assert!(!accepted || !(text.starts_with('.') || text.is_empty() || text.contains(['/', '\\', '%', '?', '#', ' ', '\n'])));
    }

    #[test]
    fn a_selection_keeps_its_order_through_json(positions in vec(0..12u32, 0..30)) {
        let json = serde_json::to_string(&Selection::from_iter(positions.clone())).unwrap();
        prop_assert_eq!(Vec::from_iter(serde_json::from_str::<Selection>(&json).unwrap().positions()), positions);
    }

    #[test]
    fn any_task_is_read_back_from_its_own_piece(text in "(?s).{1,12}", count in 1..300u32, at in any::<u32>()) {
        let tasks: Vec<_> = (0..count).map(|key| task(&text, &key.to_string())).collect();
        let (encoded, at) = (encode(&tasks).unwrap(), at % count);
        let index = Index::decode(&encoded.index).unwrap();
        let bytes = index.piece_bytes(piece_of(at)).unwrap();
        let piece = std::str::from_utf8(&encoded.lines[bytes.start as usize..bytes.end as usize]).unwrap();
        prop_assert_eq!(task_in(piece, at), Some(tasks[at as usize].clone()));
        prop_assert_eq!(index.position(tasks[at as usize].id), Some(at));
        prop_assert!(Index::decode(&encoded.index[1..]).is_none());
    }
}

#[test]
fn a_media_name_reads_back_and_names_only_a_known_format_of_a_possible_size() {
    let named = |rest: &str| format!("{}-{rest}", "ab".repeat(16));
    let name: MediaName = id(&named("10-5000000.svg"));
    assert_eq!((name.offset, name.format.media_type, name.to_string()), (10, "image/svg+xml", named("10-5000000.svg")));
    for rest in ["0-0.png", "0-5000001.png", "-1-5.png", "0-5.html", "0-5", "5.png", "4294967296-5.png"] {
        assert!(named(rest).parse::<MediaName>().is_err(), "{rest}");
    }
}
