//! The ledger of changes, and how it folds into the counts that many people contend for.

use crate::{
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
    /// `first` if the participant had not recorded the task before.
    Recorded {
        taskset: TasksetId,
        task: TaskId,
        first: bool,
    },
}

impl Entry {
    pub fn of_enrollment(assignments: &[Assignment]) -> Vec<Self> {
        let assigned = assignments.iter().enumerate().map(|(at, assignment)| Self::Assigned {
            assignment: assignment.clone(),
            first: assignments[..at].iter().all(|earlier| earlier.taskset != assignment.taskset),
        });
        std::iter::once(Self::Enrolled {}).chain(assigned).collect()
    }
}

/// What is counted.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Total {
    Participants,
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
}

/// What a stretch of the ledger adds to each count, by the study that owns the count.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct Changes {
    pub totals: BTreeMap<(Option<StudyId>, Total), i64>,
    /// Recordings and speakers.
    pub recorded: BTreeMap<(Option<StudyId>, TasksetId, TaskId), (i64, i64)>,
    /// By run of positions, so that giving someone 50,000 tasks changes one count.
    pub assigned: BTreeMap<(Option<StudyId>, TasksetId, RevisionId, u32, u32), i64>,
}

impl Changes {
    pub fn fold(&mut self, study: Option<StudyId>, entry: Entry) {
        let mut add = |total: Total, amount: i64| *self.totals.entry((study.clone(), total)).or_default() += amount;
        match entry {
            Entry::Enrolled {} => add(Total::Participants, 1),
            Entry::Agreed { consent, version } => add(Total::Agreed(consent, version), 1),
            Entry::Withdrew { consent, version } => add(Total::Agreed(consent, version), -1),
            Entry::Assigned { assignment: Assignment { taskset, revision, selection }, first } => {
                add(Total::Assignments(taskset.clone()), selection.len().into());
                add(Total::Assignees(taskset.clone()), first.into());
                for run in selection.runs() {
                    let key = (study.clone(), taskset.clone(), revision.clone(), run.start, run.end);
                    *self.assigned.entry(key).or_default() += 1;
                }
            }
            Entry::Recorded { taskset, task, first } => {
                add(Total::Recordings(taskset.clone()), 1);
                let (recordings, speakers) = self.recorded.entry((study, taskset, task)).or_default();
                *recordings += 1;
                *speakers += i64::from(first);
            }
        }
    }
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
