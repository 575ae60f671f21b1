//! The one shape of every error.

use sayso_domain::{
    access::{NoOneStudy, Overreach},
    answers::FieldFlaw,
    api::{ErrorBody, ErrorCode, ErrorDetail},
    bulk::BadAction,
    filter::BadFilter,
    review::BadReview,
};
use std::fmt;
use worker::Response;

pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Boxed, since the code that passes an error on is a large part of the Worker.
#[derive(Debug)]
pub struct Error(Box<Refusal>);

#[derive(Debug)]
struct Refusal {
    detail: ErrorDetail,
    header: Option<(&'static str, String)>,
}

impl Error {
    pub fn new(code: ErrorCode, message: impl Into<String>) -> Self {
        let detail = ErrorDetail { code, message: message.into(), fields: Vec::new(), term: None };
        Self(Box::new(Refusal { detail, header: None }))
    }

    /// The cause goes to the log, never to the caller.
    pub fn internal(cause: impl fmt::Display) -> Self {
        Self::new(ErrorCode::Internal, cause.to_string())
    }

    pub fn bad_request(message: impl ToString) -> Self {
        Self::new(ErrorCode::BadRequest, message.to_string())
    }

    pub fn misconfigured(message: impl Into<String>) -> Self {
        Self::new(ErrorCode::Misconfigured, message)
    }

    /// Also for what exists but is not the caller's to see.
    pub fn not_found(what: &str) -> Self {
        Self::new(ErrorCode::NotFound, format!("There is no such {what}."))
    }

    pub fn withdrawn() -> Self {
        Self::new(ErrorCode::ConsentWithdrawn, "The speaker has withdrawn the consent for this recording.")
    }

    pub fn deleted() -> Self {
        Self::new(ErrorCode::Deleted, "Its speaker has deleted this, or has erased their account.")
    }

    /// Others kept changing what the request had read.
    pub fn busy() -> Self {
        Self::new(ErrorCode::Busy, "The participant was being changed by something else. Try again.")
    }

    pub fn code(&self) -> ErrorCode {
        self.0.detail.code
    }

    pub fn with_header(mut self, name: &'static str, value: impl ToString) -> Self {
        self.0.header = Some((name, value.to_string()));
        self
    }

    pub fn with_term(mut self, term: impl ToString) -> Self {
        self.0.detail.term = Some(term.to_string());
        self
    }

    pub fn with_fields(mut self, fields: Vec<FieldFlaw>) -> Self {
        self.0.detail.fields = fields;
        self
    }

    pub fn into_response(mut self, request_id: &str) -> worker::Result<Response> {
        if self.0.detail.code == ErrorCode::Internal {
            self.0.detail.message = format!(
                "The server could not do this. It is safe to try again. In its log, this is request {request_id}."
            );
        }
        let response = Response::builder().with_status(self.0.detail.code.status());
        let response = match self.0.header {
            Some((name, value)) => response.with_header(name, &value)?,
            None => response,
        };
        response.from_json(&ErrorBody { error: self.0.detail })
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.detail.message)
    }
}

impl From<BadFilter> for Error {
    fn from(bad: BadFilter) -> Self {
        Self::new(ErrorCode::InvalidFilter, bad.to_string()).with_term(bad.term)
    }
}

impl From<NoOneStudy> for Error {
    fn from(unsaid: NoOneStudy) -> Self {
        Self::new(ErrorCode::ChooseStudy, unsaid.to_string())
    }
}

impl From<Overreach> for Error {
    fn from(overreach: Overreach) -> Self {
        let code = if overreach == Overreach::LimitedOwner { ErrorCode::BadRequest } else { ErrorCode::Forbidden };
        Self::new(code, overreach.to_string())
    }
}

impl From<BadAction> for Error {
    fn from(bad: BadAction) -> Self {
        let code = match bad {
            BadAction::NoTaskset(_) => ErrorCode::NotFound,
            BadAction::Archived(_) | BadAction::StudyArchived(_) => ErrorCode::Archived,
            BadAction::NoOneStudy(_) => ErrorCode::ChooseStudy,
            _ => ErrorCode::BadRequest,
        };
        Self::new(code, bad.to_string())
    }
}

impl From<BadReview> for Error {
    fn from(bad: BadReview) -> Self {
        Self::bad_request(bad)
    }
}

impl From<worker::Error> for Error {
    fn from(error: worker::Error) -> Self {
        Self::internal(error)
    }
}

impl From<wasm_bindgen::JsValue> for Error {
    fn from(thrown: wasm_bindgen::JsValue) -> Self {
        worker::Error::from(thrown).into()
    }
}

impl From<serde_json::Error> for Error {
    /// The error's own text can quote a participant's answer, so only its place is kept.
    fn from(error: serde_json::Error) -> Self {
        Self::internal(format!("stored JSON has a {:?} fault at column {}", error.classify(), error.column()))
    }
}
