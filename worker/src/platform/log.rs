//! One line of JSON for each request, and for each failure outside one. A line has no URL, header or body, since
//! those can name a person.

use crate::http::Error;
use chrono::TimeDelta;
use sayso_domain::api::ErrorCode;
use serde::Serialize;
use worker::{Response, console_error, console_log};

#[derive(Default, Serialize)]
struct Line<'a> {
    level: &'a str,
    event: &'a str,
    #[serde(flatten)]
    request: Option<Request<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    error: Option<ErrorCode>,
    #[serde(skip_serializing_if = "Option::is_none")]
    cause: Option<String>,
}

#[derive(Serialize)]
struct Request<'a> {
    request_id: &'a str,
    method: Option<&'a str>,
    /// Its pattern, without the values.
    route: Option<&'a str>,
    status: u16,
    ms: i64,
}

pub fn request(request_id: &str, route: Option<(&str, &str)>, outcome: Result<&Response, &Error>, took: TimeDelta) {
    let status = outcome.map_or_else(|error| error.code().status(), Response::status_code);
    // Even without a name, a line would be a record that a participant signed in or out, and when.
    let is_sign_in = route.is_some_and(|(_, path)| path.starts_with("/auth/") && path != "/auth/owner");
    let ((method, route), ms) = (route.unzip(), took.num_milliseconds());
    let request = Some(Request { request_id, method, route, status, ms });
    // The message of a refusal can quote what the caller sent. These never do.
    let is_failure = status >= 500 && outcome.is_err_and(|error| error.code() != ErrorCode::Restoring);
    let has_cause = |error: &&Error| is_failure || error.code() == ErrorCode::SignInFailed;
    let (error, cause) = (outcome.err().map(Error::code), outcome.err().filter(has_cause).map(Error::to_string));
    if cause.is_some() || !is_sign_in {
        write(&Line { level: if is_failure { "error" } else { "info" }, event: "request", request, error, cause });
    }
}

pub fn failure(event: &str, error: &Error) {
    write(&Line { level: "error", event, request: None, error: Some(error.code()), cause: Some(error.to_string()) });
}

fn write(line: &Line<'_>) {
    let text = serde_json::to_string(line).unwrap_or_default();
    if line.level == "error" { console_error!("{text}") } else { console_log!("{text}") }
}
