//! The program's files, for the console to propose a change to. The Worker cannot write to git.

use crate::{
    auth::Admin,
    catalog,
    http::{Api, Call, Error, File, Json, Path, Result},
};
use sayso_domain::api::sources::{SOURCES_PATH, SourcePath, Sources, source_path};
use worker::Response;

pub fn routes(api: &mut Api) {
    api.add("GET /sources", "Lists the files from which the program was built, and names its repository", list);
    api.add("GET /sources/{sha256}", "Gives the bytes of one of those files", file);
}

async fn list(call: &Call, _: Admin, (): ()) -> Result<Json<Sources>> {
    Ok(Json(serde_json::from_slice(&catalog::asset(&call.env, SOURCES_PATH).await?.bytes().await?)?))
}

async fn file(call: &Call, _: Admin, Path(path): Path<SourcePath>) -> Result<File> {
    let asset = catalog::find_asset(&call.env, &source_path(&path.sha256)).await?;
    let (_, body) = asset.ok_or_else(|| Error::not_found("file"))?.into_parts();
    Ok(File(Response::builder().with_header("content-type", "application/octet-stream")?.body(body)))
}
