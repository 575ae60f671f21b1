//! Talks to a running program's API.

use crate::dev::Address;
use anyhow::{Context, Result, bail, ensure};
use sayso_domain::{
    api::{
        ErrorBody, ErrorCode, Page,
        auth::{ConsoleLink, OwnerClaim, Token},
        stats::Stats,
    },
    ids::StudyId,
};
use serde::{Serialize, de::DeserializeOwned};
use std::{env, fs::File, io::Read, path::Path, thread, time::Duration};
use ureq::{Agent, Body, RequestBuilder, http::Response};

pub const HELP: &str =
    "Talks to SAYSO_URL with SAYSO_TOKEN. In a program's folder, both default to its running `sayso dev`.";

/// An environment variable that is not blank.
pub fn setting(name: &str) -> Option<String> {
    env::var(name).ok().filter(|value| !value.trim().is_empty())
}

/// A failure on the way, which another try may not meet.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct Mishap(pub String);

#[derive(Debug, thiserror::Error)]
#[error("{message}")]
struct Refusal {
    status: u16,
    code: Option<ErrorCode>,
    message: String,
}

pub fn code_of(error: &anyhow::Error) -> Option<ErrorCode> {
    error.downcast_ref::<Refusal>()?.code
}

/// For a call that is safe to repeat. In many thousands, D1 or the connection fails now and then.
pub fn persist<T>(call: impl Fn() -> Result<T>) -> Result<T> {
    let may_pass = |error: &anyhow::Error| {
        error.is::<Mishap>()
            || error.downcast_ref::<Refusal>().is_some_and(|refusal| {
                matches!(refusal.status, 408 | 429 | 500..) && refusal.code != Some(ErrorCode::AudioMissing)
            })
    };
    for pause_ms in [100, 500, 2000] {
        match call() {
            Err(error) if may_pass(&error) => thread::sleep(Duration::from_millis(pause_ms)),
            outcome => return outcome,
        }
    }
    call()
}

