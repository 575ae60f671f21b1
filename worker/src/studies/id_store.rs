//! External IDs in D1.

use crate::{
    audit::{self, Entry},
    holdings::{WRITTEN, Write},
    http::Result,
    platform::{self, Db, column, sql},
};
use rand::rngs::OsRng;
use sayso_domain::{
    Time,
    api::studies::{ExternalIdView, HeldId, IdAction, IdSearch, IdState},
    ids::{ExternalId, SpeakerId, StudyId},
    study::{IdRule, Study},
};
use serde::Deserialize;

const STATE: &str = "CASE WHEN archived THEN 'archived' WHEN speaker_id IS NULL THEN 'free' ELSE 'assigned' END";

/// The study of an ID that is free, or is this participant's already.
pub async fn study_of(db: &Db, id: &ExternalId, speaker: Option<&SpeakerId>) -> Result<Option<StudyId>> {
    let query = "SELECT study AS value FROM external_ids WHERE folded = ?1 AND NOT archived AND (speaker_id IS NULL OR speaker_id = ?2)";
    db.run(sql!(query, id.key(), speaker)).await?.value()
}

/// Without those that are archived.
pub async fn held(db: &Db, speaker: &SpeakerId) -> Result<Vec<HeldId>> {
    db.run(sql!("SELECT study, external_id AS id FROM external_ids WHERE speaker_id = ?1 AND NOT archived", speaker))
        .await?
        .all()
}

/// The claim is one transaction with the joining, so of two who race for an ID, the second is not written at all.
/// Nor is someone who has just got another.
pub fn only_if_free(write: &mut Write, study: &StudyId, id: &ExternalId, speaker: &SpeakerId) {
    let test =
        "EXISTS (SELECT 1 FROM external_ids e WHERE e.folded = {} ->> 0 AND e.study = {} ->> 1 AND NOT e.archived
         AND ifnull(e.speaker_id = {} ->> 2, NOT EXISTS (
           SELECT 1 FROM external_ids own WHERE own.speaker_id = {} ->> 2 AND own.study = e.study AND NOT own.archived)))";
    write.only_if(test, &(id.key(), study, speaker));
}

/// Gives each the ID that they come with. If the study hands IDs out, whoever then has none gets a new one.
pub fn give_ids(write: &mut Write, study: &Study, people: &[(&SpeakerId, Option<&ExternalId>)]) -> Result<()> {
    let now = platform::now().timestamp_millis();
    let assign = format!(
        "UPDATE external_ids SET speaker_id = who, assigned_at = {now}
         FROM (SELECT p.speaker_id AS who, value ->> 1 AS which FROM {WRITTEN}) WHERE folded = which AND speaker_id IS NULL"
    );
    write.for_each(&assign, people.iter().filter_map(|(speaker, id)| Some((speaker, (*id)?.key()))))?;
    let hand_out = format!(
        "INSERT INTO external_ids SELECT lower(value ->> 1), value ->> 1, value ->> 2, p.speaker_id, 0, {now}, {now} FROM {WRITTEN}
         WHERE NOT EXISTS (SELECT 1 FROM external_ids WHERE speaker_id = p.speaker_id AND study = value ->> 2 AND NOT archived)"
    );
    let due = people.iter().filter(|_| study.external_id == IdRule::HandedOut);
    write.for_each(&hand_out, due.map(|(speaker, _)| (speaker, ExternalId::random(&mut OsRng), &study.id)))
}

pub enum Added {
    /// How many were new.
    All(u32),
    /// Nothing was added, since another study has these. They are as they were given.
    Refused(Vec<ExternalId>),
}

