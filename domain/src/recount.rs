//! Compares the counts that are kept with those that the rows give.

use crate::{
    Time,
    api::stored::{Difference, Recount},
    counters::{Changes, Total, per_position},
};
use std::{collections::BTreeMap, fmt::Arguments};

const MOST_SHOWN: usize = 20;

pub fn compare(kept: &Changes, actual: &Changes) -> Recount {
    let mut found = Recount { wrong: 0, differences: Vec::new(), wrong_participants: 0 };
    let mut check = |count: Arguments<'_>, kept: i64, actual: i64| {
        found.wrong += u32::from(kept != actual);
        if kept != actual && found.differences.len() < MOST_SHOWN {
            found.differences.push(Difference { count: count.to_string(), kept, actual });
        }
    };
    for ((seen_by, total), kept, actual) in pairs(&kept.totals, &actual.totals) {
        check(format_args!("{}{}", name(total), seen(seen_by)), kept, actual);
    }
    for ((taskset, task), kept, actual) in pairs(&kept.tasks, &actual.tasks) {
        check(format_args!("recordings of task {task} of {taskset}"), kept.recordings, actual.recordings);
        check(format_args!("speakers of task {task} of {taskset}"), kept.speakers, actual.speakers);
        check(format_args!("skips of task {task} of {taskset}"), kept.skips, actual.skips);
    }
    for ((study, taskset, task), kept, actual) in pairs(&kept.seen, &actual.seen) {
        check(format_args!("recordings of task {task} of {taskset}, seen by {study}"), kept.0, actual.0);
        check(format_args!("speakers of task {task} of {taskset}, seen by {study}"), kept.1, actual.1);
    }
    for ((seen_by, quarter), kept, actual) in pairs(&kept.activity, &actual.activity) {
        let (start, seen) = (Time::from_timestamp(quarter.saturating_mul(900), 0).unwrap_or_default(), seen(seen_by));
        check(format_args!("recordings in the 15 minutes from {start:?}{seen}"), kept.0, actual.0);
        check(format_args!("milliseconds recorded in the 15 minutes from {start:?}{seen}"), kept.1, actual.1);
    }
    // Taking some tasks back cuts a run in two in the rows, and not in the counts. So positions are compared.
    let mut lengths = BTreeMap::new();
    for (taskset, revision, _, beyond) in kept.assigned.keys().chain(actual.assigned.keys()) {
        let length = lengths.entry((taskset, revision)).or_insert(0);
        *length = *beyond.max(length);
    }
    for ((taskset, revision), length) in lengths {
        let [kept, actual] = [kept, actual].map(|counts| {
            let own = counts.assigned.iter().filter(|((set, of, ..), _)| (set, of) == (taskset, revision));
            per_position(length as usize, own.map(|(&(_, _, first, beyond), &times)| (first..beyond, times)))
        });
        for (at, (kept, actual)) in (1..).zip(kept.into_iter().zip(actual)) {
            check(format_args!("assignments of task number {at} in revision {revision} of {taskset}"), kept, actual);
        }
    }
    found
}

/// A count that is missing is 0.
fn pairs<'a, K: Ord, V: Copy + Default>(
    kept: &'a BTreeMap<K, V>,
    actual: &'a BTreeMap<K, V>,
) -> impl Iterator<Item = (&'a K, V, V)> {
    let keys = kept.keys().chain(actual.keys().filter(|key| !kept.contains_key(key)));
    keys.map(|key| (key, kept.get(key).copied().unwrap_or_default(), actual.get(key).copied().unwrap_or_default()))
}

fn name(total: &Total) -> String {
    match total {
        Total::Participants => "participants".to_owned(),
        Total::RecordedMs => "milliseconds recorded".to_owned(),
        Total::Recordings(taskset) => format!("recordings of {taskset}"),
        Total::Assignments(taskset) => format!("tasks handed out from {taskset}"),
        Total::Assignees(taskset) => format!("participants with tasks of {taskset}"),
        Total::Agreed(consent, version) => format!("agreements to {consent}/{version}"),
    }
}

fn seen(studies: &str) -> String {
    if studies.is_empty() { String::new() } else { format!(", seen by {studies}") }
}
