//! Queries about recordings. In each, `?1` is the caller's studies, or null for no limit.

use super::{binds, reviewer, source, superseded};
use crate::{
    consents::AgreementRow,
    http::Result,
    platform::{
        Db, column,
        scope::{for_each_list, in_scope, main_or_own, meets},
        sql,
    },
};
use sayso_domain::{
    Time,
    access::Scope,
    api::{
        Details, Order,
        datasets::{Agreed, LeftOut},
        recordings::Recording,
    },
    consent::{Agreement, is_excluded},
    ids::{Checksum, Language, RecordingId, SpeakerId, StudyId, TasksetId},
    measure::Measures,
    media::MediaName,
    outliers::Flag,
    review::{Ratings, Reason, Review, ReviewState},
    task::{TaskId, TaskType},
};
use serde::Deserialize;

/// Selects each [`RecordingRow`] that the caller may see, with `left_out` as that column. It ends in a `WHERE` clause.
pub fn visible(scope: &Scope, left_out: &str) -> String {
    let (superseded, binds, recordings, reviewer) = (superseded(scope), binds(scope), source(scope), reviewer(scope));
    let (membership, is_seen, recording) = (in_scope("value"), main_or_own("a.studies"), meets("r.seen_by"));
    format!(
        "SELECT r.*, s.device, {left_out} AS left_out, {reviewer} AS reviewer,
           (SELECT json_group_array(value) FROM json_each(r.studies) WHERE {membership}) AS memberships,
           (SELECT json_group_array(json_object('number', a.number, 'consent', a.consent, 'version', a.version,
               'optional', a.optional, 'agreed', a.agreed, 'withdrawn_at', a.withdrawn_at, 'answered_at', a.answered_at,
               'on_withdrawal', a.on_withdrawal, 'joins', a.joins, 'binds', {binds}, 'is_seen', {is_seen}))
             FROM json_each(s.agreements) stamp JOIN agreements a ON a.number = stamp.value) AS agreements,
           {superseded} AS superseded
         FROM {recordings} r JOIN sittings s ON s.id = r.sitting_id WHERE {recording}"
    )
}

#[derive(Deserialize)]
struct Stamp {
    #[serde(flatten)]
    agreement: AgreementRow,
    #[serde(deserialize_with = "column::time")]
    answered_at: Time,
    #[serde(deserialize_with = "column::flag")]
    binds: bool,
    #[serde(deserialize_with = "column::flag")]
    is_seen: bool,
}

#[derive(Deserialize)]
pub struct RecordingRow {
    pub number: i64,
    pub left_out: Option<LeftOut>,
    /// Null once it has been measured.
    pub measure_at: Option<i64>,
    pub object_key: String,
    #[serde(deserialize_with = "column::list")]
    pub owners: Vec<StudyId>,
    /// The study whose review this is. Empty for the program's.
    pub reviewer: String,
    /// 1 if the program has marked it so. Only studies are told.
    pub stays_personal: Option<u8>,
    pub id: RecordingId,
    pub speaker_id: SpeakerId,
    taskset: TasksetId,
    pub task: TaskId,
    #[serde(rename = "type")]
    kind: TaskType,
    text: String,
    media: Option<MediaName>,
    language: Language,
    #[serde(deserialize_with = "column::time")]
    recorded_at: Time,
    #[serde(deserialize_with = "column::time")]
    pub received_at: Time,
    duration_ms: u64,
    frames: u64,
    sample_rate: u32,
    channels: u16,
    pub bytes: u64,
    sha256: Checksum,
    #[serde(deserialize_with = "column::json")]
    agreements: Vec<Stamp>,
    #[serde(deserialize_with = "column::json")]
    memberships: Vec<StudyId>,
    #[serde(deserialize_with = "column::flag")]
    superseded: bool,
    #[serde(deserialize_with = "column::flag")]
    held: bool,
    #[serde(deserialize_with = "column::json")]
    device: Details,
    #[serde(deserialize_with = "column::json")]
    capture: Details,
    #[serde(deserialize_with = "column::flag")]
    pub imported: bool,
    #[serde(deserialize_with = "column::json")]
    measures: Option<Measures>,
    #[serde(deserialize_with = "column::json")]
    flags: Vec<Flag>,
    review_version: u32,
    review_state: ReviewState,
    reason: Option<Reason>,
    note: Option<String>,
    transcript: Option<String>,
    #[serde(deserialize_with = "column::flag")]
    personal: bool,
    #[serde(deserialize_with = "column::json")]
    ratings: Ratings,
}

