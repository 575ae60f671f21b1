mod faults;
mod markup;
mod task_lists;
mod task_types;
mod words;

use proptest::test_runner::{Config, RngSeed};
use sayso_sitegen::{Checked, Severity, Theme};
use std::{fs, path::Path, sync::LazyLock};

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

/// Checks a sound program with these files added or replaced. No bytes at all removes a file.
fn check(changes: &[(&str, impl AsRef<[u8]>)]) -> Checked {
    let folder = tempfile::tempdir().unwrap();
    let unchanged = SOUND.iter().filter(|(path, _)| changes.iter().all(|(changed, _)| changed != path));
    let files = unchanged
        .map(|(path, text)| (path, text.as_bytes()))
        .chain(changes.iter().map(|(path, bytes)| (path, bytes.as_ref())));
    for (path, bytes) in files.filter(|(_, bytes)| !bytes.is_empty()) {
        fs::create_dir_all(folder.path().join(path).parent().unwrap()).unwrap();
        fs::write(folder.path().join(path), bytes).unwrap();
    }
    sayso_sitegen::check(folder.path(), &THEME, "2026-01-01T00:00:00Z".parse().unwrap())
}

/// Each expected fault is its file's name, its line and some of its words. There must be no others.
#[track_caller]
fn expect(checked: &Checked, severity: Severity, expected: &[(&str, usize, &str)]) {
    let found: Vec<_> = checked.faults.iter().filter(|fault| fault.severity == severity).collect();
    assert_eq!(found.len(), expected.len(), "{found:#?}");
    for (fault, (file, line, words)) in found.iter().zip(expected) {
        assert!(
            fault.file.ends_with(file) && fault.line == *line && fault.to_string().contains(words),
            "{words}: {fault}"
        );
        assert!(!fault.remedy.is_empty());
    }
}
