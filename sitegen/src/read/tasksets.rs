//! `tasksets/ID/`: a `taskset.toml` beside one list of tasks.

use super::{Program, program::Languages, prompts, rules, settings::Document, source::Folder};
use crate::faults::Place;
use sayso_domain::{
    catalog::{Audience, Rule, Taskset},
    ids::TasksetId,
    revision,
};

/// Gives each rule's audience, with where the rule stands.
pub fn read<'r>(folder: &Folder<'r>, languages: &Languages<'_>, program: &mut Program) -> Vec<(Audience, Place<'r>)> {
    let names = folder.folders_in("tasksets");
    names.iter().filter_map(|name| read_taskset(folder, name, languages, program)).flatten().collect()
}

fn read_taskset<'r>(
    folder: &Folder<'r>,
    folder_name: &str,
    languages: &Languages<'_>,
    program: &mut Program,
) -> Option<Vec<(Audience, Place<'r>)>> {
    let path = format!("tasksets/{folder_name}/taskset.toml");
    let place = folder.report.at(&path, 1);
    let misnamed = |error: &_| place.error(format!("The folder's name {error}."), "Rename the folder.");
    // Reading goes on under a stand-in name, to find the folder's other faults.
    let id: TasksetId = folder_name.parse().inspect_err(misnamed).or("misnamed".parse()).ok()?;
    let list = prompts::read(folder, folder_name, &id, &place);
    let source = folder.need(&path, "Create it, with `name`, `language` and an `[[enroll]]` rule.")?;
    let document = Document::parse(&source);
    let root = document.root(&["name", "language", "enroll"]);
    let name = root.need("name", "name = \"Everyday phrases\"").and_then(|item| item.text()).unwrap_or_default();
    let language = languages.of(&root);
    let drafts: Vec<_> = root.list("enroll").into_iter().filter_map(|item| rules::read(item, list.as_ref())).collect();
    let language = language?;
    let (mut rules, mut audiences) = (Vec::new(), Vec::new());
    for draft in drafts {
        let audience = Audience { language: language.clone(), tags: draft.tags };
        audiences.push((audience.clone(), source.line(draft.line)));
        rules.extend(draft.pick.map(|pick| Rule { priority: draft.priority, audience, pick }));
    }
    if let Some(encoded) = list.as_ref().and_then(|list| encode(list, &place)) {
        let tasks = list?.tasks;
        let (name, revision, count) = (name.to_owned(), encoded.id.clone(), tasks.len() as u32);
        program.catalog.tasksets.push(Taskset { id: id.clone(), name, language, revision, tasks: count, rules });
        program.tasks.insert(id, tasks);
        program.revisions.push(encoded);
    }
    Some(audiences)
}

fn encode(list: &prompts::TaskList, place: &Place<'_>) -> Option<revision::Encoded> {
    /// Cloudflare's limit on one static asset.
    const MAX_BYTES: usize = 25 << 20;
    let encoded = revision::encode(&list.tasks).ok().filter(|encoded| encoded.lines.len() <= MAX_BYTES);
    if encoded.is_none() {
        place.error("The tasks take more than the limit of 25 MiB once compiled.", "Split them into several tasksets.");
    }
    encoded
}
