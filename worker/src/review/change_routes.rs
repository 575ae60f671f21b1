//! A reviewer changes a review, and reads how it came to be.

use super::change_store as store;
use crate::{
    audit::{Actor, Entry},
    auth::{Staff, role::REVIEWER},
    holdings,
    http::{Api, Body, Call, Error, Json, Params, Path, Result, parse_cursor},
    recordings,
    recordings::RecordingRow,
};
use sayso_domain::{
    api::{
        ErrorCode, Page, Paging,
        audit::{AuditAction, HIDDEN},
        recordings::{Recording, RecordingPath},
        review::{ReviewChange, ReviewStep},
    },
    holding::Held,
    ids::{RecordingId, StudyId},
    review::{Review, ReviewState},
};
use serde_json::{Value, json};

pub fn routes(api: &mut Api) {
    api.add("PATCH /recordings/{id}/review", "Changes a recording's review, unless someone else just has", change);
    api.add("GET /recordings/{id}/reviews", "Lists each change to a recording's review, the last first", history);
}

async fn find(call: &Call, staff: &Staff<REVIEWER>, id: &RecordingId) -> Result<RecordingRow> {
    let row = recordings::find(&call.db()?, &staff.scope, id).await?.ok_or_else(|| Error::not_found("recording"))?;
    if row.is_excluded() { Err(Error::withdrawn()) } else { Ok(row) }
}

async fn change(
    call: &Call,
    staff: Staff<REVIEWER>,
    (Path(path), Body(asked)): (Path<RecordingPath>, Body<ReviewChange>),
) -> Result<Json<Review>> {
    let overtaken = || Error::new(ErrorCode::ReviewChanged, "Someone has changed this review since you opened it.");
    let row = find(call, &staff, &path.id).await?;
    let (stays_personal, owners) = (row.stays_personal == Some(1), row.owners.clone());
    let recording = Recording::from(row);
    let old = &recording.review;
    if asked.version != old.version {
        return Err(overtaken());
    }
    let new = old.changed(&asked, &call.catalog().await?.scales)?;
    if &new == old {
        return Ok(Json(new));
    }
    let is_redo = |review: &Review| review.state == ReviewState::Redo;
    let reopens = (is_redo(old) != is_redo(&new)).then_some(is_redo(&new));
    if reopens == Some(true) {
        expect_redoable(call, &recording, &owners).await?;
    }
    if !recording.can_redo && stays_personal && !new.personal {
        return Err(Error::new(
            ErrorCode::Forbidden,
            "The program has marked this as personal, and only it can undo that.",
        ));
    }
    let actor = Actor::new(call, &staff);
    let entry = audited(actor.does(AuditAction::Review).about(&recording.speaker_id).target(&path.id), old, &new);
    if !recording.can_redo {
        let is_kept = store::change_own(&call.db()?, &staff.scope, &path.id, &new, (&actor, &entry)).await?;
        return is_kept.then_some(Json(new)).ok_or_else(overtaken);
    }
    if !store::change(&call.db()?, &path.id, &new, reopens, (&actor, &entry)).await? {
        return Err(overtaken());
    }
    if reopens.is_some() {
        holdings::recount(&call.env, &recording.speaker_id).await?;
    }
    Ok(Json(new))
}

async fn expect_redoable(call: &Call, recording: &Recording, owners: &[StudyId]) -> Result<()> {
    let catalog = call.catalog().await?;
    let (person, shelf) = holdings::load_one(&call.env, &catalog, &recording.speaker_id).await?;
    let is_for_it = |held: &Held| {
        held.study.as_ref().map_or(owners.is_empty(), |study| owners.is_empty() || owners.contains(study))
    };
    let is_held = person
        .holding
        .places(&shelf)
        .any(|(held, place)| place.task == recording.task && place.is_offered && is_for_it(held));
    let why_not = if !recording.can_redo {
        "Only staff of the whole program can ask for this task again. Reject it instead."
    } else if recording.superseded {
        "The speaker has already recorded this task again."
    } else if !is_held {
        "The speaker does not have this task any more, so they cannot be asked for it. Reject it instead."
    } else {
        return Ok(());
    };
    Err(Error::new(ErrorCode::CannotRedo, why_not))
}

/// The words stay out of the trail, which outlasts the recording.
fn audited(mut entry: Entry, old: &Review, new: &Review) -> Entry {
    let values = |Review { state, reason, personal, ratings, .. }: &Review| json!({ "state": state, "reason": reason, "personal": personal, "ratings": ratings });
    for (key, old, new) in [("note", &old.note, &new.note), ("transcript", &old.transcript, &new.transcript)] {
        let hidden = |text: &Option<String>| Value::from(text.as_ref().map(|_| HIDDEN));
        if old != new {
            entry = entry.replacing(key, Some(&hidden(old)), Some(&hidden(new)));
        }
    }
    entry.changing(&values(old), &values(new))
}

async fn history(
    call: &Call,
    staff: Staff<REVIEWER>,
    (Path(path), Params(paging)): (Path<RecordingPath>, Params<Paging>),
) -> Result<Page<ReviewStep>> {
    let row = find(call, &staff, &path.id).await?;
    let steps = store::history(&call.db()?, &row, parse_cursor(&paging)?, paging.to_fetch()).await?;
    Ok(paging.page(steps.into_iter().map(|step| (step.review.version, step))))
}
