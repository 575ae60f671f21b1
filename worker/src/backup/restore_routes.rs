//! Putting a backup into a deployment that has no participants. Each step can be taken twice.

use super::{parts::TASK_FOLDERS, restore_store as store};
use crate::{
    audit::Actor,
    auth::{WholeProgram, role::OWNER},
    counters,
    deployment::{MIGRATIONS, key_fingerprint},
    erasure,
    http::{
        Api, Body, Call, Error, Input, Params, Result,
        openapi::{Operation, bytes_schema},
        read_json,
    },
    measuring,
    platform::{bucket, streams},
    stored,
};
use sayso_domain::api::{
    ErrorCode, Page, Paging,
    audit::AuditAction,
    backup::{MAX_FILE_BYTES, MAX_PAGE_BYTES, NewRestore, RestoredFile, RestoredRows},
    stored::StoredObject,
};

type Owner = WholeProgram<OWNER>;

pub fn routes(api: &mut Api) {
    api.add("POST /restore", "Closes a deployment that has no participants, so that a backup can be put in", begin);
    api.add("GET /restore/files", "Lists the files that R2 has, which need not be sent", files);
    api.add("PUT /restore/file", "Stores one of the backup's files", file);
    api.add("POST /restore/rows", "Stores a page of the backup's rows", rows);
    api.add("POST /restore/finish", "Rebuilds the counters, and opens the deployment", finish);
}

fn cannot(why: impl Into<String>) -> Error {
    Error::new(ErrorCode::CannotRestore, why)
}

async fn begin(
    call: &Call,
    WholeProgram(owner): Owner,
    Body(NewRestore { id, origin }): Body<NewRestore>,
) -> Result<()> {
    let db = call.db()?;
    match store::state(&db).await? {
        (Some(begun), _) if begun == id.as_str() => return Ok(()),
        (Some(_), _) => {
            return Err(cannot("Another backup is half restored here. Finish that one, or make a new database."));
        }
        (None, true) => {
            return Err(cannot("This deployment has participants. A backup goes only into one that has none."));
        }
        (None, false) => {}
    }
    if origin.identity_key != key_fingerprint(&call.env)? {
        return Err(cannot(
            "The backup was made under another IDENTITY_KEY, so nobody could sign in. Give this deployment that key with `wrangler secret put IDENTITY_KEY`.",
        ));
    }
    if let Some(unknown) = origin.migrations.iter().find(|name| MIGRATIONS.split(',').all(|known| known != *name)) {
        return Err(cannot(format!(
            "The backup is from a newer Sayso, which has the migration {unknown:.80}. Upgrade first."
        )));
    }
    store::begin(&db, &id, &owner.id).await
}

async fn expect_begun(call: &Call) -> Result<()> {
    let has_begun = super::is_restoring(&call.db()?).await?;
    has_begun.then_some(()).ok_or_else(|| cannot("No restore is under way. Start one with POST /restore."))
}

async fn files(call: &Call, _: Owner, Params(paging): Params<Paging>) -> Result<Page<StoredObject>> {
    expect_begun(call).await?;
    stored::objects(&call.env, "", paging.cursor.as_deref(), paging.limit()).await
}

/// With how many bytes are to be read.
struct FileBody(RestoredFile, u32);

impl Input for FileBody {
    fn describe(operation: &mut Operation) {
        Params::<RestoredFile>::describe(operation);
        operation.body("application/octet-stream", bytes_schema());
    }

    async fn read(call: &Call) -> Result<Self> {
        let Params(file) = Params::<RestoredFile>::read(call).await?;
        let is_ours = TASK_FOLDERS.iter().chain(&["audio/", "journals/"]).any(|folder| file.key.starts_with(folder));
        if !is_ours || file.key.len() > 1024 || !file.key.bytes().all(|byte| byte.is_ascii_graphic()) {
            return Err(Error::bad_request("`key` is not that of a file which a backup can have."));
        }
        let length = call.declared_length().ok_or_else(|| Error::bad_request("The body needs a Content-Length."))?;
        let too_large = || Error::new(ErrorCode::TooLarge, "The file is larger than the limit of 200,000,000 bytes.");
        Ok(Self(file, u32::try_from(length).ok().filter(|&bytes| bytes <= MAX_FILE_BYTES).ok_or_else(too_large)?))
    }
}

async fn file(call: &Call, _: Owner, FileBody(RestoredFile { key, sha256 }, bytes): FileBody) -> Result<()> {
    expect_begun(call).await?;
    let media_type = if key.starts_with("audio/") { "audio/wav" } else { "application/octet-stream" };
    let pour = async |into: &streams::Writer| call.body.pour(into, bytes).await;
    streams::store(&bucket(&call.env)?, (&key, media_type), (bytes, Some(&sha256)), pour).await
}

impl Input for RestoredRows {
    fn describe(operation: &mut Operation) {
        Body::<Self>::describe(operation);
    }

    async fn read(call: &Call) -> Result<Self> {
        read_json(call, MAX_PAGE_BYTES, "32,000,000").await
    }
}

async fn rows(call: &Call, WholeProgram(owner): Owner, page: RestoredRows) -> Result<()> {
    expect_begun(call).await?;
    store::insert(&call.db()?, page.tables, &Actor::new(call, &owner)).await
}

/// If the bucket is the old one, its log has the withdrawals and erasures since the backup. They come before opening.
async fn replay(call: &Call) -> Result<()> {
    // Each takes up to eight of the 50 queries that a request may make.
    for _ in 0..4 {
        if !erasure::replay_some(&call.env).await? {
            return Ok(());
        }
    }
    Err(Error::new(ErrorCode::Busy, "Withdrawals and erasures since the backup are being repeated. Call this again."))
}

async fn finish(call: &Call, WholeProgram(owner): Owner, (): ()) -> Result<()> {
    let db = call.db()?;
    if super::is_restoring(&db).await? {
        store::close_rows(&db).await?;
        replay(call).await?;
        counters::recount(&call.env, true).await?;
        store::finish(&db, &Actor::new(call, &owner).does(AuditAction::Restore), call.now).await?;
        erasure::hasten(call);
        measuring::hasten(call);
    }
    Ok(())
}
