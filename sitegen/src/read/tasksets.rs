//! `tasksets/ID/`: a `taskset.toml` beside one list of tasks.

use super::{
    Program, audience,
    media::Packer,
    program::Languages,
    prompts, rules,
    settings::{Document, Item, Table},
    source::Folder,
    task_list::{TaskList, tidy},
    task_types::{self, Maker},
};
use crate::faults::Place;
use sayso_domain::{
    catalog::{Audience, Rule, Taskset},
    ids::{StudyId, TasksetId},
    media::Pack,
    revision,
    task::TaskType,
};
use std::collections::BTreeSet;

const MAX_INSTRUCTION_CHARS: usize = 1000;

/// Gives the audience of each rule that is in force, with where the rule stands.
pub fn read<'r>(folder: &Folder<'r>, languages: &Languages<'_>, program: &mut Program) -> Vec<(Audience, Place<'r>)> {
    let names = folder.tree.folders_in("tasksets");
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
    let read_list = |usual: Option<TaskType>| {
        let (within, usual) = (format!("tasksets/{folder_name}"), usual.unwrap_or(TaskType::Read));
        prompts::read(Maker { folder, within, taskset: &id, usual, packer: Packer::default() }, &place)
    };
    let Some(source) = folder.need(&path, "Create it, with `name`, `language` and an `[[enroll]]` rule.") else {
        read_list(None);
        return None;
    };
    let document = Document::parse(&source);
    let root =
        document.root(&["name", "language", "type", "instructions", "archived", "archived_tasks", "studies", "enroll"]);
    let mut list = read_list(root.get("type").and_then(|item| task_types::named(item.text()?, &item.place())));
    if let Some((list, names)) = list.as_mut().zip(root.get("archived_tasks")) {
        archive_tasks(list, names);
    }
    let archived = root.flag("archived");
    let instructions = root.get("instructions").and_then(read_instructions);
    let name = root.need("name", "name = \"Everyday phrases\"").and_then(|item| item.text()).unwrap_or_default();
    let language = languages.of(&root);
    let own = audience::listed_studies(&root, "studies", &program.catalog.studies);
    let whom = |table: &Table<'_>| audience::read(table, language.as_ref(), &program.catalog.studies, &own);
    let drafts: Vec<_> =
        root.list("enroll").into_iter().filter_map(|item| rules::read(item, list.as_ref(), whom)).collect();
    let language = language?;
    let (mut rules, mut audiences) = (Vec::new(), Vec::new());
    for draft in drafts {
        let audience = draft.audience?;
        audiences.extend((!archived).then(|| (audience.clone(), source.line(draft.line))));
        rules.extend(draft.pick.map(|pick| Rule { priority: draft.priority, audience, pick }));
    }
    if let Some(encoded) = list.as_ref().and_then(|list| encode(list, &place)) {
        let mut list = list?;
        let contents = std::mem::take(&mut list.packs);
        let packs = contents.iter().map(|(id, bytes)| Pack { id: id.clone(), bytes: bytes.len() as u32 }).collect();
        program.packs.extend(contents);
        let (name, revision, count) = (name.to_owned(), encoded.id.clone(), list.tasks.len() as u32);
        program.catalog.tasksets.push(Taskset {
            id: id.clone(),
            name,
            language,
            instructions,
            archived,
            studies: if own.is_empty() { studies_of(&rules) } else { own },
            revision,
            packs,
            tasks: count,
            rules,
        });
        program.lists.insert(id, list);
        program.revisions.push(encoded);
    }
    Some(audiences)
}

/// With a rule that names no study, it is a main taskset.
fn studies_of(rules: &[Rule]) -> Vec<StudyId> {
    let named = rules.iter().map(|rule| &rule.audience.studies);
    let all: BTreeSet<_> = named.clone().flatten().cloned().collect();
    if named.clone().any(Vec::is_empty) { Vec::new() } else { all.into_iter().collect() }
}

fn archive_tasks(list: &mut TaskList, listed: Item<'_>) {
    let names: Vec<_> = listed.list().into_iter().filter_map(|item| Some((tidy(item.text()?), item))).collect();
    let known = list.by_name();
    for (name, item) in names.iter().filter(|(name, _)| !known.contains_key(name)) {
        let remedy = "Give a task's exact text, its `id` column or its ID. If the task is gone, remove this too.";
        item.place().warn(format!("The taskset has no task \"{name}\" to archive."), remedy);
    }
    list.archive(&names.into_iter().map(|(name, _)| name).collect());
    if list.tasks.is_empty() {
        listed.error("Every task is archived.", "Archive the whole taskset instead, with `archived = true`.");
    }
}

fn read_instructions(item: Item<'_>) -> Option<String> {
    let text = item.text()?;
    if text.chars().count() > MAX_INSTRUCTION_CHARS {
        let remedy = "Shorten them: they stand beside every task. Longer ones belong in content/pages/.";
        item.error("The instructions are longer than the limit of 1,000 characters.", remedy);
    }
    Some(text.to_owned())
}

fn encode(list: &TaskList, place: &Place<'_>) -> Option<revision::Encoded> {
    /// Cloudflare's limit on one static asset.
    const MAX_BYTES: usize = 25 << 20;
    let encoded = revision::encode(&list.tasks).ok().filter(|encoded| encoded.lines.len() <= MAX_BYTES);
    if encoded.is_none() {
        place.error("The tasks take more than the limit of 25 MiB once compiled.", "Split them into several tasksets.");
    }
    encoded
}
