//! Writes sittings and recordings to D1.

use crate::{
    counters::SEEN,
    http::{Error, Result},
    participants::{ALL_IDS, CURRENT_ID},
    platform::{Db, Query, Rows, column, scope::stored, sql},
    tasks::{self, AssignmentRow},
};
use sayso_domain::{
    Time,
    api::{
        Details,
        recordings::{NewSitting, TakeQuery},
    },
    consent::Agreement,
    counters::{Entry, quarter_of},
    ids::{Checksum, ConsentId, RecordingId, SittingId, SpeakerId, StudyId, TakeId, TasksetId},
    sitting::{Period, Spoken, Stamp, Withdrawn},
    task::{Task, TaskId},
    wav::Wav,
};
use serde::Deserialize;

/// The sitting `s` still takes uploads: none of its required consents is withdrawn, nor its last. A study's is left to
/// `Stamp::is_refused`, if a main one is required too. It is in SQL so that the statement which inserts a recording can
/// check it, and a withdrawal cannot slip in between.
const CONSENT_STANDS: &str = "ifnull((
    SELECT max(a.withdrawn_at IS NULL) AND (min(a.withdrawn_at IS NULL OR a.optional)
      OR min(a.withdrawn_at IS NULL) FILTER (WHERE NOT a.optional AND a.studies IS NULL))
    FROM json_each(s.agreements) stamp JOIN agreements a ON a.number = stamp.value), 0)";

/// The required consents of the sitting `s` that have been withdrawn.
const WITHDRAWN: &str = "FROM json_each(s.agreements) stamp JOIN agreements a ON a.number = stamp.value
    WHERE NOT a.optional AND a.withdrawn_at NOTNULL";

/// Of a row of `sittings`: an import did not make it. Only such a sitting has a device, or can take a take.
pub const OPENED_HERE: &str = "agreements ->> 0 > 0";

pub async fn open_sitting(
    db: &Db,
    id: &SittingId,
    speaker: &SpeakerId,
    (agreements, studies): (&[&Agreement], &[&StudyId]),
    asked: &NewSitting,
    now: Time,
) -> Result<()> {
    let numbers: Vec<_> = agreements.iter().map(|agreement| agreement.number).collect();
    let query = format!(
        "INSERT INTO sittings SELECT ?2, ?1, ?3, ?7, ?4, ?5,
           ifnull((SELECT opened_at FROM sittings WHERE id = ?6 AND speaker_id IN {ALL_IDS}), ?5)"
    );
    db.run(sql!(query, speaker, id, numbers, asked.device, now.timestamp_millis(), asked.listed_in, studies))
        .await
        .map(drop)
}

#[derive(Deserialize)]
pub struct SittingRow {
    pub speaker_id: SpeakerId,
    #[serde(deserialize_with = "column::json")]
    pub consents: Vec<ConsentId>,
    #[serde(deserialize_with = "column::json")]
    pub studies: Vec<StudyId>,
    #[serde(deserialize_with = "column::time")]
    pub opened_at: Time,
    /// The first change of tags, studies or language since it opened.
    #[serde(deserialize_with = "column::maybe_time")]
    pub outdated_at: Option<Time>,
    #[serde(deserialize_with = "column::flag")]
    pub consent_stands: bool,
    #[serde(deserialize_with = "column::json")]
    pub withdrawn: Vec<Withdrawn>,
    /// The task's recordings were deleted then.
    #[serde(deserialize_with = "column::maybe_time")]
    pub cut_off_at: Option<Time>,
}

/// The recording that a take's UUID already names.
#[derive(Deserialize)]
pub struct Kept {
    pub id: RecordingId,
    pub sha256: Checksum,
    pub task: TaskId,
    pub object_key: String,
}

/// A take that was stored before a merge has the retired speaker ID in its own.
fn kept_sql() -> String {
    format!("SELECT id, sha256, task, object_key FROM recordings WHERE id IN (SELECT speaker_id || ?2 FROM {ALL_IDS})")
}

fn kept(speaker: &str, take: &TakeId) -> Query {
    sql!(kept_sql(), speaker, RecordingId::ending(take))
}

#[derive(Deserialize)]
pub struct SpeakerRow {
    pub speaker_id: SpeakerId,
    pub version: String,
    pub suspended_at: Option<i64>,
    /// They have deleted the very take that is being sent.
    #[serde(deserialize_with = "column::flag")]
    pub has_deleted: bool,
    #[serde(deserialize_with = "column::json")]
    pub memberships: Vec<Period>,
}

