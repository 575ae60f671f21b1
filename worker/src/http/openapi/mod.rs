//! The OpenAPI document, made from the routes' own types.

#[cfg(test)]
mod document;

use super::{Anyone, Api, Call, Output, Result};
use crate::catalog;
use sayso_domain::catalog::OPENAPI_PATH;
use serde_json::{Value, json};
use utoipa::{
    IntoParams, ToSchema,
    openapi::{RefOr, Schema, path::ParameterIn},
};
use worker::{Response, ResponseBody};

pub fn routes(api: &mut Api) {
    api.add("GET /openapi.json", "Describes every route", written);
}

/// The code that makes it would be a sixth of the Worker. So a test writes it, and it ships with the assets.
async fn written(call: &Call, _: Anyone, (): ()) -> Result<Document> {
    Ok(Document(catalog::asset(&call.env, OPENAPI_PATH).await?.into_parts().1))
}

struct Document(ResponseBody);

impl Output for Document {
    fn describe(operation: &mut Operation) {
        operation.json_reply::<Value>(200, "Done.");
    }

    fn into_response(self) -> Result<Response> {
        Ok(Response::builder().with_header("content-type", "application/json")?.body(self.0))
    }
}

/// One route's entry, and the named schemas that it refers to.
#[derive(Default)]
pub struct Operation {
    entry: Value,
    parameters: Vec<Value>,
    schemas: Vec<(String, RefOr<Schema>)>,
}

impl Operation {
    pub fn schema<T: ToSchema>(&mut self) -> Value {
        self.schemas.push((T::name().into_owned(), T::schema()));
        T::schemas(&mut self.schemas);
        json!({ "$ref": format!("#/components/schemas/{}", T::name()) })
    }

    pub fn parameters<T: IntoParams>(&mut self, place: ParameterIn) {
        self.parameters.extend(T::into_params(|| Some(place.clone())).iter().map(|parameter| json!(parameter)));
    }

    pub fn header(&mut self, name: &str, description: &str) {
        self.parameters
            .push(json!({ "name": name, "in": "header", "description": description, "schema": { "type": "string" } }));
    }

    pub fn body(&mut self, media_type: &str, schema: Value) {
        self.entry["requestBody"] = json!({ "required": true, "content": { media_type: { "schema": schema } } });
    }

    pub fn empty_reply(&mut self, status: impl ToString, description: &str) {
        self.entry["responses"][status.to_string()] = json!({ "description": description });
    }

    pub fn reply(&mut self, status: impl ToString, description: &str, media_type: &str, schema: Value) {
        let reply = json!({ "description": description, "content": { media_type: { "schema": schema } } });
        self.entry["responses"][status.to_string()] = reply;
    }

    pub fn json_reply<T: ToSchema>(&mut self, status: impl ToString, description: &str) {
        let schema = self.schema::<T>();
        self.reply(status, description, "application/json", schema);
    }

    pub fn page_reply<T: ToSchema>(&mut self) {
        let next =
            json!({ "type": ["string", "null"], "description": "The `cursor` of the next page, or null on the last." });
        let total =
            json!({ "type": "integer", "description": "How many items all the pages hold, where the list knows." });
        let items = json!({ "type": "array", "items": self.schema::<T>() });
        let properties = json!({ "items": items, "next": next, "total": total });
        let schema = json!({ "type": "object", "required": ["items", "next"], "properties": properties });
        self.reply(200, "One page of the list.", "application/json", schema);
    }
}

pub fn bytes_schema() -> Value {
    json!({ "type": "string", "format": "binary" })
}
