//! What a route gives.

use super::{
    Result,
    openapi::{Operation, bytes_schema},
};
use sayso_domain::api::Page;
use serde::Serialize;
use utoipa::ToSchema;
use worker::Response;

pub trait Output {
    #[cfg_attr(not(test), allow(dead_code))]
    fn describe(operation: &mut Operation);
    fn into_response(self) -> Result<Response>;
}

impl Output for () {
    fn describe(operation: &mut Operation) {
        operation.empty_reply(204, "Done.");
    }

    fn into_response(self) -> Result<Response> {
        Ok(Response::empty()?.with_status(204))
    }
}

pub struct Json<T>(pub T);

impl<T: Serialize + ToSchema> Output for Json<T> {
    fn describe(operation: &mut Operation) {
        operation.json_reply::<T>(200, "Done.");
    }

    fn into_response(self) -> Result<Response> {
        Ok(Response::from_json(&self.0)?)
    }
}

impl<T: Serialize + ToSchema> Output for Page<T> {
    fn describe(operation: &mut Operation) {
        operation.page_reply::<T>();
    }

    fn into_response(self) -> Result<Response> {
        Ok(Response::from_json(&self)?)
    }
}

pub enum Stored<T> {
    Now(T),
    Before(T),
}

impl<T: Serialize + ToSchema> Output for Stored<T> {
    fn describe(operation: &mut Operation) {
        operation.json_reply::<T>(201, "Stored.");
        operation.json_reply::<T>(200, "It was stored before.");
    }

    fn into_response(self) -> Result<Response> {
        let status = if matches!(self, Self::Now(_)) { 201 } else { 200 };
        let (Self::Now(body) | Self::Before(body)) = self;
        Ok(Response::from_json(&body)?.with_status(status))
    }
}

/// Bytes that are not JSON, under the media type that the response names.
pub struct File(pub Response);

impl Output for File {
    fn describe(operation: &mut Operation) {
        operation.reply(200, "The file, with its media type.", "*/*", bytes_schema());
    }

    fn into_response(self) -> Result<Response> {
        Ok(self.0)
    }
}
