//! Reads and checks everything before anything is built.

mod audience;
pub(crate) mod consents;
mod coverage;
mod decode;
pub mod external_ids;
mod form;
#[cfg(feature = "site")]
pub(crate) mod interface;
pub(crate) mod journal;
mod markup;
mod markup_checks;
pub(crate) mod media;
pub mod participants;
mod program;
pub(crate) mod prompts;
mod repository;
mod rules;
mod scales;
mod settings;
mod sign_in;
pub(crate) mod source;
pub(crate) mod studies;
pub(crate) mod table;
pub(crate) mod task_list;
mod task_rows;
pub(crate) mod task_types;
mod tasksets;
pub(crate) mod terms;
mod word;

use crate::{
    Tree,
    faults::{Fault, Report, Severity},
};
#[cfg(feature = "site")]
pub use interface::{PageTexts, template_path};
use program::Languages;
use sayso_domain::{
    Time,
    api::sources::Repository,
    catalog::Catalog,
    ids::{Checksum, ConsentId, PackId, TasksetId, VersionId},
    revision::Encoded,
};
use source::Folder;
use std::collections::{BTreeMap, BTreeSet};

#[derive(Debug, Default)]
pub struct Program {
    pub catalog: Catalog,
    pub lists: BTreeMap<TasksetId, task_list::TaskList>,
    pub(crate) revisions: Vec<Encoded>,
    /// Safe HTML, by the checksum of its source.
    pub consent_texts: BTreeMap<Checksum, String>,
    pub(crate) origins: BTreeMap<(ConsentId, VersionId), consents::Origin>,
    pub(crate) packs: BTreeMap<PackId, Vec<u8>>,
    pub repository: Option<Repository>,
    pub(crate) tree: Tree,
    /// The files from which the catalog is made, apart from pictures and clips.
    pub(crate) sources: BTreeSet<String>,
    #[cfg(feature = "site")]
    pub(crate) look: interface::Look,
    #[cfg(feature = "site")]
    pub(crate) wordings: BTreeMap<sayso_domain::ids::Language, interface::Wording>,
    #[cfg(feature = "site")]
    pub(crate) pages: BTreeMap<sayso_domain::ids::Language, PageTexts>,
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

    pub(crate) fn errors_in<'a>(&'a self, file: &'a str) -> impl Iterator<Item = &'a Fault> {
        self.faults.iter().filter(move |fault| fault.severity == Severity::Error && fault.file == file)
    }

    pub(crate) fn has_error_in(&self, file: &str) -> bool {
        self.errors_in(file).next().is_some()
    }
}

/// Checks the settings, the form, the studies, the consents and the tasksets: all that goes into the catalog.
pub fn check_content(tree: &Tree, now: Time) -> Checked {
    let report = Report::default();
    let (program, _) = read_content(&Folder::new(tree, &report), now);
    Checked { program, faults: report.into_faults() }
}

fn read_content<'r>(folder: &Folder<'r>, now: Time) -> (Program, Languages<'r>) {
    let mut program = Program { tree: folder.tree.clone(), ..Program::default() };
    let languages = program::read(folder, &mut program);
    program.catalog.languages = languages.codes.clone();
    program.catalog.form = form::read(folder, &languages);
    program.catalog.scales = scales::read(folder);
    program.catalog.journal = journal::read(folder, &languages);
    program.catalog.studies = studies::read(folder, &languages);
    let all_consents_read = consents::read(folder, &languages, &mut program);
    journal::check_research(folder, &program);
    let rule_audiences = tasksets::read(folder, &languages, &mut program);
    coverage::check(&program.catalog, &languages, &rule_audiences, all_consents_read, now);
    ["consents", "tasksets"].iter().for_each(|path| folder.warn_of_unread_files(path));
    program.sources = folder.documents();
    (program, languages)
}
