mod layouts;
mod splits;
mod texts;

use proptest::test_runner::{Config, RngSeed};
use sayso_domain::{
    api::datasets::{Facts, Utterance},
    ids::Checksum,
};
use sayso_layouts::{About, Audio, Format, Recipe, Sink, SplitBy, Splitting, Writer, utterance_id};
use serde_json::{Value, json};
use std::{collections::BTreeMap, io};

fn seeded() -> Config {
    Config { cases: 64, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

/// Half a second of reading.
fn said(speaker: &str, number: u64, prompt: &str) -> Utterance {
    serde_json::from_value(json!({
        "id": format!("{speaker}-{number:016x}"), "speaker_id": speaker, "taskset": "home", "task": "0".repeat(16),
        "type": "read", "prompt": prompt, "transcript": null, "read_aloud": false, "language": "en",
        "recorded_at": "2026-01-02T03:04:05Z", "frames": 8000, "sample_rate": 16000, "channels": 1, "bytes": 16044,
        "sha256": "a".repeat(64), "consents": [{ "id": "main", "version": "v2", "agreed_at": "2026-01-01T00:00:00Z" }],
        "review": "accepted", "personal": false, "superseded": false, "imported": false, "ratings": {},
        "measures": null, "flags": [], "studies": [],
    }))
    .unwrap()
}

fn recipe(format: Format, by: SplitBy) -> Recipe {
    let (splitting, root) = (Splitting::usual(by), Some("/my data".to_owned()));
    Recipe { format, choice: Default::default(), splitting, sample_rate: None, flac: false, root }
}

#[derive(Default)]
struct Files(BTreeMap<String, String>);

impl Sink for Files {
    fn append(&mut self, path: &str, text: &str) -> io::Result<()> {
        self.0.entry(path.to_owned()).or_default().push_str(text);
        Ok(())
    }

    fn put(&mut self, path: &str, text: &str) -> io::Result<()> {
        assert_eq!(self.0.insert(path.to_owned(), text.to_owned()), None);
        Ok(())
    }
}

impl Files {
    fn of(recipe: &Recipe, utterances: &[Utterance]) -> Self {
        let mut utterances: Vec<_> = utterances.iter().filter(|one| recipe.takes(one)).collect();
        utterances.sort_by_key(|one| utterance_id(one));
        let (program_id, program_name) = (Checksum::of(""), "A <b>Study".to_owned());
        let facts =
            Facts { program_id, program_name, studies: vec![], scales: vec![], questions: vec![], speakers: vec![] };
        let (about, mut files) = (About { facts, consents: vec![] }, Self::default());
        let mut writer = Writer::new(recipe, &about, &mut files).unwrap();
        utterances.iter().for_each(|one| writer.add(one, &Audio::original(one)).unwrap());
        writer.finish().unwrap();
        files
    }

    fn text(&self, path: &str) -> &str {
        self.0.get(path).unwrap_or_else(|| panic!("no {path} among {:?}", self.0.keys()))
    }

    fn json(&self, path: &str) -> Value {
        serde_json::from_str(self.text(path)).unwrap()
    }

    /// Those that are the format's own.
    fn names(&self) -> Vec<&str> {
        let common = ["README.md", "checksums.sha256", "croissant.json", "index.jsonl", "speakers.csv"];
        self.0.keys().map(String::as_str).filter(|name| !common.contains(name)).collect()
    }
}
