//! Two participants who are one person.

use crate::{
    api::participant_file::ConsentConflict,
    consent::Agreement,
    counters::Entry,
    enrollment::Assignment,
    holding::{Held, Holding, Shelf},
    ids::Tag,
};
use std::collections::{BTreeMap, HashSet};

/// Moves the duplicate's tasks and tags to the one who stays, who gets none twice. Gives the tags that are gained.
pub fn absorb(staying: &mut Holding, duplicate: &mut Holding, shelf: &Shelf<'_>) -> Vec<Tag> {
    let had: HashSet<_> = staying.places(shelf).map(|(_, place)| place.task).collect();
    for held in &duplicate.held {
        let new = shelf.places(&held.assignment).filter(|place| !had.contains(&place.task));
        let assignment = Assignment { selection: new.map(|place| place.position).collect(), ..held.assignment.clone() };
        staying.give(Held { assignment, ..held.clone() });
    }
    duplicate.take_back(shelf, |_, _| true);
    duplicate.entries.push((None, Entry::Merged {}));
    staying.done.extend(duplicate.done.drain());
    let gained: Vec<Tag> = duplicate.traits.tags.drain(..).filter(|tag| !staying.traits.tags.contains(tag)).collect();
    staying.traits.tags.extend(gained.iter().cloned());
    gained
}

/// The consents to which one's last answer was yes and the other's no.
pub fn conflicts(one: &[Agreement], other: &[Agreement]) -> Vec<ConsentConflict> {
    let [one, other] = [one, other].map(|answers| {
        let mut in_order = Vec::from_iter(answers);
        in_order.sort_by_key(|answer| answer.number);
        in_order.into_iter().map(|answer| (&answer.consent, answer)).collect::<BTreeMap<_, _>>()
    });
    let pairs = one.iter().filter_map(|(consent, own)| Some([*own, *other.get(consent)?]));
    let differing = pairs.filter(|[own, theirs]| own.stands() != theirs.stands());
    let conflict = |[own, theirs]: [&Agreement; 2]| {
        let (later, yes) =
            (if own.number > theirs.number { own } else { theirs }, if own.stands() { own } else { theirs });
        ConsentConflict { consent: own.consent.clone(), agreed: later.stands(), optional: yes.optional }
    };
    differing.map(conflict).collect()
}
