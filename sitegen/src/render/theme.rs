//! Sayso's own templates, words and browser code, as `npm run build` leaves them.

use crate::site::{BuildError, at};
use sayso_domain::catalog::OPENAPI_PATH;
use sayso_domain::ids::Language;
use std::{collections::BTreeMap, fs, io::ErrorKind::NotFound, path::Path};
use walkdir::WalkDir;

/// By section, then by key.
pub type Words = BTreeMap<String, BTreeMap<String, String>>;

/// Files that stand at the site's root under their own names.
const ROOT_FILES: [&str; 3] = ["_headers", "service-worker.js", OPENAPI_PATH];

#[derive(Default)]
pub struct Theme {
    /// By name.
    pub templates: BTreeMap<String, String>,
    /// By their path in the site.
    pub(super) files: Vec<(String, Vec<u8>)>,
    /// From a source's name, such as `record.js`, to its hashed address.
    pub(super) addresses: BTreeMap<String, String>,
    pub(crate) english: Words,
    translations: BTreeMap<String, Words>,
}

impl Theme {
    pub fn load(folder: &Path) -> Result<Self, BuildError> {
        let read = |name: &str| fs::read(folder.join(name)).map_err(at(&folder.join(name)));
        let mut theme = Self::only_words(&folder.join("locales"))?;
        for name in files_in(&folder.join("templates")) {
            let text = String::from_utf8_lossy(&read(&format!("templates/{name}"))?).into_owned();
            theme.templates.insert(name, text);
        }
        let assets = files_in(&folder.join("assets")).into_iter().map(|name| format!("assets/{name}"));
        let files = assets.chain(ROOT_FILES.map(String::from));
        theme.files = files.map(|name| read(&name).map(|bytes| (name, bytes))).collect::<Result<_, _>>()?;
        theme.addresses = serde_json::from_slice(&read("manifest.json")?)?;
        Ok(theme)
    }

    /// From the `LANG.toml` files in and below a folder. It is enough to check a program that has no templates of
    /// its own.
    pub fn only_words(folder: &Path) -> Result<Self, BuildError> {
        let mut translations: BTreeMap<String, Words> = BTreeMap::new();
        for file in files_in(folder).into_iter().map(|name| folder.join(name)) {
            let words: Words = toml::from_slice(&fs::read(&file).map_err(at(&file))?)
                .map_err(|error| BuildError::Locale(file.clone(), Box::new(error)))?;
            let language = file.file_stem().unwrap_or_default().to_string_lossy().into_owned();
            translations.entry(language).or_default().extend(words);
        }
        let english = translations.get("en").cloned().ok_or_else(|| at(&folder.join("en.toml"))(NotFound.into()))?;
        Ok(Self { english, translations, ..Self::default() })
    }

    pub(crate) fn translation(&self, language: &Language) -> Option<&Words> {
        self.translations.get(language.primary())
    }
}

fn files_in(folder: &Path) -> Vec<String> {
    let files = WalkDir::new(folder).into_iter().flatten().filter(|entry| entry.file_type().is_file());
    files.filter_map(move |entry| Some(entry.path().strip_prefix(folder).ok()?.to_str()?.replace('\\', "/"))).collect()
}
