//! Reading a backup.

use super::{
    parts::{ERASED_NAME, PEOPLE_PER_PART, SHARED, TASK_FOLDERS, TASKS_NAME},
    reading::{self, Part, Place, bad_cursor},
};
use crate::{
    audit::Actor,
    auth::{self, Admin, WholeProgram},
    deployment::{MIGRATIONS, key_fingerprint},
    http::{Api, Call, Error, Json, Params, Path, Result},
    stored,
};
use sayso_domain::{
    api::{
        audit::AuditAction,
        backup::{BackupOrigin, BackupPage, BackupPlan, BackupQuery, PartCursor, PartPath},
        stored::StoredFile,
    },
    ids::Checksum,
};

pub fn routes(api: &mut Api) {
    api.add("GET /backup", "Names the parts of a backup, and says which to read again", plan);
    api.add("GET /backup/parts/{name}", "Gives a page of a part: its rows, and the files that they name", page);
}

async fn plan(call: &Call, _: Admin, Params(query): Params<BackupQuery>) -> Result<Json<BackupPlan>> {
    let db = call.db()?;
    let origin = BackupOrigin {
        program_id: Checksum::of(auth::salt(&db).await?),
        identity_key: key_fingerprint(&call.env)?,
        migrations: MIGRATIONS.split(',').map(str::to_owned).collect(),
    };
    let people = match query.people {
        Some(people) => people,
        None => reading::last_sign_up(&db).await?,
    };
    let shared = SHARED.iter().map(|stage| stage.table).chain([TASKS_NAME]).map(str::to_owned).collect();
    Ok(Json(BackupPlan { origin, people, parts: reading::stamps(&db, people).await?, shared }))
}

async fn page(
    call: &Call,
    WholeProgram(staff): Admin,
    (Path(PartPath { name }), (Params(query), Params(from))): (
        Path<PartPath>,
        (Params<BackupQuery>, Params<PartCursor>),
    ),
) -> Result<Json<BackupPage>> {
    let (db, place) =
        (call.db()?, from.cursor.as_deref().filter(|cursor| !cursor.is_empty()).map(Place::parse).transpose()?);
    let page = match name.as_str() {
        TASKS_NAME => task_files(call, place.unwrap_or_default()).await?,
        name => part(name, query.people).ok_or_else(|| Error::not_found("part"))?.page(&db, place).await?,
    };
    let entry = Actor::new(call, &staff).does(AuditAction::Download).target("backup");
    // Not for the trail itself, which would grow with each backup by a share of its own size.
    if name != "audit" || from.cursor.is_none() {
        entry.record(&db).await?;
    }
    Ok(Json(page))
}

fn part(name: &str, people: Option<u32>) -> Option<Part> {
    if let Some(number) = name.strip_prefix("people-") {
        let after = number.parse::<u32>().ok()?.checked_mul(PEOPLE_PER_PART)?;
        return Some(Part::People(after, after.saturating_add(PEOPLE_PER_PART).min(people.unwrap_or(u32::MAX))));
    }
    if name == ERASED_NAME {
        Some(Part::Erased)
    } else {
        SHARED.iter().find(|stage| stage.table == name).map(Part::Shared)
    }
}

async fn task_files(call: &Call, place: Place) -> Result<BackupPage> {
    let folder = TASK_FOLDERS.get(place.stage).ok_or_else(bad_cursor)?;
    let page = stored::objects(&call.env, folder, place.after.as_str(), 1000).await?;
    let files =
        page.items.into_iter().map(|object| StoredFile { key: object.key, bytes: Some(object.bytes), sha256: None });
    let next = place.next(page.next.map(Into::into), TASK_FOLDERS.len())?;
    Ok(BackupPage { stamp: String::new(), tables: Vec::new(), files: files.collect(), next })
}
