//! Which studies there are, and who can join them.

use super::{Comparison, Effects, phrases::quoted};
use sayso_domain::study::{IdRule, Study};

pub fn compare(comparison: &mut Comparison<'_>) {
    const ENDED: &str =
        "Nobody can join it, and its consents and unfinished tasks are no longer offered. Its data stays.";
    let (before, after) = (&comparison.before.program.catalog, &comparison.after.program.catalog);
    let name = |study: &Study| quoted(study.name.0.values().next().map_or("", String::as_str));
    let title = |study: &Study| format!("Study {} ({})", name(study), study.id);
    for new in &after.studies {
        let (old, mut effects) = (before.study(&new.id), Effects(Vec::new()));
        let mut what = if old.is_none() { "is new" } else { "edited" };
        if old.is_some_and(|old| old.archived) != new.archived {
            what = if new.archived { "archived" } else { "restored" };
            effects.say(if new.archived { ENDED } else { "It runs again, unless it has been purged." });
        }
        if old.is_none_or(|old| (old.open, old.external_id) != (new.open, new.external_id)) {
            effects.say(ways_in(new));
        }
        if let Some(old) = old.filter(|old| old.name != new.name) {
            effects.say(format!("Its name changes; it was {}.", name(old)));
        }
        if old.is_some_and(|old| old.html != new.html) {
            effects.say("Its description changes.");
        }
        if !effects.0.is_empty() {
            comparison.headline(format!("study {} {what}", new.id));
        }
        comparison.add(title(new), effects);
    }
    for gone in before.studies.iter().filter(|old| after.study(&old.id).is_none()) {
        let mut effects = Effects(Vec::new());
        effects.say(format!("Its file is removed, which archives it. {ENDED}"));
        comparison.headline(format!("study {} archived", gone.id));
        comparison.add(title(gone), effects);
    }
}

fn ways_in(study: &Study) -> String {
    let who = match (study.external_id, study.open) {
        (IdRule::Required, _) => "Nobody joins without one of its external IDs.",
        (_, true) => "Anyone with its link can join.",
        (_, false) => "It is not open: people join by an external ID, by a consent, or through staff.",
    };
    let ids =
        if study.external_id == IdRule::HandedOut { " Whoever joins without an external ID gets one." } else { "" };
    format!("{who}{ids}")
}