pub struct Context {
    pub speaker: SpeakerRow,
    pub kept: Option<Kept>,
    pub sitting: Option<SittingRow>,
    pub assignments: Vec<AssignmentRow>,
}

impl Context {
    pub async fn load(db: &Db, speaker: &SpeakerId, take: &TakeId, query: &TakeQuery) -> Result<Self> {
        Self::read(&db.batch_all(context(speaker.as_str(), take, query).into()).await?)
    }

    /// For [`Self::read`], where the speaker is not known yet.
    pub fn queries(account_id: &str, take: &TakeId, query: &TakeQuery) -> Vec<Query> {
        let by_account = |Query { text, values }| Query {
            text: text.replace("?1", "(SELECT speaker_id FROM accounts WHERE id = ?1)").into(),
            values,
        };
        context(account_id, take, query).into_iter().map(by_account).collect()
    }

    pub fn read(results: &[Rows]) -> Result<Self> {
        let [current, kept, sitting, assignments] = results else {
            return Err(Error::internal("a take's context was not read"));
        };
        let speaker = current.first()?.ok_or_else(Error::deleted)?;
        Ok(Self { speaker, kept: kept.first()?, sitting: sitting.first()?, assignments: assignments.all()? })
    }
}

fn context(speaker: &str, take: &TakeId, query: &TakeQuery) -> [Query; 4] {
    let current = format!(
        "SELECT speaker_id, version, suspended_at,
           (SELECT json_group_array(json_object('study', study, 'from', own.value ->> 0, 'until', own.value ->> 1))
             FROM memberships, json_each(json_insert(earlier, '$[#]', json_array(joined_at, left_at))) own
             WHERE speaker_id = p.speaker_id) AS memberships,
           EXISTS (SELECT 1 FROM deleted_recordings WHERE id IN (SELECT speaker_id || ?2 FROM {ALL_IDS})) AS has_deleted
         FROM participants p WHERE speaker_id = {CURRENT_ID}"
    );
    let own_sitting = format!(
        "SELECT speaker_id, studies, opened_at, {CONSENT_STANDS} AS consent_stands,
           (SELECT json_group_array(json_object('studies', json(ifnull(a.studies, '[]')), 'at', a.withdrawn_at)) {WITHDRAWN}) AS withdrawn,
           (SELECT max(at) FROM cutoffs WHERE speaker_id = s.speaker_id AND task IN ('', ?3)) AS cut_off_at,
           (SELECT min(value) FROM participants p, json_each(trait_changes) WHERE p.speaker_id = s.speaker_id AND value >= opened_at) AS outdated_at,
           (SELECT json_group_array(consent) FROM json_each(s.agreements) stamp JOIN agreements a ON a.number = stamp.value) AS consents
         FROM sittings s WHERE id = ?2 AND speaker_id IN {ALL_IDS} AND {OPENED_HERE}"
    );
    [
        sql!(current, speaker, RecordingId::ending(take)),
        kept(speaker, take),
        sql!(own_sitting, speaker, query.sitting, query.task),
        tasks::assignments_for(speaker, query.task, Some(&query.sitting)),
    ]
}

/// What the checks on a take found.
pub struct Admitted {
    pub speaker: SpeakerRow,
    pub task: Task,
    pub assignment: AssignmentRow,
    /// Held and not archived, so it counts among the speaker's remaining tasks until it has a recording.
    pub is_offered: bool,
    /// The catalog's, by which `is_offered` was judged. Empty if what remains must be counted anew.
    pub offer_mark: String,
    pub spoken: Spoken,
    pub stamp: Stamp,
    /// How many of its sitting's required consents had been withdrawn.
    pub withdrawals: usize,
    /// Whose alone its taskset is.
    pub study: Option<StudyId>,
    pub is_sitting_outdated: bool,
}

/// A take whose audio is in R2.
pub struct NewRecording<'a> {
    pub id: RecordingId,
    pub take: &'a TakeId,
    pub sitting: &'a SittingId,
    pub object_key: String,
    pub sha256: Checksum,
    pub wav: Wav,
    pub capture: Details,
}

