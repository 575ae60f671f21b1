//! Holds the counters, and each participant's totals, to what the rows give.

use crate::{
    client::{Client, code_of, persist},
    content::counted,
};
use anyhow::{Context, Result};
use sayso_domain::api::{
    ErrorCode,
    stored::{Difference, Recount, RecountRequest},
};

/// A deletion or a merge spoils the count that is under way.
const MOST_ROUNDS: usize = 10;

/// Gives how many are wrong when it is done.
pub fn check(client: &Client, rebuild: bool) -> Result<usize> {
    let wrong = report(&recount(client, rebuild)?);
    if rebuild {
        println!("Rebuilt the counters.");
        return check(client, false);
    }
    if wrong == 0 {
        println!("Counters: all agree with the rows.");
    } else {
        println!("  fix: Run `sayso verify --rebuild-counters`.");
    }
    Ok(wrong)
}

fn recount(client: &Client, rebuild: bool) -> Result<Recount> {
    let ask = || persist(|| client.ask("/stored/recount", RecountRequest { rebuild }));
    let is_spoiled = |outcome: &Result<_>| outcome.as_ref().is_err_and(|error| code_of(error) == Some(ErrorCode::Busy));
    (0..MOST_ROUNDS).map(|_| ask()).find(|outcome| !is_spoiled(outcome)).context(
        "The counters could not be checked, since people kept deleting or being merged. Try at a quieter time.",
    )?
}

fn report(recount: &Recount) -> usize {
    for Difference { count, kept, actual } in &recount.differences {
        println!("Fault: the count of {count} is {kept}, and the rows give {actual}");
    }
    let (wrong, participants) = (recount.wrong as usize, recount.wrong_participants as usize);
    if wrong > recount.differences.len() {
        println!("Fault: likewise {}", counted(wrong - recount.differences.len(), "other count"));
    }
    if participants > 0 {
        println!("Fault: the totals of {} differ from their recordings", counted(participants, "participant"));
    }
    wrong + participants
}
