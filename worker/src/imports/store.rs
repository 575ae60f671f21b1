//! Writes an imported recording with its speaker, agreements and sitting, in one batch.

use crate::{
    audit::Actor,
    consents::STANDS,
    erasure,
    holdings::{Person, WRITTEN, Write},
    http::{Error, Result},
    participants::CURRENT_ID,
    platform::{Db, Query, Rows, column, scope::stored, sql},
    recordings::Counted,
};
use sayso_domain::{
    Time,
    api::{audit::AuditAction, imports::ImportedRecording},
    counters::Entry,
    holding::Shelf,
    ids::{Checksum, ConsentId, SpeakerId, VersionId},
    import::{Admitted, Refusal},
    review::Review,
    wav::Wav,
};
use serde::Deserialize;
use serde_json::{Value, json};
use worker::Env;

const REFUSED: &str = "(NOT agreed OR withdrawn_at NOTNULL)";

/// What the program already has of a recording and its speaker.
#[derive(Deserialize)]
pub struct Known {
    #[serde(deserialize_with = "column::flag")]
    pub stored: bool,
    #[serde(deserialize_with = "column::flag")]
    pub has_speaker: bool,
    /// The speaker ID is that of someone whom no import made, or differs from it only in case.
    #[serde(deserialize_with = "column::flag")]
    pub is_foreign: bool,
    #[serde(deserialize_with = "column::flag")]
    pub was_erased: bool,
    #[serde(deserialize_with = "column::json")]
    pub refusals: Vec<Refusal>,
    /// Those that it is stored under.
    #[serde(deserialize_with = "column::json")]
    pub consents: Vec<(ConsentId, VersionId)>,
    #[serde(deserialize_with = "column::flag")]
    pub personal: bool,
}

pub async fn known(env: &Env, recordings: &[ImportedRecording]) -> Result<Vec<Known>> {
    let query = format!(
        "SELECT r.number NOTNULL AS stored, ifnull(r.personal, 0) AS personal, p.number NOTNULL AS has_speaker,
           (SELECT json_group_array(json_array(a.consent, a.version)) FROM sittings s CROSS JOIN json_each(s.agreements) stamp
            CROSS JOIN agreements a ON a.number = stamp.value WHERE s.id = r.sitting_id) AS consents,
           ifnull(NOT p.imported OR p.speaker_id != asked.value ->> 0, 0) AS is_foreign,
           asked.value ->> 2 IN (SELECT name FROM tombstones) OR {} AS was_erased,
           (SELECT json_group_array(json_object('consent', consent, 'optional', json(iif(optional, 'true', 'false'))))
            FROM agreements WHERE speaker_id = ifnull(p.merged_into, p.speaker_id) AND {REFUSED}) AS refusals
         FROM json_each(?1) asked LEFT JOIN participants p ON p.speaker_id = (asked.value ->> 0) COLLATE NOCASE
         LEFT JOIN recordings r ON r.id = asked.value ->> 1 ORDER BY asked.key",
        was_deleted("asked.value ->> 0", "asked.value ->> 1", "asked.value ->> 3")
    );
    let row = |one: &ImportedRecording| {
        let tombstone = erasure::tombstone(env, one.speaker_id.as_str())?;
        Ok((one.speaker_id.clone(), one.id(), tombstone, one.recorded_at.timestamp_millis()))
    };
    Db::new(env)?.run(sql!(query, recordings.iter().map(row).collect::<Result<Vec<_>>>()?)).await?.all()
}

/// By itself, or by the speaker's deleting all that they had spoken by then. The arguments are SQL.
fn was_deleted(speaker: &str, id: &str, spoken_at: &str) -> String {
    format!(
        "({id} IN (SELECT id FROM deleted_recordings)
          OR EXISTS (SELECT 1 FROM cutoffs WHERE speaker_id = {speaker} AND task = '' AND at > {spoken_at}))"
    )
}

pub async fn known_of(env: &Env, recording: &ImportedRecording) -> Result<Known> {
    known(env, std::slice::from_ref(recording)).await?.pop().ok_or_else(|| Error::internal("a lookup gave no row"))
}

