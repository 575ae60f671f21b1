//! Jobs in D1.

use crate::{
    audit::{self, Actor},
    holdings::{Person, STEP_PEOPLE, WRITTEN, Weighed, Write},
    http::Result,
    participants::Among,
    platform::{Db, column, scope::within, sql},
};
use sayso_domain::{
    Time,
    access::Scope,
    api::{
        audit::AuditAction,
        jobs::{Action, Job, JobEffect, JobState},
    },
    bulk::Reach,
    ids::JobId,
};
use serde::Deserialize;
use serde_json::json;

const COUNT: &str = "SELECT count(*) AS value";
const SHOWN: &str = "SELECT *, EXISTS (SELECT 1 FROM job_people WHERE job = number) AS is_running FROM jobs";

/// Settles who the job's people are, so that it cannot chase its own changes.
pub async fn create(
    db: &Db,
    id: &JobId,
    actor: &Actor,
    (action, reach): (&Action, &Reach),
    among: Among<'_>,
) -> Result<()> {
    let job = "INSERT INTO jobs (id, staff_id, token_id, action, effect, created_at, reach) VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7)";
    // Its filter can hold an address, and its tags say something of its people. Their own entries have the values.
    let kind = json!(action).as_object().and_then(|action| action.keys().next().cloned());
    let entry = actor.does(AuditAction::StartJob).target(id).detail(json!({ "action": kind }));
    let with_total = audit::insert_from("json_set(?2, '$.detail.total', total)");
    db.batch([
        sql!(
            job,
            id,
            actor.staff_id,
            actor.token_id,
            action,
            JobEffect::default(),
            among.now.timestamp_millis(),
            reach
        ),
        among.query("INSERT INTO job_people SELECT (SELECT max(number) FROM jobs), speaker_id"),
        sql!("UPDATE jobs SET total = (SELECT count(*) FROM job_people WHERE job = number) WHERE id = ?1", id),
        sql!(format!("{with_total} FROM jobs WHERE id = ?1"), id, entry),
    ])
    .await
    .map(drop)
}

pub async fn count_people(db: &Db, among: Among<'_>) -> Result<u32> {
    Ok(db.run(among.query(COUNT)).await?.value()?.unwrap_or(0))
}

/// Up to a step's worth and one more of those who would be a job's people, and how many there are in all.
pub async fn people_after(db: &Db, among: Among<'_>, after: i64) -> Result<(Vec<Weighed>, u32)> {
    let mut page = among.query(&format!("SELECT {}", Weighed::COLUMNS));
    let after = page.bind(&after);
    page.push(&format!(" AND number > {after} ORDER BY number LIMIT {}", STEP_PEOPLE + 1));
    let [page, total] = db.batch([page, among.query(COUNT)]).await?;
    Ok((page.all()?, total.value()?.unwrap_or(0)))
}

#[derive(Deserialize)]
pub struct JobRow {
    pub number: i64,
    id: JobId,
    staff_id: String,
    token_id: Option<String>,
    #[serde(deserialize_with = "column::json")]
    pub action: Action,
    #[serde(deserialize_with = "column::json")]
    pub reach: Reach,
    total: u32,
    #[serde(deserialize_with = "column::json")]
    effect: JobEffect,
    error: Option<String>,
    #[serde(deserialize_with = "column::flag")]
    is_running: bool,
    #[serde(deserialize_with = "column::time")]
    created_at: Time,
}

impl From<JobRow> for Job {
    fn from(JobRow { id, action, reach, total, effect, error, is_running, created_at, .. }: JobRow) -> Self {
        let dealt_with =
            effect.changed + effect.unchanged + effect.other_language + effect.too_many_tags + effect.outside_study;
        let (state, done) = match (&error, is_running) {
            (Some(_), _) => (JobState::Failed, dealt_with),
            (None, true) => (JobState::Running, dealt_with),
            // Two of its people may have been merged into one on the way.
            (None, false) => (JobState::Done, total),
        };
        Self { id, action, made_for: reach.made_for, state, done, total, effect, error, created_at }
    }
}

fn visible() -> String {
    format!("{SHOWN} WHERE {}", within("reach -> '$.scope.studies'"))
}

pub async fn find(db: &Db, scope: &Scope, id: &JobId) -> Result<Option<JobRow>> {
    db.run(sql!(visible() + " AND id = ?2", scope.limit(), id)).await?.first()
}

pub async fn list(db: &Db, scope: &Scope, before: Option<i64>, limit: usize) -> Result<Vec<JobRow>> {
    let query = visible() + " AND number < ifnull(?2, 9e15) ORDER BY number DESC LIMIT ?3";
    db.run(sql!(query, scope.limit(), before, limit)).await?.all()
}

pub struct Waiting {
    pub number: i64,
    pub id: JobId,
    /// Who started it.
    pub staff_id: String,
    pub token_id: Option<String>,
    pub action: Action,
    pub reach: Reach,
    pub people: Vec<Weighed>,
}

pub async fn oldest_waiting(db: &Db) -> Result<Option<Waiting>> {
    const OLDEST: &str = "(SELECT min(job) FROM job_people)";
    let people = format!(
        "SELECT {} FROM job_people CROSS JOIN participants p USING (speaker_id) WHERE job = {OLDEST} LIMIT ?1",
        Weighed::COLUMNS
    );
    let [job, people] = db.batch([sql!(format!("{SHOWN} WHERE number = {OLDEST}")), sql!(people, STEP_PEOPLE)]).await?;
    let people = people.all()?;
    Ok(job.first()?.map(|JobRow { number, id, staff_id, token_id, action, reach, .. }| Waiting {
        number,
        id,
        staff_id,
        token_id,
        action,
        reach,
        people,
    }))
}

/// Whoever is written leaves the job and joins its effect. The others wait for a later step.
pub async fn advance(db: &Db, job: i64, mut write: Write, people: &[Person], effects: &[JobEffect]) -> Result<()> {
    let rows = || people.iter().zip(effects).map(|(person, effect)| (&person.speaker_id, job, effect));
    let add_up =
        "UPDATE jobs SET failures = 0, effect = (
           SELECT json_group_object(field.key, field.value + ifnull((SELECT sum(one ->> field.key) FROM step), 0)) FROM json_each(effect) field)
         WHERE number = ?2 ->> '$[0][1]'";
    write.for_each(&format!("WITH step AS MATERIALIZED (SELECT value -> 2 AS one FROM {WRITTEN}) {add_up}"), rows())?;
    write.for_each(
        &format!("DELETE FROM job_people WHERE (job, speaker_id) IN (SELECT value ->> 1, p.speaker_id FROM {WRITTEN})"),
        rows(),
    )?;
    write.commit(db).await.map(drop)
}

/// Gives how many steps in a row have now failed.
pub async fn count_failure(db: &Db, job: i64) -> Result<u32> {
    let query = "UPDATE jobs SET failures = failures + 1 WHERE number = ?1 RETURNING failures AS value";
    Ok(db.run(sql!(query, job)).await?.value()?.unwrap_or(0))
}

pub async fn fail(db: &Db, job: i64, why: &str) -> Result<()> {
    let explain = sql!("UPDATE jobs SET error = ?2 WHERE number = ?1", job, why);
    db.batch([explain, sql!("DELETE FROM job_people WHERE job = ?1", job)]).await.map(drop)
}
