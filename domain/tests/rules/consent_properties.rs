//! Random programs, in which a participant gives random answers on random days.

use crate::{
    consent::{World, consent},
    day, id, seeded,
};
use proptest::{collection::vec, prelude::*};
use sayso_domain::catalog::Consent;

const DAYS: i64 = 12;

fn consents() -> impl Strategy<Value = Vec<Consent>> {
    let versions = prop::collection::btree_map(0..DAYS, any::<bool>(), 1..4);
    let audience = prop_oneof![4 => Just(("en", None)), 1 => Just(("en", Some("als"))), 1 => Just(("en", Some("other"))), 1 => Just(("es", None))];
    vec((any::<bool>(), versions, audience), 1..4).prop_map(|drawn| {
        let made = drawn.into_iter().enumerate().map(|(at, (optional, versions, (language, tag)))| {
            let mut made = consent(&format!("c{at}"), optional, &Vec::from_iter(versions));
            (made.audience.language, made.audience.tags) = (id(language), tag.map(id).into_iter().collect());
            made
        });
        made.collect()
    })
}

/// For each day, answers as consent, version and yes. Many are for versions that the rules must refuse.
type Attempts = Vec<Vec<(usize, usize, bool)>>;

fn attempts() -> impl Strategy<Value = Attempts> {
    vec(vec((0..3usize, 1..4usize, prop::bool::weighted(0.85)), 0..8), DAYS as usize)
}

fn live_through(consents: Vec<Consent>, attempts: Attempts, mut check: impl FnMut(&mut World, i64)) {
    let mut world = World::new(consents);
    for (today, answers) in (0..).zip(attempts) {
        for (consent, version, agreed) in answers {
            let (consent, version) = (format!("c{consent}"), format!("v{version}"));
            if world.on(today).answer(&id(&consent), &id(&version), agreed).is_ok() {
                world.answer(&consent, &version, agreed);
            }
        }
        check(&mut world, today);
    }
}

fn is_meant(consent: &Consent) -> bool {
    consent.audience.language.as_str() == "en" && consent.audience.tags.iter().all(|tag| tag.as_str() == "als")
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn a_sitting_rests_on_a_standing_yes_to_every_required_consent(consents in consents(), attempts in attempts()) {
        live_through(consents, attempts, |world, today| {
            let Ok(stamped) = world.on(today).for_sitting() else { return };
            assert!(!stamped.is_empty());
            for consent in &world.catalog.consents {
                let mut live = consent.versions.iter().filter(|version| version.live <= day(today));
                let Some(stamp) = stamped.iter().find(|stamp| stamp.consent == consent.id) else {
                    assert!(consent.optional || !is_meant(consent) || live.next().is_none());
                    continue;
                };
                assert!(is_meant(consent) && stamp.agreed && !stamp.withdrawn);
                assert!(live.any(|version| version.id == stamp.version));
                assert!(live.all(|later| later.allow_old));
            }
        });
    }

    #[test]
    fn no_future_version_is_due_readable_or_answerable(consents in consents(), attempts in attempts()) {
        live_through(consents, attempts, |world, today| {
            let standing = world.on(today);
            for consent in &world.catalog.consents {
                for version in consent.versions.iter().filter(|version| version.live > day(today)) {
                    assert!(!standing.may_read(&consent.id, &version.id));
                    assert!(standing.answer(&consent.id, &version.id, true).is_err());
                    assert!(standing.due().iter().all(|due| (&due.id, &due.version) != (&consent.id, &version.id)));
                }
            }
        });
    }

    #[test]
    fn an_optional_consent_is_never_due_after_a_no(consents in consents(), attempts in attempts()) {
        live_through(consents, attempts, |world, today| {
            let due = world.on(today).due();
            assert!(due.is_sorted_by_key(|due| due.optional));
            for due in due.iter().filter(|due| due.optional) {
                assert!(world.agreements.iter().rfind(|answer| answer.consent == due.id).is_none_or(|last| last.agreed));
            }
        });
    }

    #[test]
    fn agreeing_to_what_is_due_always_leads_to_a_sitting(consents in consents(), attempts in attempts()) {
        live_through(consents, attempts, |world, today| {
            let due = world.on(today).due();
            for due in &due {
                assert!(world.on(today).may_read(&due.id, &due.version));
                assert!(world.on(today).answer(&due.id, &due.version, true).is_ok());
                world.answer(due.id.as_str(), due.version.as_str(), true);
            }
            assert_eq!(world.on(today).due(), []);
            assert!(due.is_empty() || world.on(today).for_sitting().is_ok());
        });
    }
}
