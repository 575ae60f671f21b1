use crate::{
    consent::{World, consent},
    day, id, seeded,
};
use chrono::TimeDelta;
use proptest::{collection::vec, prelude::*, sample::select};
use sayso_domain::{
    consent::{
        Agreement, Evidence, NoAnswer,
        OnWithdrawal::{self, Erase, Exclude, Keep},
        Terms, fate,
    },
    erasure::{Order, What, log_key, parse_log_key},
    privacy::Privacy,
};

fn yes(optional: bool, withdrawn: bool, on_withdrawal: OnWithdrawal) -> Agreement {
    Agreement {
        number: 0,
        consent: id("c"),
        version: id("v1"),
        optional,
        agreed: true,
        withdrawn,
        on_withdrawal,
        joins: false,
    }
}

#[test]
fn a_recording_follows_the_strictest_term_of_the_required_consents_that_were_withdrawn() {
    for (stamp, expected) in [
        (vec![yes(false, false, Erase)], Keep),
        (vec![yes(false, true, Keep)], Keep),
        (vec![yes(false, true, Exclude)], Exclude),
        (vec![yes(false, true, Erase)], Erase),
        (vec![yes(false, true, Keep), yes(false, false, Erase)], Keep),
        (vec![yes(false, true, Keep), yes(false, true, Erase)], Erase),
        (vec![yes(false, false, Keep), yes(true, true, Erase)], Keep),
        (vec![yes(true, true, Keep)], Exclude),
        (vec![], Exclude),
    ] {
        assert_eq!(fate(&stamp), expected, "{stamp:?}");
    }
}

/// A required consent whose first version keeps and whose second erases, and an optional one for the journal.
fn world() -> World {
    let (mut main, mut copy) =
        (consent("main", false, &[(0, false), (5, false)]), consent("copy", true, &[(0, false)]));
    (main.versions[0].terms.on_withdrawal, main.versions[1].terms.on_withdrawal) = (Keep, Erase);
    copy.versions[0].terms.journal_copy = true;
    let evidence = [&main, &copy].into_iter().flat_map(|consent| {
        consent.versions.iter().map(|version| Evidence {
            consent: consent.id.clone(),
            version: version.id.clone(),
            sha256: version.sha256.clone(),
            terms: version.terms.clone(),
        })
    });
    World { evidence: evidence.collect(), ..World::new(vec![main.clone(), copy.clone()]) }
}

#[test]
fn the_preview_counts_each_recording_under_the_version_that_it_was_made_under() {
    let mut world = world();
    [("main", "v1"), ("main", "v2"), ("copy", "v1")]
        .iter()
        .for_each(|(name, version)| world.answer(name, version, true));
    let recorded = [(vec![0], 3), (vec![1], 4), (vec![1, 2], 5)];
    let main = world.on(6).withdrawal(&id("main"), &recorded).unwrap();
    assert_eq!((main.version.as_str(), main.on_withdrawal), ("v2", Some(Erase)));
    assert_eq!(
        (main.kept, main.excluded, main.erased, main.stops_recording, main.wipes_journal_copy),
        (3, 0, 9, true, true)
    );
    let copy = world.on(6).withdrawal(&id("copy"), &recorded).unwrap();
    assert_eq!((copy.on_withdrawal, copy.kept, copy.stops_recording, copy.wipes_journal_copy), (None, 5, false, true));
    world.answer("copy", "v1", false);
    assert_eq!(world.on(6).withdrawal(&id("copy"), &recorded), None);
    assert_eq!(world.on(6).offered(&id("copy")).unwrap().id, id("v1"));
}

#[test]
fn recording_is_said_to_stop_only_if_the_withdrawal_stops_it() {
    let mut world = world();
    let mut gone = consent("gone", false, &[(0, false)]);
    gone.audience.tags = vec![id("other")];
    world.catalog.consents.push(gone);
    ["main", "copy", "gone"].iter().for_each(|name| world.answer(name, "v1", true));
    // On day 6 a new version of `main` is due already.
    for today in [1, 6] {
        let stops =
            ["main", "copy", "gone"].map(|name| world.on(today).withdrawal(&id(name), &[]).unwrap().stops_recording);
        assert_eq!(stops, [true, false, false]);
    }
    assert_eq!((world.on(6).for_journal_copy(), world.on(6).opted_in().map(|yes| yes.number)), (None, Some(1)));
}

#[test]
fn a_later_commit_cannot_give_a_yes_other_terms() {
    let mut world = world();
    world.evidence[2].terms = Terms::default();
    world.answer("main", "v1", true);
    assert_eq!(world.on(1).answer(&id("copy"), &id("v1"), true), Err(NoAnswer::TextChanged));
    world.answer("copy", "v1", true);
    assert_eq!(world.on(1).for_journal_copy(), None);
}

#[test]
fn entries_are_copied_only_for_someone_who_opted_in_and_still_takes_part() {
    let mut world = world();
    world.answer("main", "v1", true);
    assert_eq!((world.on(1).for_journal_copy(), world.on(1).journal_consent()), (None, Some(&id("copy"))));
    world.answer("copy", "v1", true);
    assert_eq!(world.on(1).for_journal_copy().map(|yes| yes.number), Some(1));
    world.answer("main", "v1", false);
    assert_eq!(world.on(1).for_journal_copy(), None);
}

#[test]
fn the_time_for_deleting_a_recording_is_exact() {
    let limited = |days| Privacy { delete_recording_days: days, ..Privacy::default() };
    assert!(limited(Some(7)).may_delete(day(0), day(7) - TimeDelta::milliseconds(1)));
    assert!(!limited(Some(7)).may_delete(day(0), day(7)));
    assert!(!limited(Some(0)).may_delete(day(1), day(0)));
    assert!(limited(None).may_delete(day(0), day(20_000)));
}

#[test]
fn the_log_of_erasures_keeps_its_format() {
    let (name, text) =
        ("ab".repeat(16), r#""at":5,"tombstones":["erased00"],"what":{"participant":{"accounts":["a"]}}}"#);
    let what = What::Participant { accounts: vec!["a".into()] };
    let order = Order { id: id(&name), at: 5, tombstones: vec![id("erased00")], what };
    assert_eq!(serde_json::to_string(&order).unwrap(), format!(r#"{{"id":"{name}",{text}"#));
    assert_eq!(log_key(5, &name), format!("erasures/0000000000005-{name}.json"));
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn one_more_withdrawal_never_frees_a_recording_and_an_optional_one_never_erases(
        drawn in vec((any::<bool>(), any::<bool>(), select(&OnWithdrawal::ALL[..])), 1..5),
    ) {
        let mut stamp = Vec::from_iter(drawn.into_iter().map(|(optional, withdrawn, term)| yes(optional, withdrawn, term)));
        let before = fate(&stamp);
        stamp[0].withdrawn = true;
        prop_assert!(fate(&stamp) >= before);
        prop_assert!(!stamp[0].optional || fate(&stamp) != Erase || before == Erase);
    }

    #[test]
    fn keys_of_the_log_sort_by_time_and_read_back(one in 0..9_999_999_999_999_i64, other in 0..9_999_999_999_999_i64, name in "[0-9a-f]{32}") {
        prop_assert_eq!(log_key(one, &name).cmp(&log_key(other, &name)), one.cmp(&other));
        prop_assert_eq!(parse_log_key(&log_key(one, &name)), Some((one, id(&name))));
    }
}
