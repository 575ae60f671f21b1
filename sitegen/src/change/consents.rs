//! A new consent, or a new version of one.

use super::{
    Upload,
    draft::{Draft, set, take_tables},
};
use crate::read::{
    consents::{DRAFT_YEAR, PLACEHOLDER, is_draft, settings_path},
    source::Source,
};
use chrono::{Days, NaiveDate, SecondsFormat};
use sayso_domain::{Time, catalog::Consent, ids::ConsentId};
use serde::Deserialize;
use toml_edit::{Array, Datetime, DocumentMut, Table};

#[derive(Debug, Deserialize)]
pub struct NewConsent {
    pub id: String,
    pub description: String,
    pub language: String,
    pub optional: bool,
    pub tags: Vec<String>,
    /// None makes a draft.
    pub live: Option<Time>,
}

#[derive(Debug, Deserialize)]
pub struct NewVersion {
    pub consent: ConsentId,
    /// None makes a draft.
    pub live: Option<Time>,
    pub allow_old: bool,
}

pub fn add(draft: &mut Draft<'_>, new: &NewConsent, upload: Option<Upload<'_>>) -> Option<()> {
    let id: ConsentId = draft.free_id("consents", &new.id)?;
    let mut settings = DocumentMut::new();
    set(&mut settings, "description", &new.description);
    set(&mut settings, "language", &new.language);
    set(&mut settings, "optional", new.optional);
    set(&mut settings, "tags", Array::from_iter(&new.tags));
    let (ending, text) = match upload {
        Some(upload) => text_of(draft, upload)?,
        None => ("md".to_owned(), format!("{PLACEHOLDER} with what participants are to read and agree to.\n")),
    };
    let file = format!("v1.{ending}");
    list_version(&mut settings, &file, new.live.or_else(|| draft_time(None))?, None)?;
    draft.write(&settings_path(&id), settings.to_string());
    draft.write(&format!("consents/{id}/{file}"), text);
    Some(())
}

/// Without an upload it starts from the latest text.
pub fn add_version(draft: &mut Draft<'_>, new: &NewVersion, upload: Option<Upload<'_>>) -> Option<()> {
    let (id, path) = (&new.consent, settings_path(&new.consent));
    let mut settings = draft.settings(&path)?;
    let consent = draft.program.catalog.consent(id);
    let latest =
        consent.and_then(|consent| draft.program.origins.get(&(id.clone(), consent.versions.last()?.id.clone())));
    let (ending, text) = match (upload, latest) {
        (Some(upload), _) => text_of(draft, upload)?,
        (None, Some(latest)) => (latest.path.rsplit('.').next()?.to_owned(), draft.text(&latest.path)?),
        (None, None) => {
            draft.at(&path).error("The consent has no version to start from.", "Run `sayso check`, and fix it first.");
            return None;
        }
    };
    let is_taken = |stem: &String| {
        let start = format!("consents/{id}/{stem}.").to_lowercase();
        draft.program.tree.below(&format!("consents/{id}")).any(|path| path.to_lowercase().starts_with(&start))
    };
    let first = consent.map_or(0, |consent| consent.versions.len()) + 1;
    let file = format!("{}.{ending}", (first..).map(|number| format!("v{number}")).find(|stem| !is_taken(stem))?);
    list_version(&mut settings, &file, new.live.or_else(|| draft_time(consent))?, Some(new.allow_old))?;
    draft.write(&path, settings.to_string());
    draft.write(&format!("consents/{id}/{file}"), text);
    Some(())
}

/// No two versions share an instant, not even drafts.
fn draft_time(consent: Option<&Consent>) -> Option<Time> {
    match consent.and_then(|consent| consent.versions.last()).filter(|last| is_draft(last.live)) {
        Some(last) => last.live.checked_add_days(Days::new(1)),
        None => Some(NaiveDate::from_ymd_opt(DRAFT_YEAR, 1, 1)?.and_hms_opt(0, 0, 0)?.and_utc()),
    }
}

fn list_version(settings: &mut DocumentMut, file: &str, live: Time, allow_old: Option<bool>) -> Option<()> {
    let (mut version, written) = (Table::new(), live.to_rfc3339_opts(SecondsFormat::Secs, true));
    set(&mut version, "file", file);
    match written.parse::<Datetime>() {
        Ok(time) => set(&mut version, "live", time),
        // The check then says what is wrong with it.
        Err(_) => set(&mut version, "live", written),
    }
    if is_draft(live) {
        version["live"].as_value_mut()?.decor_mut().set_suffix(" # A draft. Set this to when it is to go live.");
    }
    allow_old.into_iter().for_each(|allow_old| set(&mut version, "allow_old", allow_old));
    let mut versions = take_tables(settings, "version");
    // A new text must not slip back to the default terms.
    for key in crate::read::terms::KEYS {
        if let Some(mut term) = versions.iter().last().and_then(|last| last.get(key)?.as_value()).cloned() {
            term.decor_mut().clear();
            set(&mut version, key, term);
        }
    }
    versions.push(version);
    settings["version"] = versions.into();
    Some(())
}

/// Its ending, and its text. That is stored as UTF-8, which a git host can show.
fn text_of(draft: &Draft<'_>, Upload { name, bytes }: Upload<'_>) -> Option<(String, String)> {
    let source = Source::decode(bytes, name, &draft.report)?;
    let ending = match name.rsplit('.').next()?.to_lowercase().as_str() {
        "html" | "htm" => "html",
        "md" | "markdown" | "txt" => "md",
        _ => {
            let remedy = "Give a .md or .html file. In Word, save as \"Web Page, Filtered\".";
            source.line(1).error("A consent's text must be Markdown or HTML.", remedy);
            return None;
        }
    };
    // A browser believes this mark over the encoding that Word named in the page.
    let mark = if ending == "html" && !source.text.is_ascii() { "\u{feff}" } else { "" };
    Some((ending.to_owned(), format!("{mark}{}", source.text)))
}
