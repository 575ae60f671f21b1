//! What each type of task needs beside its text.

use super::{
    media::{self, Packer, Slot, Wanted},
    source::Folder,
    task_list::Row,
};
use crate::faults::{Place, suggest};
use sayso_domain::{
    ids::{Checksum, TasksetId},
    task::{Task, TaskId, TaskType},
};
use unicode_normalization::UnicodeNormalization;

const MAX_HOLD_SECONDS: u32 = 300;

pub fn named(name: &str, place: &Place<'_>) -> Option<TaskType> {
    let kind = TaskType::named(name);
    if kind.is_none() {
        place.error(format!("There is no task type \"{name}\"."), suggest(name, TaskType::ALL.map(TaskType::name)));
    }
    kind
}

/// Makes one taskset's rows into tasks.
pub struct Maker<'a> {
    pub folder: &'a Folder<'a>,
    /// The taskset's folder.
    pub within: String,
    pub taskset: &'a TasksetId,
    /// For rows that name no type.
    pub usual: TaskType,
    pub packer: Packer,
}

impl Maker<'_> {
    /// The task's `media` is left empty, since only a finished pack has a name.
    pub fn make(&mut self, row: &Row, place: &Place<'_>) -> (Task, Option<Slot>) {
        let kind = if row.kind.is_empty() { self.usual } else { named(&row.kind, place).unwrap_or(self.usual) };
        let wanted = match kind {
            TaskType::Describe => Some(Wanted::Picture),
            TaskType::Repeat => Some(Wanted::Clip),
            _ => None,
        };
        let cells = [
            ("media", &row.media, wanted.is_some()),
            ("alt", &row.alt, kind == TaskType::Describe),
            ("seconds", &row.seconds, kind == TaskType::Hold),
        ];
        for (column, ..) in cells.iter().filter(|(_, cell, is_used)| !is_used && !cell.is_empty()) {
            let problem = format!("A task of the type `{}` does not use `{column}`.", kind.name());
            place.warn(problem, "Give the row the `type` that is meant, or empty that cell.");
        }
        let (digest, slot) = wanted.and_then(|wanted| self.pack(row, wanted, place)).unzip();
        let task = Task {
            id: TaskId::of(self.taskset, kind, &row.text, digest.as_ref(), &row.key),
            kind,
            text: row.text.clone(),
            media: None,
            alt: (kind == TaskType::Describe).then(|| alt(row, place)),
            seconds: (kind == TaskType::Hold).then(|| seconds(row, place)).flatten(),
        };
        (task, slot)
    }

    fn pack(&mut self, row: &Row, wanted: Wanted, place: &Place<'_>) -> Option<(Checksum, Slot)> {
        if row.media.is_empty() {
            let what = if wanted == Wanted::Picture { "picture" } else { "sound clip" };
            place.error(format!("This task has no {what}."), "Name the file in a `media` column of tasks.csv.");
            return None;
        }
        let file = media::read(self.folder, &self.within, &row.media, wanted, place)?;
        let digest = file.sha256.clone();
        self.packer.add(file, place).map(|slot| (digest, slot))
    }
}

fn alt(row: &Row, place: &Place<'_>) -> String {
    if row.alt.is_empty() {
        place.error(
            "The picture has no `alt` text.",
            "Say in an `alt` column what it shows, for people who cannot see it.",
        );
    }
    row.alt.clone()
}

/// A spreadsheet may write 5 as `5.0` or `5,0`.
fn seconds(row: &Row, place: &Place<'_>) -> Option<u32> {
    let number = row.seconds.nfkc().collect::<String>().replace(',', ".").parse::<f64>().ok();
    let seconds = number.filter(|number| number.fract() == 0.0 && (1.0..=MAX_HOLD_SECONDS.into()).contains(number));
    if seconds.is_none() && !row.seconds.is_empty() {
        let remedy = "Write a whole number from 1 to 300, or nothing for as long as the speaker can.";
        place.error(format!("`seconds` cannot be \"{}\".", row.seconds), remedy);
    }
    seconds.map(|seconds| seconds as u32)
}
