//! Calls to Durable Objects, as JSON, and their SQL storage.

use super::{Query, db::Bound, parse_rows};
use crate::http::{Error, Result};
use sayso_domain::api::ErrorCode;
use serde::de::DeserializeOwned;
use std::time::Duration;
use wasm_bindgen::prelude::*;
use worker::{Env, Method, Request, RequestInit, Response, Storage};

pub const AT_ONCE: Duration = Duration::from_millis(1);

/// An answer of `busy` comes through as that. Any other failure is `internal`.
pub async fn ask<A: DeserializeOwned>(env: &Env, binding: &str, name: &str, question: &dyn Bound) -> Result<A> {
    Ok(serde_json::from_str(&exchange(env, binding, name, question.to_json()?).await?)?)
}

async fn exchange(env: &Env, binding: &str, name: &str, question: String) -> Result<String> {
    let mut init = RequestInit::new();
    init.with_method(Method::Post).with_body(Some(question.into()));
    let request = Request::new_with_init("https://object.invalid/", &init)?;
    let mut response = env.durable_object(binding)?.get_by_name(name)?.fetch_with_request(request).await?;
    if response.status_code() == ErrorCode::Busy.status() { Err(Error::busy()) } else { Ok(response.text().await?) }
}

/// The other end of [`ask`]. `answer` gives JSON.
pub async fn serve<Q: DeserializeOwned>(
    mut request: Request,
    answer: impl AsyncFnOnce(Q) -> Result<String>,
) -> worker::Result<Response> {
    match answer(serde_json::from_str(&request.text().await?)?).await {
        Ok(json) => Response::ok(json),
        Err(error) if error.code() == ErrorCode::Busy => Ok(Response::empty()?.with_status(error.code().status())),
        Err(error) => Err(error.to_string().into()),
    }
}

#[wasm_bindgen]
extern "C" {
    #[derive(Clone)]
    type Transactional;

    #[wasm_bindgen(method, catch, js_name = transactionSync)]
    fn transaction_sync(this: &Transactional, body: &JsValue) -> Result<(), JsValue>;
}

/// A Durable Object's SQLite database. Nothing here awaits, so no other request runs in between.
pub struct ObjectDb(pub Storage);

impl ObjectDb {
    pub fn rows<T: DeserializeOwned>(&self, query: Query) -> Result<Vec<T>> {
        let values = query.values.into_iter().collect::<serde_json::Result<js_sys::Array>>()?;
        parse_rows(&self.0.as_raw().sql().exec(&query.text, values)?.to_array())
    }

    /// All of the queries take effect, or none.
    pub fn transaction(self, queries: Vec<Query>) -> Result<()> {
        let storage = self.0.as_raw().unchecked_ref::<Transactional>().clone();
        let body = Closure::once_into_js(move || {
            let done = queries.into_iter().try_for_each(|query| self.rows::<serde::de::IgnoredAny>(query).map(drop));
            done.map_err(|error: Error| JsValue::from(error.to_string()))
        });
        Ok(storage.transaction_sync(&body)?)
    }
}
