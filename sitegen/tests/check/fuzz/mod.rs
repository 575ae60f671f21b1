//! Damaged files for each reader. `npm run fuzz` tries far more of them.

mod markup;
#[path = "../../../../domain/tests/rules/fuzz/mutate.rs"]
mod mutate;
mod settings;
mod tables;
mod workbooks;

use sayso_sitegen::{Checked, Fault};
use std::collections::HashSet;
use unicode_normalization::is_nfc;

fn check(changes: &[(&str, &[u8])]) -> Checked {
    sayso_sitegen::check_content(&crate::tree(changes), crate::now())
}

/// A list that has no error gives tasks that can be shown, each once.
fn check_list(file: &str, bytes: &[u8]) -> Checked {
    let checked = check(&[(crate::PROMPTS, &[]), (&format!("tasksets/basic/{file}"), bytes)]);
    if checked.errors() == 0 {
        let (tasks, mut ids) = (&checked.program.lists.values().next().unwrap().tasks, HashSet::new());
        assert!(!tasks.is_empty());
        for task in tasks {
            let text = &task.text;
            assert!(ids.insert(task.id), "{text:?} is there twice");
            assert!(!text.is_empty() && text.trim() == text && is_nfc(text), "{text:?}");
            assert!(!text.contains(|c: char| c.is_control() && !"\n\t".contains(c)), "{text:?}");
        }
    }
    checked
}

/// Each fault points to a line that the file has.
fn expect_located(faults: &[Fault], file: &str, bytes: &[u8]) {
    let lines = 1 + bytes.iter().filter(|byte| b"\r\n".contains(byte)).count();
    for fault in faults.iter().filter(|fault| fault.file.ends_with(file)) {
        assert!((1..=lines).contains(&fault.line) && !fault.remedy.is_empty(), "{fault}");
    }
}

/// The words of sound files are Georgian letters, which no accent or font of symbols makes or changes. So these show
/// whether a word was lost.
fn marks(text: &str) -> String {
    text.chars().filter(|c| ('ა'..='ჰ').contains(c)).collect()
}
