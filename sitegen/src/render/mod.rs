//! Renders every participant and admin page, once for each language.

mod form_view;
mod theme;

use crate::{Program, read::PageTexts, site::BuildError};
use form_view::FormView;
use sayso_domain::ids::Language;
use serde::Serialize;
use std::collections::BTreeMap;
use tera::Context;
pub use theme::Theme;
use theme::Words;

/// Each page's name, which its template, script and section of words share, and its path below `/LANG/`.
const PAGES: [(&str, &str); 9] = [
    ("welcome", ""),
    ("eligibility", "eligibility/"),
    ("account", "account/"),
    ("sign-in", "sign-in/"),
    ("about-you", "about-you/"),
    ("consent", "consent/"),
    ("instructions", "instructions/"),
    ("record", "record/"),
    ("admin", "admin/"),
];

/// Pages outside any language's folder. They are in the program's first language.
const ROOT_PAGES: [(&str, &str); 3] =
    [("languages", "index.html"), ("not-found", "404.html"), ("admin", "admin/index.html")];

#[derive(Serialize)]
struct PageView<'a> {
    page: &'a str,
    program: &'a str,
    /// Of the program's own texts on the page.
    language: &'a Language,
    /// Of Sayso's words on the page.
    interface_language: &'a str,
    languages: &'a [Language],
    t: &'a Words,
    own: &'a BTreeMap<String, String>,
    /// The words that the page's script needs, safe inside a `<script>` element.
    words_json: String,
    assets: &'a BTreeMap<String, String>,
    script: Option<&'a String>,
    texts: &'a PageTexts,
    form: FormView<'a>,
}

pub fn files(program: &Program, theme: &Theme) -> Result<Vec<(String, Vec<u8>)>, BuildError> {
    let mut files = theme.assets.clone();
    files.push(("_headers".to_owned(), theme.headers.clone()));
    for (position, language) in program.catalog.languages.iter().enumerate() {
        let own = PAGES.iter().map(|(page, path)| (*page, format!("{language}/{path}index.html")));
        let root = ROOT_PAGES.iter().filter(|_| position == 0).map(|(page, path)| (*page, (*path).to_owned()));
        for (page, path) in own.chain(root) {
            files.push((path, render(program, theme, language, page)?.into_bytes()));
        }
    }
    Ok(files)
}

fn render(program: &Program, theme: &Theme, language: &Language, page: &str) -> Result<String, BuildError> {
    let (interface_language, words) = theme.words(language);
    let (no_words, no_texts) = (BTreeMap::new(), PageTexts::default());
    let section = |name: &str| words.get(name).unwrap_or(&no_words);
    let for_script: BTreeMap<_, _> = section("common").iter().chain(section(page)).collect();
    let view = PageView {
        page,
        program: &program.catalog.name,
        language,
        interface_language,
        languages: &program.catalog.languages,
        t: words,
        own: section(page),
        words_json: serde_json::to_string(&for_script)?.replace('<', "\\u003c"),
        assets: &theme.addresses,
        script: theme.addresses.get(&format!("{page}.js")),
        texts: program.pages.get(language).unwrap_or(&no_texts),
        form: FormView::new(&program.catalog.form, language)?,
    };
    let html = theme.templates.render(&format!("{page}.html"), &Context::from_serialize(&view)?)?;
    Ok(html)
}
