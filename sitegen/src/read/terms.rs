//! The terms of a consent's version that Sayso acts on.

use super::{audience, settings::Table};
use sayso_domain::{
    consent::{OnWithdrawal, Terms},
    study::{IdRule, Study},
};

pub const KEYS: [&str; 3] = ["on_withdrawal", "journal_copy", "joins"];

/// `table` is a version, or the top of the file, whose terms hold for every version that has none of its own.
pub fn read(table: &Table<'_>, mut terms: Terms, is_optional: bool, studies: &[Study]) -> Terms {
    if let Some(item) = table.get("on_withdrawal") {
        let word = item.one_of(&OnWithdrawal::ALL.map(OnWithdrawal::name));
        if is_optional {
            let problem = "`on_withdrawal` does nothing here: withdrawing an optional consent ends only its own use.";
            item.place().warn(problem, "Remove it.");
        } else {
            terms.on_withdrawal =
                OnWithdrawal::ALL.into_iter().find(|term| Some(term.name()) == word).unwrap_or_default();
        }
    }
    if let Some(item) = table.get("journal_copy") {
        terms.journal_copy = item.flag().unwrap_or_default();
        if terms.journal_copy && !is_optional {
            let remedy = "Ask for it in a consent of its own, with `optional = true`.";
            item.error("Only an optional consent can opt in to the journal's research copy.", remedy);
        }
    }
    if let Some(item) = table.get("joins") {
        let study = audience::study(&item, studies);
        terms.joins = study.map(|study| study.id.clone());
        if let Some(Study { id, .. }) = study.filter(|study| study.external_id == IdRule::Required && !study.archived) {
            let problem = format!("Nobody can join `{id}` by a consent, since it requires an external ID.");
            item.error(
                problem,
                format!("Ask its members instead, with `studies = [\"{id}\"]`, or let it hand IDs out."),
            );
        }
    }
    terms
}
