use super::{checks, settings, store};
use crate::{
    audit::Actor,
    auth::{Admin, AllStudies, role::OWNER},
    http::{Anyone, Api, Body, Call, Error, Json, Result},
};
use sayso_domain::api::{
    ErrorCode,
    audit::AuditAction,
    deployment::{Deployment, Health, SettingsChange, SettingsView},
};
use serde_json::json;

const VERSION: &str = env!("CARGO_PKG_VERSION");

pub fn routes(api: &mut Api) {
    api.add("GET /health", "Answers 200 if the secrets, the schema, D1, R2 and the catalog are in order", health);
    api.add("GET /deployment", "Checks the deployment's configuration", examine);
    api.add("GET /settings", "Gives the deployment's settings", show);
    api.add("PATCH /settings", "Changes the deployment's settings", change);
}

async fn health(call: &Call, _: Anyone, (): ()) -> Result<Json<Health>> {
    checks::touch_stores(call).await?;
    Ok(Json(Health { status: "ok".to_owned(), version: VERSION.to_owned() }))
}

async fn examine(call: &Call, _: Admin, (): ()) -> Result<Json<Deployment>> {
    Ok(Json(Deployment { version: VERSION.to_owned(), checks: checks::run(call).await? }))
}

async fn show(call: &Call, _: AllStudies<OWNER>, (): ()) -> Result<Json<SettingsView>> {
    Ok(Json(SettingsView {
        settings: store::settings(&call.db()?).await?,
        staff_methods: settings::staff_methods(call).await?,
    }))
}

async fn change(
    call: &Call,
    AllStudies(owner): AllStudies<OWNER>,
    Body(change): Body<SettingsChange>,
) -> Result<Json<SettingsView>> {
    let (db, staff_methods) = (call.db()?, settings::staff_methods(call).await?);
    let old = store::settings(&db).await?;
    let new = settings::changed(&old, change, &staff_methods)?;
    let entry = Actor::new(call, &owner).does(AuditAction::ChangeSettings).changing(&json!(old), &json!(new));
    if entry.has_changes() && !store::replace_settings(&db, &old, &new, &entry).await? {
        return Err(Error::new(ErrorCode::Busy, "Another owner has just changed the settings. Try again."));
    }
    Ok(Json(SettingsView { settings: new, staff_methods }))
}
