//! Takes back what a participant gave. The rows go in one transaction, which also leaves an order and the sweeps of
//! R2 that it calls for. The job runner then logs the order in R2 and sweeps, however often it is interrupted.

mod journals;
mod participant;
mod recordings;
mod replay;
mod retention;
mod routes;
mod step;
mod store;
mod strays;
mod tombstones;
mod withdrawals;

use crate::{
    audit::Entry,
    http::{Call, Error, Result},
    jobs,
    platform::{Query, log},
};
pub use journals::sweep_audio;
use rand::rngs::OsRng;
pub use replay::replay_some;
pub use retention::forget_inactive;
pub use routes::routes;
use sayso_domain::{
    api::own_data::ErasureStarted,
    erasure::{Order, What},
    ids::{JobId, SpeakerId},
};
pub use step::{next, recording_of};
pub use store::job;
pub use strays::{count_strays, halting_strays, note_restore, remove_strays};
pub use tombstones::{erased_among, is_buried, tombstone};
pub use withdrawals::{after_merge, after_withdrawal};

/// `ids` are the participant's, the current one first. `entry` is for the audit trail, if staff do it.
pub async fn carry_out(call: &Call, ids: &[SpeakerId], what: What, entry: Option<Entry>) -> Result<ErasureStarted> {
    let tombstones = ids.iter().map(|id| tombstone(&call.env, id.as_str())).collect::<Result<_>>()?;
    let order = Order { id: JobId::random(&mut OsRng), at: call.now.timestamp_millis(), tombstones, what };
    let mut queries = Vec::from_iter(entry.as_ref().map(Entry::query));
    queries.extend(statements(&order, ids, order.tombstones.first()));
    let results = call
        .db()?
        .batch_all(queries)
        .await
        .map_err(|error| if error.to_string().contains(participant::OVERTAKEN) { Error::busy() } else { error })?;
    hasten(call);
    Ok(ErasureStarted { job: order.id, recordings: recordings::counted(&results)? })
}

/// The order is stored, so if the runner cannot be reached now, cron wakes it.
pub fn hasten(call: &Call) {
    let env = call.env.clone();
    call.in_background(async move { jobs::wake(&env).await.unwrap_or_else(|error| log::failure("erasure", &error)) });
}

/// `alias` takes the place of an erased participant's IDs in the audit trail.
fn statements(order: &Order, ids: &[SpeakerId], alias: Option<&SpeakerId>) -> Vec<Query> {
    if let What::Participant { accounts } = &order.what {
        return participant::statements(order, ids, accounts, alias);
    }
    let mut queries = vec![store::keep(order, ids.first())];
    let Some(speaker) = ids.first() else { return queries };
    let step = store::Step { speaker, id: &order.id, at: order.at };
    queries.extend(match &order.what {
        What::Participant { .. } => Vec::new(),
        What::Recordings {} => recordings::all(step),
        What::Takes { task } => recordings::takes(step, *task),
        What::Imported { ending } => recordings::imported(step, ending),
        What::Withdrawal { agreements } => withdrawals::again(step, agreements),
        What::Journals { journals } => journals::whole(step, journals),
        What::Entry { journal, entry } => journals::entry(step, journal, entry),
        What::Left { study } => withdrawals::left(step, study),
        What::JournalCopies {} => vec![step.query(&journals::wipe_copies("true"), "")],
    });
    queries
}
