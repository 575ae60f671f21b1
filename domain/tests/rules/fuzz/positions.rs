//! Byte ranges, selections of tasks, and the index of a revision.

use super::mutate::{damaged, damaged_text};
use crate::{id, seeded};
use proptest::{collection::vec, option, prelude::*, sample::select};
use sayso_domain::{
    range::{Wanted, wanted},
    revision::{Index, encode, piece_of},
    selection::Selection,
    task::{Task, TaskType},
};

fn offset() -> impl Strategy<Value = u64> {
    prop_oneof![3 => 0..12u64, 1 => select(&[1 << 32, 1 << 53, u64::MAX - 1, u64::MAX][..])]
}

fn sound_index(tasks: usize) -> Vec<u8> {
    let (id, text) = (id("e001934db3a969d8"), String::new());
    encode(&vec![Task { id, kind: TaskType::Read, text, media: None, alt: None, seconds: None }; tasks]).unwrap().index
}

#[test]
fn a_selection_at_the_end_of_the_numbers_does_not_overflow() {
    let read = |json| serde_json::from_str::<Selection>(json).unwrap();
    assert_eq!(read("[[0,3],[4294967294,4294967295]]").len(), 4);
    assert!(read("[[7,0]]").is_empty());
    assert!(Selection::from_iter([u32::MAX, 0]).contains(0));
}

#[test]
fn an_index_whose_pieces_run_backwards_is_refused() {
    let mut bytes = sound_index(129);
    bytes.last_chunk_mut::<4>().unwrap().fill(0);
    assert!(Index::decode(&bytes).is_none());
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn a_range_gives_the_bytes_that_rfc_9110_says(first in option::of(offset()), last in option::of(offset()), size in 1..10u64) {
        let is_wanted = |at: &u64| match first {
            Some(first) => first <= *at && last.is_none_or(|last| *at <= last),
            None => last.is_some_and(|suffix| size - at <= suffix),
        };
        let is_malformed = first.or(last).is_none() || first.zip(last).is_some_and(|(first, last)| last < first);
        let expected = match (0..size).find(is_wanted).zip((0..size).rfind(is_wanted)) {
            _ if is_malformed => Wanted::Whole,
            Some((first, last)) => Wanted::Part(first..last + 1),
            None => Wanted::Unsatisfiable,
        };
        let [first, last] = [first, last].map(|number| number.map(|number| number.to_string()).unwrap_or_default());
        prop_assert_eq!(wanted(Some(&format!("bytes={first}-{last}")), size), expected);
    }

    #[test]
    fn a_damaged_range_stays_in_the_file(
        header in damaged_text(select(&["bytes=2-7", "bytes=5-", "bytes=-3"][..]), &["=", "-", ",", "bytes=", "9"]),
        size in offset(),
    ) {
        if let Wanted::Part(part) = wanted(Some(&header), size) {
            prop_assert!(part.start < part.end && part.end <= size);
            prop_assert_eq!(wanted(Some(&format!("bytes={}-{}", part.start, part.end - 1)), size), Wanted::Part(part));
        }
    }

    #[test]
    fn a_damaged_selection_counts_the_positions_that_it_gives(
        json in damaged_text(Just("[[0,3],[7,1],[4,2]]"), &["[1,1],", "[4294967294,4294967295],", "9"]),
    ) {
        let Ok(selection) = serde_json::from_str::<Selection>(&json) else { return Ok(()) };
        let count: usize = selection.runs().map(|run| run.len()).sum();
        prop_assert_eq!((selection.len(), selection.is_empty()), (count.try_into().unwrap_or(u32::MAX), count == 0));
        let some = Vec::from_iter(selection.runs().flat_map(|run| run.take(3)));
        prop_assert!(some.iter().all(|&position| selection.contains(position)));
        prop_assert_eq!(Vec::from_iter(Selection::from_iter(some.clone()).positions()), some);
    }

    #[test]
    fn a_damaged_index_is_refused_or_has_a_piece_within_the_lines_for_each_task(
        mut bytes in damaged((0..300usize).prop_map(sound_index), &["\0\0\0\0"]),
        among_offsets in vec((1..13usize, any::<u8>()), 0..2),
    ) {
        for (from_end, byte) in among_offsets {
            bytes.iter_mut().nth_back(from_end - 1).into_iter().for_each(|old| *old = byte);
        }
        let Some(index) = Index::decode(&bytes) else { return Ok(()) };
        prop_assert!(index.ids().len() * 8 < bytes.len());
        for position in 0..index.ids().len() as u32 {
            let piece = index.piece_bytes(piece_of(position)).unwrap();
            prop_assert!(piece.start <= piece.end && piece.end <= index.lines_length());
        }
    }
}
