//! The ledger of changes, and how it folds into the counts that many people contend for.

use crate::{
    Time,
    enrollment::Assignment,
    ids::{ConsentId, RevisionId, StudyId, TasksetId, VersionId},
    task::TaskId,
};
use serde::{Deserialize, Serialize};
use std::{collections::BTreeMap, ops::Range};
use utoipa::ToSchema;

/// One change. It names no participant, so erasing one need not alter the ledger.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Entry {
    Enrolled {},
    Agreed {
        consent: ConsentId,
        version: VersionId,
    },
    Withdrew {
        consent: ConsentId,
        version: VersionId,
    },
    /// `first` if the participant had nothing from the taskset before.
    Assigned {
        assignment: Assignment,
        first: bool,
    },
    /// `last` if the participant now has nothing from the taskset.
    Unassigned {
        assignment: Assignment,
        last: bool,
    },
    /// `first` if the participant had not recorded the task before.
    Recorded {
        taskset: TasksetId,
        task: TaskId,
        first: bool,
        quarter: i64,
        duration_ms: i64,
    },
    /// A take was deleted. `last` if the participant now has none of the task.
    Deleted {
        taskset: TasksetId,
        task: TaskId,
        last: bool,
        quarter: i64,
        duration_ms: i64,
    },
    /// Once for each participant and task.
    Skipped {
        taskset: TasksetId,
        task: TaskId,
    },
    /// Whoever skipped the task has been erased.
    Unskipped {
        taskset: TasksetId,
        task: TaskId,
    },
    /// A participant was erased.
    Erased {},
    /// A participant turned out to be a duplicate.
    Merged {},
    /// Two who were merged had both recorded the task.
    SameSpeaker {
        taskset: TasksetId,
        task: TaskId,
    },
    /// Two who were merged had both skipped the task.
    SameSkipper {
        taskset: TasksetId,
        task: TaskId,
    },
    /// What one of the entries above adds to a task's recordings and speakers, as one study sees them.
    Seen(StudyId, TasksetId, TaskId, i64, i64),
    /// From a recount, in place of all the entries before it.
    Sums(Vec<Sum>),
}

impl Entry {
    /// It moves or removes recordings, assignments or participants, so a recount that is under way may miss some.
    pub fn disturbs_recount(&self) -> bool {
        use Entry::*;
        !matches!(
            self,
            Enrolled {}
                | Agreed { .. }
                | Withdrew { .. }
                | Assigned { .. }
                | Recorded { .. }
                | Skipped { .. }
                | Seen(..)
        )
    }
}

/// One row of [`Changes`]: its key, then its amounts.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Sum {
    Total(String, Total, i64),
    /// Recordings, speakers and skips.
    Task(TasksetId, TaskId, i64, i64, i64),
    Assigned(TasksetId, RevisionId, u32, u32, i64),
    Activity(String, i64, i64, i64),
    Seen(StudyId, TasksetId, TaskId, i64, i64),
}

/// Quarters of an hour since 1970. In every time zone, days start on one.
pub fn quarter_of(instant: Time) -> i64 {
    instant.timestamp().div_euclid(15 * 60)
}

pub type Totals = BTreeMap<Total, i64>;

/// What is counted.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Total {
    Participants,
    RecordedMs,
    Recordings(TasksetId),
    Assignments(TasksetId),
    Assignees(TasksetId),
    Agreed(ConsentId, VersionId),
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
pub struct TaskCounts {
    /// Every stored take, also those that were redone.
    pub recordings: i64,
    /// People who have recorded it.
    pub speakers: i64,
    /// People who were given it.
    pub assignments: i64,
    /// People who have pressed Skip on it, whether or not they recorded it later.
    pub skips: i64,
}

/// What a stretch of the ledger adds to each count. Those of recordings are also by the studies that see them, as the
/// ledger has those: a JSON list, or nothing.
#[derive(Debug, Default, PartialEq)]
pub struct Changes {
    pub totals: BTreeMap<(String, Total), i64>,
    /// Their `assignments` stay 0.
    pub tasks: BTreeMap<(TasksetId, TaskId), TaskCounts>,
    /// By run of positions, so that giving someone 50,000 tasks changes one count.
    pub assigned: BTreeMap<(TasksetId, RevisionId, u32, u32), i64>,
    /// Recordings and their milliseconds, by [`quarter_of`].
    pub activity: BTreeMap<(String, i64), (i64, i64)>,
    /// A task's recordings and speakers, for each study.
    pub seen: BTreeMap<(StudyId, TasksetId, TaskId), (i64, i64)>,
}

