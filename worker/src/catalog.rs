//! The catalog, read from the static assets once in each isolate.

use crate::http::{Error, Result};
use sayso_domain::{
    access::Scope,
    api::ErrorCode,
    catalog::{CATALOG_PATH, Catalog},
};
use std::{cell::RefCell, rc::Rc};
use wasm_bindgen::JsValue;
use worker::{Env, Response};

thread_local! {
    /// With the binding that it came from: a deploy that changes no code may keep the isolate, and give it new bindings.
    static CATALOG: RefCell<Option<(JsValue, Rc<Catalog>)>> = const { RefCell::new(None) };
}

pub async fn load(env: &Env) -> Result<Rc<Catalog>> {
    let assets = js_sys::Reflect::get(env, &"ASSETS".into())?;
    if let Some((_, catalog)) = CATALOG.with_borrow(Clone::clone).filter(|(source, _)| *source == assets) {
        return Ok(catalog);
    }
    let catalog: Rc<Catalog> = Rc::new(serde_json::from_slice(&asset(env, CATALOG_PATH).await?.bytes().await?)?);
    CATALOG.set(Some((assets, Rc::clone(&catalog))));
    Ok(catalog)
}

pub fn seen_by(catalog: Rc<Catalog>, scope: &Scope) -> Rc<Catalog> {
    if *scope == Scope::Program { catalog } else { Rc::new(catalog.seen_by(scope)) }
}

pub async fn asset(env: &Env, path: &str) -> Result<Response> {
    let missing =
        || Error::new(ErrorCode::Misconfigured, "The catalog is missing. Run `sayso build` and deploy again.");
    find_asset(env, path).await?.ok_or_else(missing)
}

pub async fn find_asset(env: &Env, path: &str) -> Result<Option<Response>> {
    let response = env.assets("ASSETS")?.fetch(format!("https://assets.invalid/{path}"), None).await?;
    Ok(Some(response).filter(|response| response.status_code() == 200))
}
