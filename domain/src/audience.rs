//! Whom a consent or an enrollment rule is for.

use crate::{
    access::Scope,
    api::participant_file::StudyTag,
    ids::{Language, StudyId, Tag},
};
use serde::{Deserialize, Serialize};
use std::collections::BTreeSet;

/// What decides which consents and tasks a participant meets.
#[derive(Debug, Clone, PartialEq, Eq, Deserialize)]
pub struct Traits {
    pub language: Language,
    /// The program's.
    pub tags: Vec<Tag>,
    /// Of which they are a member now, archived or not.
    pub studies: Vec<StudyId>,
    /// These outlast a membership, since a main consent may rest on one.
    pub study_tags: Vec<StudyTag>,
}

impl Traits {
    pub fn new(language: Language, tags: Vec<Tag>) -> Self {
        Self { language, tags, studies: Vec::new(), study_tags: Vec::new() }
    }

    /// Of someone who comes through a study, whose tags are then that study's.
    pub fn through(study: Option<&StudyId>, language: Language, tags: Vec<Tag>) -> Self {
        let Some(study) = study else { return Self::new(language, tags) };
        let study_tags = tags.into_iter().map(|tag| StudyTag { study: study.clone(), tag }).collect();
        Self { language, tags: Vec::new(), studies: vec![study.clone()], study_tags }
    }

    pub fn seen_by(&self, scope: &Scope) -> Self {
        let mut seen = self.with_tags_of(|study| scope.includes(Some(study)));
        seen.studies.retain(|study| scope.includes(Some(study)));
        seen
    }

    /// The program's tags stay.
    pub fn with_tags_of(&self, is_kept: impl Fn(&StudyId) -> bool) -> Self {
        let mut kept = self.clone();
        kept.study_tags.retain(|tag| is_kept(&tag.study));
        kept
    }

    /// Whoever they were made for.
    pub fn all_tags(&self) -> BTreeSet<&Tag> {
        crate::sorting::gather(self.tags.iter().chain(self.study_tags.iter().map(|own| &own.tag)))
    }
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Audience {
    pub language: Language,
    /// Any of these. Empty means everyone of the language.
    pub tags: Vec<Tag>,
    /// Members of any of these. Empty means members or not.
    pub studies: Vec<StudyId>,
    pub not_tags: Vec<Tag>,
    pub not_studies: Vec<StudyId>,
}

impl Audience {
    pub fn new(language: Language, tags: Vec<Tag>) -> Self {
        Self { language, tags, studies: Vec::new(), not_tags: Vec::new(), not_studies: Vec::new() }
    }

    /// One study's tags have no effect on what another asks.
    pub fn includes(&self, who: &Traits) -> bool {
        let counts = |own: &&StudyTag| self.studies.is_empty() || self.studies.contains(&own.study);
        let has = |tag: &Tag| who.tags.contains(tag) || who.study_tags.iter().filter(counts).any(|own| &own.tag == tag);
        let is_in = |study: &StudyId| who.studies.contains(study);
        self.language == who.language
            && (self.tags.is_empty() || self.tags.iter().any(has))
            && (self.studies.is_empty() || self.studies.iter().any(is_in))
            && !self.not_tags.iter().any(has)
            && !self.not_studies.iter().any(is_in)
    }

    /// Without the names of other studies. None if it is only for those.
    pub fn seen_by(&self, scope: &Scope) -> Option<Self> {
        let studies = scope.share_of(&self.studies)?;
        Some(Self { studies, not_studies: scope.share_of(&self.not_studies).unwrap_or_default(), ..self.clone() })
    }
}
