//! Staff mark one participant as a duplicate of another.

use super::merge_store as store;
use crate::{
    auth::Admin,
    consents::History,
    holdings::{self, Guard, TRIES, Write},
    http::{Api, Body, Call, Error, Json, Params, Path, Result},
};
use sayso_domain::{
    api::{
        participant_file::{MergeEffect, MergeTarget},
        participants::Speaker,
    },
    ids::SpeakerId,
    merge::{absorb, conflicts},
};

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
    _: Admin,
    (Path(path), Params(target)): (Path<Speaker>, Params<MergeTarget>),
) -> Result<Json<MergeEffect>> {
    Ok(Json(plan(call, &path.speaker_id, &target.into).await?.0))
}

async fn merge(
    call: &Call,
    _: Admin,
    (Path(path), Body(target)): (Path<Speaker>, Body<MergeTarget>),
) -> Result<Json<MergeEffect>> {
    for _ in 0..TRIES {
        let (effect, write) = plan(call, &path.speaker_id, &target.into).await?;
        if store::merge(&call.db()?, write, &path.speaker_id, &target.into, call.now).await? {
            return Ok(Json(effect));
        }
    }
    Err(Error::busy())
}

async fn plan(call: &Call, duplicate: &SpeakerId, into: &SpeakerId) -> Result<(MergeEffect, Write)> {
    if duplicate == into {
        return Err(Error::bad_request("A participant cannot be a duplicate of themselves."));
    }
    let (db, catalog) = (call.db()?, call.catalog().await?);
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
    let effect = MergeEffect {
        into: into.clone(),
        recordings,
        remaining_tasks: staying.holding.remaining(&shelf),
        tags,
        language: traits.language.clone(),
        suspended,
        conflicts: conflicts(one.standing().agreements, other.standing().agreements),
    };
    Ok((effect, Write::changes(&people, &shelf, Guard::All)?))
}
