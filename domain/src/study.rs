//! A part of a program with its own members and staff, and who may join it.

use crate::{
    access::Scope,
    api::studies::StudyCard,
    catalog::{Catalog, Consent, Rule, Taskset, Translated},
    ids::{Language, StudyId},
};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Study {
    pub id: StudyId,
    pub name: Translated,
    /// Its description, as safe HTML.
    pub html: String,
    /// Anyone with its link can join.
    pub open: bool,
    pub archived: bool,
    pub external_id: IdRule,
}

/// Whether members have an external ID.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "kebab-case")]
pub enum IdRule {
    #[default]
    Optional,
    /// Nobody joins without one.
    Required,
    /// Whoever joins without one gets a new one.
    HandedOut,
}

impl Study {
    pub fn card(&self, language: &Language, has_external_id: bool) -> StudyCard {
        StudyCard {
            id: self.id.clone(),
            name: self.name.get(language).to_owned(),
            html: self.html.clone(),
            needs_external_id: self.external_id == IdRule::Required && !has_external_id,
        }
    }
}

impl Catalog {
    pub fn study(&self, id: &StudyId) -> Option<&Study> {
        self.studies.iter().find(|study| &study.id == id)
    }

    /// One that has left git counts as archived.
    pub fn running(&self, id: &StudyId) -> Option<&Study> {
        self.study(id).filter(|study| !study.archived)
    }

    /// Whether it gets the recordings of a member of this language, and its tasks are offered to them. It does not if it
    /// requires a consent that they cannot be asked.
    pub fn hears(&self, id: &StudyId, language: &Language) -> bool {
        let mut required = self
            .consents
            .iter()
            .filter(|consent| !consent.optional && consent.audience.studies.contains(id))
            .peekable();
        self.running(id).is_some()
            && (required.peek().is_none() || required.any(|consent| &consent.audience.language == language))
    }

    /// As it would be if the program had no other studies than these. With none, it shows no content at all.
    pub fn seen_by(&self, scope: &Scope) -> Self {
        if scope.is_empty() {
            return Self { studies: Vec::new(), consents: Vec::new(), tasksets: Vec::new(), ..self.clone() };
        }
        let consent = |consent: &Consent| {
            scope.share_of(&consent.studies())?;
            let mut seen = consent.clone();
            // One that joins their study may be asked of another's members.
            seen.audience.studies = scope.share_of(&seen.audience.studies).unwrap_or_default();
            seen.audience = seen.audience.seen_by(scope)?;
            Some(seen)
        };
        let rule = |rule: &Rule| Some(Rule { audience: rule.audience.seen_by(scope)?, ..rule.clone() });
        let taskset = |taskset: &Taskset| {
            let (studies, rules) = (scope.share_of(&taskset.studies)?, taskset.rules.iter().filter_map(rule).collect());
            Some(Taskset { studies, rules, ..taskset.clone() })
        };
        Self {
            studies: self.studies.iter().filter(|study| scope.includes(Some(&study.id))).cloned().collect(),
            consents: self.consents.iter().filter_map(consent).collect(),
            tasksets: self.tasksets.iter().filter_map(taskset).collect(),
            ..self.clone()
        }
    }
}
