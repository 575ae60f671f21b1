//! The program's counts.

use crate::{
    Time,
    catalog::{Catalog, Consent, Version},
    consent::{Evidence, was_changed},
    counters::{Total, Totals},
    ids::{ConsentId, Language, StudyId, TasksetId, VersionId},
    sorting::distinct,
};
use chrono::{DateTime, Utc};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

#[derive(Debug, Clone, Serialize, Deserialize, ToSchema)]
pub struct Stats {
    pub participants: i64,
    pub recordings: i64,
    pub tasksets: Vec<TasksetStats>,
    pub consents: Vec<VersionStats>,
}

#[derive(Debug, Clone, Serialize, Deserialize, ToSchema)]
pub struct TasksetStats {
    pub id: TasksetId,
    pub name: String,
    /// Null if git no longer has the taskset. Its `name` is then its ID.
    #[schema(required)]
    pub language: Option<Language>,
    /// Marked so in git, or gone from it.
    pub archived: bool,
    /// Those that it belongs to. With none it is a main taskset.
    pub studies: Vec<StudyId>,
    pub tasks: u32,
    pub recordings: i64,
    /// Tasks handed out and not taken back.
    pub assignments: i64,
    /// People who hold any of its tasks.
    pub participants: i64,
}

#[derive(Debug, Clone, Serialize, Deserialize, ToSchema)]
pub struct VersionStats {
    pub id: ConsentId,
    pub version: VersionId,
    pub description: String,
    pub language: Language,
    pub optional: bool,
    pub live: DateTime<Utc>,
    pub state: VersionState,
    /// Its text was edited after people agreed to it, so nobody more can agree.
    pub changed: bool,
    /// People who agreed to it and have not withdrawn.
    pub participants: i64,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum VersionState {
    Past,
    Live,
    Scheduled,
}

impl Stats {
    pub fn new(catalog: &Catalog, totals: &Totals, evidence: &[Evidence], now: Time) -> Self {
        let count = |total: Total| totals.get(&total).copied().unwrap_or(0);
        let versions =
            catalog.consents.iter().flat_map(|consent| consent.versions.iter().map(move |version| (consent, version)));
        let consents = versions.map(|(consent, version)| VersionStats {
            id: consent.id.clone(),
            version: version.id.clone(),
            description: consent.description.clone(),
            language: consent.audience.language.clone(),
            optional: consent.optional,
            live: version.live,
            state: VersionState::of(consent, version, now),
            changed: was_changed(consent, version, evidence),
            participants: count(Total::Agreed(consent.id.clone(), version.id.clone())),
        });
        let tasksets = TasksetStats::all(catalog, totals);
        Self {
            participants: count(Total::Participants),
            recordings: tasksets.iter().map(|taskset| taskset.recordings).sum(),
            tasksets,
            consents: consents.collect(),
        }
    }
}

impl TasksetStats {
    /// The catalog's, then those that have left git and still have recordings or assignments.
    pub fn all(catalog: &Catalog, totals: &Totals) -> Vec<Self> {
        let counted = totals.iter().filter_map(|(total, &amount)| match total {
            Total::Recordings(id) | Total::Assignments(id) if amount > 0 => Some(id),
            _ => None,
        });
        let gone = distinct(counted.filter(|id| catalog.taskset(id).is_none()));
        let count = |total: Total| totals.get(&total).copied().unwrap_or(0);
        let stats = |id: &TasksetId| {
            let taskset = catalog.taskset(id);
            Self {
                id: id.clone(),
                name: taskset.map_or(id.as_str(), |taskset| &taskset.name).to_owned(),
                language: taskset.map(|taskset| taskset.language.clone()),
                archived: taskset.is_none_or(|taskset| taskset.archived),
                studies: taskset.map(|taskset| taskset.studies.clone()).unwrap_or_default(),
                tasks: taskset.map_or(0, |taskset| taskset.tasks),
                recordings: count(Total::Recordings(id.clone())),
                assignments: count(Total::Assignments(id.clone())),
                participants: count(Total::Assignees(id.clone())),
            }
        };
        catalog.tasksets.iter().map(|taskset| &taskset.id).chain(gone).map(stats).collect()
    }
}

impl VersionState {
    pub fn of(consent: &Consent, version: &Version, now: Time) -> Self {
        if version.live > now {
            Self::Scheduled
        } else if consent.live(now) == Some(version) {
            Self::Live
        } else {
            Self::Past
        }
    }
}
