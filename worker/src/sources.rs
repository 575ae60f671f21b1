//! The program's files, for the console to propose a change to. The Worker cannot write to git.

use crate::{
    audit::Actor,
    auth::{Admin, WholeProgram},
    catalog,
    http::{Api, Call, Error, File, Json, Path, Result},
};
use sayso_domain::api::{
    audit::AuditAction,
    sources::{SOURCES_PATH, SourcePath, Sources, source_path},
};
use worker::Response;

pub fn routes(api: &mut Api) {
    api.add("GET /sources", "Lists the files from which the program was built, and names its repository", list);
    api.add("GET /sources/{sha256}", "Gives the bytes of one of those files", file);
}

/// The files are git's, and are named only here, so one entry in the audit trail stands for them all.
async fn list(call: &Call, WholeProgram(staff): Admin, (): ()) -> Result<Json<Sources>> {
    Actor::new(call, &staff).does(AuditAction::Download).target("sources").record(&call.db()?).await?;
    Ok(Json(serde_json::from_slice(&catalog::asset(&call.env, SOURCES_PATH).await?.bytes().await?)?))
}

async fn file(call: &Call, _: Admin, Path(path): Path<SourcePath>) -> Result<File> {
    let asset = catalog::find_asset(&call.env, &source_path(&path.sha256)).await?;
    let (_, body) = asset.ok_or_else(|| Error::not_found("file"))?.into_parts();
    Ok(File(Response::builder().with_header("content-type", "application/octet-stream")?.body(body)))
}
