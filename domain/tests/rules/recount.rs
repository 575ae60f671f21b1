use crate::{id, seeded};
use proptest::prelude::*;
use sayso_domain::{
    counters::{Changes, Entry, Sum, Total},
    enrollment::Assignment,
    erasure::are_too_many_strays,
    recount::compare,
    sorting::{distinct, sort_by_key},
};
use std::collections::BTreeSet;

fn folded(entries: impl IntoIterator<Item = Entry>) -> Changes {
    let mut changes = Changes::default();
    entries.into_iter().for_each(|entry| changes.fold("", entry));
    changes
}

fn assignment(positions: impl IntoIterator<Item = u32>) -> Assignment {
    Assignment { taskset: id("basic"), revision: id(&"a".repeat(32)), selection: positions.into_iter().collect() }
}

fn entry() -> impl Strategy<Value = Entry> {
    (0..6, 0..4_u32, 1..6_u32, any::<bool>()).prop_map(|(kind, at, length, first)| {
        let (taskset, task) = (id("basic"), id(&format!("{at:016x}")));
        match kind {
            0 => Entry::Enrolled {},
            1 => Entry::Agreed { consent: id("main"), version: id(&format!("v{at}")) },
            2 => Entry::Assigned { assignment: assignment(at..at + length), first },
            3 => Entry::Skipped { taskset, task },
            4 => Entry::Seen(id("clinic"), taskset, task, 1, first.into()),
            _ => Entry::Recorded { taskset, task, first, quarter: at.into(), duration_ms: length.into() },
        }
    })
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn stored_sums_stand_for_the_entries_that_they_replace(entries in prop::collection::vec(entry(), 0..30), cut in 0..30_usize) {
        let (early, late) = entries.split_at(cut.min(entries.len()));
        let stored = serde_json::to_string(&Entry::Sums(folded(early.to_vec()).into_sums().collect())).unwrap();
        let shortened = [serde_json::from_str(&stored).unwrap()].into_iter().chain(late.to_vec());
        prop_assert_eq!(folded(shortened), folded(entries));
    }

    #[test]
    fn a_recount_notices_any_one_entry_too_many_or_too_few(entries in prop::collection::vec(entry(), 1..30)) {
        let (whole, lacking) = (folded(entries.clone()), folded(entries[1..].to_vec()));
        prop_assert_eq!(compare(&whole, &whole).wrong, 0);
        prop_assert!(compare(&whole, &lacking).wrong > 0 && compare(&lacking, &whole).wrong > 0);
    }

    #[test]
    fn the_shared_sort_is_the_standard_one(mut items in prop::collection::vec((0..8_u8, any::<u8>()), 0..60)) {
        prop_assert_eq!(distinct(items.clone()), Vec::from_iter(BTreeSet::from_iter(items.clone())));
        let mut expected = items.clone();
        expected.sort_by_key(|item| item.0);
        sort_by_key(&mut items, |item| item.0);
        prop_assert_eq!(items, expected);
    }
}

#[test]
fn a_run_that_was_cut_in_two_is_no_difference() {
    let kept = folded([
        Entry::Assigned { assignment: assignment(0..10), first: true },
        Entry::Unassigned { assignment: assignment(3..5), last: false },
    ]);
    let actual = folded([Entry::Assigned { assignment: assignment((0..3).chain(5..10)), first: true }]);
    assert_eq!(compare(&kept, &actual).wrong, 0);
}

#[test]
fn a_difference_is_named_with_both_figures() {
    let kept = folded([Entry::Sums(vec![Sum::Total(r#"["clinic"]"#.to_owned(), Total::Recordings(id("basic")), 7)])]);
    let [found] = &compare(&kept, &Changes::default()).differences[..] else { panic!("one count differs") };
    assert_eq!((found.count.as_str(), found.kept, found.actual), (r#"recordings of basic, seen by ["clinic"]"#, 7, 0));
}

#[test]
fn the_sweep_halts_above_twenty_strays_and_one_in_ten_thousand() {
    let cases = [(20, 20, false), (21, 21, true), (100, 1_000_000, false), (101, 1_000_000, true)];
    for (unexplained, files, halts) in cases {
        assert_eq!(are_too_many_strays(unexplained, files), halts, "{unexplained} of {files}");
    }
}
