//! Reads holdings from D1, many at a time.

use crate::{
    audit::Entry,
    http::Result,
    platform::{Db, column, sql},
};
use sayso_domain::{
    access::Scope,
    catalog::Traits,
    holding::{Held, Holding, Shelf, Takes},
    ids::SpeakerId,
    sorting::{distinct, gather},
};
use serde::Deserialize;
use serde_json::json;
use std::collections::BTreeMap;

/// What one step takes on, so that it stays within an isolate's memory and D1's patience.
pub const STEP_PEOPLE: usize = 200;
const STEP_TASKS: u32 = 400_000;

/// The [`Traits`] of the participant `p`, as JSON.
pub const TRAITS: &str = "json_object('language', p.language,
    'tags', json((SELECT json_group_array(tag) FROM tags WHERE speaker_id = p.speaker_id AND study IS NULL)),
    'studies', json((SELECT json_group_array(study) FROM memberships WHERE speaker_id = p.speaker_id AND left_at IS NULL)),
    'study_tags', json((SELECT json_group_array(json_object('study', study, 'tag', tag)) FROM tags
      WHERE speaker_id = p.speaker_id AND study NOTNULL)))";

pub struct Person {
    pub speaker_id: SpeakerId,
    pub holding: Holding,
    /// None for someone who is not stored yet.
    pub(super) read: Option<AsRead>,
}

pub(super) struct AsRead {
    pub version: String,
    pub tasks_done: u32,
    pub remaining_tasks: u32,
    pub traits: Traits,
    pub has_shares: bool,
    /// Kept only for someone in a study.
    as_member: Option<Holding>,
}

impl Person {
    pub fn newcomer(speaker_id: SpeakerId, traits: Traits) -> Self {
        Self { speaker_id, holding: Holding::newcomer(traits), read: None }
    }

    /// Adds what has changed since they were read, or all of a newcomer, as far as the entry's readers may see.
    pub fn audited(&self, entry: Entry, shelf: &Shelf<'_>) -> Entry {
        let scope = entry.scope();
        let values = |traits: &Traits, remaining_tasks: Option<u32>| {
            let seen = traits.seen_by(&scope);
            let studies = distinct(&seen.studies);
            json!({ "language": seen.language, "tags": seen.all_tags(), "studies": studies, "remaining_tasks": remaining_tasks })
        };
        // A count that is merely brought up to date is nobody's doing.
        let Holding { traits, held, taken_back, .. } = &self.holding;
        let has_other_tasks = self.read.as_ref().is_none_or(|read| read.traits.studies != traits.studies)
            || !taken_back.is_empty()
            || held.iter().any(|held| held.number.is_none());
        let remained = |read: &AsRead| match &read.as_member {
            _ if scope == Scope::Program => read.remaining_tasks,
            Some(holding) => holding.remaining_for(shelf, &scope),
            None => 0,
        };
        let old = self.read.as_ref().map(|read| values(&read.traits, has_other_tasks.then(|| remained(read))));
        let new = values(traits, has_other_tasks.then(|| self.holding.remaining_for(shelf, &scope)));
        entry.about(&self.speaker_id).changing(&old.unwrap_or_default(), &new)
    }

    pub(super) fn size(&self) -> u32 {
        self.holding.held.iter().map(|held| held.assignment.selection.len()).sum::<u32>() + self.holding.tasks_done()
    }
}

/// A participant, with how many tasks they have.
#[derive(Deserialize)]
pub struct Weighed {
    pub number: i64,
    pub speaker_id: SpeakerId,
    pub tasks: u32,
}

impl Weighed {
    pub const COLUMNS: &str = "p.number, p.speaker_id, p.remaining_tasks + p.tasks_done AS tasks";
}

/// As many of the first of them as one step can take, and at least one.
pub fn one_step(waiting: &[Weighed]) -> Vec<&SpeakerId> {
    let mut before = 0;
    let has_room = |person: &&Weighed| {
        before += person.tasks;
        before - person.tasks < STEP_TASKS
    };
    waiting.iter().take(STEP_PEOPLE).take_while(has_room).map(|person| &person.speaker_id).collect()
}

pub(super) async fn stale(db: &Db, mark: &str, only: Option<&SpeakerId>) -> Result<Vec<Weighed>> {
    let whose = if only.is_some() { "speaker_id = ?2" } else { "?2 IS NULL" };
    let columns = Weighed::COLUMNS;
    let query = format!(
        "SELECT {columns} FROM participants p WHERE (counted_for != ?1 OR shares_for != recordings) AND {whose} AND merged_into IS NULL LIMIT ?3"
    );
    db.run(sql!(query, mark, only, STEP_PEOPLE)).await?.all()
}

/// In the same order, without any who are unknown or retired.
pub async fn load(db: &Db, speakers: &[&SpeakerId]) -> Result<Vec<Person>> {
    #[derive(Deserialize)]
    struct Row {
        key: usize,
        speaker_id: SpeakerId,
        version: String,
        tasks_done: u32,
        remaining_tasks: u32,
        #[serde(deserialize_with = "column::json")]
        traits: Traits,
        #[serde(deserialize_with = "column::flag")]
        has_shares: bool,
    }
    #[derive(Deserialize)]
    struct HeldRow {
        key: usize,
        #[serde(deserialize_with = "column::json")]
        held: Held,
    }
    #[derive(Deserialize)]
    struct TakesRow {
        key: usize,
        #[serde(deserialize_with = "column::json")]
        takes: Takes,
    }
    let [people, held, takes] = db
        .batch([
            sql!(
                format!("SELECT key, p.speaker_id, version, tasks_done, remaining_tasks, shares NOTNULL AS has_shares, {TRAITS} AS traits
                 FROM json_each(?1) CROSS JOIN participants p ON p.speaker_id = value WHERE merged_into IS NULL"),
                speakers
            ),
            sql!(
                "SELECT key, json_object('number', number, 'study', study, 'language', language, 'assignment',
                   json_object('taskset', taskset, 'revision', revision, 'selection', json(selection))) AS held
                 FROM json_each(?1) CROSS JOIN assignments ON speaker_id = value WHERE removed_at IS NULL ORDER BY number",
                speakers
            ),
            sql!(
                "SELECT key, json_object('owners', json(ifnull(owners, '[]')), 'seen_by', json(ifnull(seen_by, '[]')),
                   'recordings', count(*), 'recorded_ms', sum(duration_ms), 'last_recorded_at', max(recorded_at),
                   'tasks', json(json_group_array(DISTINCT task) FILTER (WHERE NOT reopened))) AS takes
                 FROM json_each(?1) CROSS JOIN recordings ON speaker_id = value GROUP BY key, owners, seen_by",
                speakers
            ),
        ])
        .await?;
    let person = |Row { key, speaker_id, version, tasks_done, remaining_tasks, traits, has_shares }| {
        let holding = Holding::new(traits.clone());
        let read = AsRead { version, tasks_done, remaining_tasks, traits, has_shares, as_member: None };
        (key, Person { speaker_id, holding, read: Some(read) })
    };
    let mut people: BTreeMap<usize, Person> = gather(people.all()?.into_iter().map(person));
    for HeldRow { key, held } in held.all()? {
        people.entry(key).and_modify(|person| person.holding.held.push(held));
    }
    for TakesRow { key, takes } in takes.all()? {
        people.entry(key).and_modify(|person| person.holding.recorded.push(takes));
    }
    for Person { holding, read, .. } in people.values_mut().filter(|person| !person.holding.traits.studies.is_empty()) {
        read.iter_mut().for_each(|read| read.as_member = Some(holding.clone()));
    }
    Ok(people.into_values().collect())
}
