//! Measures recordings in the background. An upload leaves a row that is due, and does not wait to tell the measurer.
//! The cron job makes up for a call that was lost, and a look at recordings that wait hastens it.

mod object;
mod step;
mod store;

use crate::{
    http::{Call, Result},
    platform,
    platform::{log, objects},
    recordings::RecordingRow,
};
use sayso_domain::Time;
use std::{cell::Cell, time::Duration};
use worker::Env;

/// So that in a busy program one step serves many takes.
const GATHER_FOR: Duration = Duration::from_secs(2);

pub async fn wake(env: &Env) -> Result<()> {
    wake_within(env, objects::AT_ONCE).await
}

async fn wake_within(env: &Env, delay: Duration) -> Result<()> {
    objects::ask(env, "MEASURER", "program", &delay).await
}

fn wake_in_background(call: &Call, delay: Duration) {
    let env = call.env.clone();
    call.in_background(async move {
        wake_within(&env, delay).await.unwrap_or_else(|error| log::failure("measure", &error))
    });
}

/// The alarm that one call sets also serves the takes of the next second.
pub fn announce_recording(call: &Call) {
    thread_local! {
        static QUIET_UNTIL: Cell<Time> = const { Cell::new(Time::MIN_UTC) };
    }
    let now = platform::now();
    if now >= QUIET_UNTIL.get() {
        QUIET_UNTIL.set(now + GATHER_FOR / 2);
        wake_in_background(call, GATHER_FOR);
    }
}

pub fn hasten(call: &Call) {
    wake_in_background(call, objects::AT_ONCE);
}

pub fn hasten_if_due(call: &Call, shown: &[RecordingRow]) {
    if shown.iter().any(|row| row.measure_at.is_some_and(|due| due <= call.now.timestamp_millis())) {
        hasten(call);
    }
}