/// These do nothing if another request has just made the speaker.
pub fn create_speaker(people: &[Person; 1], shelf: &Shelf<'_>, actor: &Actor) -> Result<Vec<Query>> {
    let [person] = people;
    let mut write = Write::creations(people, shelf, "?5", false)?;
    let mark = format!("UPDATE participants SET imported = 1 WHERE number IN (SELECT p.number FROM {WRITTEN})");
    write.for_each(&mark, [[&person.speaker_id]])?;
    write.audit([(&person.speaker_id, person.audited(actor.does(AuditAction::AddParticipant), shelf))])?;
    Ok(write.into_queries())
}

pub struct New<'a> {
    pub recording: &'a ImportedRecording,
    pub admitted: Admitted<'a>,
    pub wav: Wav,
    pub object_key: &'a str,
    pub known: &'a Known,
}

impl New<'_> {
    /// In `text`, `{allowed}` tests that all is as it was read, `{speaker}` is their current ID, and `?4` is `values`.
    fn query(&self, text: &str, values: &Value) -> Query {
        let allowed = format!(
            "(SELECT imported FROM participants WHERE speaker_id = ?1) AND NOT EXISTS (SELECT 1 FROM recordings WHERE recordings.id = ?2)
             AND (SELECT count(*) FROM agreements WHERE speaker_id = {CURRENT_ID} AND {REFUSED}) = ?3 AND ?4 NOTNULL AND NOT {}",
            was_deleted("?1", "?2", &self.recording.recorded_at.timestamp_millis().to_string())
        );
        let text = text.replace("{allowed}", &allowed).replace("{speaker}", CURRENT_ID);
        sql!(text, self.recording.speaker_id, self.recording.id(), self.known.refusals.len(), values)
    }

    /// The same for every recording of the speaker that has the same `parts`.
    fn shared_id(&self, parts: Value) -> String {
        format!("{:.32}", Checksum::of(json!([self.recording.speaker_id, parts]).to_string()).as_str())
    }

    /// With the IDs of the agreements.
    fn agreements(&self) -> (Vec<Query>, Vec<String>) {
        let (mut queries, mut ids) = (Vec::new(), Vec::new());
        for (consent, version, at) in &self.admitted.stamp {
            let id = self.shared_id(json!([consent.id, version.id, at.timestamp_millis()]));
            let entry = Entry::Agreed { consent: consent.id.clone(), version: version.id.clone() };
            let values = json!([
                id,
                consent.id,
                version.id,
                consent.optional,
                at.timestamp_millis(),
                entry,
                version.terms.on_withdrawal,
                stored(&consent.studies())
            ]);
            let count = format!(
                "INSERT INTO ledger (entry) SELECT ?4 -> 5 WHERE {{allowed}} AND NOT EXISTS (SELECT 1 FROM agreements
                   WHERE speaker_id = {{speaker}} AND consent = ?4 ->> 1 AND version = ?4 ->> 2 AND {STANDS})"
            );
            let agree = "INSERT OR IGNORE INTO agreements (number, speaker_id, id, consent, version, optional, answered_at, on_withdrawal, studies, agreed, signer)
                SELECT min(0, ifnull((SELECT min(number) FROM agreements), 0)) - 1, {speaker},
                  ?4 ->> 0, ?4 ->> 1, ?4 ->> 2, ?4 ->> 3, ?4 ->> 4, ?4 ->> 6, ?4 ->> 7, 1, 'participant' WHERE {allowed}";
            queries.extend([self.query(&count, &values), self.query(agree, &values)]);
            ids.push(id);
        }
        (queries, ids)
    }
}

