//! Reads the deployment a part at a time, and again where it changed, until all the parts fit together.

use super::{
    copying::{Copier, Outcome},
    folder::Folder,
    manifest::{Landmark, Listed, Page, Part},
};
use crate::{
    client::{Client, code_of, persist},
    crew,
};
use anyhow::{Result, bail};
use indicatif::ProgressBar;
use sayso_domain::api::{
    ErrorCode,
    backup::{BackupOrigin, BackupPage, BackupPlan, TableRows},
};
use std::collections::HashMap;

/// Each round is shorter than the last, since it reads only what changed during that.
const MOST_ROUNDS: usize = 100;

/// One part, as it was read.
#[derive(Default)]
pub struct Reading {
    stamp: String,
    pages: Vec<Page>,
    /// Each file that the deployment could not give, and why.
    pub lost: Vec<String>,
    pub newest: Option<Landmark>,
    pub has_landmark: bool,
}

impl Reading {
    pub fn into_part(self, name: String) -> Part {
        Part { name, pages: self.pages }
    }
}

pub struct Reader<'a> {
    pub client: &'a Client,
    pub folder: &'a Folder,
    pub copier: Copier<'a>,
    pub origin: &'a BackupOrigin,
    /// That of the previous backup.
    pub landmark: Option<&'a Landmark>,
    pub jobs: u8,
    pub fetched: usize,
}

impl Reader<'_> {
    /// Gives the parts by name, in the order of restoring.
    pub fn read_all(&mut self, mut plan: BackupPlan) -> Result<Vec<(String, Reading)>> {
        let mut held = HashMap::new();
        for _ in 0..MOST_ROUNDS {
            let changed = changed(&plan, &held);
            if changed.is_empty() {
                // Last, so that they have all that the other parts refer to.
                self.read_each(&plan.shared, &mut held)?;
                if plan.shared.iter().all(|name| held.contains_key(name)) {
                    let names = plan.shared.into_iter().chain(plan.parts.into_iter().map(|part| part.name));
                    return Ok(names.filter_map(|name| held.remove_entry(&name)).collect());
                }
            }
            self.read_each(&changed, &mut held)?;
            plan = self.plan()?;
        }
        bail!("People kept being merged or deleting while the backup ran.")
    }

    fn plan(&self) -> Result<BackupPlan> {
        let plan: BackupPlan = persist(|| self.client.read("/backup"))?;
        if plan.origin != *self.origin {
            bail!("The deployment was upgraded or replaced while the backup ran.");
        }
        Ok(plan)
    }

    /// A part that changes meanwhile is left out of `held`.
    fn read_each(&mut self, names: &[String], held: &mut HashMap<String, Reading>) -> Result<()> {
        let progress = crew::bar("Backing up", names.len() as u64);
        for name in names {
            match self.read(name, &progress)? {
                Some(reading) => held.insert(name.clone(), reading),
                None => held.remove(name),
            };
            progress.inc(1);
        }
        Ok(())
    }

    fn read(&mut self, name: &str, progress: &ProgressBar) -> Result<Option<Reading>> {
        let (mut reading, mut cursor) = (Reading::default(), None);
        loop {
            let client = self.client.with("cursor", cursor.as_ref());
            let page: BackupPage = match persist(|| client.read(&format!("/backup/parts/{name}"))) {
                Err(error) if code_of(&error) == Some(ErrorCode::PartChanged) => return Ok(None),
                page => page?,
            };
            if cursor.is_none() {
                reading.stamp = page.stamp;
            }
            let outcomes = crew::gather(&ProgressBar::hidden(), &page.files, self.jobs, |file| self.copier.copy(file))?;
            self.fetched += outcomes.iter().filter(|outcome| matches!(outcome, Outcome::Fetched(_))).count();
            progress.set_message(format!("Backing up, {} fetched", self.fetched));
            let mut listed = Vec::new();
            for (file, outcome) in page.files.into_iter().zip(outcomes) {
                let copy = match outcome {
                    Outcome::Held(copy) | Outcome::Fetched(copy) => Some(copy),
                    Outcome::Deleted => return Ok(None),
                    Outcome::Lost(fault) => {
                        reading.lost.push(format!("{} {fault}", file.key));
                        None
                    }
                };
                listed.push(Listed { key: file.key, copy });
            }
            self.note_landmarks(&page.tables, &mut reading)?;
            reading.pages.push(self.folder.save_page(name, page.tables, &listed)?);
            cursor = page.next;
            if cursor.is_none() {
                return Ok(Some(reading));
            }
        }
    }

    fn note_landmarks(&self, tables: &[TableRows], reading: &mut Reading) -> Result<()> {
        for audit in tables.iter().filter(|rows| rows.table == "audit") {
            let entries: Vec<Landmark> = serde_json::from_str(audit.rows.get())?;
            reading.has_landmark |= self.landmark.is_some_and(|landmark| entries.contains(landmark));
            reading.newest = entries.into_iter().chain(reading.newest.take()).max();
        }
        Ok(())
    }
}

fn changed(plan: &BackupPlan, held: &HashMap<String, Reading>) -> Vec<String> {
    let changed = plan.parts.iter().filter(|part| held.get(&part.name).is_none_or(|held| held.stamp != part.stamp));
    changed.map(|part| part.name.clone()).collect()
}
