//! The OpenAPI document, made from the routes' own types.

use super::{Access, Anyone, Api, Call, Json, Result, router::PREFIX};
use crate::auth::CookieKind;
use sayso_domain::api::{ErrorBody, studies::StudyView};
use serde_json::{Map, Value, json};
use utoipa::{
    IntoParams, ToSchema,
    openapi::{RefOr, Schema, path::ParameterIn},
};

pub fn routes(api: &mut Api) {
    api.add("GET /openapi.json", "Describes every route", document);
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

async fn document(_: &Call, _: Anyone, (): ()) -> Result<Json<Value>> {
    let (mut paths, mut schemas) = (json!({}), Map::new());
    for route in &crate::api().routes {
        let (access, security) = security(route.access);
        let entry = json!({ "summary": route.summary, "x-access": access, "security": security });
        let mut operation = Operation { entry, ..Operation::default() };
        (route.describe)(&mut operation);
        if matches!(route.access, Access::Participant) {
            operation.header("Sayso-Speaker", "A speaker ID. If anyone else is signed in, the answer is 401.");
        }
        if matches!(route.access, Access::Staff(_) | Access::ParticipantOrStaff) {
            operation.parameters::<StudyView>(ParameterIn::Query);
        }
        operation.json_reply::<ErrorBody>("default", "Refused, with the cause.");
        operation.entry["parameters"] = operation.parameters.into();
        paths[format!("{PREFIX}{}", route.path)][route.method.to_lowercase()] = operation.entry;
        schemas.extend(operation.schemas.into_iter().map(|(name, schema)| (name, json!(schema))));
    }
    let cookie = |kind: CookieKind| json!({ "type": "apiKey", "in": "cookie", "name": kind.name() });
    let schemes = json!({
        "participant": cookie(CookieKind::Participant),
        "console": cookie(CookieKind::Staff),
        "token": { "type": "http", "scheme": "bearer" },
    });
    Ok(Json(json!({
        "openapi": "3.1.0",
        "info": { "title": "Sayso", "version": env!("CARGO_PKG_VERSION") },
        "paths": paths,
        "components": { "schemas": schemas, "securitySchemes": schemes },
    })))
}

fn security(access: Access) -> (String, Vec<Value>) {
    let (name, schemes): (_, &[&str]) = match access {
        Access::Anyone => ("anyone", &[]),
        Access::Account => ("account", &["participant"]),
        Access::Participant => ("participant", &["participant"]),
        Access::ParticipantOrStaff => ("participant-or-staff", &["participant", "console", "token"]),
        Access::Staff(role) | Access::AllStudies(role) | Access::WholeProgram(role) => {
            (role.name(), &["console", "token"])
        }
    };
    let prefix = if matches!(access, Access::WholeProgram(_)) { "program-" } else { "" };
    (format!("{prefix}{name}"), schemes.iter().map(|&scheme| json!({ scheme: [] })).collect())
}
