//! One request, and what a handler needs in order to answer it.

use super::{Error, Result};
use crate::{
    catalog,
    platform::{self, Db, streams::Reader},
};
use sayso_domain::{Time, api::ErrorCode, catalog::Catalog};
use std::rc::Rc;
use worker::{Env, Request, Url};

pub struct Call {
    pub(super) request: Request,
    /// The route's `{parameters}`, decoded.
    pub(super) path_values: Vec<(String, String)>,
    pub url: Url,
    pub env: Env,
    /// When the request began. Every rule in it sees this one instant.
    pub now: Time,
}

impl Call {
    pub fn new(request: Request, env: Env) -> worker::Result<Self> {
        Ok(Self { url: request.url()?, request, path_values: Vec::new(), env, now: platform::now() })
    }

    pub fn header(&self, name: &str) -> Option<String> {
        self.request.headers().get(name).ok().flatten()
    }

    pub fn declared_length(&self) -> Option<u64> {
        self.header("content-length")?.parse().ok()
    }

    pub fn body(&self) -> Result<Reader> {
        Reader::new(self.request.inner().body())
    }

    pub fn origin(&self) -> String {
        self.url.origin().ascii_serialization()
    }

    pub fn db(&self) -> Result<Db> {
        Db::new(&self.env)
    }

    pub async fn catalog(&self) -> Result<Rc<Catalog>> {
        catalog::load(&self.env).await
    }

    /// Browsers always say where a request comes from. Programs say nothing, and hold no one's cookie.
    pub(super) fn refuse_other_sites(&self) -> Result<()> {
        let other_origin = self.header("origin").is_some_and(|origin| origin != self.origin());
        let other_site = self.header("sec-fetch-site").is_some_and(|site| site != "same-origin" && site != "none");
        if other_origin || other_site {
            return Err(Error::new(
                ErrorCode::CrossSite,
                "A browser may call this API only from the program's own pages.",
            ));
        }
        Ok(())
    }
}
