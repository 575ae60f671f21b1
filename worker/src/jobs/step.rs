//! One step of a job, and of its preview.

use super::store::{self, Waiting};
use crate::{
    audit::Actor,
    backup, catalog, erasure,
    holdings::{self, Guard, Person, Write},
    http::Result,
    platform::{self, Db, log},
};
use rand::thread_rng;
use sayso_domain::{
    api::{
        ErrorCode,
        audit::AuditAction,
        jobs::{Action, JobEffect},
    },
    bulk::{Plan, Reach, source},
    catalog::Catalog,
    enrollment::Needs,
    holding::Shelf,
};
use worker::Env;

/// Steps in a row.
const MAX_FAILURES: u32 = 10;

pub enum Progress {
    NothingLeft,
    MoreMayFollow,
    Failed,
}

/// Erasures come first and are never given up, but one that keeps failing does not hold up the rest.
pub async fn next(env: &Env) -> Result<Progress> {
    if backup::is_restoring(&Db::new(env)?).await? {
        return Ok(Progress::NothingLeft);
    }
    let erased = match erasure::next(env).await {
        Ok(false) => erasure::replay_some(env).await,
        outcome => outcome,
    };
    match erased {
        Ok(true) => Ok(Progress::MoreMayFollow),
        Ok(false) => next_job(env).await,
        Err(error) => {
            log::failure("erasure", &error);
            next_job(env).await.map(|_| Progress::Failed)
        }
    }
}

/// Jobs run one at a time, oldest first, so that "unassign, then assign" means what it says.
async fn next_job(env: &Env) -> Result<Progress> {
    let db = Db::new(env)?;
    let Some(job) = store::oldest_waiting(&db).await? else {
        return Ok(if holdings::recount_some(env).await? { Progress::MoreMayFollow } else { Progress::NothingLeft });
    };
    match advance(env, &db, &job).await {
        Ok(()) => {}
        // A deploy has taken away what the job was to give out.
        Err(error) if !matches!(error.code(), ErrorCode::Internal | ErrorCode::Busy) => {
            store::fail(&db, job.number, &error.to_string()).await?
        }
        Err(error) => {
            log::failure("job", &error);
            if store::count_failure(&db, job.number).await? < MAX_FAILURES {
                return Ok(Progress::Failed);
            }
            store::fail(&db, job.number, "The server failed again and again. Its log has the cause.").await?;
        }
    }
    Ok(Progress::MoreMayFollow)
}

async fn advance(env: &Env, db: &Db, job: &Waiting) -> Result<()> {
    let catalog = catalog::load(env).await?;
    let mut people = holdings::load(db, &holdings::one_step(&job.people)).await?;
    let (effects, shelf) = apply(env, &catalog, (&job.action, &job.reach), &mut people, false).await?;
    let mut write = Write::changes(&people, &shelf, Guard::Job(job.number))?;
    let at = platform::now().timestamp_millis();
    let actor =
        Actor { staff_id: job.staff_id.clone(), token_id: job.token_id.clone(), request_id: None, studies: None, at };
    let actor = actor.within(&job.reach.scope);
    let entry = || actor.does(AuditAction::ChangeParticipant).target(&job.id);
    let entries = people.iter().map(|person| (&person.speaker_id, person.audited(entry(), &shelf)));
    write.audit(entries.filter(|(_, entry)| entry.has_changes()))?;
    store::advance(db, job.number, write, &people, &effects).await
}

/// Changes the holdings in memory, and gives the effect on each. With nobody, it only checks the action.
pub async fn apply<'a>(
    env: &Env,
    catalog: &'a Catalog,
    (action, reach): (&'a Action, &Reach),
    people: &mut [Person],
    is_preview: bool,
) -> Result<(Vec<JobEffect>, Shelf<'a>)> {
    let shelf = holdings::shelf(env, catalog, people, source(action, catalog)?.as_slice()).await?;
    let plan = Plan::new(action, &shelf)?;
    let gifts = Vec::from_iter(people.iter().flat_map(|person| plan.gifts(reach, catalog, &person.holding.traits)));
    let mut needs = if is_preview { Needs::new() } else { holdings::prepare(env, &gifts, people).await? };
    let (rng, now) = (&mut thread_rng(), platform::now());
    let effects = people
        .iter_mut()
        .map(|person| plan.apply(reach, &mut person.holding, &shelf, (&mut needs, rng), now))
        .collect();
    Ok((effects, shelf))
}
