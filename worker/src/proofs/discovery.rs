//! A provider as this deployment knows it: its own published settings, and our client ID and secret with it.

use crate::{
    http::{Error, Result},
    platform::{
        remote::{Question, unusable},
        setting,
    },
};
use sayso_domain::sign_in::{Provider, is_secure_address};
use serde::Deserialize;
use worker::Env;

#[derive(Deserialize)]
pub struct Endpoints {
    issuer: String,
    pub authorization_endpoint: String,
    pub token_endpoint: String,
    pub userinfo_endpoint: Option<String>,
    pub jwks_uri: String,
    #[serde(default)]
    pub token_endpoint_auth_methods_supported: Vec<String>,
}

pub struct Client {
    pub id: String,
    pub secret: String,
}

impl Client {
    pub fn at(env: &Env, provider: &Provider) -> Result<Self> {
        let [id, secret] = ["CLIENT_ID", "CLIENT_SECRET"].map(|ending| {
            let name = provider.setting(ending);
            let message =
                format!("Signing in with {} needs {name}. Set it with `wrangler secret put {name}`.", provider.id);
            setting(env, &name).ok_or_else(|| Error::misconfigured(message))
        });
        Ok(Self { id: id?, secret: secret? })
    }
}

pub async fn endpoints(provider: &Provider) -> Result<Endpoints> {
    let url = format!("{}/.well-known/openid-configuration", provider.issuer.trim_end_matches('/'));
    let found: Endpoints = Question::get(&url).await?;
    if found.issuer != provider.issuer {
        return Err(unusable(
            &url,
            &format!("names the issuer {:.200}, which program.toml must match exactly", found.issuer),
        ));
    }
    // A page sends the browser there.
    if !is_secure_address(&found.authorization_endpoint) {
        return Err(unusable(&url, "names a sign-in page that is not at an https:// address"));
    }
    Ok(found)
}