impl Changes {
    pub fn fold(&mut self, seen_by: &str, entry: Entry) {
        match entry {
            Entry::Enrolled {} => self.add("", Total::Participants, 1),
            Entry::Merged {} | Entry::Erased {} => self.add("", Total::Participants, -1),
            Entry::Agreed { consent, version } => self.add("", Total::Agreed(consent, version), 1),
            Entry::Withdrew { consent, version } => self.add("", Total::Agreed(consent, version), -1),
            Entry::Assigned { assignment, first } => self.hand_out(assignment, first, 1),
            Entry::Unassigned { assignment, last } => self.hand_out(assignment, last, -1),
            Entry::Recorded { taskset, task, first, quarter, duration_ms } => {
                self.record(seen_by, (taskset, task), first, (quarter, duration_ms), 1)
            }
            Entry::Deleted { taskset, task, last, quarter, duration_ms } => {
                self.record(seen_by, (taskset, task), last, (quarter, duration_ms), -1)
            }
            Entry::Skipped { taskset, task } => self.tasks.entry((taskset, task)).or_default().skips += 1,
            Entry::SameSpeaker { taskset, task } => self.tasks.entry((taskset, task)).or_default().speakers -= 1,
            Entry::SameSkipper { taskset, task } | Entry::Unskipped { taskset, task } => {
                self.tasks.entry((taskset, task)).or_default().skips -= 1
            }
            Entry::Seen(study, taskset, task, recordings, speakers) => {
                self.add_sum(Sum::Seen(study, taskset, task, recordings, speakers))
            }
            Entry::Sums(sums) => sums.into_iter().for_each(|sum| self.add_sum(sum)),
        }
    }

    pub fn add_sum(&mut self, sum: Sum) {
        match sum {
            Sum::Total(seen_by, total, amount) => self.add(&seen_by, total, amount),
            Sum::Task(taskset, task, recordings, speakers, skips) => {
                let counts = self.tasks.entry((taskset, task)).or_default();
                counts.recordings += recordings;
                counts.speakers += speakers;
                counts.skips += skips;
            }
            Sum::Assigned(taskset, revision, first, beyond, times) => {
                *self.assigned.entry((taskset, revision, first, beyond)).or_default() += times
            }
            Sum::Activity(seen_by, quarter, recordings, milliseconds) => {
                let sums = self.activity.entry((seen_by, quarter)).or_default();
                *sums = (sums.0 + recordings, sums.1 + milliseconds);
            }
            Sum::Seen(study, taskset, task, recordings, speakers) => {
                let sums = self.seen.entry((study, taskset, task)).or_default();
                *sums = (sums.0 + recordings, sums.1 + speakers);
            }
        }
    }

    pub fn into_sums(self) -> impl Iterator<Item = Sum> {
        let totals = self.totals.into_iter().map(|((seen_by, total), amount)| Sum::Total(seen_by, total, amount));
        let tasks = self.tasks.into_iter().map(|((taskset, task), counts)| {
            Sum::Task(taskset, task, counts.recordings, counts.speakers, counts.skips)
        });
        let assigned = self
            .assigned
            .into_iter()
            .map(|((taskset, revision, first, beyond), times)| Sum::Assigned(taskset, revision, first, beyond, times));
        let activity =
            self.activity.into_iter().map(|((seen_by, quarter), sums)| Sum::Activity(seen_by, quarter, sums.0, sums.1));
        let seen =
            self.seen.into_iter().map(|((study, taskset, task), sums)| Sum::Seen(study, taskset, task, sums.0, sums.1));
        totals.chain(tasks).chain(assigned).chain(activity).chain(seen)
    }

    fn add(&mut self, seen_by: &str, total: Total, amount: i64) {
        *self.totals.entry((seen_by.to_owned(), total)).or_default() += amount;
    }

    fn record(
        &mut self,
        seen_by: &str,
        (taskset, task): (TasksetId, TaskId),
        is_only_one: bool,
        (quarter, duration_ms): (i64, i64),
        sign: i64,
    ) {
        self.add(seen_by, Total::Recordings(taskset.clone()), sign);
        self.add(seen_by, Total::RecordedMs, sign * duration_ms);
        let (recordings, milliseconds) = self.activity.entry((seen_by.to_owned(), quarter)).or_default();
        *recordings += sign;
        *milliseconds += sign * duration_ms;
        let counts = self.tasks.entry((taskset, task)).or_default();
        counts.recordings += sign;
        counts.speakers += sign * i64::from(is_only_one);
    }

    fn hand_out(&mut self, assignment: Assignment, is_only_one: bool, sign: i64) {
        let Assignment { taskset, revision, selection } = assignment;
        self.add("", Total::Assignments(taskset.clone()), sign * i64::from(selection.len()));
        self.add("", Total::Assignees(taskset.clone()), sign * i64::from(is_only_one));
        for run in selection.runs() {
            *self.assigned.entry((taskset.clone(), revision.clone(), run.start, run.end)).or_default() += sign;
        }
    }
}

/// How many tasks have been recorded by nobody; by 1 person; 2; 3 or 4; 5 to 9; 10 or more.
pub fn coverage(tasks: impl IntoIterator<Item = TaskCounts>) -> Vec<u32> {
    const BOUNDS: [i64; 5] = [1, 2, 3, 5, 10];
    let mut bands = vec![0; BOUNDS.len() + 1];
    tasks.into_iter().for_each(|task| bands[BOUNDS.partition_point(|&bound| bound <= task.speakers)] += 1);
    bands
}

/// How often each of a revision's `tasks` positions was handed out, from counted runs.
pub fn per_position(tasks: usize, runs: impl IntoIterator<Item = (Range<u32>, i64)>) -> Vec<i64> {
    let mut steps = vec![0; tasks + 1];
    for (run, times) in runs {
        steps[(run.start as usize).min(tasks)] += times;
        steps[(run.end as usize).min(tasks)] -= times;
    }
    let sums = steps[..tasks].iter().scan(0, |level, step| {
        *level += step;
        Some(*level)
    });
    sums.collect()
}
