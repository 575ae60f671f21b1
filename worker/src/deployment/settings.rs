//! The ways in which staff can sign in, and the owners' changes to the settings.

use super::store;
use crate::{
    http::{Call, Error, Result},
    platform::mail::Mailer,
    proofs::{access::Application, discovery::Client},
};
use sayso_domain::{
    api::{
        auth::Method,
        deployment::{STAFF_HOURS, Settings, SettingsChange, TOKEN_DAYS},
    },
    sign_in::{ACCESS, EMAIL, LINK},
    sorting::distinct,
};

/// All that are configured, on or off. Staff are known by their address, so a provider must be able to prove one.
pub async fn staff_methods(call: &Call) -> Result<Vec<Method>> {
    let (env, catalog) = (&call.env, call.catalog().await?);
    let providers = catalog
        .sign_in
        .providers
        .iter()
        .filter(|provider| provider.can_prove_addresses() && Client::at(env, provider).is_ok());
    let own = [(ACCESS, matches!(Application::of(env), Ok(Some(_)))), (EMAIL, Mailer::new(env).is_ok()), (LINK, true)];
    let own = own
        .into_iter()
        .filter(|(_, is_there)| *is_there)
        .filter_map(|(id, _)| Some(Method { id: id.parse().ok()?, name: None }));
    Ok(providers
        .map(|provider| Method { id: provider.id.clone(), name: Some(provider.name.clone()) })
        .chain(own)
        .collect())
}

pub async fn staff_methods_on(call: &Call) -> Result<Vec<Method>> {
    let off = store::settings(&call.db()?).await?.staff_methods_off;
    Ok(staff_methods(call).await?.into_iter().filter(|method| !off.contains(&method.id)).collect())
}

pub async fn staff_may_use(call: &Call, method: &str) -> Result<bool> {
    Ok(staff_methods_on(call).await?.iter().any(|on| on.id.as_str() == method))
}

pub fn changed(old: &Settings, change: SettingsChange, methods: &[Method]) -> Result<Settings> {
    let off = distinct(change.staff_methods_off.unwrap_or_else(|| old.staff_methods_off.clone()));
    let is_known = |id: &&_| methods.iter().any(|method| method.id == **id) || old.staff_methods_off.contains(id);
    if let Some(unknown) = off.iter().find(|id| !is_known(id)) {
        return Err(Error::bad_request(format!("This deployment has no way to sign in that is called {unknown}.")));
    }
    if methods.iter().all(|method| off.contains(&method.id)) {
        return Err(Error::bad_request("At least one way to sign in must stay on."));
    }
    let (staff_hours, token_days) =
        (change.staff_hours.unwrap_or(old.staff_hours), change.token_days.unwrap_or(old.token_days));
    for (name, value, range) in [("staff_hours", staff_hours, STAFF_HOURS), ("token_days", token_days, TOKEN_DAYS)] {
        if !range.contains(&value) {
            return Err(Error::bad_request(format!("`{name}` must be from {} to {}.", range.start(), range.end())));
        }
    }
    Ok(Settings { staff_methods_off: off, staff_hours, token_days })
}
