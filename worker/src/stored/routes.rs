use super::store;
use crate::{
    audit::Actor,
    auth::{Admin, WholeProgram, role::OWNER},
    counters, erasure,
    http::{Api, Body, Call, Error, File, Json, Params, Result},
    platform::bucket,
};
use sayso_domain::api::{
    ErrorCode, Page, Paging,
    audit::AuditAction,
    stored::{ObjectKey, Recount, RecountRequest, StoredFile, StoredObject},
};
use worker::Response;

/// R2's.
const MAX_KEY_BYTES: usize = 1024;

pub fn routes(api: &mut Api) {
    api.add("GET /stored/files", "Lists the files that D1 names", files);
    api.add("GET /stored/objects", "Lists the files that R2 has, in the order of their keys", objects);
    api.add("GET /stored/object", "Gives the bytes of one of those", object);
    api.add("POST /stored/recount", "Holds every count to the rows, and can rebuild the counts from them", recount);
    api.add("DELETE /stored/strays", "Removes week-old files that have no row, however many", remove_strays);
}

/// Nobody can guess the key of anyone's audio, so the entry for a page of keys stands for their files too.
async fn note_listing(call: &Call, WholeProgram(staff): &Admin) -> Result<()> {
    Actor::new(call, staff).does(AuditAction::Download).target("stored").record(&call.db()?).await
}

async fn files(call: &Call, admin: Admin, Params(paging): Params<Paging>) -> Result<Page<StoredFile>> {
    let page = store::files(&call.db()?, &paging).await?;
    note_listing(call, &admin).await.map(|()| page)
}

async fn objects(call: &Call, admin: Admin, Params(paging): Params<Paging>) -> Result<Page<StoredObject>> {
    let page = store::objects(&call.env, "", paging.cursor.as_deref(), paging.limit()).await?;
    note_listing(call, &admin).await.map(|()| page)
}

async fn object(call: &Call, _: Admin, Params(ObjectKey { key }): Params<ObjectKey>) -> Result<File> {
    if !(1..=MAX_KEY_BYTES).contains(&key.len()) {
        return Err(Error::bad_request("`key` must have from 1 to 1,024 bytes."));
    }
    let object = bucket(&call.env)?.get(&key).execute().await?;
    let Some(body) = object.as_ref().and_then(|object| object.body()) else {
        let lost = Error::new(ErrorCode::AudioMissing, "D1 names this file, and R2 lacks it.");
        return Err(if store::is_named(&call.db()?, &key).await? { lost } else { Error::not_found("file") });
    };
    Ok(File(Response::builder().with_header("content-type", "application/octet-stream")?.body(body.response_body()?)))
}

async fn recount(call: &Call, WholeProgram(staff): Admin, Body(asked): Body<RecountRequest>) -> Result<Json<Recount>> {
    if asked.rebuild {
        Actor::new(call, &staff).does(AuditAction::RebuildCounters).record(&call.db()?).await?;
    }
    counters::recount(&call.env, asked.rebuild).await.map(Json)
}

async fn remove_strays(call: &Call, WholeProgram(owner): WholeProgram<OWNER>, (): ()) -> Result<()> {
    erasure::remove_strays(&call.db()?, &Actor::new(call, &owner).does(AuditAction::RemoveStrays), call.now).await?;
    erasure::hasten(call);
    Ok(())
}
