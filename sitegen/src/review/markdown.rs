//! A review as Markdown, for a pull request.

use super::{Review, phrases::counted};
use crate::{Fault, Severity};

pub fn markdown(review: &Review, faults: &[Fault]) -> String {
    let mut blocks = vec!["## What this change does".to_owned(), escaped(&review.summary)];
    for (severity, noun, verdict) in [(Severity::Error, "error", " to fix first"), (Severity::Warning, "warning", "")] {
        let found: Vec<_> = faults.iter().filter(|fault| fault.severity == severity).map(Fault::to_string).collect();
        if !found.is_empty() {
            blocks.extend([format!("### {}{verdict}", counted(found.len(), noun)), fenced(&found.join("\n"))]);
        }
    }
    for section in &review.sections {
        let lines = section.effects.iter().flat_map(|effect| {
            let examples = effect.examples.iter().map(|example| format!("  - {}", escaped(example)));
            [format!("- {}", escaped(&effect.text))].into_iter().chain(examples)
        });
        blocks.extend([format!("### {}", escaped(&section.title)), lines.collect::<Vec<_>>().join("\n")]);
    }
    blocks.join("\n\n") + "\n"
}

/// No line starts with a team's own words, so only what acts within a line needs it.
fn escaped(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for (at, c) in text.char_indices() {
        let is_inside_word =
            || text[..at].ends_with(char::is_alphanumeric) && text[at + 1..].starts_with(char::is_alphanumeric);
        if "\\`*[]<>&|~$".contains(c) || (c == '_' && !is_inside_word()) {
            escaped.push('\\');
        }
        escaped.push(if c.is_control() { ' ' } else { c });
    }
    escaped
}

/// The fence is longer than any run of backticks inside it.
fn fenced(text: &str) -> String {
    let longest = text.split(|c| c != '`').map(str::len).max().unwrap_or(0);
    let fence = "`".repeat(longest.max(2) + 1);
    format!("{fence}text\n{text}\n{fence}")
}
