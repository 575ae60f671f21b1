//! The Durable Object. It drains the ledger before every answer, so a count is never behind.

use super::{
    Tallies,
    recount::Recounted,
    store::{self, Cursor},
};
use crate::{
    http::{Error, Result},
    platform::{
        Db,
        objects::{self, ObjectDb},
    },
    tasks::revisions,
};
use futures_util::lock::Mutex;
use sayso_domain::{
    access::Scope,
    api::stored::Recount,
    counters::Changes,
    enrollment::Need,
    ids::{RevisionId, StudyId, TasksetId},
    recount,
};
use serde::{Deserialize, Serialize};
use std::cell::Cell;
use worker::{DurableObject, Env, Request, Response, State, durable_object};

/// Of the ledger, so that one question stays within the queries that an invocation may make.
const PAGES_AT_ONCE: usize = 20;

#[derive(Serialize, Deserialize)]
pub enum Question {
    CatchUp,
    Totals { scope: Scope },
    Tasks { taskset: TasksetId, current: Option<RevisionId> },
    Need { taskset: TasksetId, revision: RevisionId, depth: u32 },
    Activity { scope: Scope, bounds: Vec<i64> },
    Recount { rebuild: bool },
    ShortenLedger,
    Seen { study: StudyId, taskset: TasksetId },
}

#[durable_object]
pub struct Counters {
    state: State,
    env: Env,
    has_tables: Cell<bool>,
    /// Held while the ledger is summed up, since two at once would spoil each other.
    recounting: Mutex<()>,
}

impl DurableObject for Counters {
    fn new(state: State, env: Env) -> Self {
        Self { state, env, has_tables: Cell::new(false), recounting: Mutex::new(()) }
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
            Question::Seen { study, taskset } => {
                serde_json::to_string(&store::seen(&self.counts(), &study, &taskset)?)?
            }
            Question::ShortenLedger => serde_json::to_string(&self.shorten_ledger().await?)?,
            Question::Recount { rebuild } => serde_json::to_string(&self.recount(rebuild).await?)?,
        })
    }

    async fn shorten_ledger(&self) -> Result<()> {
        let (db, alone) = (Db::new(&self.env)?, self.recounting.try_lock());
        if alone.is_none() || !store::is_ledger_long(&db, store::cursor(&self.counts())?).await? {
            return Ok(());
        }
        store::replace_ledger(&db, store::all(&self.counts())?, store::cursor(&self.counts())?).await
    }

    /// None if it was disturbed.
    async fn recount(&self, rebuild: bool) -> Result<Option<Recount>> {
        let Some(_alone) = self.recounting.try_lock() else { return Ok(None) };
        let db = Db::new(&self.env)?;
        let mut actual = Recounted::from_rows(&db, rebuild).await?;
        self.drain().await?;
        let (cursor, kept) = (store::cursor(&self.counts())?, store::all(&self.counts())?);
        if !actual.catch_up(&db, cursor).await? {
            return Ok(None);
        }
        let found =
            Recount { wrong_participants: actual.wrong_participants, ..recount::compare(&kept, &actual.counts) };
        drop(kept);
        if rebuild {
            store::replace_ledger(&db, actual.counts, cursor).await?;
            // Another question may have moved the cursor past the sums meanwhile.
            store::clear(self.counts())?;
        }
        Ok(Some(found))
    }

    /// What it has folded is kept, also if it ends with `busy`.
    async fn drain(&self) -> Result<()> {
        let db = Db::new(&self.env)?;
        for _ in 0..PAGES_AT_ONCE {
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
        Err(Error::busy())
    }

    async fn tally(&self, taskset: &TasksetId, current: Option<&RevisionId>) -> Result<Tallies> {
        store::of_tasks(&self.counts(), taskset)?.tally(&self.env, current).await
    }
}
