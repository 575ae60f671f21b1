//! The flags of `sayso export`.

use anyhow::{Context, Result, ensure};
use chrono::NaiveDate;
use clap::{
    builder::{PossibleValuesParser, TypedValueParser},
    value_parser,
};
use sayso_domain::{
    api::choice::{Choice, Inclusion},
    ids::{ConsentId, Language, SpeakerId, StudyId, TasksetId},
    review::ReviewState,
};
use sayso_layouts::{Format, Recipe, SplitBy, Splitting};
use serde::de::DeserializeOwned;
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
pub struct Options {
    #[arg(long, value_parser = one_of::<Format>(&Format::ALL.map(Format::name)))]
    format: Format,
    /// An earlier export in this folder is brought up to date
    #[arg(long, value_name = "DIR")]
    pub out: PathBuf,
    /// Make this study's dataset: just what its staff may see, with its external IDs
    #[arg(long, value_name = "ID")]
    pub study: Option<StudyId>,
    /// Make train, dev and test: with no speaker in two, or within each speaker, with no prompt in two
    #[arg(long, default_value = "none", value_parser = one_of::<SplitBy>(&["none", "speaker", "prompt"]))]
    split: SplitBy,
    /// The share of dev [default: 10]
    #[arg(long, value_name = "PERCENT", value_parser = value_parser!(u8).range(..=100))]
    dev: Option<u8>,
    /// The share of test [default: 10]
    #[arg(long, value_name = "PERCENT", value_parser = value_parser!(u8).range(..=100))]
    test: Option<u8>,
    /// Resample to one channel of 16 bits at this rate, such as 16000
    #[arg(long, value_name = "HZ", value_parser = value_parser!(u32).range(8_000..=192_000))]
    sample_rate: Option<u32>,
    /// Write FLAC instead of WAV
    #[arg(long)]
    flac: bool,
    /// In kaldi and lhotse, name the audio from DIR instead of in full. Their readers must then be run in DIR
    #[arg(long)]
    relative_paths: bool,
    /// Hash every file that is already there, not only those whose size or time has changed
    #[arg(long)]
    pub recheck: bool,
    /// Downloads at once
    #[arg(long, value_name = "N", default_value_t = 8, value_parser = value_parser!(u8).range(1..=32))]
    pub jobs: u8,
    #[command(flatten, next_help_heading = "Choosing recordings (lists take commas)")]
    choice: ChoiceOptions,
}

#[derive(clap::Args)]
struct ChoiceOptions {
    /// Participants who match this, as in the console: 'tag:als -tag:pilot'
    #[arg(long, allow_hyphen_values = true)]
    filter: Option<String>,
    /// Of these speakers
    #[arg(long, value_name = "IDS", value_delimiter = ',')]
    speaker: Vec<SpeakerId>,
    /// From these tasksets
    #[arg(long, value_name = "IDS", value_delimiter = ',')]
    taskset: Vec<TasksetId>,
    /// In these languages, each with its regional forms
    #[arg(long, value_name = "CODES", value_delimiter = ',')]
    language: Vec<Language>,
    /// Spoken on this day or later
    #[arg(long, value_name = "YYYY-MM-DD")]
    from: Option<NaiveDate>,
    /// Spoken on this day or earlier
    #[arg(long, value_name = "YYYY-MM-DD")]
    to: Option<NaiveDate>,
    /// The time zone of dates, such as Europe/London [default: UTC]
    #[arg(long, value_name = "ZONE")]
    tz: Option<String>,
    /// In these states [default: unreviewed,accepted]
    #[arg(long, value_name = "STATES", value_delimiter = ',', value_parser = one_of::<ReviewState>(&ReviewState::ALL.map(ReviewState::name)))]
    review: Vec<ReviewState>,
    /// All of these were agreed when it was spoken, and have not been withdrawn
    #[arg(long, value_name = "IDS", value_delimiter = ',')]
    consent: Vec<ConsentId>,
    /// The same of at least one of these, such as one consent's translations
    #[arg(long, value_name = "IDS", value_delimiter = ',')]
    any_consent: Vec<ConsentId>,
    /// Only those with a flag on their measurements, or only those without
    #[arg(long)]
    flagged: Option<bool>,
    /// Only those whose words are known, or only the others
    #[arg(long)]
    has_text: Option<bool>,
    /// Only this share. The same ones are drawn every time
    #[arg(long, value_name = "PERCENT", value_parser = value_parser!(u32).range(1..=100))]
    sample: Option<u32>,
    /// Also takes that the speaker redid, or those marked as holding personal information
    #[arg(long, value_name = "KINDS", value_delimiter = ',', value_parser = one_of::<Inclusion>(&["superseded", "personal"]))]
    include: Vec<Inclusion>,
}

/// Reads a word as the API spells it.
fn one_of<T: DeserializeOwned + Clone + Send + Sync + 'static>(
    words: &[&'static str],
) -> impl TypedValueParser<Value = T> + use<T> {
    PossibleValuesParser::new(words.to_vec()).try_map(|word| serde_json::from_value::<T>(word.into()))
}

impl Options {
    pub fn recipe(&self) -> Result<Recipe> {
        let Self { format, sample_rate, flac, .. } = *self;
        let [dev_percent, test_percent] = [self.dev, self.test].map(|given| given.unwrap_or(Splitting::USUAL_PERCENT));
        ensure!(
            self.split != SplitBy::None || self.dev.or(self.test).is_none(),
            "--dev and --test need --split speaker or --split prompt."
        );
        ensure!(dev_percent + test_percent <= 100, "--dev and --test add up to more than 100 percent.");
        ensure!(
            !flac || format.allows_flac(),
            "The readers of {} take only WAV files. Leave out --flac.",
            format.name()
        );
        let root = (format.has_absolute_paths() && !self.relative_paths).then(|| in_full(&self.out)).transpose()?;
        let splitting = Splitting { by: self.split, dev_percent, test_percent };
        Ok(Recipe { format, choice: self.choice.choice(), splitting, sample_rate, flac, root })
    }
}

fn in_full(folder: &Path) -> Result<String> {
    let full: PathBuf = std::path::absolute(folder)?.components().collect();
    let text = full.to_str().filter(|text| !text.contains(char::is_control));
    text.map(str::to_owned)
        .context("The folder's path cannot stand on one line of text. Choose another, or add --relative-paths.")
}

impl ChoiceOptions {
    fn choice(&self) -> Choice {
        Choice {
            q: self.filter.clone(),
            speakers: self.speaker.clone(),
            tasksets: self.taskset.clone(),
            languages: self.language.clone(),
            from: self.from,
            to: self.to,
            tz: self.tz.clone(),
            review: self.review.clone(),
            consents: self.consent.clone(),
            any_consent: self.any_consent.clone(),
            flagged: self.flagged,
            has_text: self.has_text,
            sample: self.sample,
            include: self.include.clone(),
        }
    }
}
