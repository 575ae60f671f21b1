use super::mutate::damaged_text;
use crate::seeded;
use proptest::{prelude::*, sample::select};
use sayso_domain::{ids::*, media::MediaName, task::TaskId};
use std::{
    fmt::{Debug, Display},
    str::FromStr,
};

const SOUND: &[&str] = &[
    "taking-part.v2",
    "K7M2",
    "zh-Hant-TW",
    "Clínica_1",
    "Ann Lee <mailto:ann@example.org>",
    "ＡＢ – 12",
    "e001934db3a969d8",
    "ABC-1ad35d608dd7b52a",
    "00000000-0000-4000-8000-00000000000A",
    "0123456789abcdef0123456789abcdef",
    "0123456789abcdef0123456789abcdef-10-5000.svg",
    "a..b.c.d",
];
const TOKENS: &[&str] = &["-", "_", ".", "..", "/", "\\", "%", "?", "@", "<", ">", "+", "mailto:", "A", "\u{ad}"];

/// IDs are stored as they print, and parsed again whenever their row is read.
fn printed<T: FromStr<Err = InvalidId> + Display + Debug + PartialEq>(text: &str) -> Option<String> {
    let id = text.parse::<T>().ok()?;
    assert_eq!(id.to_string().parse().as_ref(), Ok(&id));
    Some(id.to_string())
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn an_accepted_name_reads_back_as_itself_and_is_safe_where_it_is_used(text in damaged_text(select(SOUND), TOKENS)) {
        let in_paths = [
            printed::<TasksetId>, printed::<SpeakerId>, printed::<Language>, printed::<RevisionId>, printed::<MethodId>,
            printed::<TakeId>, printed::<RecordingId>, printed::<TaskId>, printed::<MediaName>,
        ];
        for name in in_paths.iter().filter_map(|printed| printed(&text)) {
            prop_assert!(name.starts_with(|c: char| c.is_ascii_alphanumeric()) && name.len() <= 64);
            prop_assert!(name.bytes().all(|b| b.is_ascii_alphanumeric() || b"-_.".contains(&b)));
        }
        let in_lines = [printed::<Tag>, printed::<Email>, printed::<ExternalId>, printed::<Sealed>];
        for name in in_lines.iter().filter_map(|printed| printed(&text)) {
            prop_assert!(!name.is_empty() && name.trim() == name && !name.contains(char::is_control));
        }
    }
}
