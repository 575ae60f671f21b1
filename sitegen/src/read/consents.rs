//! `consents/ID/`: a `consent.toml` beside the text of each version.

use super::{
    Program, audience, markup,
    program::Languages,
    settings::{Document, Item},
    source::Folder,
    terms,
};
use chrono::Datelike;
use sayso_domain::{
    Time,
    catalog::{Consent, Version},
    consent::Terms,
    ids::{Checksum, VersionId},
};

/// A version that is to go live in this year is a draft, which nobody has scheduled yet.
pub const DRAFT_YEAR: i32 = 9999;
/// Marks the text that `sayso add consent` writes.
pub const PLACEHOLDER: &str = "REPLACE THIS TEXT";

pub fn is_draft(live: Time) -> bool {
    live.year() >= DRAFT_YEAR
}

pub fn settings_path(consent: impl std::fmt::Display) -> String {
    format!("consents/{consent}/consent.toml")
}

/// Where a version is written.
#[derive(Debug)]
pub struct Origin {
    /// None if its `live` could not be read.
    pub version: Option<Version>,
    pub path: String,
    /// None if the file could not be read.
    pub text: Option<String>,
    /// In `consent.toml`.
    pub file_line: usize,
    pub live_line: usize,
    pub allow_old_line: usize,
    pub terms_line: usize,
}

/// Says whether the audience of every consent could be read.
pub fn read(folder: &Folder<'_>, languages: &Languages<'_>, program: &mut Program) -> bool {
    let names = folder.tree.folders_in("consents");
    for name in &names {
        let consent = read_consent(folder, name, languages, program);
        program.catalog.consents.extend(consent);
    }
    program.catalog.consents.len() == names.len()
}

fn read_consent(folder: &Folder<'_>, name: &str, languages: &Languages<'_>, program: &mut Program) -> Option<Consent> {
    let remedy = "Create it, with `description`, `language` and a `[[version]]`.";
    let source = folder.need(&settings_path(name), remedy)?;
    let id = name
        .parse()
        .inspect_err(|error| source.line(1).error(format!("The folder's name {error}."), "Rename the folder."));
    let document = Document::parse(&source);
    let root = document
        .root(&[&["description", "language", "optional"][..], &audience::KEYS, &["version"], &terms::KEYS].concat());
    let description = root.need("description", "description = \"Taking part\"").and_then(|item| item.text());
    let language = languages.of(&root);
    let audience = audience::read(&root, language.as_ref(), &program.catalog.studies, &[]);
    let optional = root.flag("optional");
    let listed = root.list("version");
    if listed.is_empty() {
        root.place().error("The consent has no version.", "Add a `[[version]]` with `file` and `live`.");
    }
    let (usual, mut versions) = (terms::read(&root, Terms::default(), optional, &program.catalog.studies), Vec::new());
    for item in listed {
        versions.extend(read_version(folder, name, item, (&usual, optional), &versions, program));
    }
    versions.sort_by_key(|version| version.live);
    let description = description.unwrap_or_default().to_owned();
    let audience = audience?;
    let joins = versions.last().and_then(|last| last.terms.joins.as_ref());
    if let Some((item, study)) = root.get("not_studies").zip(joins.filter(|study| audience.not_studies.contains(study)))
    {
        let problem = format!("A yes joins `{study}`, whose members it rules out, so no recording could rest on it.");
        item.error(problem, "Remove the study from `not_studies`. Nobody is asked twice.");
    }
    Some(Consent { id: id.ok()?, description, audience, optional, versions })
}

fn read_version(
    folder: &Folder<'_>,
    consent: &str,
    item: Item<'_>,
    (usual, is_optional): (&Terms, bool),
    earlier: &[Version],
    program: &mut Program,
) -> Option<Version> {
    let table = item.table(&[&["file", "live", "allow_old"][..], &terms::KEYS].concat())?;
    let terms = terms::read(&table, usual.clone(), is_optional, &program.catalog.studies);
    let allow_old = table.flag("allow_old");
    let live = table.need("live", "live = 2026-01-15T00:00:00Z").and_then(|item| {
        let live = item.time()?;
        if let Some(other) = earlier.iter().find(|other| other.live == live) {
            item.error(
                format!("This version goes live at the same instant as `{}`.", other.id),
                "Give each version its own `live` time, so that one of them is the latest.",
            );
        }
        if is_draft(live) {
            item.place().warn("This version is a draft, which nobody is asked.", "Set `live` once its text is ready.");
        }
        Some(live)
    });
    let file = table.need("file", "file = \"v1.md\"")?;
    let id = version_id(file)?;
    if earlier.iter().any(|other| other.id == id) {
        file.error(
            format!("Another version is also named `{id}`."),
            "Give each version a file with a name of its own.",
        );
    }
    let path = format!("consents/{consent}/{}", file.text()?);
    let source = if folder.has(&path) {
        folder.open(&path)
    } else {
        file.error(format!("The file {path} is missing."), "Add it, or correct the name.");
        None
    };
    let sha256 = Checksum::of(source.as_ref().map_or("", |source| &source.text));
    if let Some(source) = &source {
        program.consent_texts.insert(sha256.clone(), markup::to_safe_html(source));
        if let Some(at) = source.text.find(PLACEHOLDER).filter(|_| !live.is_some_and(is_draft)) {
            let problem = "This is still the placeholder, and its version has a time to go live.";
            source.line(source.line_of(at)).error(problem, "Write the text that participants are to agree to.");
        }
    }
    let line = |key: &str| table.get(key).map_or(table.place(), |item| item.place()).line;
    let (file_line, live_line, allow_old_line) = (line("file"), line("live"), line("allow_old"));
    let (version, text) =
        (live.map(|live| Version { id: id.clone(), live, allow_old, terms, sha256 }), source.map(|source| source.text));
    let terms_line = terms::KEYS.map(line).into_iter().max().unwrap_or(file_line);
    let origin = Origin { version: version.clone(), path, text, file_line, live_line, allow_old_line, terms_line };
    program.origins.insert((consent.parse().ok()?, id), origin);
    version
}

fn version_id(file: Item<'_>) -> Option<VersionId> {
    let name = file.text()?;
    let stem = name.rsplit_once('.').filter(|(_, ending)| ["html", "htm", "md"].contains(&&*ending.to_lowercase()));
    let id = stem.and_then(|(stem, _)| stem.parse().ok());
    if id.is_none() {
        file.error(
            format!("\"{name}\" cannot be a version's file."),
            "Name a .html or .md file in this folder, with only letters a-z, digits, `-`, `_` and `.` in its name.",
        );
    }
    id
}
