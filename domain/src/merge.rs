//! Two participants who are one person.

use crate::{
    api::participant_file::ConsentConflict,
    consent::{Agreement, OnWithdrawal},
    counters::Entry,
    enrollment::Assignment,
    holding::{Held, Holding, Shelf},
    ids::{ConsentId, Tag},
    sorting::{gather, sort_by_key},
};
use std::collections::{BTreeMap, HashSet};

/// Moves the duplicate's tasks, tags and studies to the one who stays, who gets none twice. Gives the tags that are gained.
pub fn absorb(staying: &mut Holding, duplicate: &mut Holding, shelf: &Shelf<'_>) -> Vec<Tag> {
    for held in &duplicate.held {
        let had = staying.held_for(held.study.as_ref()).flat_map(|own| shelf.places(&own.assignment));
        let had: HashSet<_> = had.map(|place| place.task).collect();
        let new = shelf.places(&held.assignment).filter(|place| !had.contains(&place.task));
        let assignment = Assignment { selection: new.map(|place| place.position).collect(), ..held.assignment.clone() };
        staying.give(Held { assignment, ..held.clone() });
    }
    duplicate.take_back(shelf, |_, _| true);
    duplicate.entries.push(Entry::Merged {});
    staying.recorded.append(&mut duplicate.recorded);
    let (from, to) = (&mut duplicate.traits, &mut staying.traits);
    let gained = from.all_tags().difference(&to.all_tags()).map(|&tag| tag.clone()).collect();
    from.tags.drain(..).for_each(|tag| to.add(None, &tag));
    from.study_tags.drain(..).for_each(|own| to.add(Some(&own.study), &own.tag));
    for study in std::mem::take(&mut from.studies) {
        staying.join(&study);
    }
    gained
}

/// Each yes that the other participant's later withdrawal reaches, as it would have on one account.
pub fn overtaken<'a>(one: &'a [Agreement], other: &'a [Agreement]) -> impl Iterator<Item = &'a Agreement> {
    let by = |own: &'a [Agreement], theirs: &'a [Agreement]| {
        let withdrawals = theirs.iter().filter(|no| {
            let before = theirs.iter().filter(|answer| answer.consent == no.consent && answer.number < no.number);
            !no.agreed && before.max_by_key(|answer| answer.number).is_some_and(|answer| answer.agreed)
        });
        own.iter().filter(move |yes| {
            yes.stands() && withdrawals.clone().any(|no| no.consent == yes.consent && no.number > yes.number)
        })
    };
    by(one, other).chain(by(other, one))
}

/// The consents to which one's last answer was yes and the other's no, or where a yes is [`overtaken`].
pub fn conflicts(one: &[Agreement], other: &[Agreement]) -> Vec<ConsentConflict> {
    let overtaken = Vec::from_iter(overtaken(one, other));
    let signed = Vec::from_iter(one.iter().chain(other).filter(|yes| yes.stands()));
    let [one, other] = [one, other].map(|answers| {
        let mut in_order = Vec::from_iter(answers);
        sort_by_key(&mut in_order, |answer| answer.number);
        gather::<BTreeMap<_, _>, _>(in_order.into_iter().map(|answer| (&answer.consent, answer)))
    });
    let conflict = |(consent, own): (&&ConsentId, &&Agreement)| {
        let (own, theirs) = (*own, *other.get(consent)?);
        let lost = overtaken.iter().copied().find(|yes| yes.consent == own.consent);
        let yes = lost.or((own.stands() != theirs.stands()).then_some(if own.stands() { own } else { theirs }))?;
        let agreed = if own.number > theirs.number { own } else { theirs }.stands();
        let withdraws = !agreed || lost.is_some();
        let terms =
            signed.iter().filter(|any| any.consent == own.consent && !any.optional).map(|any| any.on_withdrawal);
        let on_withdrawal = terms.max().unwrap_or_default().min(OnWithdrawal::Exclude);
        Some(ConsentConflict { consent: own.consent.clone(), agreed, withdraws, optional: yes.optional, on_withdrawal })
    };
    one.iter().filter_map(conflict).collect()
}
