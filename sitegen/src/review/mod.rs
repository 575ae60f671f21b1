//! What a change to a program does, in words for the person who must approve it.

mod consents;
mod live_versions;
mod markdown;
mod phrases;
mod privacy;
mod prompts;
mod settings;
mod studies;
mod tasksets;

use crate::{
    Checked,
    faults::{Fault, Report},
};
pub use markdown::markdown;
pub use phrases::counted;
use sayso_domain::Time;
use serde::Serialize;

/// All of it is plain text.
#[derive(Debug, Default, Serialize)]
pub struct Review {
    /// The whole change in one sentence.
    pub summary: String,
    pub sections: Vec<Section>,
}

#[derive(Debug, Serialize)]
pub struct Section {
    pub title: String,
    pub effects: Vec<Effect>,
}

#[derive(Debug, Serialize)]
pub struct Effect {
    pub text: String,
    pub examples: Vec<String>,
}

const MAX_EXAMPLES: usize = 5;

/// Gathers the effects on one thing.
struct Effects(Vec<Effect>);

impl Effects {
    fn say(&mut self, text: impl Into<String>) {
        self.0.push(Effect { text: text.into(), examples: Vec::new() });
    }

    /// Says nothing if there are no examples.
    fn show(&mut self, text: impl Into<String>, all: Vec<String>) {
        let more = all.len().saturating_sub(MAX_EXAMPLES);
        let rest = (more > 0).then(|| format!("and {} more", phrases::number(more)));
        let examples: Vec<_> = all.into_iter().take(MAX_EXAMPLES).chain(rest).collect();
        self.0.extend((!examples.is_empty()).then(|| Effect { text: text.into(), examples }));
    }
}

struct Comparison<'a> {
    before: &'a Checked,
    after: &'a Checked,
    now: Time,
    /// The parts of the summary.
    headlines: Vec<String>,
    sections: Vec<Section>,
}

impl Comparison<'_> {
    fn add(&mut self, title: String, Effects(effects): Effects) {
        self.sections.extend((!effects.is_empty()).then_some(Section { title, effects }));
    }

    fn headline(&mut self, text: String) {
        if !self.headlines.contains(&text) {
            self.headlines.push(text);
        }
    }
}

/// Also gives the faults that only a comparison can find. Those of `before` do not count.
pub fn compare(before: &Checked, after: &Checked, now: Time) -> (Review, Vec<Fault>) {
    let report = Report::default();
    live_versions::check(before, after, now, &report);
    let mut comparison = Comparison { before, after, now, headlines: Vec::new(), sections: Vec::new() };
    studies::compare(&mut comparison);
    consents::compare(&mut comparison);
    tasksets::compare(&mut comparison);
    settings::compare(&mut comparison);
    let Comparison { headlines, sections, .. } = comparison;
    let faults = report.into_faults();
    let summary = match headlines.join("; ") {
        _ if headlines.is_empty() && (after.errors() > 0 || !faults.is_empty()) => "See the faults below".to_owned(),
        _ if headlines.is_empty() => "Nothing changes for participants".to_owned(),
        joined => phrases::capitalised(&joined),
    };
    (Review { summary: summary + ".", sections }, faults)
}
