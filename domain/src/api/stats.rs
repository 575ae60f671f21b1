//! The program's counts.

use crate::{
    Time,
    catalog::{Catalog, Consent, Version},
    consent::{Evidence, was_changed},
    counters::Total,
    ids::{ConsentId, Language, TasksetId, VersionId},
};
use chrono::{DateTime, Utc};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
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
    pub language: Language,
    pub tasks: u32,
    pub recordings: i64,
    /// Tasks handed out.
    pub assignments: i64,
    /// People who were given any of its tasks.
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
    /// The program's totals include tasksets that git no longer has.
    pub fn new(catalog: &Catalog, totals: &BTreeMap<Total, i64>, evidence: &[Evidence], now: Time) -> Self {
        let count = |total: Total| totals.get(&total).copied().unwrap_or(0);
        let tasksets = catalog.tasksets.iter().map(|taskset| TasksetStats {
            id: taskset.id.clone(),
            name: taskset.name.clone(),
            language: taskset.language.clone(),
            tasks: taskset.tasks,
            recordings: count(Total::Recordings(taskset.id.clone())),
            assignments: count(Total::Assignments(taskset.id.clone())),
            participants: count(Total::Assignees(taskset.id.clone())),
        });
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
        let recordings =
            totals.iter().filter(|(total, _)| matches!(total, Total::Recordings(_))).map(|(_, amount)| amount);
        Self {
            participants: count(Total::Participants),
            recordings: recordings.sum(),
            tasksets: tasksets.collect(),
            consents: consents.collect(),
        }
    }
}

impl VersionState {
    fn of(consent: &Consent, version: &Version, now: Time) -> Self {
        if version.live > now {
            Self::Scheduled
        } else if consent.live(now) == Some(version) {
            Self::Live
        } else {
            Self::Past
        }
    }
}
