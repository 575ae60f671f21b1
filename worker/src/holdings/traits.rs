//! The part of a write that stores tags and memberships.

use super::{Person, WRITTEN, Write};
use crate::http::Result;
use sayso_domain::{
    catalog::Traits,
    holding::Shelf,
    ids::{SpeakerId, StudyId, Tag},
    sorting::gather,
};
use std::collections::BTreeSet;

/// What each of them has gained, and what each has lost.
fn differences<'a, T: Ord + Copy>(
    people: &'a [Person],
    of: fn(&'a Traits) -> BTreeSet<T>,
) -> [Vec<(&'a SpeakerId, T)>; 2] {
    let (mut gained, mut lost) = (Vec::new(), Vec::new());
    for Person { speaker_id, holding, read } in people {
        let (before, after) = (read.as_ref().map(|read| of(&read.traits)).unwrap_or_default(), of(&holding.traits));
        gained.extend(after.difference(&before).map(|&one| (speaker_id, one)));
        lost.extend(before.difference(&after).map(|&one| (speaker_id, one)));
    }
    [gained, lost]
}

fn tags(traits: &Traits) -> BTreeSet<(&Tag, Option<&StudyId>)> {
    let main = traits.tags.iter().map(|tag| (tag, None));
    gather(main.chain(traits.study_tags.iter().map(|own| (&own.tag, Some(&own.study)))))
}

impl Write {
    pub(super) fn write_tags(&mut self, people: &[Person]) -> Result<()> {
        let [added, removed] = differences(people, tags);
        let rows = format!("SELECT p.speaker_id, value ->> '$[1][0]', {{}} FROM {WRITTEN}");
        self.for_each(&format!("INSERT INTO tags {}", rows.replace("{}", "value ->> '$[1][1]'")), added)?;
        let rows = rows.replace("{}", "ifnull(value ->> '$[1][1]', '')");
        self.for_each(&format!("DELETE FROM tags WHERE (speaker_id, tag, ifnull(study, '')) IN ({rows})"), removed)
    }

    pub(super) fn write_studies(&mut self, people: &[Person], shelf: &Shelf<'_>, now: i64) -> Result<()> {
        let [joined, left] = differences(people, |traits| gather(&traits.studies));
        let join = format!(
            "INSERT INTO memberships (speaker_id, study, joined_at) SELECT p.speaker_id, value ->> 1, {now} FROM {WRITTEN}
             WHERE true ORDER BY key ON CONFLICT DO UPDATE SET joined_at = excluded.joined_at, left_at = NULL,
               earlier = json_insert(earlier, '$[#]', json_array(joined_at, left_at))"
        );
        let theirs = format!("(speaker_id, study) IN (SELECT p.speaker_id, value ->> 1 FROM {WRITTEN})");
        self.for_each(&join, &joined)?;
        self.for_each(&format!("DELETE FROM study_invitations WHERE {theirs}"), joined)?;
        self.for_each(&format!("UPDATE memberships SET left_at = {now} WHERE {theirs}"), left)?;

        // Someone who has been in a study may yet send it a take that waited, so their shares are kept up for good.
        let keep = format!(
            "UPDATE participants SET shares = new, shares_for = counted
             FROM (SELECT p.speaker_id AS who, value -> 1 AS new, value ->> 2 AS counted FROM {WRITTEN}) WHERE speaker_id = who"
        );
        let counted = people.iter().filter(|person| {
            !person.holding.traits.studies.is_empty()
                || person.read.as_ref().is_some_and(|read| read.has_shares)
                || person.holding.recorded.iter().any(|takes| !takes.seen_by.is_empty())
        });
        let rows = counted.map(|Person { speaker_id, holding, .. }| {
            (speaker_id, holding.shares(shelf), holding.recorded.iter().map(|takes| takes.recordings).sum::<u32>())
        });
        self.for_each(&keep, rows)
    }
}
