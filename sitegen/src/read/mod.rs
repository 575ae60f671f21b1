//! Reads and checks everything before anything is built.

mod consents;
mod coverage;
mod form;
mod look;
mod markup;
mod markup_checks;
mod media;
mod pages;
mod program;
mod prompts;
mod rules;
mod settings;
mod source;
mod table;
mod task_types;
mod tasksets;
mod words;

use crate::{
    Theme,
    faults::{Fault, Report, Severity},
    render::overrides,
};
pub use look::template_path;
pub use pages::PageTexts;
use sayso_domain::{
    Time,
    catalog::Catalog,
    ids::{Checksum, Language, PackId, TasksetId},
    revision::Encoded,
    task::Task,
};
use source::Folder;
use std::{collections::BTreeMap, path::Path};
pub use words::starting_words;

pub const CONTENT_FOLDERS: [&str; 3] = ["content", "consents", "tasksets"];

#[derive(Debug, Default)]
pub struct Program {
    pub catalog: Catalog,
    pub tasks: BTreeMap<TasksetId, Vec<Task>>,
    pub(crate) revisions: Vec<Encoded>,
    /// Safe HTML, by the checksum of its source.
    pub consent_texts: BTreeMap<Checksum, String>,
    pub(crate) packs: BTreeMap<PackId, Vec<u8>>,
    pub(crate) look: look::Look,
    pub(crate) wordings: BTreeMap<Language, words::Wording>,
    pub(crate) pages: BTreeMap<Language, PageTexts>,
}

#[derive(Debug)]
pub struct Checked {
    /// As much as could be read. It is whole only if there is no error.
    pub program: Program,
    /// By file and line.
    pub faults: Vec<Fault>,
}

impl Checked {
    pub fn errors(&self) -> usize {
        self.faults.iter().filter(|fault| fault.severity == Severity::Error).count()
    }
}

pub fn check(root: &Path, theme: &Theme, now: Time) -> Checked {
    let report = Report::default();
    let folder = Folder::new(root, &report);
    let settings = program::read(&folder, theme);
    let languages = &settings.languages;
    let mut program = Program { look: settings.look, ..Program::default() };
    program.catalog.name = settings.name;
    program.catalog.contact = settings.contact;
    program.catalog.languages = languages.codes.clone();
    program.catalog.form = form::read(&folder, languages);
    program.pages = languages.codes.iter().map(|code| (code.clone(), pages::read(&folder, code))).collect();
    program.wordings =
        languages.codes.iter().map(|code| (code.clone(), words::read(&folder, theme, languages, code))).collect();
    overrides::check(&program, theme, &report);
    let all_consents_read = consents::read(&folder, languages, &mut program);
    let rule_audiences = tasksets::read(&folder, languages, &mut program);
    coverage::check(&program.catalog, languages, &rule_audiences, all_consents_read, now);
    CONTENT_FOLDERS.iter().for_each(|path| folder.warn_of_unread_files(path));
    Checked { program, faults: report.into_faults() }
}
