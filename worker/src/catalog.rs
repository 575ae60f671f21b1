//! The catalog, read from the static assets once in each isolate.

use crate::http::{Error, Result};
use sayso_domain::{
    api::ErrorCode,
    catalog::{CATALOG_PATH, Catalog},
};
use std::{cell::OnceCell, rc::Rc};
use worker::{Env, Response};

thread_local! {
    static CATALOG: OnceCell<Rc<Catalog>> = const { OnceCell::new() };
}

pub async fn load(env: &Env) -> Result<Rc<Catalog>> {
    if let Some(catalog) = CATALOG.with(|cell| cell.get().cloned()) {
        return Ok(catalog);
    }
    let catalog = serde_json::from_slice(&asset(env, CATALOG_PATH).await?.bytes().await?)?;
    Ok(CATALOG.with(|cell| Rc::clone(cell.get_or_init(|| Rc::new(catalog)))))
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
