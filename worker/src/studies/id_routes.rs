//! A study's admins keep its external IDs. A free one lets anyone join, so other roles see only those that are assigned.

use super::{
    id_store::{self as store, Added},
    running,
};
use crate::{
    audit::{Actor, Entry},
    auth::{Staff, attempts, role::ADMIN},
    http::{Api, Body, Call, Error, Json, Params, Path, Result},
};
use rand::rngs::OsRng;
use sayso_domain::{
    access::Scope,
    api::{
        ErrorCode, Page, Paging,
        audit::AuditAction,
        studies::{
            ExternalIdView, ExternalIds, IdSearch, IdsAdded, IdsChange, IdsChanged, IdsWanted, MAX_GENERATED,
            MAX_IDS_AT_ONCE, StudyPath,
        },
    },
    attempts::Attempt,
    ids::{ExternalId, StudyId},
};
use serde::Serialize;
use serde_json::json;
use std::collections::HashSet;

pub fn routes(api: &mut Api) {
    api.add("GET /studies/{id}/external-ids", "Lists and searches a study's external IDs", list);
    api.add("POST /studies/{id}/external-ids", "Adds external IDs: all of them, or none if one is not to be had", add);
    api.add("POST /studies/{id}/external-ids/generate", "Adds external IDs that nobody can guess", generate);
    api.add("POST /studies/{id}/external-ids/change", "Unassigns, archives, restores or deletes external IDs", change);
}

async fn list(
    call: &Call,
    staff: Staff<ADMIN>,
    (Path(StudyPath { id }), (Params(search), Params(paging))): (Path<StudyPath>, (Params<IdSearch>, Params<Paging>)),
) -> Result<Page<ExternalIdView>> {
    staff.expect_study(call, &id).await?;
    if search.q.as_ref().is_some_and(|q| q.chars().count() > 64) {
        return Err(Error::bad_request("`q` can have at most 64 characters."));
    }
    let after =
        hex::decode(paging.cursor.as_deref().unwrap_or_default()).ok().and_then(|key| String::from_utf8(key).ok());
    let after = after.ok_or_else(|| Error::bad_request("The cursor is not one that this list gave out."))?;
    let (views, total) = store::search(&call.db()?, &id, &search, &after, paging.to_fetch()).await?;
    Ok(Page { total, ..paging.page(views.into_iter().map(|view| (hex::encode(view.id.key()), view))) })
}

async fn add(
    call: &Call,
    staff: Staff<ADMIN>,
    (Path(StudyPath { id }), Body(given)): (Path<StudyPath>, Body<ExternalIds>),
) -> Result<Json<IdsAdded>> {
    staff.expect_study(call, &id).await?;
    add_ids(call, &staff, &running(call, &id).await?.id, within_limit(&given.ids)?).await.map(Json)
}

/// That an ID is not to be had tells a partner that another study has it. So they learn it of one ID at a time, as a
/// guess that is counted and audited.
pub async fn add_ids(call: &Call, staff: &Staff<ADMIN>, study: &StudyId, ids: &[ExternalId]) -> Result<IdsAdded> {
    let (db, mut keys) = (call.db()?, HashSet::new());
    let ids = Vec::from_iter(ids.iter().filter(|id| keys.insert(id.key())));
    let (is_limited, mut refused) = (staff.scope != Scope::Program, Vec::new());
    let attempt = async {
        match store::add(&db, study, &ids, &entry(call, staff, study, "add"), call.now).await? {
            Added::All(added) => return Ok(Some(added)),
            Added::Refused(ids) => refused = ids,
        }
        Ok(None)
    };
    let added = if is_limited { attempts::limited(call, Attempt::ExternalId, attempt).await? } else { attempt.await? };
    if let Some(added) = added {
        return Ok(IdsAdded { added, known: ids.len() as u32 - added });
    }
    entry(call, staff, study, "refuse").record(&db).await?;
    let named = Vec::from_iter(refused.iter().take(if is_limited { 1 } else { usize::MAX }).map(ExternalId::as_str));
    let message = format!(
        "No ID was added, since the program cannot take {}. A prefix of your own avoids this.",
        named.join(", ")
    );
    Err(Error::new(ErrorCode::Taken, message).with_term(named.first().unwrap_or(&"")))
}

async fn generate(
    call: &Call,
    staff: Staff<ADMIN>,
    (Path(StudyPath { id }), Body(wanted)): (Path<StudyPath>, Body<IdsWanted>),
) -> Result<Json<ExternalIds>> {
    staff.expect_study(call, &id).await?;
    let (study, prefix) = (running(call, &id).await?, wanted.prefix.unwrap_or_default());
    if !(1..=MAX_GENERATED).contains(&wanted.count) || prefix.chars().count() > 20 {
        return Err(Error::bad_request(
            "`count` must be from 1 to 1,000, and `prefix` can have at most 20 characters.",
        ));
    }
    let ids = (0..wanted.count).map(|_| format!("{prefix}{}", ExternalId::random(&mut OsRng)).parse());
    let ids: Vec<ExternalId> =
        ids.collect::<Result<_, _>>().map_err(|_| Error::bad_request("`prefix` has a control character."))?;
    match store::add(&call.db()?, &study.id, &Vec::from_iter(&ids), &entry(call, &staff, &id, "generate"), call.now)
        .await?
    {
        Added::All(_) => Ok(Json(ExternalIds { ids })),
        Added::Refused(_) => Err(Error::internal("a random external ID was taken")),
    }
}

async fn change(
    call: &Call,
    staff: Staff<ADMIN>,
    (Path(StudyPath { id }), Body(asked)): (Path<StudyPath>, Body<IdsChange>),
) -> Result<Json<IdsChanged>> {
    staff.expect_study(call, &id).await?;
    let entry = entry(call, &staff, &id, asked.action);
    Ok(Json(IdsChanged {
        changed: store::change(&call.db()?, &id, within_limit(&asked.ids)?, asked.action, &entry).await?,
    }))
}

fn within_limit(ids: &[ExternalId]) -> Result<&[ExternalId]> {
    Some(ids)
        .filter(|ids| ids.len() <= MAX_IDS_AT_ONCE)
        .ok_or_else(|| Error::bad_request("`ids` can list at most 5,000."))
}

/// An ID may be a patient's number, so the trail has none.
fn entry(call: &Call, staff: &Staff<ADMIN>, study: &StudyId, action: impl Serialize) -> Entry {
    Actor::new(call, staff)
        .for_study(study)
        .does(AuditAction::ChangeExternalIds)
        .target(study)
        .detail(json!({ "action": action }))
}
