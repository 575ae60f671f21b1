//! `content/studies/ID.md`: settings between `+++` lines, then a description.

use super::{
    markup,
    program::Languages,
    settings::Document,
    source::{Folder, Source},
};
use sayso_domain::{
    ids::StudyId,
    study::{IdRule, Study},
};

pub const FOLDER: &str = "content/studies";
/// The Worker holds every description in its catalog.
const MAX_DESCRIPTION_BYTES: usize = 20_000;
const ID_RULES: [(&str, IdRule); 3] =
    [("optional", IdRule::Optional), ("required", IdRule::Required), ("handed-out", IdRule::HandedOut)];

/// One with faults is given too, so that what names it is not blamed.
pub fn read(folder: &Folder<'_>, languages: &Languages<'_>) -> Vec<Study> {
    let mut studies: Vec<Study> = Vec::new();
    for path in folder.tree.below(FOLDER) {
        let name = path[FOLDER.len() + 1..].rsplit_once('.').filter(|(_, ending)| ending.eq_ignore_ascii_case("md"));
        let Some((name, _)) = name.filter(|(name, _)| !name.contains('/') && *name != "README") else { continue };
        let (source, place) = (folder.open(path), folder.report.at(path, 1));
        let id =
            name.parse::<StudyId>().inspect_err(|error| place.error(format!("The name {error}."), "Rename the file."));
        let Ok(id) = id else { continue };
        if let Some(twin) = studies.iter().find(|other| other.id.as_str().eq_ignore_ascii_case(name)) {
            place.error(format!("The study `{}` has the same name but for its case.", twin.id), "Rename one.");
        }
        let (name, html, external_id) = Default::default();
        let mut study = Study { id, name, html, open: false, archived: false, external_id };
        if let Some((settings, description)) = source.as_ref().and_then(split) {
            read_settings(&settings, languages, &mut study);
            study.html = describe(&description);
        }
        studies.push(study);
    }
    studies
}

/// Each part keeps its line numbers.
fn split<'r>(source: &Source<'r>) -> Option<(Source<'r>, Source<'r>)> {
    let lines = Vec::from_iter(source.text.lines());
    let is_fence = |at: &usize| lines[*at].trim() == "+++";
    let first = lines.iter().position(|line| !line.trim().is_empty()).filter(is_fence);
    let Some((first, last)) = first.and_then(|first| Some((first, (first + 1..lines.len()).find(is_fence)?))) else {
        source.line(1).error(
            "The file must start with its settings, between two lines of `+++`.",
            "Start it with three lines: `+++`, `name = \"Northside Clinic\"` and `+++`.",
        );
        return None;
    };
    let part = |from: usize, to: usize| source.with_text("\n".repeat(from) + &lines[from..to].join("\n"));
    Some((part(first + 1, last), part(last + 1, lines.len())))
}

fn read_settings(source: &Source<'_>, languages: &Languages<'_>, study: &mut Study) {
    let document = Document::parse(source);
    let root = document.root(&["name", "open", "archived", "external_id"]);
    let name = root.need("name", "name = \"Northside Clinic\"").and_then(|item| languages.translated(item));
    let rule = root.get("external_id").and_then(|item| item.one_of(&ID_RULES.map(|(word, _)| word)));
    study.name = name.unwrap_or_default();
    (study.open, study.archived) = (root.flag("open"), root.flag("archived"));
    study.external_id = ID_RULES.into_iter().find(|(word, _)| Some(*word) == rule).unwrap_or_default().1;
}

fn describe(source: &Source<'_>) -> String {
    match source.text.trim().len() {
        0 => String::new(),
        1..=MAX_DESCRIPTION_BYTES => markup::to_safe_html(source),
        _ => {
            source.line(1).error("The description is larger than the limit of 20,000 bytes.", "Shorten it.");
            String::new()
        }
    }
}
