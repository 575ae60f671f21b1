//! The dataset described in MLCommons Croissant 1.0.

use crate::{
    Recipe, Summary,
    tables::{EXTERNAL_ID, INDEX, SPEAKERS, column_of},
};
use sayso_domain::{api::datasets::Facts, ids::Checksum};
use serde_json::{Map, Value, json};

/// The vocabulary's own terms. Validators want all of them in the context, used or not.
const TERMS: &str = "citeAs column equivalentProperty extract field fileObject fileProperty fileSet format includes \
isLiveDataset jsonPath key md5 parentField path recordSet references regex repeated replace samplingRate separator \
source subField transform";

/// Columns of the index: name, type, meaning.
const RECORDING: [(&str, &str, &str); 10] = [
    ("id", "Text", "The recording's ID, which never changes."),
    ("path", "Text", "The audio file."),
    ("speaker_id", "Text", "Who spoke."),
    ("text", "Text", "What was said, where that is known."),
    ("prompt", "Text", "What the speaker was shown: words to say, a question or an instruction."),
    ("type", "Text", "The kind of task: read, answer, describe, repeat or hold."),
    ("language", "Text", "A BCP 47 code."),
    ("duration", "Float", "In seconds."),
    ("review", "Text", "unreviewed, accepted, rejected or redo."),
    ("split", "Text", "train, dev or test, if the export is split."),
];

fn context() -> Map<String, Value> {
    let others = [
        ("@language", json!("en")),
        ("@vocab", json!("https://schema.org/")),
        ("sc", json!("https://schema.org/")),
        ("cr", json!("http://mlcommons.org/croissant/")),
        ("rai", json!("http://mlcommons.org/croissant/RAI/")),
        ("dct", json!("http://purl.org/dc/terms/")),
        ("conformsTo", json!("dct:conformsTo")),
        ("data", json!({ "@id": "cr:data", "@type": "@json" })),
        ("examples", json!({ "@id": "cr:examples", "@type": "@json" })),
        ("dataType", json!({ "@id": "cr:dataType", "@type": "@vocab" })),
    ];
    let terms = TERMS.split(' ').map(|term| (term, json!(format!("cr:{term}"))));
    terms.chain(others).map(|(term, meaning)| (term.to_owned(), meaning)).collect()
}

fn field(id: &str, kind: &str, description: &str, source: Value) -> Value {
    json!({ "@type": "cr:Field", "@id": id, "description": description, "dataType": format!("sc:{kind}"), "source": source })
}

fn column(file: &str, name: &str) -> Value {
    json!({ "fileObject": { "@id": file }, "extract": { "column": name } })
}

fn record_set(id: &str, key: &str, fields: impl IntoIterator<Item = Value>) -> Value {
    let fields = Vec::from_iter(fields);
    json!({ "@type": "cr:RecordSet", "@id": id, "name": id, "key": { "@id": format!("{id}/{key}") }, "field": fields })
}

fn recordings() -> Value {
    let fields =
        RECORDING.map(|(name, kind, about)| field(&format!("recordings/{name}"), kind, about, column(INDEX, name)));
    record_set("recordings", "id", fields)
}

fn speakers(facts: &Facts) -> Value {
    let own =
        [("speaker_id", "Text", "Who spoke."), ("recordings", "Integer", "How many."), ("seconds", "Float", "In all.")];
    let own = own.map(|(name, kind, about)| field(&format!("speakers/{name}"), kind, about, column(SPEAKERS, name)));
    let answers = facts.questions.iter().map(|question| {
        field(
            &format!("speakers/answer_{}", question.id),
            "Text",
            &question.label,
            column(SPEAKERS, &column_of(question)),
        )
    });
    let external_id = (!facts.studies.is_empty()).then(|| {
        field("speakers/external_id", "Text", "The study's own code for them.", column(SPEAKERS, EXTERNAL_ID))
    });
    record_set("speakers", "speaker_id", own.into_iter().chain(external_id).chain(answers))
}

/// `sums` are those of the index and of the speakers' table.
pub fn write(recipe: &Recipe, facts: &Facts, summary: &Summary, sums: &[Checksum; 2]) -> serde_json::Result<String> {
    let file = |path: &str, kind: &str, sha256: &Checksum| json!({ "@type": "cr:FileObject", "@id": path, "name": path, "contentUrl": path, "encodingFormat": kind, "sha256": sha256 });
    let description = format!(
        "Speech collected with its speakers' consent. Recordings: {}. Speakers: {}. Made with: {}",
        summary.all.recordings,
        summary.speakers.len(),
        recipe.command(facts)
    );
    // No record set reads these, since `mlcroissant` decodes neither WAV nor FLAC. Each recording has its path.
    let audio_files = json!({
        "@type": "cr:FileSet",
        "@id": "audio-files",
        "name": "audio-files",
        "encodingFormat": format!("audio/{}", recipe.ending()),
        "includes": format!("**/*.{}", recipe.ending()),
    });
    let dataset = json!({
        "@context": context(),
        "@type": "sc:Dataset",
        "conformsTo": "http://mlcommons.org/croissant/1.0",
        "name": facts.program_name,
        "description": description,
        "license": "Only as the consents in README.md allow.",
        "inLanguage": Vec::from_iter(summary.languages.keys()),
        "distribution": [file(INDEX, "application/jsonlines", &sums[0]), file(SPEAKERS, "text/csv", &sums[1]), audio_files],
        "recordSet": [recordings(), speakers(facts)],
    });
    Ok(serde_json::to_string_pretty(&dataset)? + "\n")
}
