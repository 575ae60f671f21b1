//! All that decides what an export holds.

use crate::{Format, SplitBy, Splitting};
use sayso_domain::{
    api::{
        choice::Choice,
        datasets::{Facts, Utterance},
    },
    filter::without_free_text,
};

#[derive(Debug, Clone)]
pub struct Recipe {
    pub format: Format,
    pub choice: Choice,
    pub splitting: Splitting,
    /// With one, the audio also has one channel of 16 bits.
    pub sample_rate: Option<u32>,
    pub flac: bool,
    /// The export's folder in full, for the lists that name audio that way.
    pub root: Option<String>,
}

impl Recipe {
    pub fn takes(&self, utterance: &Utterance) -> bool {
        !self.format.needs_text() || !self.format.words(utterance.text().unwrap_or_default()).is_empty()
    }

    /// Below the export's folder.
    pub fn audio_path(&self, utterance: &Utterance) -> String {
        let stem = self.format.audio_stem(utterance, self.splitting.of(utterance));
        format!("{stem}.{}", self.ending())
    }

    pub(crate) const fn ending(&self) -> &'static str {
        if self.flac { "flac" } else { "wav" }
    }

    /// Of the exported audio.
    pub fn frames(&self, utterance: &Utterance) -> u64 {
        let from = u64::from(utterance.sample_rate);
        self.sample_rate.map_or(utterance.frames, |rate| (utterance.frames * u64::from(rate)).div_ceil(from))
    }

    /// Without the folder's name, and without words in the filter that may name someone.
    pub(crate) fn command(&self, facts: &Facts) -> String {
        let Splitting { by, dev_percent, test_percent } = self.splitting;
        let choice = Choice { q: self.choice.q.as_deref().map(without_free_text), ..self.choice.clone() };
        let mut words = vec![format!("npx sayso export --format {} --out dataset", self.format.name())];
        if let [study] = &facts.studies[..] {
            words.push(format!("--study {study}"));
        }
        words.extend(choice.flags());
        let by = match by {
            SplitBy::None => None,
            SplitBy::Speaker => Some("speaker"),
            SplitBy::Prompt => Some("prompt"),
        };
        words.extend(by.map(|by| format!("--split {by} --dev {dev_percent} --test {test_percent}")));
        words.extend(self.sample_rate.map(|rate| format!("--sample-rate {rate}")));
        words.extend(self.flac.then(|| "--flac".to_owned()));
        words.extend((self.format.has_absolute_paths() && self.root.is_none()).then(|| "--relative-paths".to_owned()));
        words.join(" ")
    }
}
