//! Writes the files for a change, for `sayso add` and for the console's "Propose a change".

mod consents;
mod draft;
mod lists;
mod outline;
mod rules;
mod tasksets;

use crate::{
    Checked, Entry, Fault, Severity, check_content,
    review::{self, Review},
};
pub use consents::{NewConsent, NewVersion};
use draft::Draft;
pub use draft::Edit;
pub use outline::{Outline, outline};
pub use rules::RuleDraft;
use sayso_domain::{Time, ids::TasksetId, task::TaskId};
use serde::{Deserialize, Serialize};
use std::collections::HashSet;
pub use tasksets::NewTaskset;

#[derive(Debug, Deserialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub enum Change {
    NewConsent(NewConsent),
    NewVersion(NewVersion),
    NewTaskset(NewTaskset),
    Prompts { taskset: TasksetId, replace: bool },
    Archive { taskset: TasksetId, archived: bool },
    ArchiveTasks { taskset: TasksetId, archive: HashSet<TaskId>, restore: HashSet<TaskId> },
    Rules { taskset: TasksetId, rules: Vec<RuleDraft> },
}

/// A list of tasks or a consent's text, as someone saved it.
#[derive(Debug, Clone, Copy)]
pub struct Upload<'a> {
    pub name: &'a str,
    pub bytes: &'a [u8],
}

#[derive(Debug, Default, Serialize)]
pub struct Proposal {
    /// Those that the change brings.
    pub faults: Vec<Fault>,
    /// None if the files could not be written at all.
    pub review: Option<Review>,
    /// Empty if there is an error.
    pub edits: Vec<Edit>,
    /// A new consent text, as the safe HTML that participants would see.
    pub preview: Option<String>,
}

/// Makes the change in memory, and checks the result as `sayso check --against` would.
pub fn propose(before: &Checked, change: &Change, upload: Option<Upload<'_>>, now: Time) -> Proposal {
    let mut draft = Draft::new(&before.program);
    let is_written = write(&mut draft, change, upload).is_some();
    let (edits, mut faults) = draft.finish();
    let has_error = |faults: &[Fault]| faults.iter().any(|fault| fault.severity == Severity::Error);
    if !is_written || has_error(&faults) {
        return Proposal { faults, ..Proposal::default() };
    }
    let mut tree = before.program.tree.clone();
    for edit in &edits {
        match &edit.text {
            Some(text) => tree.insert(edit.path.clone(), Entry::Bytes(text.as_bytes().into())),
            None => tree.remove(&edit.path),
        }
    }
    let after = check_content(&tree, now);
    let (review, found) = review::compare(before, &after, now);
    let known: HashSet<_> = before.faults.iter().map(|fault| (&fault.file, &fault.problem)).collect();
    faults.extend(after.faults.iter().filter(|fault| !known.contains(&(&fault.file, &fault.problem))).cloned());
    faults.extend(found);
    let new_version = after.program.catalog.consents.iter().find_map(|consent| {
        let is_new = |id: &_| !before.program.origins.contains_key(&(consent.id.clone(), Clone::clone(id)));
        consent.versions.iter().find(|version| is_new(&version.id))
    });
    let preview = new_version.and_then(|version| after.program.consent_texts.get(&version.sha256)).cloned();
    Proposal { edits: if has_error(&faults) { Vec::new() } else { edits }, faults, review: Some(review), preview }
}

fn write(draft: &mut Draft<'_>, change: &Change, upload: Option<Upload<'_>>) -> Option<()> {
    match change {
        Change::NewConsent(consent) => consents::add(draft, consent, upload),
        Change::NewVersion(version) => consents::add_version(draft, version, upload),
        Change::NewTaskset(taskset) => tasksets::add(draft, taskset, upload),
        Change::Prompts { taskset, replace } => {
            lists::change(draft, taskset, upload.unwrap_or(Upload { name: "prompts.txt", bytes: &[] }), *replace)
        }
        Change::Archive { taskset, archived } => tasksets::archive(draft, taskset, *archived),
        Change::ArchiveTasks { taskset, archive, restore } => tasksets::archive_tasks(draft, taskset, archive, restore),
        Change::Rules { taskset, rules } => rules::change(draft, taskset, rules),
    }
}
