//! Writes holdings to D1 in one batch. Its first statement gives a new version to each participant who is still as
//! they were read. Every later statement touches only those who have that version.

use super::Person;
use crate::{
    audit::{self, Entry},
    http::Result,
    platform::{self, Db, Query, in_parts, sql},
};
use rand::rngs::OsRng;
use sayso_domain::{
    holding::Shelf,
    ids::{SpeakerId, random_hex},
};
use serde::Serialize;

/// For [`Write::for_each`]: the rows, as `value`, of the participants `p` who were written.
pub const WRITTEN: &str = "json_each(?2) CROSS JOIN participants p ON p.speaker_id = value ->> 0 AND p.version = ?1";

/// Where the first statement can take more conditions.
const MORE: &str = "/* more */";

pub enum Guard {
    /// Whoever has changed is passed over.
    Each,
    /// If anyone has changed, nobody is written.
    All,
    /// As `Each`, and so is anyone for whom this job no longer waits.
    Job(i64),
}

pub struct Write {
    pub version: String,
    queries: Vec<Query>,
}

impl Write {
    pub fn changes(people: &[Person], shelf: &Shelf<'_>, guard: Guard) -> Result<Self> {
        const UNCHANGED: &str = "p.speaker_id = value ->> 0 AND p.version = value ->> 1 AND p.tasks_done = value ->> 2";
        let rows = people.iter().filter_map(|Person { speaker_id, holding, read }| {
            let (read, remaining, language) = (read.as_ref()?, holding.remaining(shelf), &holding.traits.language);
            Some((
                speaker_id,
                &read.version,
                read.tasks_done,
                holding.tasks_done(),
                remaining,
                language,
                read.traits != holding.traits,
            ))
        });
        let (version, now) = (random_hex::<8>(&mut OsRng), platform::now().timestamp_millis());
        let mut first = sql!(
            format!(
                "UPDATE participants AS p SET version = ?1, counted_for = ?3, tasks_done = value ->> 3,
                   remaining_tasks = value ->> 4, language = value ->> 5,
                   trait_changes = iif(value ->> 6, json_insert(trait_changes, '$[#]', CAST(?4 AS INTEGER)), trait_changes)
                 FROM json_each(?2) WHERE {UNCHANGED}"
            ),
            version,
            Vec::from_iter(rows),
            shelf.catalog.offer_mark(),
            now
        );
        let condition = match guard {
            Guard::Each => "true".to_owned(),
            Guard::All => format!(
                "(SELECT count(*) FROM json_each(?2) CROSS JOIN participants p ON {UNCHANGED}) = json_array_length(?2)"
            ),
            Guard::Job(job) => format!(
                "EXISTS (SELECT 1 FROM job_people WHERE job = {} AND speaker_id = p.speaker_id)",
                first.bind(&job)
            ),
        };
        first.push(&format!(" AND {condition} {MORE} RETURNING speaker_id AS value"));
        Self { version, queries: vec![first] }.with_holdings(people, shelf, now)
    }

    /// Passes over a speaker ID that is taken. `unless` is SQL that stops a row, with `?5` for `value`.
    pub fn creations(people: &[Person], shelf: &Shelf<'_>, unless: &str, value: impl Serialize) -> Result<Self> {
        let rows = people
            .iter()
            .map(|Person { speaker_id, holding, .. }| (speaker_id, &holding.traits.language, holding.remaining(shelf)));
        let (version, now) = (random_hex::<8>(&mut OsRng), platform::now().timestamp_millis());
        let first = sql!(
            format!(
                "INSERT INTO participants (speaker_id, language, remaining_tasks, version, counted_for, created_at)
                 SELECT value ->> 0, value ->> 1, value ->> 2, ?1, ?3, ?4 FROM json_each(?2) WHERE NOT ({unless}) {MORE} ORDER BY key
                 ON CONFLICT DO NOTHING RETURNING speaker_id AS value"
            ),
            version,
            Vec::from_iter(rows),
            shelf.catalog.offer_mark(),
            now,
            value
        );
        Self { version, queries: vec![first] }.with_holdings(people, shelf, now)
    }

