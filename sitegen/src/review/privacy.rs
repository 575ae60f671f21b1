//! Changes to what is kept and for how long, and to the journal.

use super::{Comparison, Effects, phrases::counted};
use sayso_domain::{
    catalog::{Catalog, Consent, Version},
    consent::{OnWithdrawal, Terms},
    privacy::Privacy,
};

pub fn limits(comparison: &mut Comparison<'_>, old: Privacy, new: Privacy, effects: &mut Effects) {
    let days = |days: u32| counted(days as usize, "day");
    if old.delete_recording_days != new.delete_recording_days {
        effects.say(match new.delete_recording_days {
            None => "Participants can delete a single recording at any time.".to_owned(),
            Some(0) => "Participants cannot delete single recordings, only all of them.".to_owned(),
            Some(limit) => format!("Participants can delete a single recording for {}.", days(limit)),
        });
        comparison.headline("the time for deleting a recording changes".to_owned());
    }
    if old.keep_identifying_days != new.keep_identifying_days {
        effects.say(new.keep_identifying_days.map_or("Identifying details are kept until erasure.".to_owned(), |limit| {
            format!(
                "Addresses, identifying answers, signatures and notes are removed for good after {} without activity, starting within minutes of the deploy.",
                days(limit)
            )
        }));
        comparison.headline("the time for keeping identifying details changes".to_owned());
    }
}

pub fn journal(old: &Catalog, new: &Catalog) -> Effects {
    let mut effects = Effects(Vec::new());
    match (&old.journal, &new.journal) {
        (None, Some(_)) => effects.say("The journal is switched on."),
        (Some(_), None) => {
            effects.say("The journal is switched off. Entries can still be read, downloaded and deleted.")
        }
        (Some(old), Some(new)) if old.symptoms != new.symptoms => effects.say("Its list of symptoms changes."),
        _ => {}
    }
    let key = |catalog: &Catalog| catalog.journal.as_ref().and_then(|journal| journal.public_key.clone());
    match (key(old), key(new)) {
        (Some(_), None) => effects.say("No more research copies are made."),
        (old, Some(new)) if old.as_ref() != Some(&new) => {
            effects.say(format!("Whoever has the private key to {new} can read the research copies made from now on."));
        }
        _ => {}
    }
    effects
}

/// `than` is what the version had before, or else what the one before it has.
pub fn terms(
    comparison: &mut Comparison<'_>,
    consent: &Consent,
    version: &Version,
    than: &Terms,
    effects: &mut Effects,
) {
    let (name, Terms { on_withdrawal, journal_copy, joins }) = (&version.id, version.terms.clone());
    if on_withdrawal != than.on_withdrawal {
        let fate = match on_withdrawal {
            OnWithdrawal::Keep => "stay in use",
            OnWithdrawal::Exclude => "are kept but not used",
            OnWithdrawal::Erase => "are erased",
        };
        effects.say(format!(
            "If someone withdraws, the recordings that they made under {name} {fate}. Its text must say so."
        ));
    }
    if journal_copy != than.journal_copy {
        let does = if journal_copy { "opts" } else { "does not opt" };
        effects.say(format!("A yes to {name} {does} in to the journal's research copy."));
    }
    match joins {
        same if same == than.joins => {}
        Some(study) => effects.say(format!("A yes to {name} joins the study {study}, and withdrawing leaves it.")),
        None => effects.say(format!("A yes to {name} joins no study.")),
    }
    if version.terms != *than {
        comparison.headline(format!("{name} of {} has other terms", consent.id));
    }
}
