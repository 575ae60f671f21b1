//! Sayso's own templates, words and browser code, as `npm run build` leaves them.

use crate::site::{BuildError, at};
use sayso_domain::ids::Language;
use std::{collections::BTreeMap, fs, path::Path};
use tera::Tera;
use walkdir::WalkDir;

/// By section, then by key.
pub type Words = BTreeMap<String, BTreeMap<String, String>>;

pub struct Theme {
    pub(super) templates: Tera,
    pub(super) assets: Vec<(String, Vec<u8>)>,
    /// From a source's name, such as `record.js`, to its hashed address.
    pub(super) addresses: BTreeMap<String, String>,
    pub(super) headers: Vec<u8>,
    english: Words,
    locales: BTreeMap<Language, Words>,
}

impl Theme {
    pub fn load(folder: &Path) -> Result<Self, BuildError> {
        let read = |name: &str| fs::read(folder.join(name)).map_err(at(&folder.join(name)));
        let words = |name: &str| -> Result<Words, BuildError> {
            toml::from_slice(&read(name)?).map_err(|error| BuildError::Locale(folder.join(name), Box::new(error)))
        };
        let mut sources = Vec::new();
        for name in files_in(&folder.join("templates")) {
            sources.push((name.clone(), String::from_utf8_lossy(&read(&format!("templates/{name}"))?).into_owned()));
        }
        let mut templates = Tera::new();
        templates.add_raw_templates(sources)?;
        let mut locales = BTreeMap::new();
        for name in files_in(&folder.join("locales")) {
            if let Ok(language) = name.trim_end_matches(".toml").parse() {
                locales.insert(language, words(&format!("locales/{name}"))?);
            }
        }
        let assets = files_in(&folder.join("assets")).into_iter().map(|name| format!("assets/{name}"));
        Ok(Self {
            templates,
            assets: assets.map(|name| read(&name).map(|bytes| (name, bytes))).collect::<Result<_, _>>()?,
            addresses: serde_json::from_slice(&read("manifest.json")?)?,
            headers: read("_headers")?,
            english: words("locales/en.toml")?,
            locales,
        })
    }

    pub fn languages(&self) -> Vec<Language> {
        self.locales.keys().cloned().collect()
    }

    /// The nearest translation, and the language that it is in.
    pub(super) fn words<'a>(&'a self, language: &'a Language) -> (&'a str, &'a Words) {
        let related =
            || self.locales.iter().find(|(known, _)| known.primary() == language.primary()).map(|(_, words)| words);
        self.locales.get(language).or_else(related).map_or(("en", &self.english), |words| (language.as_str(), words))
    }
}

fn files_in(folder: &Path) -> Vec<String> {
    let files = WalkDir::new(folder).into_iter().flatten().filter(|entry| entry.file_type().is_file());
    files.filter_map(move |entry| Some(entry.path().strip_prefix(folder).ok()?.to_str()?.replace('\\', "/"))).collect()
}
