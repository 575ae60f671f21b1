//! The keys that say whom a consent or an enrollment rule is for.

use super::{
    settings::{Item, Table},
    studies::FOLDER,
};
use crate::faults::suggest;
use sayso_domain::{
    catalog::Audience,
    ids::{Language, StudyId},
    study::Study,
};

pub const KEYS: [&str; 4] = ["tags", "studies", "not_tags", "not_studies"];

/// Its faults are reported even if the language could not be read. `within` are the studies of a rule's taskset.
pub fn read(table: &Table<'_>, language: Option<&Language>, known: &[Study], within: &[StudyId]) -> Option<Audience> {
    let [tags, not_tags] = ["tags", "not_tags"].map(|key| Vec::from_iter(table.list(key).iter().filter_map(Item::id)));
    let [named, not_studies] = ["studies", "not_studies"].map(|key| listed_studies(table, key, known));
    let at = |key: &str| table.get(key).map_or(table.place(), |item| item.place());
    if let Some(stray) = named.iter().find(|study| !within.is_empty() && !within.contains(study)) {
        let problem = format!("The study `{stray}` is not one of the taskset's own `studies`.");
        at("studies").error(problem, "Add it at the top of the file, or remove it here.");
    }
    let studies = if named.is_empty() { within.to_vec() } else { named };
    report_contraries(table, "tags", &tags, &not_tags);
    report_contraries(table, "studies", &studies, &not_studies);
    Some(Audience { language: language?.clone(), tags, studies, not_tags, not_studies })
}

fn report_contraries<T: PartialEq + std::fmt::Display>(table: &Table<'_>, key: &str, any: &[T], none: &[T]) {
    let Some((item, both)) = table.get(&format!("not_{key}")).zip(any.iter().find(|one| none.contains(one))) else {
        return;
    };
    let remedy = "Remove it from one of the two.";
    if any.iter().all(|one| none.contains(one)) {
        item.error(format!("Nobody can match: `{both}` is required by `{key}` and ruled out by `not_{key}`."), remedy);
    } else {
        item.place().warn(format!("`{both}` in `{key}` lets nobody in, since `not_{key}` rules it out."), remedy);
    }
}

/// Sorted, and each once.
pub fn listed_studies(table: &Table<'_>, key: &str, known: &[Study]) -> Vec<StudyId> {
    let mut studies = Vec::from_iter(table.list(key).iter().filter_map(|item| Some(study(item, known)?.id.clone())));
    studies.sort();
    studies.dedup();
    studies
}

pub fn study<'a>(item: &Item<'_>, known: &'a [Study]) -> Option<&'a Study> {
    let id: StudyId = item.id()?;
    let found = known.iter().find(|study| study.id == id);
    if found.is_none() {
        let other = suggest(id.as_str(), known.iter().map(|study| study.id.as_str()));
        item.error(
            format!("There is no study `{id}`."),
            format!("{other} Or add {FOLDER}/{id}.md: for a study that has ended, with `archived = true`."),
        );
    }
    found
}
