//! What a route takes: path parameters, query parameters and a JSON body.

use super::{Call, Error, Result, openapi::Operation};
use sayso_domain::api::{ErrorCode, MAX_JSON_BYTES, Page, Paging};
use serde::de::DeserializeOwned;
use std::{fmt::Display, str::FromStr};
use utoipa::{IntoParams, ToSchema, openapi::path::ParameterIn};

pub trait Input: Sized {
    #[cfg_attr(not(test), allow(dead_code))]
    fn describe(operation: &mut Operation);
    async fn read(call: &Call) -> Result<Self>;
}

impl Input for () {
    fn describe(_: &mut Operation) {}

    async fn read(_: &Call) -> Result<Self> {
        Ok(())
    }
}

impl<A: Input, B: Input> Input for (A, B) {
    fn describe(operation: &mut Operation) {
        A::describe(operation);
        B::describe(operation);
    }

    async fn read(call: &Call) -> Result<Self> {
        Ok((A::read(call).await?, B::read(call).await?))
    }
}

pub struct Path<T>(pub T);

impl<T: DeserializeOwned + IntoParams> Input for Path<T> {
    fn describe(operation: &mut Operation) {
        operation.parameters::<T>(ParameterIn::Path);
    }

    async fn read(call: &Call) -> Result<Self> {
        let encoded = serde_urlencoded::to_string(&call.path_values).map_err(Error::internal)?;
        from_pairs("path", &encoded).map(Self)
    }
}

/// From the query string.
pub struct Params<T>(pub T);

impl<T: DeserializeOwned + IntoParams> Input for Params<T> {
    fn describe(operation: &mut Operation) {
        operation.parameters::<T>(ParameterIn::Query);
    }

    async fn read(call: &Call) -> Result<Self> {
        from_pairs("query", &call.url.query()).map(Self)
    }
}

fn from_pairs<T: DeserializeOwned>(part: &str, encoded: &str) -> Result<T> {
    let pairs = serde_urlencoded::Deserializer::new(worker::url::form_urlencoded::parse(encoded.as_bytes()));
    serde_path_to_error::deserialize(pairs).map_err(|error| refuse(part, error))
}

/// Both the place and the cause can quote the request, so each is cut short.
fn refuse(part: &str, error: serde_path_to_error::Error<impl Display>) -> Error {
    let (place, cause) = (error.path().to_string(), error.inner().to_string());
    let place =
        if error.path().iter().next().is_none() || place == "?" { String::new() } else { format!(" at `{place:.80}`") };
    Error::bad_request(format!("The {part} is not valid{place}: {cause:.300}."))
}

pub struct Body<T>(pub T);

impl<T: DeserializeOwned + ToSchema> Input for Body<T> {
    fn describe(operation: &mut Operation) {
        let schema = operation.schema::<T>();
        operation.body("application/json", schema);
    }

    async fn read(call: &Call) -> Result<Self> {
        read_json(call, MAX_JSON_BYTES as u32, "262,144").await.map(Self)
    }
}

/// `in_words` is the limit as a refusal gives it.
pub async fn read_json<T: DeserializeOwned>(call: &Call, limit: u32, in_words: &str) -> Result<T> {
    parse_json(&read_whole(call, limit, in_words).await?)
}

async fn read_whole(call: &Call, limit: u32, in_words: &str) -> Result<Vec<u8>> {
    let too_large =
        || Error::new(ErrorCode::TooLarge, format!("The body is larger than the limit of {in_words} bytes."));
    let expected = call.declared_length().unwrap_or(limit.into());
    if expected > limit.into() {
        return Err(too_large());
    }
    let bytes = call.body.read(expected as u32 + 1).await?;
    if bytes.length() > limit { Err(too_large()) } else { Ok(bytes.to_vec()) }
}

/// The JSON at the start of a body in which a file follows.
pub async fn read_details<T: DeserializeOwned>(call: &Call, bytes: u32) -> Result<T> {
    if !(1..=MAX_JSON_BYTES).contains(&(bytes as usize)) {
        return Err(Error::bad_request("`details_bytes` must be from 1 to 262,144."));
    }
    parse_json(&call.body.read(bytes).await?.to_vec())
}

fn parse_json<T: DeserializeOwned>(bytes: &[u8]) -> Result<T> {
    let mut json = serde_json::Deserializer::from_slice(bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes));
    let body = serde_path_to_error::deserialize(&mut json).map_err(|error| refuse("JSON body", error))?;
    json.end().map_err(|error| Error::bad_request(format!("The JSON body is not valid: {error}.")))?;
    Ok(body)
}

/// A page of a list that is whole in memory.
pub fn page_of<T>(paging: &Paging, all: Vec<T>) -> Result<Page<T>> {
    Ok(paging.slice(parse_cursor(paging)?.unwrap_or(0), all))
}

pub fn parse_cursor<T: FromStr>(paging: &Paging) -> Result<Option<T>> {
    let cursor = paging.cursor.as_deref().filter(|cursor| !cursor.is_empty()).map(str::parse).transpose();
    cursor.map_err(|_| Error::bad_request("The cursor is not one that this list gave out."))
}
