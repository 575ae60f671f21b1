//! Whether a take may be stored, and under which assignment.

use super::upload_store::{Admitted, Context};
use crate::{
    http::{Call, Error, Result},
    tasks::{self, AssignmentRow, revisions},
};
use sayso_domain::{
    api::{ErrorCode, recordings::TakeQuery},
    catalog::{Catalog, Traits},
    consent::covers,
    ids::StudyId,
    sitting::{self, Period},
    task::TaskId,
};

pub async fn admit(call: &Call, traits: &Traits, query: &TakeQuery, context: Context) -> Result<Admitted> {
    let Context { speaker, sitting, assignments, .. } = context;
    if speaker.has_deleted {
        return Err(Error::deleted());
    }
    let sitting = sitting.ok_or_else(|| Error::not_found("sitting of yours"))?;
    let spoken = sitting::spoken(sitting.opened_at, query.offset_ms, call.now);
    if sitting.cut_off_at.is_some_and(|cut_off| spoken.at < cut_off) {
        return Err(Error::deleted());
    }
    if !sitting.consent_stands {
        return Err(withdrawn());
    }
    if speaker.suspended_at.is_some() {
        return Err(suspended());
    }
    let traced = tasks::trace(&call.env, assignments, query.task).await?;
    let (task, mut having) =
        traced.ok_or_else(|| Error::new(ErrorCode::TaskNotAssigned, "This task was not given to you."))?;

    // A task that came with a new tag or language may need a consent that the sitting's check never asked about.
    let catalog = call.catalog().await?;
    let was_held = |at| having.iter().any(|row| row.speaker_id == sitting.speaker_id && row.created_at < at);
    if !sitting.outdated_at.is_none_or(was_held) && !covers(&sitting.consents, &catalog, traits, call.now) {
        let message = "This task came with a change of tags, studies or language, and needs a new sitting.";
        return Err(Error::new(ErrorCode::ConsentDue, message));
    }
    let period = |row: &AssignmentRow| Period {
        study: row.study.clone(),
        from: row.created_at.timestamp_millis(),
        until: row.removed_at,
    };
    let holders = Vec::from_iter(having.iter().map(period));
    let is_asked = |study: &StudyId| {
        let is_member = speaker.memberships.iter().any(|own| own.study.as_ref() == Some(study) && own.until.is_none());
        is_member && catalog.hears(study, &traits.language)
    };
    let Some(stamp) = sitting::stamp(&sitting.studies, &speaker.memberships, &holders, spoken.at) else {
        return Err(if having.iter().filter_map(|row| row.study.as_ref()).any(is_asked) {
            Error::new(ErrorCode::ConsentDue, "This task came with joining a study, and needs a new sitting.")
        } else {
            Error::new(ErrorCode::TaskNotAssigned, "This task is of a study that you have left, or that has ended.")
        });
    };
    if stamp.is_refused(&sitting.withdrawn, spoken.at) {
        return Err(withdrawn());
    }
    let is_shared = having.iter().any(|row| row.study != having[0].study);
    let assignment = having.swap_remove(0);
    let is_its_alone = |only: &&StudyId| {
        stamp.owners.len() == 1
            && catalog.taskset(&assignment.taskset).is_some_and(|taskset| taskset.studies == [(*only).clone()])
    };
    Ok(Admitted {
        is_offered: assignment.study.as_ref().is_none_or(is_asked)
            && is_offered(call, &catalog, &assignment, task.id).await?,
        offer_mark: if is_shared { String::new() } else { catalog.offer_mark() },
        study: stamp.owners.first().filter(is_its_alone).cloned(),
        stamp,
        withdrawals: sitting.withdrawn.len(),
        spoken,
        is_sitting_outdated: sitting.outdated_at.is_some(),
        speaker,
        task,
        assignment,
    })
}

async fn is_offered(call: &Call, catalog: &Catalog, assignment: &AssignmentRow, task: TaskId) -> Result<bool> {
    let current = catalog.offered().find(|taskset| taskset.id == assignment.taskset && assignment.removed_at.is_none());
    let Some(current) = current else { return Ok(false) };
    Ok(current.revision == assignment.revision
        || revisions::index(&call.env, &current.revision).await?.position(task).is_some())
}

fn withdrawn() -> Error {
    Error::new(ErrorCode::ConsentWithdrawn, "The consent under which this sitting was opened has been withdrawn.")
}

pub fn suspended() -> Error {
    Error::new(ErrorCode::Suspended, "This participant is suspended, and cannot record until staff restore them.")
}
