//! The Durable Object. It drains the ledger before every answer, so a count is never behind.

use super::{
    Tallies,
    store::{self, Cursor},
};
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
    counters::Changes,
    enrollment::Need,
    ids::{RevisionId, TasksetId},
};
use serde::{Deserialize, Serialize};
use std::cell::Cell;
use worker::{DurableObject, Env, Request, Response, State, durable_object};

#[derive(Serialize, Deserialize)]
pub enum Question {
    CatchUp,
    Totals { scope: Scope },
    Tasks { taskset: TasksetId, current: Option<RevisionId> },
    Need { taskset: TasksetId, revision: RevisionId, depth: u32 },
    Activity { scope: Scope, bounds: Vec<i64> },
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
            Question::Tasks { taskset, current } => {
                serde_json::to_string(&self.tally(&taskset, current.as_ref()).await?)?
            }
            Question::Need { taskset, revision, depth } => {
                let tasks = revisions::index(&self.env, &revision).await?.ids().len();
                let counts = self.tally(&taskset, Some(&revision)).await?.by_position(tasks);
                serde_json::to_string(&Need::new(&counts, depth, &mut rand::thread_rng()))?
            }
            Question::Activity { scope, bounds } => {
                serde_json::to_string(&store::activity(&self.counts(), &scope, &bounds)?)?
            }
        })
    }

    async fn drain(&self) -> Result<()> {
        let db = Db::new(&self.env)?;
        loop {
            let asked = store::cursor(&self.counts())?;
            let page = store::ledger_after(&db, asked).await?;
            // Other requests ran while D1 answered, and may have folded some of these, or started again.
            let cursor = store::cursor(&self.counts())?;
            let Some((entries, more)) = page.filter(|_| cursor.number >= asked.number) else {
                // D1 has been put back to an earlier day, so everything is counted anew.
                if cursor == asked {
                    store::clear(self.counts())?;
                }
                continue;
            };
            let (folded, last) =
                (cursor.number, entries.last().map(|row| Cursor { number: row.number, mark: row.mark }));
            if let Some(last) = last.filter(|last| last.number > folded) {
                let mut changes = Changes::default();
                entries
                    .into_iter()
                    .filter(|row| row.number > folded)
                    .for_each(|row| changes.fold(&row.seen_by, row.entry));
                store::apply(self.counts(), &changes, last)?;
            }
            if !more {
                return Ok(());
            }
        }
    }

    async fn tally(&self, taskset: &TasksetId, current: Option<&RevisionId>) -> Result<Tallies> {
        store::of_tasks(&self.counts(), taskset)?.tally(&self.env, current).await
    }
}
