//! Renders every participant and admin page, once for each language.

pub mod colour;
mod form_view;
pub mod overrides;
mod privacy_view;
mod theme;

use crate::{Program, read::PageTexts, site::BuildError};
use form_view::FormView;
use privacy_view::{JournalView, PrivacyView};
use sayso_domain::{
    ids::{Checksum, Language, MethodId},
    sign_in::SignIn,
};
use serde::Serialize;
use std::collections::BTreeMap;
use tera::{Context, Tera};
pub use theme::{Theme, Words};

/// Each page's name, which its template, script and section of words share, and its path below `/LANG/`.
const PAGES: [(&str, &str); 19] = [
    ("welcome", ""),
    ("invited", "invited/"),
    ("eligibility", "eligibility/"),
    ("account", "account/"),
    ("sign-in", "sign-in/"),
    ("returning", "returning/"),
    ("identities", "identities/"),
    ("about-you", "about-you/"),
    ("consent", "consent/"),
    ("instructions", "instructions/"),
    ("record", "record/"),
    ("microphone", "microphone/"),
    ("profile", "profile/"),
    ("my-data", "my-data/"),
    ("studies", "studies/"),
    ("journal", "journal/"),
    ("privacy", "privacy/"),
    ("settings", "settings/"),
    ("admin", "admin/"),
];

/// Pages outside any language's folder. They are in the program's first language.
const ROOT_PAGES: [(&str, &str); 4] = [
    ("languages", "index.html"),
    ("not-found", "404.html"),
    ("callback", "callback/index.html"),
    ("admin", "admin/index.html"),
];

/// Sections of words that several pages' scripts share, each with those pages.
const PARTS: [(&str, &[&str]); 12] = [
    ("account", &["identities", "journal"]),
    ("sign-in", &["journal"]),
    ("methods", &["account", "sign-in", "returning", "identities"]),
    ("unsent", &["sign-in", "consent", "instructions", "record", "profile", "my-data"]),
    ("about-you", &["my-data"]),
    ("consent", &["my-data"]),
    ("withdrawal", &["consent", "my-data"]),
    ("journal-files", &["journal", "my-data"]),
    ("sound", &["record", "microphone", "journal"]),
    ("joining", &["welcome", "invited", "sign-in", "about-you", "consent", "studies", "my-data"]),
    ("propose", &["admin"]),
    ("partners", &["admin"]),
];

#[derive(Serialize)]
struct PageView<'a> {
    page: &'a str,
    own: &'a BTreeMap<String, String>,
    /// The words that the page's script needs, safe inside a `<script>` element.
    words_json: String,
    script: Option<&'a String>,
}

/// What all the pages of a language share.
#[derive(Serialize)]
struct LanguageView<'a> {
    program: &'a str,
    /// Of the program's own texts on the page.
    language: &'a Language,
    /// Of Sayso's words on the page.
    interface_language: &'a str,
    direction: &'a str,
    languages: &'a [Language],
    t: &'a Words,
    assets: &'a BTreeMap<String, String>,
    logo: Option<&'a String>,
    /// The program's own.
    style: Option<&'a String>,
    contact: Option<&'a str>,
    /// For participants, in the program's order.
    sign_in: Vec<MethodView<'a>>,
    texts: &'a PageTexts,
    form: FormView<'a>,
    privacy: PrivacyView,
    journal: Option<JournalView<'a>>,
    /// Whether any runs. No page names one, since pages are public.
    studies: bool,
}

#[derive(Serialize)]
struct MethodView<'a> {
    id: &'a MethodId,
    /// Only a provider has one.
    name: Option<&'a str>,
}

impl<'a> MethodView<'a> {
    fn new(sign_in: &'a SignIn, id: &'a MethodId) -> Self {
        Self { id, name: sign_in.provider(id.as_str()).map(|provider| provider.name.as_str()) }
    }
}

