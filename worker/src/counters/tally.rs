//! A taskset's counts, from rows by task and by run of positions.

use crate::{http::Result, tasks::revisions};
use sayso_domain::{
    counters::{TaskCounts, per_position},
    ids::RevisionId,
    revision::Index,
    task::TaskId,
};
use serde::{Deserialize, Serialize};
use std::collections::{BTreeMap, HashMap};
use worker::Env;

/// Positions with their counts, by revision. In the current one, a position that has no count is left out.
#[derive(Serialize, Deserialize)]
pub struct Tallies {
    pub current: Vec<(u32, TaskCounts)>,
    /// Tasks that the current revision lacks, each under one revision that had it.
    pub archived: Vec<(RevisionId, Vec<(u32, TaskCounts)>)>,
}

impl Tallies {
    pub fn by_position(&self, tasks: usize) -> Vec<TaskCounts> {
        let mut all = vec![TaskCounts::default(); tasks];
        self.current
            .iter()
            .filter(|(at, _)| (*at as usize) < tasks)
            .for_each(|&(at, counts)| all[at as usize] = counts);
        all
    }
}

/// A task may have several, which add up.
#[derive(Serialize, Deserialize)]
pub struct TaskRow {
    task: TaskId,
    recordings: i64,
    speakers: i64,
    skips: i64,
}

/// A run of positions, with how often it was handed out.
#[derive(Deserialize)]
pub struct RunRow {
    revision: RevisionId,
    first: u32,
    beyond: u32,
    times: i64,
}

pub struct Counted {
    pub tasks: Vec<TaskRow>,
    pub runs: Vec<RunRow>,
}

impl Counted {
    /// A task keeps its counts from earlier revisions, wherever it stood in them.
    pub async fn tally(self, env: &Env, current: Option<&RevisionId>) -> Result<Tallies> {
        let (mut counts, mut assigned) = (HashMap::<_, TaskCounts>::new(), BTreeMap::<_, Vec<_>>::new());
        for TaskRow { task, recordings, speakers, skips } in self.tasks {
            let counts = counts.entry(task).or_default();
            counts.recordings += recordings;
            counts.speakers += speakers;
            counts.skips += skips;
        }
        for RunRow { revision, first, beyond, times } in self.runs {
            assigned.entry(revision).or_default().push((first..beyond, times));
        }
        let mut handed_out = Vec::new();
        for (revision, runs) in assigned {
            let index = revisions::index(env, &revision).await?;
            for (id, times) in
                index.ids().iter().zip(per_position(index.ids().len(), runs)).filter(|(_, times)| *times != 0)
            {
                counts.entry(*id).or_default().assignments += times;
            }
            handed_out.push((revision, index));
        }
        let mut take =
            |index: &Index| index.ids().iter().zip(0..).filter_map(|(id, at)| Some((at, counts.remove(id)?))).collect();
        let current = match current {
            Some(revision) => take(&*revisions::index(env, revision).await?),
            None => Vec::new(),
        };
        Ok(Tallies {
            current,
            archived: handed_out.into_iter().map(|(revision, index)| (revision, take(&index))).collect(),
        })
    }
}
