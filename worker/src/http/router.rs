//! The one gate: no handler can be added without the type of its caller, and none runs before that is admitted.

use super::{Call, Error, Input, Output, Result};
use crate::{
    auth, backup, deployment,
    platform::{self, log},
};
use futures_util::future::LocalBoxFuture;
use percent_encoding::percent_decode_str;
use sayso_domain::{access::Role, api::ErrorCode};
use worker::Response;

pub const PREFIX: &str = "/api/v1";

const HEADERS: [(&str, &str); 6] = [
    ("cache-control", "no-store"),
    ("content-security-policy", "default-src 'none'; frame-ancestors 'none'"),
    ("cross-origin-resource-policy", "same-origin"),
    ("referrer-policy", "no-referrer"),
    ("strict-transport-security", "max-age=31536000"),
    ("x-content-type-options", "nosniff"),
];

#[derive(Debug, Clone, Copy)]
#[cfg_attr(not(test), allow(dead_code))]
pub enum Access {
    Anyone,
    /// Signed in, whether or not enrolled.
    Account,
    Participant,
    ParticipantOrStaff,
    /// This role or a higher one.
    Staff(Role),
    /// The same, where `?study=` has no effect.
    AllStudies(Role),
    /// The same, unless they are limited to studies.
    WholeProgram(Role),
}

pub trait Caller: Sized {
    const ACCESS: Access;
    async fn admit(call: &Call) -> Result<Self>;
}

pub struct Anyone;

impl Caller for Anyone {
    const ACCESS: Access = Access::Anyone;

    async fn admit(call: &Call) -> Result<Self> {
        backup::while_open(call, Vec::new()).await.map(|_| Self)
    }
}

type Handler = Box<dyn for<'a> Fn(&'a Call) -> LocalBoxFuture<'a, Result<Response>>>;

pub(super) struct Route {
    pub method: &'static str,
    pub path: &'static str,
    pub access: Access,
    #[cfg(test)]
    pub summary: &'static str,
    #[cfg(test)]
    pub describe: fn(&mut super::openapi::Operation),
    handler: Handler,
}

impl Route {
    /// The values of the route's `{parameters}`, if the path is this route's.
    fn matches(&self, path: &str) -> Option<Vec<(String, String)>> {
        let (mut steps, mut values) = (path.strip_prefix(PREFIX)?.split('/'), Vec::new());
        for wanted in self.path.split('/') {
            let given = steps.next()?;
            match wanted.strip_prefix('{').and_then(|name| name.strip_suffix('}')) {
                Some(name) => {
                    values.push((name.to_owned(), percent_decode_str(given).decode_utf8_lossy().into_owned()))
                }
                None if wanted == given => {}
                None => return None,
            }
        }
        steps.next().is_none().then_some(values)
    }
}

#[derive(Default)]
pub struct Api {
    pub(super) routes: Vec<Route>,
}

impl Api {
    /// `route` is a method and a path, such as `GET /me`.
    pub fn add<C: Caller, I: Input, O: Output>(
        &mut self,
        route: &'static str,
        #[cfg_attr(not(test), allow(unused))] summary: &'static str,
        handler: impl AsyncFn(&Call, C, I) -> Result<O> + Copy + 'static,
    ) {
        let handler: Handler = Box::new(move |call| {
            Box::pin(async move {
                let caller = C::admit(call).await?;
                handler(call, caller, I::read(call).await?).await?.into_response()
            })
        });
        let (method, path) = method_and_path(route);
        self.routes.push(Route {
            method,
            path,
            access: C::ACCESS,
            #[cfg(test)]
            summary,
            #[cfg(test)]
            describe: |operation| {
                I::describe(operation);
                O::describe(operation);
            },
            handler,
        });
    }

    pub async fn answer(&self, mut call: Call) -> worker::Result<Response> {
        let method = call.request.inner().method();
        let (route, outcome) = match self.find(&method, &call.url.path()) {
            Ok((route, values)) => {
                call.path_values = values;
                (Some(route), run(route, &call).await)
            }
            Err(error) => (None, Err(error)),
        };
        let elapsed = platform::now() - call.now;
        log::request(&call.id, route.map(|route| (route.method, route.path)), outcome.as_ref(), elapsed);
        let mut response = outcome.or_else(|error| error.into_response(&call.id))?;
        call.discard_body().await;
        for (name, value) in HEADERS.into_iter().chain([("x-request-id", call.id.as_str())]) {
            response.headers_mut().set(name, value)?;
        }
        for cookie in call.cookies.take() {
            response.headers_mut().append("set-cookie", &cookie)?;
        }
        Ok(response)
    }

    fn find(&self, method: &str, path: &str) -> Result<(&Route, Vec<(String, String)>)> {
        let method = if method == "HEAD" { "GET" } else { method };
        let mut allowed = Vec::new();
        for route in &self.routes {
            let Some(values) = route.matches(path) else { continue };
            if route.method == method {
                return Ok((route, values));
            }
            allowed.push(route.method);
        }
        if allowed.is_empty() {
            return Err(Error::not_found("route"));
        }
        let allowed = allowed.join(", ");
        Err(Error::new(ErrorCode::MethodNotAllowed, format!("This route takes {allowed}."))
            .with_header("allow", allowed))
    }
}

fn method_and_path(route: &str) -> (&str, &str) {
    route.split_once(' ').unwrap_or_default()
}

async fn run(route: &Route, call: &Call) -> Result<Response> {
    call.refuse_other_sites()?;
    deployment::expect_ready(&call.env).await?;
    let outcome = (route.handler)(call).await;
    // A write fails if its participant was erased after the request was admitted. That is no fault of the server's.
    let has_failed = outcome.as_ref().is_err_and(|error| matches!(error.code(), ErrorCode::Internal | ErrorCode::Busy));
    if has_failed && matches!(route.access, Access::Account | Access::Participant) {
        let erased = auth::Account::admit(call).await.err().filter(|error| error.code() == ErrorCode::AccountErased);
        return erased.map_or(outcome, Err);
    }
    outcome
}
