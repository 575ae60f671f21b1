//! `content/pages/LANG/`: the program's own words on the welcome and instructions pages.

use crate::read::{markup, source::Folder};
use sayso_domain::ids::Language;
use serde::Serialize;

/// Safe HTML. A page without its own text shows Sayso's.
#[derive(Debug, Clone, Default, Serialize)]
pub struct PageTexts {
    welcome: Option<String>,
    instructions: Option<String>,
}

pub fn read(folder: &Folder<'_>, language: &Language) -> PageTexts {
    let text = |page: &str| {
        let path = folder.find("content", &format!("pages/{language}/{page}.md"))?;
        folder.open(&path).map(|source| markup::to_safe_html(&source))
    };
    PageTexts { welcome: text("welcome"), instructions: text("instructions") }
}