pub async fn add(db: &Db, study: &StudyId, ids: &[&ExternalId], entry: &Entry, now: Time) -> Result<Added> {
    const GIVEN: &str = "json_each(?2) given LEFT JOIN external_ids ON folded = given.value ->> 0";
    let rows = Vec::from_iter(ids.iter().map(|id| (id.key(), id)));
    let clashes =
        format!("SELECT given.value ->> 1 AS value FROM {GIVEN} WHERE study != ?1 ORDER BY given.key LIMIT 20");
    let new = format!("{GIVEN} WHERE folded IS NULL AND NOT EXISTS ({clashes})");
    let record = audit::insert_from("json_set(?3, '$.detail.count', count)");
    let [clashes, added, ..] = db
        .batch([
            sql!(clashes, study, rows),
            sql!(format!("SELECT count(*) AS value FROM {new}"), study, rows),
            sql!(format!("{record} FROM (SELECT count(*) AS count FROM {new}) WHERE count > 0"), study, rows, entry),
            sql!(
                format!("INSERT INTO external_ids SELECT given.value ->> 0, given.value ->> 1, ?1, NULL, 0, ?3, NULL FROM {new}"),
                study,
                rows,
                now.timestamp_millis()
            ),
        ])
        .await?;
    let clashes = clashes.values()?;
    Ok(if clashes.is_empty() { Added::All(added.value()?.unwrap_or(0)) } else { Added::Refused(clashes) })
}

/// Says how many it changed.
pub async fn change(db: &Db, study: &StudyId, ids: &[ExternalId], action: IdAction, entry: &Entry) -> Result<u32> {
    let (start, test) = match action {
        IdAction::Unassign => ("UPDATE external_ids SET speaker_id = NULL, assigned_at = NULL", "speaker_id NOTNULL"),
        IdAction::Archive => ("UPDATE external_ids SET archived = 1", "NOT archived"),
        IdAction::Restore => ("UPDATE external_ids SET archived = 0", "archived"),
        IdAction::Delete => ("DELETE FROM external_ids", "speaker_id IS NULL"),
    };
    let keys = Vec::from_iter(ids.iter().map(ExternalId::key));
    let chosen = format!("WHERE study = ?1 AND folded IN (SELECT value FROM json_each(?2)) AND {test}");
    let count = format!("SELECT count(*) AS value FROM external_ids {chosen}");
    let record =
        format!("{} FROM ({count}) WHERE value > 0", audit::insert_from("json_set(?3, '$.detail.count', value)"));
    let [count, ..] = db
        .batch([
            sql!(count, study, keys),
            sql!(record, study, keys, entry),
            sql!(format!("{start} {chosen}"), study, keys),
        ])
        .await?;
    Ok(count.value()?.unwrap_or(0))
}

#[derive(Deserialize)]
struct Row {
    external_id: ExternalId,
    state: IdState,
    speaker_id: Option<SpeakerId>,
    #[serde(deserialize_with = "column::flag")]
    member: bool,
    #[serde(deserialize_with = "column::time")]
    created_at: Time,
    #[serde(deserialize_with = "column::maybe_time")]
    assigned_at: Option<Time>,
}

/// In the order of their keys, and how many match in all.
pub async fn search(
    db: &Db,
    study: &StudyId,
    search: &IdSearch,
    after: &str,
    limit: usize,
) -> Result<(Vec<ExternalIdView>, Option<usize>)> {
    let part = search.q.as_deref().and_then(|q| q.parse::<ExternalId>().ok()).map(|q| q.key()).unwrap_or_default();
    let matching = format!(
        "FROM external_ids e WHERE study = ?1 AND (instr(folded, ?2) OR instr(lower(speaker_id), ?2)) AND ifnull({STATE} = ?3, true)"
    );
    let page = format!(
        "SELECT *, {STATE} AS state,
           EXISTS (SELECT 1 FROM memberships WHERE speaker_id = e.speaker_id AND study = ?1 AND left_at IS NULL) AS member
         {matching} AND folded > ?4 ORDER BY folded LIMIT ?5"
    );
    let total = sql!(format!("SELECT count(*) AS value {matching}"), study, part, search.state);
    let [page, total] = db.batch([sql!(page, study, part, search.state, after, limit), total]).await?;
    let view = |Row { external_id, state, speaker_id, member, created_at, assigned_at }| ExternalIdView {
        id: external_id,
        state,
        speaker_id,
        member,
        created_at,
        assigned_at,
    };
    Ok((page.all()?.into_iter().map(view).collect(), total.value()?))
}
