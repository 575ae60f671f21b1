//! The data card: what an export holds, on what terms, and how it was made.

use crate::{About, Recipe, SplitBy, Summary, summary::Group, tables::column_of, text::markdown};
use sayso_domain::{api::datasets::Facts, review::Scale};
use std::fmt::Display;

const TERMS: &str = "A voice can identify its speaker. Use these recordings only as the consents below allow. \
Speakers can withdraw, so run the command again before each new use: it removes what may no longer be used, and \
lists that in `removed.tsv`.";

const COMMON_FILES: &str = "\
- `index.jsonl`: a line for each recording, with its text, consents, studies, review, ratings and measurements
- `speakers.csv`: a row for each speaker, with their answers that the program does not count as identifying
- `croissant.json`: the dataset described in Croissant 1.0
- `checksums.sha256`: for `sha256sum --check checksums.sha256`";

pub fn write(recipe: &Recipe, about: &About, summary: &Summary) -> String {
    let mut parts = vec![format!("# {}", markdown(&about.facts.program_name)), TERMS.to_owned()];
    parts.extend((!about.facts.studies.is_empty()).then(|| {
        let studies = Vec::from_iter(about.facts.studies.iter().map(|study| format!("`{study}`"))).join(", ");
        format!("This holds what the staff of {studies} may see. `speakers.csv` has their external IDs.")
    }));
    parts.extend(contents(recipe, summary));
    parts.push(format!("## Made with\n\n    {}", recipe.command(&about.facts)));
    parts.push(format!("## Files\n\n- {}\n{COMMON_FILES}", recipe.format.described()));
    parts.extend(columns(&about.facts));
    parts.push("## Consents".to_owned());
    parts.extend(consents(about, summary));
    parts.join("\n\n") + "\n"
}

fn table<const N: usize>(heading: [&str; N], rows: impl IntoIterator<Item = [String; N]>) -> String {
    let row =
        |cells: &[String]| format!("| {} |", cells.iter().map(|cell| markdown(cell)).collect::<Vec<_>>().join(" | "));
    let top = [row(&heading.map(str::to_owned)), format!("|{}", "---|".repeat(N))];
    top.into_iter().chain(rows.into_iter().map(|cells| row(&cells))).collect::<Vec<_>>().join("\n")
}

fn hours(seconds: f64) -> String {
    format!("{:.3}", seconds / 3600.0)
}

fn groups<'a>(name: &str, groups: impl IntoIterator<Item = (impl Display, &'a Group)>) -> String {
    let rows = groups.into_iter().map(|(name, Group { amount, speakers })| {
        [name.to_string(), amount.recordings.to_string(), hours(amount.seconds), speakers.len().to_string()]
    });
    table([name, "Recordings", "Hours", "Speakers"], rows)
}

fn contents(recipe: &Recipe, summary: &Summary) -> Vec<String> {
    let rates = summary.sample_rates.iter().map(u32::to_string).collect::<Vec<_>>().join(", ");
    let states = summary.states.iter().map(|(state, count)| format!("{count} {}", state.name()));
    let audio = match (recipe.sample_rate, recipe.flac) {
        (None, false) => "WAV, byte for byte as stored",
        (None, true) => "FLAC, with the samples as stored",
        (Some(_), false) => "WAV, resampled to one channel of 16 bits",
        (Some(_), true) => "FLAC, resampled to one channel of 16 bits",
    };
    let figures = [
        ("Recordings", summary.all.recordings.to_string()),
        ("Hours", hours(summary.all.seconds)),
        ("Speakers", summary.speakers.len().to_string()),
        ("Spoken (UTC)", summary.days.map(|(first, last)| format!("{first} to {last}")).unwrap_or_default()),
        ("Audio", audio.to_owned()),
        ("Sample rates (Hz)", rates),
        ("Review", states.collect::<Vec<_>>().join(", ")),
        ("With no text", summary.without_text.to_string()),
        ("Imported from another collection", summary.imported.to_string()),
        ("Marked as holding personal information", summary.personal.to_string()),
    ];
    let mut parts = vec![
        "## Contents".to_owned(),
        table(["What", "Figure"], figures.map(|(what, figure)| [what.to_owned(), figure])),
        "The text is a transcript where there is one, and otherwise the words that the speaker was asked to say."
            .to_owned(),
        groups("Language", &summary.languages),
        groups("Taskset", &summary.tasksets),
    ];
    let rule = match recipe.splitting.by {
        SplitBy::None => return parts,
        SplitBy::Speaker => "No speaker is in two splits.",
        SplitBy::Prompt => "Each speaker's recordings are split by prompt, and no prompt is in two splits.",
    };
    parts.extend([groups("Split", summary.splits.iter().map(|(split, group)| (split.name(), group))), rule.to_owned()]);
    parts
}

fn columns(facts: &Facts) -> impl Iterator<Item = String> {
    let questions = facts.questions.iter().map(|question| [column_of(question), question.label.clone()]);
    let scale = |Scale { id, name, min, max, labels }: &Scale| {
        [id.to_string(), name.clone(), format!("{min} to {max}"), labels.join("; ")]
    };
    let questions = (!facts.questions.is_empty()).then(|| table(["Column of speakers.csv", "Question"], questions));
    let scales = (!facts.scales.is_empty())
        .then(|| table(["Rating in index.jsonl", "Scale", "Range", "Labels"], facts.scales.iter().map(scale)));
    questions.into_iter().chain(scales)
}

fn consents<'a>(about: &'a About, summary: &'a Summary) -> impl Iterator<Item = String> + 'a {
    summary.consents.iter().filter_map(|((id, version), recordings)| {
        let text = about.consents.iter().find(|text| &text.id == id && &text.version == version)?;
        // A blank line would end the HTML, and what follows would be read as Markdown.
        let html = text.html.lines().filter(|line| !line.trim().is_empty()).collect::<Vec<_>>().join("\n");
        Some(format!(
            "### {} (`{id}`, version `{version}`)\n\nRecordings under it: {recordings}. SHA-256 of its source: `{}`.\n\n\
             <blockquote lang=\"{}\" dir=\"auto\">\n{html}\n</blockquote>",
            markdown(&text.description),
            text.sha256,
            text.language,
        ))
    })
}
