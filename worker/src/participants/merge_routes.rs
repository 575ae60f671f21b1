//! Staff mark one participant as a duplicate of another.

use super::merge_store::{self as store, Merge};
use crate::{
    audit::Actor,
    auth::{Admin, WholeProgram},
    consents::History,
    holdings::{self, Guard, TRIES, Write},
    http::{Api, Body, Call, Error, Json, Params, Path, Result},
};
use sayso_domain::{
    api::{
        ErrorCode,
        audit::AuditAction,
        participant_file::{MergeEffect, MergeTarget, NewMerge},
        participants::Speaker,
    },
    consent::Standing,
    ids::SpeakerId,
    merge::{absorb, conflicts, overtaken},
};
use serde_json::json;

pub fn routes(api: &mut Api) {
    api.add(
        "GET /participants/{speaker_id}/merge",
        "Says what merging a duplicate into another participant would do",
        preview,
    );
    api.add("POST /participants/{speaker_id}/merge", "Merges a duplicate into another participant, for good", merge);
}

async fn preview(
    call: &Call,
    WholeProgram(staff): Admin,
    (Path(path), Params(target)): (Path<Speaker>, Params<MergeTarget>),
) -> Result<Json<MergeEffect>> {
    Ok(Json(plan(call, &Actor::new(call, &staff), &path.speaker_id, &target.into).await?.0))
}

async fn merge(
    call: &Call,
    WholeProgram(staff): Admin,
    (Path(path), Body(asked)): (Path<Speaker>, Body<NewMerge>),
) -> Result<Json<MergeEffect>> {
    for _ in 0..TRIES {
        let (effect, merge) = plan(call, &Actor::new(call, &staff), &path.speaker_id, &asked.into).await?;
        if asked.conflicts.as_ref().is_some_and(|shown| shown != &effect.conflicts) {
            return Err(Error::new(
                ErrorCode::PreviewOutdated,
                "One of them has answered a consent since the preview.",
            ));
        }
        if store::merge(&call.db()?, merge, call.now).await? {
            return Ok(Json(effect));
        }
    }
    Err(Error::busy())
}

async fn plan(call: &Call, actor: &Actor, duplicate: &SpeakerId, into: &SpeakerId) -> Result<(MergeEffect, Merge)> {
    let (db, catalog) = (call.db()?, call.catalog().await?);
    let (duplicate, into) = (&store::spelling(&db, duplicate).await?, &store::spelling(&db, into).await?);
    if duplicate == into {
        return Err(Error::bad_request("A participant cannot be a duplicate of themselves."));
    }
    let mut people = holdings::load(&db, &[duplicate, into]).await?;
    let shelf = holdings::shelf(&call.env, &catalog, &people, &[]).await?;
    let [going, staying] = people.as_mut_slice() else {
        let missing = if people.iter().any(|person| &person.speaker_id == into) { duplicate } else { into };
        return Err(Error::not_found(&format!("participant as {missing}, or that ID has been retired by a merge")));
    };
    let tags = absorb(&mut staying.holding, &mut going.holding, &shelf);
    let traits = &staying.holding.traits;
    let (one, other) = (History::of(call, duplicate, traits).await?, History::of(call, into, traits).await?);
    let (recordings, suspended) = store::facts(&db, duplicate, into).await?;
    let (one, other) = (one.standing(), other.standing());
    let effect = MergeEffect {
        into: into.clone(),
        recordings,
        remaining_tasks: staying.holding.remaining(&shelf),
        tags,
        language: traits.language.clone(),
        suspended,
        conflicts: conflicts(one.agreements, other.agreements),
        consents_due: Standing { agreements: &[one.agreements, other.agreements].concat(), ..other }.due(),
    };
    let overtaken = overtaken(one.agreements, other.agreements).map(|yes| yes.number).collect();
    let retired = going.audited(actor.does(AuditAction::Merge).target(into), &shelf);
    let retired = retired.changing(&json!({ "merged_into": null }), &json!({ "merged_into": into }));
    let (was, gained) = (
        store::facts(&db, into, into).await?,
        staying.audited(actor.does(AuditAction::Merge).target(duplicate), &shelf),
    );
    let standing = |(recordings, suspended): (u32, bool)| json!({ "recordings": recordings, "suspended": suspended });
    let gained = gained.changing(&standing(was), &standing((was.0 + recordings, suspended)));
    let mut write = Write::changes(&people, &shelf, Guard::All)?;
    write.audit([(duplicate, retired), (into, gained)])?;
    Ok((effect, Merge { duplicate: duplicate.clone(), into: into.clone(), write, overtaken, moves_address: true }))
}
