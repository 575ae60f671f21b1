//! Adding and removing a participant's tags.

use crate::{
    access::Scope,
    api::participant_file::StudyTag,
    catalog::Traits,
    ids::{StudyId, Tag},
};

/// For the program, and for each study.
pub const MAX_HELD_TAGS: usize = 50;

#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[error("A participant can have at most {MAX_HELD_TAGS} tags.")]
pub struct TagsFull;

impl Traits {
    /// Adds for each of `owners` and removes within `scope`, and says whether anything changed. A merge can leave too
    /// many tags, and some can then still be removed.
    pub fn retag(
        &mut self,
        add: &[Tag],
        owners: &[Option<&StudyId>],
        remove: &[Tag],
        scope: &Scope,
    ) -> Result<bool, TagsFull> {
        let mut new = self.clone();
        new.tags.retain(|tag| !(remove.contains(tag) && scope.includes(None)));
        new.study_tags.retain(|own| !(remove.contains(&own.tag) && scope.includes(Some(&own.study))));
        for &owner in owners {
            add.iter().for_each(|tag| new.add(owner, tag));
            if new.count_for(owner) > MAX_HELD_TAGS.max(self.count_for(owner)) {
                return Err(TagsFull);
            }
        }
        Ok(std::mem::replace(self, new) != *self)
    }

    /// A study needs no copy of a tag that the program has given.
    pub(crate) fn add(&mut self, owner: Option<&StudyId>, tag: &Tag) {
        match owner.map(|study| StudyTag { study: study.clone(), tag: tag.clone() }) {
            _ if self.tags.contains(tag) => {}
            None => self.tags.push(tag.clone()),
            Some(own) if self.study_tags.contains(&own) => {}
            Some(own) => self.study_tags.push(own),
        }
    }

    fn count_for(&self, owner: Option<&StudyId>) -> usize {
        owner.map_or(self.tags.len(), |study| self.study_tags.iter().filter(|own| &own.study == study).count())
    }
}
