//! One request, and what a handler needs in order to answer it.

use super::{Error, Result};
use crate::{
    catalog,
    platform::{self, Db, Url, streams::Reader},
};
use chrono::TimeDelta;
use futures_util::future::{Either, select};
use rand::rngs::OsRng;
use sayso_domain::{Time, api::ErrorCode, catalog::Catalog, ids::random_hex};
use std::{cell::RefCell, pin::pin, rc::Rc, time::Duration};
use worker::{Context, Delay, Env, Request};

pub struct Call {
    pub(super) request: Request,
    /// The route's `{parameters}`, decoded.
    pub(super) path_values: Vec<(String, String)>,
    pub url: Url,
    pub body: Reader,
    pub env: Env,
    context: Context,
    /// When the request began. Every rule in it sees this one instant.
    pub now: Time,
    /// In the reply, the log and the audit trail.
    pub id: String,
    /// Values of `Set-Cookie` for the reply.
    pub(super) cookies: RefCell<Vec<String>>,
}

impl Call {
    pub fn new(request: Request, env: Env, context: Context) -> worker::Result<Self> {
        let body = Reader::new(request.inner().body())?;
        let (url, now, id) = (Url::new(&request.inner().url())?, platform::now(), random_hex::<8>(&mut OsRng));
        Ok(Self { url, body, request, path_values: Vec::new(), env, context, now, id, cookies: RefCell::default() })
    }

    /// Starts work for which the reply does not wait.
    pub fn in_background(&self, work: impl Future<Output = ()> + 'static) {
        self.context.wait_until(work);
    }

    pub fn cookie(&self, name: &str) -> Option<String> {
        let header = self.header("cookie")?;
        let mut pairs = header.split(';').filter_map(|pair| pair.trim().split_once('='));
        pairs.find(|(given, _)| *given == name).map(|(_, value)| value.to_owned())
    }

    pub fn set_cookie(&self, name: &str, value: &str, age: TimeDelta) {
        let age = age.num_seconds();
        self.cookies
            .borrow_mut()
            .push(format!("{name}={value}; Max-Age={age}; Path=/; HttpOnly; Secure; SameSite=Strict"));
    }

    /// The caller's network address. Cloudflare sets this header, whatever the caller sent.
    pub fn address(&self) -> Option<String> {
        self.header("cf-connecting-ip")
    }

    pub fn header(&self, name: &str) -> Option<String> {
        self.request.headers().get(name).ok().flatten()
    }

    pub fn declared_length(&self) -> Option<u64> {
        self.header("content-length")?.parse().ok()
    }

    /// Reads on to the end of a body that was refused. A reply to a caller who is still sending can reset the
    /// connection before they learn why. A body that is absurd, slow or stalled is not waited for.
    pub(super) async fn discard_body(&self) {
        const CHUNK_BYTES: u32 = 256 << 10;
        const MOST_BYTES: u64 = 128 << 20;
        const LONGEST_STALL: Duration = Duration::from_secs(2);
        const LONGEST_WAIT: TimeDelta = TimeDelta::seconds(10);
        if self.declared_length().is_some_and(|length| length > MOST_BYTES) {
            return;
        }
        let deadline = platform::now() + LONGEST_WAIT;
        for _ in 0..MOST_BYTES / u64::from(CHUNK_BYTES) {
            match select(pin!(self.body.read(CHUNK_BYTES)), pin!(Delay::from(LONGEST_STALL))).await {
                Either::Left((Ok(chunk), _)) if chunk.length() > 0 && platform::now() < deadline => {
                    self.body.reuse(chunk)
                }
                _ => return,
            }
        }
    }

    pub fn origin(&self) -> String {
        self.url.origin()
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
