//! What a program changes of the pages: their look, their words and their opening texts.

mod look;
mod pages;
mod words;

use super::{Checked, read_content, source::Folder};
use crate::{Theme, Tree, faults::Report, render::overrides};
pub use look::{Look, template_path};
pub use pages::PageTexts;
use sayso_domain::Time;
pub use words::{Wording, starting_words};

/// All that [`super::check_content`] checks, and the pages too.
pub fn check(tree: &Tree, theme: &Theme, now: Time) -> Checked {
    let report = Report::default();
    let folder = Folder::new(tree, &report);
    let (mut program, languages) = read_content(&folder, now);
    let codes = || languages.codes.iter();
    program.look = look::read(&folder, theme);
    program.wordings = codes().map(|code| (code.clone(), words::read(&folder, theme, &languages, code))).collect();
    program.pages = codes().map(|code| (code.clone(), pages::read(&folder, code))).collect();
    overrides::check(&program, theme, &report);
    folder.warn_of_unread_files("content");
    Checked { program, faults: report.into_faults() }
}
