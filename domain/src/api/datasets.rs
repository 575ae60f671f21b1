//! What an export reads.

use super::{choice::Choice, recordings::Recording, studies::HeldId};
use crate::{
    answers::Answers,
    ids::{Checksum, ConsentId, FieldId, Language, RecordingId, SpeakerId, StudyId, TasksetId, VersionId},
    measure::Measures,
    outliers::Flag,
    review::{Ratings, ReviewState, Scale},
    task::{TaskId, TaskType},
};
use chrono::{DateTime, Utc};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

/// Why a recording that matches a choice is not exported. The first that applies is given.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum LeftOut {
    Withdrawn,
    Personal,
    Rejected,
    Redo,
    /// Spoken after its sitting's 8 hours, and not accepted.
    Held,
    Superseded,
    /// Only other review states were chosen.
    OtherState,
}

#[derive(Debug, Clone, Serialize, ToSchema)]
pub struct DatasetCount {
    #[serde(flatten)]
    pub all: Amount,
    /// Those whose words are known. The formats that need words hold only these.
    pub with_text: Amount,
    pub left_out: Vec<LeftOutCount>,
    /// The same choice as flags of `sayso export`, quoted for a POSIX shell.
    pub flags: String,
}

#[derive(Debug, Clone, Default, Serialize, Deserialize, ToSchema)]
pub struct Amount {
    pub recordings: u64,
    pub speakers: u64,
    pub duration_ms: u64,
    pub bytes: u64,
}

#[derive(Debug, Clone, Serialize, Deserialize, ToSchema)]
pub struct LeftOutCount {
    pub reason: LeftOut,
    pub recordings: u64,
}

#[derive(Debug, Clone, Serialize, Deserialize, ToSchema)]
pub struct DatasetEntry {
    pub id: RecordingId,
    #[schema(required)]
    pub left_out: Option<LeftOut>,
    /// Null if it is left out.
    #[schema(required)]
    pub utterance: Option<Utterance>,
}

/// All that an export knows of a recording. It has no detail of the device, and nothing that staff noted.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct Utterance {
    pub id: RecordingId,
    pub speaker_id: SpeakerId,
    pub taskset: TasksetId,
    pub task: TaskId,
    #[serde(rename = "type")]
    pub kind: TaskType,
    pub prompt: String,
    #[schema(required)]
    pub transcript: Option<String>,
    pub read_aloud: bool,
    pub language: Language,
    pub recorded_at: DateTime<Utc>,
    pub frames: u64,
    pub sample_rate: u32,
    pub channels: u16,
    pub bytes: u64,
    pub sha256: Checksum,
    /// Those under which it may still be used.
    pub consents: Vec<Agreed>,
    /// Those of which its speaker was a member, as far as the caller may know.
    pub studies: Vec<StudyId>,
    pub review: ReviewState,
    pub personal: bool,
    pub superseded: bool,
    pub imported: bool,
    #[schema(value_type = std::collections::BTreeMap<String, u32>)]
    pub ratings: Ratings,
    #[schema(required)]
    pub measures: Option<Measures>,
    pub flags: Vec<Flag>,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
pub struct Agreed {
    pub id: ConsentId,
    pub version: VersionId,
    pub agreed_at: DateTime<Utc>,
}

impl Utterance {
    pub fn new(recording: Recording, consents: Vec<Agreed>) -> Self {
        let Recording { id, speaker_id, taskset, task, kind, text, read_aloud, language, recorded_at, .. } = recording;
        let Recording { frames, sample_rate, channels, bytes, sha256, superseded, imported, .. } = recording;
        let Recording { review, measures, flags, studies, .. } = recording;
        Self {
            id,
            speaker_id,
            taskset,
            task,
            kind,
            prompt: text,
            transcript: review.transcript,
            read_aloud,
            language,
            recorded_at,
            frames,
            sample_rate,
            channels,
            bytes,
            sha256,
            consents,
            studies,
            review: review.state,
            personal: review.personal,
            superseded,
            imported,
            ratings: review.ratings,
            measures,
            flags,
        }
    }

    /// What was said, where that is known. A question or an instruction never stands in for it.
    pub fn text(&self) -> Option<&str> {
        self.transcript.as_deref().or(self.kind.is_scripted().then_some(&self.prompt))
    }
}

#[derive(Debug, Clone, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct FactsRequest {
    /// Up to 1,000.
    pub speakers: Vec<SpeakerId>,
}

/// For an export's data card and its table of speakers.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct Facts {
    /// Tells this deployment from any other, also after a restore or a change of name.
    pub program_id: Checksum,
    pub program_name: String,
    /// Those to which the caller is limited, or has limited the request. Empty for the whole program.
    pub studies: Vec<StudyId>,
    pub scales: Vec<Scale>,
    /// Those of the sign-up form that are not identifying.
    pub questions: Vec<AskedQuestion>,
    pub speakers: Vec<SpeakerFacts>,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct AskedQuestion {
    pub id: FieldId,
    /// In the program's first language.
    pub label: String,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct SpeakerFacts {
    pub speaker_id: SpeakerId,
    /// Those of `studies`, so none for the whole program.
    pub external_ids: Vec<HeldId>,
    /// Only to `questions`.
    #[schema(value_type = std::collections::BTreeMap<String, serde_json::Value>)]
    pub answers: Answers,
}

impl Choice {
    /// As `sayso export` takes it.
    pub fn flags(&self) -> Vec<String> {
        fn words(values: impl IntoIterator<Item = impl Serialize>) -> String {
            let word = |value| serde_json::to_string(&value).unwrap_or_default().replace('"', "");
            values.into_iter().map(word).collect::<Vec<_>>().join(",")
        }
        let q = self.q.iter().flat_map(|q| q.split_whitespace()).collect::<Vec<_>>().join(" ");
        let mut valued = vec![
            ("filter", q),
            ("speaker", words(&self.speakers)),
            ("taskset", words(&self.tasksets)),
            ("language", words(&self.languages)),
            ("from", words(self.from)),
            ("to", words(self.to)),
            ("tz", self.tz.clone().unwrap_or_default()),
            ("review", words(&self.review)),
        ];
        valued.extend(self.consents.iter().map(|consent| ("consent", consent.to_string())));
        valued.extend([
            ("any-consent", words(&self.any_consent)),
            ("flagged", words(self.flagged)),
            ("has-text", words(self.has_text)),
            ("sample", words(self.sample)),
            ("include", words(&self.include)),
        ]);
        let given = valued.into_iter().filter(|(_, value)| !value.is_empty());
        given.map(|(flag, value)| format!("--{flag} {}", shell_word(&value))).collect()
    }
}

/// One word for a POSIX shell, whatever it holds.
pub fn shell_word(text: &str) -> String {
    let is_plain = !text.is_empty() && text.chars().all(|c| c.is_ascii_alphanumeric() || "-_.,:/+".contains(c));
    if is_plain { text.to_owned() } else { format!("'{}'", text.replace('\'', r"'\''")) }
}
