//! The Durable Object. It drains the ledger before every answer, so a count is never behind.

use super::store;
use crate::{
    http::Result,
    platform::{
        Db,
        objects::{self, ObjectDb},
    },
    tasks::revisions,
};
use sayso_domain::{
    access::Scope,
    counters::{Changes, TaskCounts, per_position},
    enrollment::by_need,
    ids::{RevisionId, TasksetId},
    task::TaskId,
};
use serde::{Deserialize, Serialize};
use std::{cell::Cell, collections::HashMap, ops::Range};
use worker::{DurableObject, Env, Request, Response, State, durable_object};

#[derive(Serialize, Deserialize)]
pub struct Revision {
    pub taskset: TasksetId,
    pub id: RevisionId,
}

#[derive(Serialize, Deserialize)]
pub enum Question {
    CatchUp,
    Totals { scope: Scope },
    Tasks { scope: Scope, revision: Revision, positions: Range<u32> },
    Neediest { revision: Revision, depth: u32 },
}

#[durable_object]
pub struct Counters {
    state: State,
    env: Env,
    has_tables: Cell<bool>,
}

impl DurableObject for Counters {
    fn new(state: State, env: Env) -> Self {
        Self { state, env, has_tables: Cell::new(false) }
    }

    async fn fetch(&self, request: Request) -> worker::Result<Response> {
        objects::serve(request, async |question| self.answer(question).await).await
    }
}

impl Counters {
    fn counts(&self) -> ObjectDb {
        ObjectDb(self.state.storage())
    }

    async fn answer(&self, question: Question) -> Result<String> {
        if !self.has_tables.get() {
            store::create_tables(self.counts())?;
            self.has_tables.set(true);
        }
        self.drain().await?;
        Ok(match question {
            Question::CatchUp => serde_json::to_string(&())?,
            Question::Totals { scope } => serde_json::to_string(&store::totals(&self.counts(), &scope)?)?,
            Question::Tasks { scope, revision, positions } => {
                let counts = self.per_task(&scope, &revision).await?;
                serde_json::to_string(counts.get(positions.start as usize..positions.end as usize).unwrap_or_default())?
            }
            Question::Neediest { revision, depth } => {
                let mut order = by_need(&self.per_task(&Scope::Program, &revision).await?, &mut rand::thread_rng());
                order.truncate(depth as usize);
                serde_json::to_string(&order)?
            }
        })
    }

    async fn drain(&self) -> Result<()> {
        let db = Db::new(&self.env)?;
        loop {
            let (entries, more) = store::ledger_after(&db, store::cursor(&self.counts())?).await?;
            // Other requests ran while D1 answered, and may have folded some of these.
            let folded = store::cursor(&self.counts())?;
            if let Some(last) = entries.last().map(|row| row.number).filter(|&last| last > folded) {
                let mut changes = Changes::default();
                entries
                    .into_iter()
                    .filter(|row| row.number > folded)
                    .for_each(|row| changes.fold(row.study, row.entry));
                store::apply(self.counts(), &changes, last)?;
            }
            if !more {
                return Ok(());
            }
        }
    }

    /// By position. A task keeps its counts from earlier revisions, wherever it stood in them.
    async fn per_task(&self, scope: &Scope, revision: &Revision) -> Result<Vec<TaskCounts>> {
        let mut counts: HashMap<TaskId, TaskCounts> = store::recorded(&self.counts(), scope, &revision.taskset)?;
        for (earlier, runs) in store::assigned(&self.counts(), scope, &revision.taskset)? {
            let index = revisions::index(&self.env, &earlier).await?;
            for (id, times) in
                index.ids().iter().zip(per_position(index.ids().len(), runs)).filter(|(_, times)| *times != 0)
            {
                counts.entry(*id).or_default().assignments += times;
            }
        }
        let index = revisions::index(&self.env, &revision.id).await?;
        Ok(index.ids().iter().map(|id| counts.get(id).copied().unwrap_or_default()).collect())
    }
}
