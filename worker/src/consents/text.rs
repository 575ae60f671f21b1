//! A version's text: as it was stored when someone first agreed to it, or else as git has it.

use super::store;
use crate::{
    catalog,
    http::{Call, Error, Result},
};
use sayso_domain::{
    Time,
    access::Scope,
    api::consents::{ConsentText, ConsentVersion},
    catalog::{Catalog, Version, consent_text_path},
};

/// Of a version that is live by `time`.
pub async fn find(call: &Call, scope: &Scope, wanted: ConsentVersion, time: Time) -> Result<ConsentText> {
    let catalog = catalog::seen_by(call.catalog().await?, scope);
    if scope.is_empty() {
        return Err(no_such_version());
    }
    // A consent may have been another study's when it was first signed.
    let scope = if catalog.consent(&wanted.id).is_some() { &Scope::Program } else { scope };
    let text = match store::text(&call.db()?, scope, &wanted).await? {
        Some(agreed_text) => agreed_text,
        None => from_git(call, &catalog, wanted, time).await?,
    };
    let joined = text.joins.as_ref().and_then(|study| catalog.study(study));
    Ok(ConsentText { joins_name: joined.map(|study| study.name.get(&text.language).to_owned()), ..text })
}

async fn from_git(call: &Call, catalog: &Catalog, wanted: ConsentVersion, time: Time) -> Result<ConsentText> {
    let consent = catalog.consent(&wanted.id).ok_or_else(no_such_version)?;
    let version =
        consent.published(time).iter().find(|version| version.id == wanted.version).ok_or_else(no_such_version)?;
    Ok(ConsentText {
        id: wanted.id,
        version: wanted.version,
        description: consent.description.clone(),
        language: consent.audience.language.clone(),
        html: html(call, version).await?,
        sha256: version.sha256.clone(),
        on_withdrawal: (!consent.optional).then_some(version.terms.on_withdrawal),
        joins: version.terms.joins.clone(),
        joins_name: None,
    })
}

pub async fn html(call: &Call, version: &Version) -> Result<String> {
    Ok(catalog::asset(&call.env, &consent_text_path(&version.sha256)).await?.text().await?)
}

pub fn no_such_version() -> Error {
    Error::not_found("version of a consent")
}
