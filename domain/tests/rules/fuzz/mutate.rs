//! Damages sound input in a few places, so that most of it still reaches the depths of its parser.
//! The tests of `sitegen` use this file too.

use proptest::{
    collection::vec,
    prelude::*,
    sample::{Index, select},
};

/// Around the limits of dates, of Excel and of each width of integer.
const NUMBERS: &str = "0 1 -1 +1 007 13 32 255 256 9999 16385 65535 65536 1048577 2147483648 4294967295 4294967296 \
    9007199254740993 18446744073709551615 18446744073709551616 1e308 1e-320 0.5 NaN inf";
/// Text that changes its length or its kind when it is trimmed, put in lower case or normalised.
const ODD_TEXT: [&str; 16] = [
    " ", "\n", "\r", "\t", "\0", "é", "e\u{301}", "\u{301}", "İ", "Σ", "\u{212a}", "\u{a0}", "\u{200b}", "\u{2028}",
    "\u{feff}", "😀",
];

#[derive(Debug, Clone)]
enum Edit {
    Insert(&'static str),
    Remove(usize),
    /// So many bytes from elsewhere.
    Copy(Index, usize),
    Overwrite(u8),
    /// In place of the next run of digits.
    Number(&'static str),
    Cut,
}

/// `tokens` are what means something to the parser.
pub fn damaged(
    sound: impl Strategy<Value: Into<Vec<u8>>>,
    tokens: &'static [&'static str],
) -> impl Strategy<Value = Vec<u8>> {
    let length = || prop_oneof![1..4usize, 1..60usize];
    let edit = prop_oneof![
        8 => select(tokens).prop_map(Edit::Insert),
        3 => select(&ODD_TEXT[..]).prop_map(Edit::Insert),
        4 => length().prop_map(Edit::Remove),
        4 => (any::<Index>(), length()).prop_map(|(from, length)| Edit::Copy(from, length)),
        2 => any::<u8>().prop_map(Edit::Overwrite),
        5 => select(Vec::from_iter(NUMBERS.split(' '))).prop_map(Edit::Number),
        1 => Just(Edit::Cut),
    ];
    (sound, vec((any::<Index>(), edit), 0..5)).prop_map(|(sound, edits)| edits.into_iter().fold(sound.into(), apply))
}

pub fn damaged_text(
    sound: impl Strategy<Value: Into<Vec<u8>>>,
    tokens: &'static [&'static str],
) -> impl Strategy<Value = String> {
    damaged(sound, tokens).prop_map(|bytes| String::from_utf8_lossy(&bytes).replace(char::REPLACEMENT_CHARACTER, ""))
}

fn apply(mut bytes: Vec<u8>, (at, edit): (Index, Edit)) -> Vec<u8> {
    let (at, all) = (at.index(bytes.len() + 1), bytes.len());
    let span = |from: usize, length: usize| from..all.min(from + length);
    let (old, new) = match edit {
        Edit::Insert(token) => (at..at, token.into()),
        Edit::Remove(length) => (span(at, length), Vec::new()),
        Edit::Copy(from, length) => (at..at, bytes[span(from.index(all + 1), length)].to_vec()),
        Edit::Overwrite(byte) => (span(at, 1), vec![byte]),
        Edit::Number(number) => {
            let start = (at..all).chain(0..at).find(|&at| bytes[at].is_ascii_digit()).unwrap_or(at);
            (span(start, bytes[start..].iter().take_while(|byte| byte.is_ascii_digit()).count()), number.into())
        }
        Edit::Cut => (at..all, Vec::new()),
    };
    bytes.splice(old, new);
    bytes
}