/// Gives the row that now has the take: this one or an earlier one. There is none if consent was withdrawn, or the
/// participant was suspended or changed, since the take was admitted.
pub async fn add(db: &Db, new: &NewRecording<'_>, admitted: &Admitted, now: Time) -> Result<Option<Kept>> {
    let Admitted { speaker, task, assignment, is_offered, offer_mark, spoken, stamp, study, withdrawals, .. } =
        admitted;
    let insert = sql!(
        format!(
            "INSERT INTO recordings (speaker_id, sitting_id, study, taskset, task, type, text, language, object_key,
               sha256, bytes, duration_ms, sample_rate, channels, capture, held, recorded_at, received_at, media, id, frames,
               studies, owners, seen_by)
             SELECT ?1, ?3, ?4, ?5, ?6, ?7, ?8, ?9, ?10, ?11, ?12, ?13, ?14, ?15, ?16, ?17, ?18, ?19, ?20, ?21, ?23,
               ?24, ?25, ?26
             FROM sittings s WHERE s.id = ?3 AND {CONSENT_STANDS} AND (SELECT count(*) {WITHDRAWN}) = ?27 AND NOT EXISTS ({})
               AND EXISTS (SELECT 1 FROM participants WHERE speaker_id = ?1 AND version = ?22 AND suspended_at IS NULL)",
            kept_sql()
        ),
        speaker.speaker_id,
        RecordingId::ending(new.take),
        new.sitting,
        study,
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
        spoken.held,
        spoken.at.timestamp_millis(),
        now.timestamp_millis(),
        task.media,
        new.id,
        speaker.version,
        new.wav.frames,
        stored(&stamp.studies),
        stored(&stamp.owners),
        stored(&stamp.seen_by),
        withdrawals
    );
    let counted = Counted { id: &new.id, object_key: &new.object_key, wav: new.wav, spoken_at: spoken.at };
    let [totals, count] = counted.queries(&assignment.taskset, task.id, *is_offered, offer_mark);
    let mut queries = vec![insert, totals, count];
    queries.extend((!stamp.seen_by.is_empty()).then(|| count_for_studies(new)));
    queries.push(kept(speaker.speaker_id.as_str(), new.take));
    db.batch_all(queries).await?.pop().map_or(Ok(None), |kept| kept.first())
}

fn count_for_studies(new: &NewRecording<'_>) -> Query {
    let text = format!(
        "{SEEN} seer.value, r.taskset, r.task, 1, NOT EXISTS (SELECT 1 FROM recordings own, json_each(own.seen_by) also
           WHERE own.speaker_id = r.speaker_id AND own.task = r.task AND own.number != r.number AND also.value = seer.value)))
         FROM recordings r, json_each(r.seen_by) seer WHERE r.id = ?1 AND r.object_key = ?2"
    );
    sql!(text, new.id, new.object_key)
}

/// A recording that the same batch has just tried to insert.
pub struct Counted<'a> {
    pub id: &'a RecordingId,
    pub object_key: &'a str,
    pub wav: Wav,
    pub spoken_at: Time,
}

impl Counted<'_> {
    /// Adds it to its speaker's totals and to the ledger. The other arguments are as in [`Admitted`].
    pub fn queries(&self, taskset: &TasksetId, task: TaskId, is_offered: bool, offer_mark: &str) -> [Query; 2] {
        /// Has a row only if this attempt is the one that wrote the recording.
        const WRITTEN: &str = "(SELECT r.*, count(*) = 1 AS first, sum(NOT own.reopened) = 1 AS completes
            FROM recordings r JOIN recordings own USING (speaker_id, task)
            WHERE r.id = ?1 AND r.object_key = ?2 GROUP BY r.number) new";
        let totals = format!(
            "UPDATE participants SET recordings = recordings + 1, recorded_ms = recorded_ms + new.duration_ms,
               tasks_done = tasks_done + new.completes, remaining_tasks = max(0, remaining_tasks - (new.completes AND ?3)),
               counted_for = iif(counted_for = ?4, ?4, ''), last_recorded_at = max(ifnull(last_recorded_at, 0), new.recorded_at)
             FROM {WRITTEN} WHERE participants.speaker_id = new.speaker_id"
        );
        let count = format!("INSERT INTO ledger (seen_by, entry) SELECT seen_by, iif(first, ?3, ?4) FROM {WRITTEN}");
        let (quarter, duration_ms) = (quarter_of(self.spoken_at), self.wav.duration_ms() as i64);
        let entry = |first| Entry::Recorded { taskset: taskset.clone(), task, first, quarter, duration_ms };
        [
            sql!(totals, self.id, self.object_key, is_offered, offer_mark),
            sql!(count, self.id, self.object_key, entry(true), entry(false)),
        ]
    }
}