impl RecordingRow {
    pub fn is_excluded(&self) -> bool {
        is_excluded(&self.stamped(|stamp| stamp.binds))
    }

    fn stamped(&self, test: fn(&Stamp) -> bool) -> Vec<Agreement> {
        // An optional consent that was withdrawn before the take was spoken never covered it.
        let covers =
            |yes: &&AgreementRow| !yes.optional || yes.joins || yes.withdrawn_at.is_none_or(|at| at > self.recorded_at);
        let agreements = self.agreements.iter().filter(|stamp| test(stamp)).map(|stamp| &stamp.agreement);
        agreements.filter(covers).cloned().map(Into::into).collect()
    }

    /// The agreements under which it may still be used.
    pub fn standing(&self) -> Vec<Agreed> {
        let agreed = |Stamp { agreement, answered_at, .. }: &Stamp| Agreed {
            id: agreement.consent.clone(),
            version: agreement.version.clone(),
            agreed_at: *answered_at,
        };
        self.agreements
            .iter()
            .filter(|stamp| stamp.is_seen && Agreement::from(stamp.agreement.clone()).allows_use())
            .map(agreed)
            .collect()
    }
}

impl From<RecordingRow> for Recording {
    fn from(row: RecordingRow) -> Self {
        let (stamped, excluded) = (row.stamped(|stamp| stamp.is_seen), row.is_excluded());
        let review = Review {
            version: row.review_version,
            state: row.review_state,
            reason: row.reason,
            note: row.note,
            transcript: row.transcript,
            personal: row.personal,
            ratings: row.ratings,
        };
        Self {
            consents: stamped.iter().map(Into::into).collect(),
            withdrawn: stamped.iter().filter(|stamp| stamp.withdrawn).map(|stamp| stamp.consent.clone()).collect(),
            excluded,
            review: if excluded { review.unworded() } else { review },
            id: row.id,
            speaker_id: row.speaker_id,
            taskset: row.taskset,
            task: row.task,
            kind: row.kind,
            text: row.text,
            media: row.media,
            read_aloud: row.capture.get("read_aloud") == Some(&true.into()),
            language: row.language,
            recorded_at: row.recorded_at,
            duration_ms: row.duration_ms,
            sample_rate: row.sample_rate,
            channels: row.channels,
            bytes: row.bytes,
            sha256: row.sha256,
            studies: row.memberships,
            can_redo: row.reviewer.is_empty(),
            superseded: row.superseded,
            held: row.held,
            imported: row.imported,
            frames: row.frames,
            measures: row.measures,
            flags: row.flags,
            device: row.device,
            capture: row.capture,
        }
    }
}

pub async fn list(
    db: &Db,
    scope: &Scope,
    speaker: Option<&SpeakerId>,
    order: Order,
    from: Option<i64>,
    limit: usize,
) -> Result<Vec<RecordingRow>> {
    let onwards = match order {
        Order::Asc => "r.number > ifnull(?3, 0) ORDER BY r.number",
        Order::Desc => "r.number < ifnull(?3, 9e15) ORDER BY r.number DESC",
    };
    // Several texts, because with `?2 IS NULL OR ...` SQLite would not use an index.
    let whose = match (speaker, scope) {
        (Some(_), _) => "r.speaker_id = ?2".to_owned(),
        (None, Scope::Program) => "?2 IS NULL".to_owned(),
        (None, Scope::Studies(_)) => {
            let [before, after] = for_each_list("recordings", "seen_by", &meets("list"));
            format!(
                "r.number IN ({before}SELECT r.number FROM recordings r WHERE r.seen_by = list AND {onwards} LIMIT ?4{after})"
            )
        }
    };
    let query = format!("{} AND {whose} AND {onwards} LIMIT ?4", visible(scope, "NULL"));
    db.run(sql!(query, scope.limit(), speaker, from, limit)).await?.all()
}

pub async fn find(db: &Db, scope: &Scope, id: &RecordingId) -> Result<Option<RecordingRow>> {
    db.run(sql!(visible(scope, "NULL") + " AND r.id = ?2", scope.limit(), id)).await?.first()
}

pub async fn find_own(db: &Db, speaker: &SpeakerId, id: &RecordingId) -> Result<Option<RecordingRow>> {
    db.run(sql!(
        visible(&Scope::Program, "NULL") + " AND r.speaker_id = ?2 AND r.id = ?3",
        Scope::Program.limit(),
        speaker,
        id
    ))
    .await?
    .first()
}
