mod changes;
mod external_ids;
mod faults;
mod fuzz;
mod markup;
mod participants;
mod privacy;
mod review;
mod scales;
mod sheets;
mod sign_in;
mod studies;
mod task_lists;
mod task_types;
mod word;
mod words;
mod workbooks;

use proptest::test_runner::{Config, RngSeed};
use sayso_domain::Time;
use sayso_sitegen::{Checked, Entry, Fault, Severity, Theme, Tree};
use std::{path::Path, sync::LazyLock};

const PROGRAM: &str = "content/program.toml";
const CONSENT: &str = "consents/main/consent.toml";
const TASKSET: &str = "tasksets/basic/taskset.toml";
const PROMPTS: &str = "tasksets/basic/prompts.txt";

const SOUND: [(&str, &str); 5] = [
    (PROGRAM, "name = 'Test'\nlanguages = ['en']\n"),
    (CONSENT, "description = 'Main'\nlanguage = 'en'\n[[version]]\nfile = 'v1.md'\nlive = 2020-01-01T00:00:00Z\n"),
    ("consents/main/v1.md", "Words\n"),
    (TASKSET, "name = 'Basic'\nlanguage = 'en'\n[[enroll]]\npick = 'all'\n"),
    (PROMPTS, "One\nTwo\n"),
];

static THEME: LazyLock<Theme> =
    LazyLock::new(|| Theme::only_words(&Path::new(env!("CARGO_MANIFEST_DIR")).join("../web/locales")).unwrap());

fn seeded() -> Config {
    Config { cases: 128, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

fn sound(path: &str) -> &'static str {
    SOUND.iter().find(|(known, _)| *known == path).unwrap().1
}

fn now() -> Time {
    "2026-01-01T00:00:00Z".parse().unwrap()
}

/// A sound program with these files added or replaced. No bytes at all removes a file.
fn tree(changes: &[(&str, impl AsRef<[u8]>)]) -> Tree {
    let mut tree = Tree::default();
    let sound = SOUND.iter().map(|(path, text)| (*path, text.as_bytes()));
    for (path, bytes) in sound.chain(changes.iter().map(|(path, bytes)| (*path, bytes.as_ref()))) {
        if bytes.is_empty() { tree.remove(path) } else { tree.insert(path.to_owned(), Entry::Bytes(bytes.into())) }
    }
    tree
}

fn check(changes: &[(&str, impl AsRef<[u8]>)]) -> Checked {
    sayso_sitegen::check(&tree(changes), &THEME, now())
}

/// Each expected fault is its file's name, its line and some of its words. There must be no others.
#[track_caller]
fn expect(checked: &Checked, severity: Severity, expected: &[(&str, usize, &str)]) {
    expect_among(&checked.faults, severity, expected);
}

#[track_caller]
fn expect_among(faults: &[Fault], severity: Severity, expected: &[(&str, usize, &str)]) {
    let found: Vec<_> = faults.iter().filter(|fault| fault.severity == severity).collect();
    assert_eq!(found.len(), expected.len(), "{found:#?}");
    for (fault, (file, line, words)) in found.iter().zip(expected) {
        assert!(
            fault.file.ends_with(file) && fault.line == *line && fault.to_string().contains(words),
            "{words}: {fault}"
        );
        assert!(!fault.remedy.is_empty());
    }
}
