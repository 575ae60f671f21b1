use super::{check, expect_located, mutate::damaged_text};
use crate::seeded;
use proptest::{prelude::*, sample::select};
use sayso_domain::catalog::Catalog;

/// Each of the sample's files is tried alone, in a program that is otherwise the smallest.
const SOUND: &[(&str, &str)] = &[
    (crate::PROGRAM, include_str!("../../../../content/program.toml")),
    ("content/sign-up.toml", include_str!("../../../../content/sign-up.toml")),
    ("content/review.toml", include_str!("../../../../content/review.toml")),
    ("content/journal.toml", include_str!("../../../../content/journal.toml")),
    (crate::TASKSET, "name = 'A'\nlanguage = 'en'\narchived_tasks = ['Two']\n[[enroll]]\npick = 'random'\ncount = 1\n"),
    (crate::TASKSET, "name = 'A'\nlanguage = 'en'\n[[enroll]]\npriority = 2\npick = 'listed'\ntasks = ['One']\n"),
];
const TOKENS: &[&str] = &["[", "]", "[]", "{}", "=", ".", ",", "\"", "'", "\n#", "\n[[enroll]]\n", "\nname = 1\n"];

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn damaged_settings_give_a_catalog_that_the_worker_can_read_or_say_where_they_are_wrong(
        (path, text) in select(SOUND).prop_flat_map(|(path, text)| (Just(path), damaged_text(Just(text), TOKENS))),
    ) {
        let checked = check(&[(path, text.as_bytes())]);
        expect_located(&checked.faults, path, text.as_bytes());
        if checked.errors() == 0 {
            let json = serde_json::to_string(&checked.program.catalog)?;
            prop_assert_eq!(serde_json::to_string(&serde_json::from_str::<Catalog>(&json)?)?, json);
        }
    }
}
