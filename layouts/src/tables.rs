//! The two tables that every export has: of its recordings, and of its speakers.

use crate::{Split, Summary, item::Item, text::json_line};
use sayso_domain::{
    api::datasets::{Agreed, AskedQuestion, Facts, SpeakerFacts},
    ids::{Checksum, Language, RecordingId, SpeakerId, StudyId, TasksetId},
    measure::Measures,
    outliers::Flag,
    review::{Ratings, ReviewState},
    sheet::is_formula,
    task::{TaskId, TaskType},
};
use serde::Serialize;
use serde_json::Value;
use std::{collections::HashMap, io};

pub const INDEX: &str = "index.jsonl";
pub const SPEAKERS: &str = "speakers.csv";
pub const EXTERNAL_ID: &str = "external_id";
const OWN_COLUMNS: [&str; 3] = ["speaker_id", "recordings", "seconds"];

#[derive(Serialize)]
struct Row<'a> {
    id: &'a RecordingId,
    utterance_id: &'a str,
    path: &'a str,
    speaker_id: &'a SpeakerId,
    split: Option<Split>,
    text: Option<&'a str>,
    prompt: &'a str,
    transcribed: bool,
    #[serde(rename = "type")]
    kind: TaskType,
    read_aloud: bool,
    taskset: &'a TasksetId,
    task: &'a TaskId,
    language: &'a Language,
    recorded_at: String,
    duration: f64,
    sample_rate: u32,
    channels: u16,
    sha256: &'a Checksum,
    original_sha256: &'a Checksum,
    consents: &'a [Agreed],
    studies: &'a [StudyId],
    review: ReviewState,
    personal: bool,
    superseded: bool,
    imported: bool,
    ratings: &'a Ratings,
    measures: Option<Measures>,
    flags: &'a [Flag],
}

pub fn index_line(item: &Item<'_>) -> serde_json::Result<String> {
    let utterance = item.utterance;
    json_line(&Row {
        id: &utterance.id,
        utterance_id: &item.id,
        path: &item.path,
        speaker_id: &utterance.speaker_id,
        split: item.split,
        text: utterance.text(),
        prompt: &utterance.prompt,
        transcribed: utterance.transcript.is_some(),
        kind: utterance.kind,
        read_aloud: utterance.read_aloud,
        taskset: &utterance.taskset,
        task: &utterance.task,
        language: &utterance.language,
        recorded_at: item.recorded_at(),
        duration: item.seconds(),
        sample_rate: item.sample_rate,
        channels: item.channels,
        sha256: &item.audio.sha256,
        original_sha256: &utterance.sha256,
        consents: &utterance.consents,
        studies: &utterance.studies,
        review: utterance.review,
        personal: utterance.personal,
        superseded: utterance.superseded,
        imported: utterance.imported,
        ratings: &utterance.ratings,
        measures: utterance.measures,
        flags: &utterance.flags,
    })
}

/// No ID has a space, so this cannot be another question's.
pub fn column_of(question: &AskedQuestion) -> String {
    let id = question.id.as_str();
    if OWN_COLUMNS.contains(&id) || id == EXTERNAL_ID { format!("{id} (answer)") } else { id.to_owned() }
}

pub fn speakers(facts: &Facts, summary: &Summary) -> io::Result<String> {
    let known: HashMap<_, _> = facts.speakers.iter().map(|one| (&one.speaker_id, one)).collect();
    let (mut table, has_ids) = (csv::Writer::from_writer(Vec::new()), !facts.studies.is_empty());
    let own = OWN_COLUMNS.into_iter().chain(has_ids.then_some(EXTERNAL_ID)).map(str::to_owned);
    table.write_record(own.chain(facts.questions.iter().map(column_of)))?;
    let ids = |one: &&SpeakerFacts| cell(&one.external_ids.iter().map(|held| held.id.as_str()).collect());
    for (speaker, amount) in &summary.speakers {
        let own = [speaker.to_string(), amount.recordings.to_string(), format!("{:.3}", amount.seconds)];
        let own = own.into_iter().chain(has_ids.then(|| known.get(speaker).map(ids).unwrap_or_default()));
        let answer = |question: &AskedQuestion| known.get(speaker)?.answers.get(question.id.as_str()).map(cell);
        table.write_record(own.chain(facts.questions.iter().map(|one| answer(one).unwrap_or_default())))?;
    }
    String::from_utf8(table.into_inner().map_err(|error| error.into_error())?).map_err(io::Error::other)
}

fn cell(answer: &Value) -> String {
    match answer {
        Value::String(text) if is_formula(text) => format!("'{text}"),
        Value::String(text) => text.clone(),
        Value::Array(choices) => choices.iter().map(cell).collect::<Vec<_>>().join(";"),
        // A whole number has no `.0`, however it was sent.
        other => other.as_f64().map_or_else(|| other.to_string(), |number| number.to_string()),
    }
}