pub fn files(program: &Program, theme: &Theme) -> Result<Vec<(String, Vec<u8>)>, BuildError> {
    let printer = Printer::new(program, theme, &program.look.templates)?;
    let mut files = theme.files.clone();
    files.extend(own_assets(program).map(|(_, path, bytes)| (path, bytes.to_owned())));
    for (position, language) in program.catalog.languages.iter().enumerate() {
        let own = PAGES.iter().map(|(page, path)| (*page, format!("{language}/{path}index.html")));
        let root = ROOT_PAGES.iter().filter(|_| position == 0).map(|(page, path)| (*page, (*path).to_owned()));
        for (page, path) in own.chain(root) {
            files.push((path, printer.render(language, page)?.into_bytes()));
        }
    }
    Ok(files)
}

/// The program's logo and style, each with its name in templates and its hashed path.
fn own_assets(program: &Program) -> impl Iterator<Item = (&'static str, String, &[u8])> {
    let logo = program.look.logo.as_ref().map(|(ending, bytes)| ("logo", *ending, bytes.as_slice()));
    let style = Some(("style", "css", program.look.css.as_bytes())).filter(|(.., css)| !css.is_empty());
    let hashed =
        |(name, ending, bytes)| (name, format!("assets/{name}-{:.8}.{ending}", Checksum::of(bytes).as_str()), bytes);
    logo.into_iter().chain(style).map(hashed)
}

struct Printer<'a> {
    program: &'a Program,
    templates: Tera,
    addresses: BTreeMap<String, String>,
    /// Each language's view, made once: that takes far longer than rendering a page.
    contexts: BTreeMap<&'a Language, Context>,
}

impl<'a> Printer<'a> {
    /// Each of `own` takes the place of Sayso's template, which it can still extend as `sayso/NAME`.
    fn new(program: &'a Program, theme: &Theme, own: &[(String, String)]) -> Result<Self, BuildError> {
        let mut sources = theme.templates.clone();
        sources.extend(theme.templates.iter().map(|(name, text)| (format!("sayso/{name}"), text.clone())));
        sources.extend(own.iter().cloned());
        let mut templates = Tera::new();
        templates.add_raw_templates(sources)?;
        let mut addresses = theme.addresses.clone();
        addresses.extend(own_assets(program).map(|(name, path, _)| (name.to_owned(), format!("/{path}"))));
        let context = |language| Ok((language, language_context(program, language, &addresses)?));
        let contexts = program.catalog.languages.iter().map(context).collect::<Result<_, BuildError>>()?;
        Ok(Self { program, templates, addresses, contexts })
    }

    fn script(&self, page: &str) -> Option<&String> {
        self.addresses.get(&format!("{page}.js"))
    }

    fn render(&self, language: &Language, page: &str) -> Result<String, BuildError> {
        let (wording, no_words) = (&self.program.wordings[language], BTreeMap::new());
        let section = |name: &str| wording.words.get(name).unwrap_or(&no_words);
        let parts = PARTS.iter().filter(|(_, pages)| pages.contains(&page)).map(|(part, _)| *part);
        let for_script: BTreeMap<_, _> = parts.chain(["common", page]).flat_map(section).collect();
        let mut context = Context::from_serialize(&PageView {
            page,
            own: section(page),
            words_json: serde_json::to_string(&for_script)?.replace('<', "\\u003c"),
            script: self.script(page),
        })?;
        context.extend(self.contexts[language].clone());
        Ok(self.templates.render(&format!("{page}.html"), &context)?)
    }
}

fn language_context(
    Program { catalog, pages, wordings, .. }: &Program,
    language: &Language,
    addresses: &BTreeMap<String, String>,
) -> Result<Context, BuildError> {
    let wording = &wordings[language];
    Ok(Context::from_serialize(&LanguageView {
        program: &catalog.name,
        language,
        interface_language: &wording.language,
        direction: if wording.is_right_to_left { "rtl" } else { "ltr" },
        languages: &catalog.languages,
        t: &wording.words,
        assets: addresses,
        logo: addresses.get("logo").or(addresses.get("icon.svg")),
        style: addresses.get("style"),
        contact: catalog.contact.as_ref().map(|contact| contact.get(language)),
        sign_in: catalog.sign_in.methods.iter().map(|id| MethodView::new(&catalog.sign_in, id)).collect(),
        texts: &pages[language],
        form: FormView::new(&catalog.form, language)?,
        privacy: PrivacyView::new(catalog, language),
        journal: JournalView::new(catalog, language),
        studies: catalog.studies.iter().any(|study| !study.archived),
    })?)
}
