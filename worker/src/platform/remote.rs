//! Asks another server for JSON.

use super::streams::Reader;
use crate::http::{Error, Result};
use js_sys::{JSON, Promise, Reflect};
use sayso_domain::{api::ErrorCode, sign_in::is_secure_address};
use serde::de::DeserializeOwned;
use serde_json::json;
use wasm_bindgen::prelude::*;
use worker::web_sys::Response;

const PATIENCE_MS: u32 = 10_000;
const MAX_BYTES: u32 = 262_144;

#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(js_name = fetch)]
    fn fetch_with(url: &str, options: &JsValue) -> Promise;
    #[wasm_bindgen(js_namespace = AbortSignal, js_name = timeout)]
    fn abort_after(milliseconds: u32) -> JsValue;
}

#[derive(Default)]
pub struct Question<'a> {
    pub url: &'a str,
    pub authorization: Option<String>,
    /// Makes it a POST.
    pub form: Option<String>,
}

impl Question<'_> {
    pub async fn get<T: DeserializeOwned>(url: &str) -> Result<T> {
        match (Question { url, ..Question::default() }).ask().await? {
            (200, answer) => Ok(answer),
            (status, _) => Err(unusable(url, &format!("answered {status}"))),
        }
    }

    /// Gives the status and the body. A redirect is not followed, so that a secret goes only where it was sent.
    pub async fn ask<T: DeserializeOwned>(&self) -> Result<(u16, T)> {
        let Self { url, authorization, form } = self;
        if !is_secure_address(url) {
            return Err(unusable(url, "is not an https:// address"));
        }
        let mut options =
            json!({ "redirect": "manual", "headers": { "accept": "application/json", "user-agent": "Sayso" } });
        if let Some(authorization) = authorization {
            options["headers"]["authorization"] = authorization.as_str().into();
        }
        if let Some(form) = form {
            options["headers"]["content-type"] = "application/x-www-form-urlencoded".into();
            (options["method"], options["body"]) = ("POST".into(), form.as_str().into());
        }
        let options = JSON::parse(&options.to_string())?;
        Reflect::set(&options, &"signal".into(), &abort_after(PATIENCE_MS))?;
        let silent = || unusable(url, "did not answer");
        let response: Response = fetch_with(url, &options).await.map_err(|_| silent())?.unchecked_into();
        let bytes = Reader::new(response.body())?.read(MAX_BYTES).await.map_err(|_| silent())?.to_vec();
        let unreadable =
            |_| unusable(url, &format!("answered {} without the JSON that was expected", response.status()));
        Ok((response.status(), serde_json::from_slice(&bytes).map_err(unreadable)?))
    }
}

pub fn unusable(url: &str, what_it_did: &str) -> Error {
    Error::new(ErrorCode::ProviderUnreachable, format!("{url:.200} {what_it_did}."))
}