/// After `queries`. False if it was stored meanwhile, or its speaker has just said no to something.
pub async fn add(db: &Db, mut queries: Vec<Query>, new: &New<'_>, actor: &Actor) -> Result<bool> {
    let New { recording, admitted: Admitted { task, transcript, stamp }, wav, object_key, .. } = new;
    let (id, at) = (recording.id(), recording.recorded_at.timestamp_millis());
    let (agree, agreements) = new.agreements();
    let sitting = new.shared_id(json!([agreements, recording.recorded_at.date_naive()]));
    let open = "INSERT OR IGNORE INTO sittings SELECT ?4 ->> 0, {speaker},
          (SELECT json_group_array(number) FROM json_each(?4 -> 1) CROSS JOIN agreements a ON a.id = value), '[]', '{}', ?4 ->> 2, ?4 ->> 2
        WHERE {allowed}";
    let mut review = Review { transcript: transcript.clone(), personal: recording.personal, ..Review::default() };
    review.version = u32::from(review != Review::default());
    let row = json!({
        "sitting_id": sitting, "taskset": recording.taskset, "task": task.id, "type": task.kind, "text": task.text,
        "language": recording.language, "object_key": object_key, "sha256": recording.sha256, "bytes": wav.bytes,
        "duration_ms": wav.duration_ms(), "frames": wav.frames, "sample_rate": wav.sample_rate, "channels": wav.channels,
        "capture": "{}", "held": false, "recorded_at": at, "received_at": actor.at, "imported": true,
        "review_version": review.version, "transcript": review.transcript, "personal": review.personal,
    });
    let columns = Vec::from_iter(row.as_object().into_iter().flat_map(|row| row.keys()).map(String::as_str));
    let values = Vec::from_iter(columns.iter().map(|column| format!("?4 ->> '{column}'")));
    let insert = format!(
        "INSERT INTO recordings (speaker_id, id, {}) SELECT {{speaker}}, ?2, {} WHERE {{allowed}}",
        columns.join(", "),
        values.join(", ")
    );
    let written = "FROM recordings WHERE id = ?1 AND object_key = ?2";
    let first_review = format!("INSERT INTO reviews SELECT number, 1, ?3, ?4, ?5, '' {written} AND review_version = 1");
    let found = || sql!(format!("SELECT 1 AS value {written}"), id, object_key);
    let consents = Vec::from_iter(stamp.iter().map(|(consent, version, _)| format!("{}/{}", consent.id, version.id)));
    let entry = actor.does(AuditAction::Import).about(&recording.speaker_id).target(&id);

    queries.extend(agree);
    queries.extend([new.query(open, &json!([sitting, agreements, at])), new.query(&insert, &row)]);
    // With no catalog's mark, the speaker's remaining tasks are counted anew when they are next read.
    let counted = Counted { id: &id, object_key, wav: *wav, spoken_at: recording.recorded_at };
    queries.extend(counted.queries(&recording.taskset, task.id, false, ""));
    queries.extend([
        sql!(first_review, id, object_key, actor.staff_id, actor.at, review),
        entry.changing(&Value::Null, &json!({ "consents": consents })).if_found(found()),
        found(),
    ]);
    Ok(db.batch_value::<u8>(queries).await?.is_some())
}

/// Ends the agreements that imports brought for this speaker, and says whether any stood. Those given here stay.
pub async fn withdraw(db: &Db, speaker: &SpeakerId, actor: &Actor, now: Time) -> Result<bool> {
    let theirs = format!(
        "speaker_id = {CURRENT_ID} AND number < 0 AND {STANDS} AND (SELECT imported FROM participants WHERE speaker_id = ?1)"
    );
    let count = format!(
        "INSERT INTO ledger (entry) SELECT DISTINCT json_object('withdrew', json_object('consent', consent, 'version', version))
         FROM agreements old WHERE {theirs} AND NOT EXISTS (SELECT 1 FROM agreements WHERE speaker_id = old.speaker_id
           AND consent = old.consent AND version = old.version AND number > 0 AND {STANDS})"
    );
    let found = || sql!(format!("SELECT 1 AS value FROM agreements WHERE {theirs} LIMIT 1"), speaker);
    let mut queries = vec![
        found(),
        actor.does(AuditAction::WithdrawImported).about(speaker).if_found(found()),
        sql!(count, speaker),
        sql!(format!("UPDATE agreements SET withdrawn_at = ?2 WHERE {theirs}"), speaker, now.timestamp_millis()),
    ];
    queries.extend(erasure::after_withdrawal(speaker, now));
    Ok(db.batch_all(queries).await?.first().map_or(Ok(None), Rows::value::<u8>)?.is_some())
}