#[derive(Clone)]
pub struct Client {
    agent: Agent,
    url: String,
    /// A header and its value: the owner's token, or a participant's cookie.
    credential: (&'static str, String),
    /// Added to every request.
    query: Vec<(&'static str, String)>,
}

impl Client {
    pub fn new(url: &str, token: &str) -> Self {
        let url = url.trim().trim_end_matches('/').to_owned();
        let is_local = ["http://127.0.0.1:", "http://localhost:"].iter().any(|start| url.starts_with(start));
        let config = Agent::config_builder()
            .http_status_as_error(false)
            .proxy(if is_local { None } else { ureq::Proxy::try_from_env() })
            .max_idle_connections(32)
            .max_idle_connections_per_host(32)
            .timeout_connect(Some(Duration::from_secs(30)))
            .timeout_recv_response(Some(Duration::from_secs(120)))
            .timeout_recv_body(Some(Duration::from_secs(3600)));
        let credential = ("authorization", format!("Bearer {}", token.trim()));
        Self { agent: config.build().into(), url, credential, query: Vec::new() }
    }

    pub fn within(self, study: Option<StudyId>) -> Self {
        self.with("study", study)
    }

    /// A client whose requests have this parameter too, escaped, if there is a value.
    pub fn with(&self, name: &'static str, value: Option<impl ToString>) -> Self {
        let mut client = self.clone();
        client.query.extend(value.map(|value| (name, value.to_string())));
        client
    }

    pub fn url(&self) -> &str {
        &self.url
    }

    pub fn from_environment() -> Result<Self> {
        let local = Address::read(Path::new("."));
        let url = setting("SAYSO_URL").or_else(|| Some(local.as_ref()?.url.clone()));
        let url = url.context(
            "No program is running from this folder. Start `sayso dev` here, or set SAYSO_URL and SAYSO_TOKEN.",
        )?;
        ensure!(url.trim().starts_with("http"), "SAYSO_URL must start with https:// or http://, but is {url}");
        // The local token is never sent to another address.
        let local_token = local.filter(|local| local.url == url.trim_end_matches('/')).map(|local| local.owner_token);
        let token =
            setting("SAYSO_TOKEN").or(local_token).with_context(|| format!("Set SAYSO_TOKEN to a token for {url}"))?;
        Ok(Self::new(&url, &token))
    }

    pub fn claim_owner(url: &str, secret: String) -> Result<String> {
        let client = Self::new(url, "");
        let reply = client.agent.post(client.route("/auth/owner")).send_json(OwnerClaim { secret, email: None });
        Ok(client.json::<Token>(client.accept(reply)?)?.token)
    }

    pub fn console_link(&self) -> Result<String> {
        let reply = self.signed(self.agent.post(self.route("/console/links"))).send_empty();
        Ok(self.json::<ConsoleLink>(self.accept(reply)?)?.url)
    }

    pub fn stats(&self) -> Result<Stats> {
        self.read("/stats")
    }

    /// A client for a new participant's account.
    pub fn new_account(&self, secret: &str) -> Result<Self> {
        let body = serde_json::json!({ "secret": secret, "create": true });
        let reply = self.agent.post(self.route("/auth/account-number")).send_json(body);
        let cookie =
            reply.as_ref().ok().and_then(|reply| reply.headers().get("set-cookie")?.to_str().ok()?.split(';').next());
        let cookie = cookie.unwrap_or_default().to_owned();
        self.accept(reply).map(|_| Self { credential: ("cookie", cookie), ..self.clone() })
    }

    pub fn read<T: DeserializeOwned>(&self, path: &str) -> Result<T> {
        self.json(self.get(path)?)
    }

    /// Hands over a list of any length, a page at a time.
    pub fn pages<T: DeserializeOwned>(&self, path: &str, mut each: impl FnMut(Vec<T>) -> Result<()>) -> Result<()> {
        let (client, mut cursor) = (self.with("limit", Some(1000)), None);
        loop {
            let page: Page<T> = persist(|| client.with("cursor", cursor.as_ref()).read(path))?;
            each(page.items)?;
            cursor = page.next;
            if cursor.is_none() {
                return Ok(());
            }
        }
    }

    pub fn ask<T: DeserializeOwned>(&self, path: &str, body: impl Serialize) -> Result<T> {
        self.json(self.post(path, body)?)
    }

    pub fn post(&self, path: &str, body: impl Serialize) -> Result<Body> {
        self.accept(self.signed(self.agent.post(self.route(path))).send_json(body))
    }

    pub fn patch(&self, path: &str, body: impl Serialize) -> Result<Body> {
        self.accept(self.signed(self.agent.patch(self.route(path))).send_json(body))
    }

    pub fn put(&self, path: &str, bytes: &[u8]) -> Result<Body> {
        self.accept(self.signed(self.agent.put(self.route(path))).send(bytes))
    }

    pub fn put_file(&self, path: &str, file: File) -> Result<Body> {
        self.accept(self.signed(self.agent.put(self.route(path))).send(file))
    }

    pub fn delete(&self, path: &str) -> Result<Body> {
        self.accept(self.signed(self.agent.delete(self.route(path))).call())
    }

    /// For JSON that is already written.
    pub fn post_bytes(&self, path: &str, json: &[u8]) -> Result<Body> {
        self.accept(self.signed(self.agent.post(self.route(path))).content_type("application/json").send(json))
    }

    /// Streams a body of known length.
    pub fn send(&self, path: &str, bytes: u64, mut body: impl Read) -> Result<()> {
        let request = self.signed(self.agent.post(self.route(path))).header("content-length", bytes);
        let reply = request.send(ureq::SendBody::from_reader(&mut body));
        self.json::<serde::de::IgnoredAny>(self.accept(reply)?).map(drop)
    }

    /// As anyone would ask for it, with no token. The path is the site's, not the API's.
    pub fn visit(&self, path: &str) -> Result<Body> {
        self.accept(self.agent.get(format!("{}{path}", self.url)).call())
    }

    pub fn download(&self, path: &str) -> Result<impl Read + use<>> {
        Ok(self.get(path)?.into_reader())
    }

    fn get(&self, path: &str) -> Result<Body> {
        self.accept(self.signed(self.agent.get(self.route(path))).call())
    }

    fn route(&self, path: &str) -> String {
        format!("{}/api/v1{path}", self.url)
    }

    fn signed<B>(&self, request: RequestBuilder<B>) -> RequestBuilder<B> {
        let query = self.query.iter().map(|(name, value)| (*name, value.as_str()));
        request.header(self.credential.0, &self.credential.1).query_pairs(query)
    }

    fn json<T: DeserializeOwned>(&self, body: Body) -> Result<T> {
        let reader = std::io::BufReader::new(body.into_reader());
        serde_json::from_reader(reader).map_err(|error| match error.is_io() {
            true => Mishap(format!("The answer of {} broke off: {error}", self.url)).into(),
            false => anyhow::Error::new(error).context(format!("{} did not answer as a Sayso program does", self.url)),
        })
    }

    fn accept(&self, reply: Result<Response<Body>, ureq::Error>) -> Result<Body> {
        let (head, body) =
            reply.map_err(|error| Mishap(format!("Could not reach {}: {error}", self.url)))?.into_parts();
        if !head.status.is_success() {
            let error = self.json::<ErrorBody>(body).ok().map(|body| body.error);
            let cause = error.as_ref().map_or("Is it a Sayso program?", |error| &error.message);
            let message = format!("{} answered {}. {cause}", self.url, head.status);
            bail!(Refusal { status: head.status.as_u16(), code: error.map(|error| error.code), message });
        }
        Ok(body)
    }
}