    fn with_holdings(mut self, people: &[Person], shelf: &Shelf<'_>, now: i64) -> Result<Self> {
        self.write_tags(people)?;
        self.write_studies(people, shelf, now)?;
        let taken_back =
            || people.iter().flat_map(|person| person.holding.taken_back.iter().map(|back| (&person.speaker_id, back)));
        const INSERT: &str = "INSERT INTO assignments (speaker_id, study, taskset, language, revision, selection, created_at, removed_at)";
        self.for_each(
            &format!(
                "{INSERT} SELECT a.speaker_id, a.study, a.taskset, a.language, a.revision, value -> 2, a.created_at, value ->> 3
                 FROM {WRITTEN} CROSS JOIN assignments a ON a.number = value ->> 1"
            ),
            taken_back().map(|(speaker, back)| (speaker, back.number, &back.taken, now)),
        )?;
        self.for_each(
            &format!(
                "UPDATE assignments SET selection = kept FROM (SELECT value ->> 1 AS which, value -> 2 AS kept FROM {WRITTEN})
                 WHERE number = which"
            ),
            taken_back().filter(|(_, back)| !back.kept.is_empty()).map(|(speaker, back)| (speaker, back.number, &back.kept)),
        )?;
        self.for_each(
            &format!("DELETE FROM assignments WHERE number IN (SELECT value ->> 1 FROM {WRITTEN})"),
            taken_back().filter(|(_, back)| back.kept.is_empty()).map(|(speaker, back)| (speaker, back.number)),
        )?;

        let held = people.iter().flat_map(|person| person.holding.held.iter().map(|held| (&person.speaker_id, held)));
        self.for_each(
            &format!(
                "{INSERT} SELECT p.speaker_id, value ->> 1, value ->> '$[3].taskset', value ->> 2, value ->> '$[3].revision',
                   value -> '$[3].selection', value ->> 4, NULL FROM {WRITTEN} ORDER BY key"
            ),
            held.filter(|(_, held)| held.number.is_none()).map(|(speaker, held)| (speaker, &held.study, &held.language, &held.assignment, now)),
        )?;
        self.for_each(
            &format!("INSERT INTO ledger (entry) SELECT value -> 1 FROM {WRITTEN} ORDER BY key"),
            people.iter().flat_map(|person| person.holding.entries.iter().map(|entry| (&person.speaker_id, entry))),
        )?;
        Ok(self)
    }

    /// Nobody is written unless `test` holds. In it, `{}` stands for `value`.
    pub fn only_if(&mut self, test: &str, value: &impl Serialize) {
        if let Some(first) = self.queries.first_mut() {
            let test = test.replace("{}", &first.bind(value));
            first.text = first.text.replace(MORE, &format!("AND {test} {MORE}")).into();
        }
    }

    /// Adds a statement that reads from [`WRITTEN`]. Each row is a tuple that starts with a speaker ID.
    pub fn for_each(&mut self, statement: &str, rows: impl IntoIterator<Item = impl Serialize>) -> Result<()> {
        self.queries.extend(in_parts(|| sql!(statement.to_owned(), self.version), rows)?);
        Ok(())
    }

    /// Each entry joins the audit trail if its participant is written.
    pub fn audit<'a>(&mut self, entries: impl IntoIterator<Item = (&'a SpeakerId, Entry)>) -> Result<()> {
        self.for_each(&format!("{} FROM {WRITTEN} ORDER BY key", audit::insert_from("value -> 1")), entries)
    }

    /// These run whether or not anyone was written, so each brings its own condition.
    pub fn then(mut self, queries: impl IntoIterator<Item = Query>) -> Self {
        self.queries.extend(queries);
        self
    }

    pub fn into_queries(self) -> Vec<Query> {
        self.queries
    }

    /// Gives those who were written.
    pub async fn commit(self, db: &Db) -> Result<Vec<SpeakerId>> {
        db.batch_all(self.queries).await?.first().map_or(Ok(Vec::new()), |first| first.values())
    }
}
