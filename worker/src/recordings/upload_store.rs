//! Writes sittings and recordings to D1.

use crate::{
    http::Result,
    platform::{Db, Query, column, sql},
    tasks::{self, AssignmentRow, Given},
};
use sayso_domain::{
    Time,
    api::Details,
    consent::Agreement,
    counters::Entry,
    ids::{Checksum, RecordingId, SittingId, SpeakerId},
    sitting::Spoken,
    task::TaskId,
    wav::Wav,
};
use serde::Deserialize;

/// The opposite of `consent::is_excluded`, for the sitting `s`. It is in SQL so that the statement which
/// inserts a recording can check it, and a withdrawal cannot slip in between.
const CONSENT_STANDS: &str = "ifnull((
    SELECT max(a.withdrawn_at IS NULL) AND min(a.withdrawn_at IS NULL OR a.optional)
    FROM json_each(s.agreements) stamp JOIN agreements a ON a.number = stamp.value), 0)";

pub async fn open_sitting(
    db: &Db,
    id: &SittingId,
    speaker: &SpeakerId,
    agreements: &[&Agreement],
    device: &Details,
    now: Time,
) -> Result<()> {
    let numbers: Vec<_> = agreements.iter().map(|agreement| agreement.number).collect();
    let query = "INSERT INTO sittings SELECT ?1, ?2, ?3, json_group_array(study), ?4, ?5 FROM memberships WHERE speaker_id = ?2";
    db.run(sql!(query, id, speaker, numbers, device, now.timestamp_millis())).await.map(drop)
}

#[derive(Deserialize)]
pub struct SittingRow {
    #[serde(deserialize_with = "column::time")]
    pub opened_at: Time,
    #[serde(deserialize_with = "column::flag")]
    pub consent_stands: bool,
}

/// The recording that a take's UUID already names.
#[derive(Deserialize)]
pub struct Kept {
    pub sha256: Checksum,
    pub task: TaskId,
    pub object_key: String,
}

fn kept(id: &RecordingId) -> Query {
    sql!("SELECT sha256, task, object_key FROM recordings WHERE id = ?1", id)
}

pub struct Context {
    pub kept: Option<Kept>,
    pub sitting: Option<SittingRow>,
    pub assignments: Vec<AssignmentRow>,
}

pub async fn context(db: &Db, speaker: &SpeakerId, sitting: &SittingId, id: &RecordingId) -> Result<Context> {
    let own_sitting = format!(
        "SELECT opened_at, {CONSENT_STANDS} AS consent_stands FROM sittings s WHERE id = ?1 AND speaker_id = ?2"
    );
    let [kept, sitting, assignments] =
        db.batch([kept(id), sql!(own_sitting, sitting, speaker), tasks::assignments_of(speaker)]).await?;
    Ok(Context { kept: kept.first()?, sitting: sitting.first()?, assignments: assignments.all()? })
}

pub struct NewRecording<'a> {
    pub id: &'a RecordingId,
    pub speaker: &'a SpeakerId,
    pub sitting: &'a SittingId,
    pub given: Given,
    pub object_key: &'a str,
    pub sha256: &'a Checksum,
    pub wav: Wav,
    pub capture: Details,
    pub spoken: Spoken,
}

/// Gives the row that now has the ID: this one, an earlier one, or none if consent was withdrawn meanwhile.
pub async fn add(db: &Db, new: NewRecording<'_>, now: Time) -> Result<Option<Kept>> {
    /// Has a row only if this attempt is the one that wrote the recording.
    const WRITTEN: &str =
        "(SELECT r.*, (SELECT count(*) FROM recordings WHERE speaker_id = r.speaker_id AND task = r.task) = 1 AS first
        FROM recordings r WHERE id = ?1 AND object_key = ?2) new";
    let Given { assignment, task } = &new.given;
    let insert = sql!(
        format!(
            "INSERT INTO recordings (id, speaker_id, sitting_id, study, taskset, task, type, text, language, object_key,
               sha256, bytes, duration_ms, sample_rate, channels, capture, held, recorded_at, received_at, media)
             SELECT ?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8, ?9, ?10, ?11, ?12, ?13, ?14, ?15, ?16, ?17, ?18, ?19, ?20
             FROM sittings s WHERE s.id = ?3 AND s.speaker_id = ?2 AND {CONSENT_STANDS} ON CONFLICT (id) DO NOTHING"
        ),
        new.id,
        new.speaker,
        new.sitting,
        assignment.study,
        assignment.taskset,
        task.id,
        task.kind,
        task.text,
        assignment.language,
        new.object_key,
        new.sha256,
        new.wav.bytes,
        new.wav.duration_ms(),
        new.wav.sample_rate,
        new.wav.channels,
        new.capture,
        new.spoken.held,
        new.spoken.at.timestamp_millis(),
        now.timestamp_millis(),
        task.media
    );
    let totals = format!(
        "UPDATE participants SET recordings = recordings + 1, recorded_ms = recorded_ms + new.duration_ms,
           tasks_done = tasks_done + new.first, last_recorded_at = max(ifnull(last_recorded_at, 0), new.recorded_at)
         FROM {WRITTEN} WHERE participants.speaker_id = new.speaker_id"
    );
    let count = format!("INSERT INTO ledger (study, entry) SELECT study, iif(first, ?3, ?4) FROM {WRITTEN}");
    let entry = |first| Entry::Recorded { taskset: assignment.taskset.clone(), task: task.id, first };
    let totals = sql!(totals, new.id, new.object_key);
    let count = sql!(count, new.id, new.object_key, entry(true), entry(false));
    let [.., kept] = db.batch([insert, totals, count, kept(new.id)]).await?;
    kept.first()
}
