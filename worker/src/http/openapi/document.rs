//! Gathers the routes' entries into `openapi.json`.

use super::Operation;
use crate::{
    auth::CookieKind,
    http::{Access, router::PREFIX},
};
use sayso_domain::api::{ErrorBody, studies::StudyView};
use serde_json::{Map, Value, json};
use std::{env, fs};
use utoipa::openapi::path::ParameterIn;

#[test]
fn the_openapi_document_follows_the_routes() {
    if env::var_os("WRITE_OPENAPI").is_some() {
        return fs::write("openapi.json", format!("{:#}\n", document())).unwrap();
    }
    let is_current = serde_json::from_slice::<Value>(&fs::read("openapi.json").unwrap()).unwrap() == document();
    assert!(is_current, "worker/openapi.json is out of date. Run `npm run openapi`.");
}

fn document() -> Value {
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
    json!({
        "openapi": "3.1.0",
        "info": { "title": "Sayso", "version": env!("CARGO_PKG_VERSION") },
        "paths": paths,
        "components": { "schemas": schemas, "securitySchemes": schemes },
    })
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
