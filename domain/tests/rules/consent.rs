use crate::{day, id};
use sayso_domain::{
    catalog::{Audience, Catalog, Consent, Traits, Version},
    consent::{Agreement, Effect, Evidence, NoAnswer, NoSitting, Standing, is_excluded},
    ids::Checksum,
};

/// Versions are `v1`, `v2` and so on, each given as its live day and whether it allows old ones.
pub fn consent(name: &str, optional: bool, versions: &[(i64, bool)]) -> Consent {
    let versions = versions.iter().zip(1..).map(|(&(live, allow_old), number)| Version {
        id: id(&format!("v{number}")),
        live: day(live),
        allow_old,
        terms: Default::default(),
        sha256: Checksum::of("text"),
    });
    let audience = Audience::new(id("en"), Vec::new());
    Consent { id: id(name), description: String::new(), audience, optional, versions: versions.collect() }
}

#[derive(Debug)]
pub struct World {
    pub catalog: Catalog,
    pub who: Traits,
    pub agreements: Vec<Agreement>,
    pub evidence: Vec<Evidence>,
}

impl World {
    pub fn new(consents: Vec<Consent>) -> Self {
        let who = Traits::new(id("en"), vec![id("als")]);
        Self { catalog: Catalog { consents, ..Catalog::default() }, who, agreements: Vec::new(), evidence: Vec::new() }
    }

    pub fn on(&self, today: i64) -> Standing<'_> {
        let Self { catalog, who, agreements, evidence } = self;
        Standing { catalog, who, agreements, evidence, now: day(today) }
    }

    /// Records an answer as the store does.
    pub fn answer(&mut self, name: &str, version: &str, agreed: bool) {
        for earlier in self.agreements.iter_mut().filter(|earlier| !agreed && earlier.consent.as_str() == name) {
            earlier.withdrawn = earlier.agreed;
        }
        let Consent { optional, versions, .. } = self.catalog.consent(&id(name)).unwrap();
        let terms = versions.iter().find(|known| known.id.as_str() == version).map(|known| known.terms.clone());
        let number = self.agreements.len() as i64;
        self.agreements.push(Agreement {
            joins: false,
            number,
            consent: id(name),
            version: id(version),
            optional: *optional,
            on_withdrawal: terms.unwrap_or_default().on_withdrawal,
            agreed,
            withdrawn: false,
        });
    }

    fn due(&self, today: i64) -> String {
        self.on(today).due().iter().map(|due| format!("{} {}", due.id, due.version)).collect::<Vec<_>>().join(", ")
    }
}

#[test]
fn what_is_due_and_who_may_record_follow_from_versions_and_answers() {
    use NoSitting::*;
    type Case =
        (&'static str, bool, &'static [(i64, bool)], &'static str, i64, &'static str, Result<&'static str, NoSitting>);
    const ASKS: bool = false;
    const ALLOWS: bool = true;
    let (required, optional) = (false, true);
    #[rustfmt::skip]
    let table: &[Case] = &[
        // What it shows, the kind of consent, its versions, the answers, the day; then what is due, and the stamp.
        ("not yet live",           required, &[(5, ASKS)],                          "",        4, "",     Err(NoConsentApplies)),
        ("live at its instant",    required, &[(5, ASKS)],                          "",        5, "c v1", Err(RequiredConsentDue)),
        ("the latest live one",    required, &[(1, ASKS), (2, ASKS), (9, ASKS)],    "",        5, "c v2", Err(RequiredConsentDue)),
        ("agreed",                 required, &[(1, ASKS), (9, ASKS)],               "+v1",     5, "",     Ok("v1")),
        ("a new version asks",     required, &[(1, ASKS), (9, ASKS)],               "+v1",     9, "c v2", Err(RequiredConsentDue)),
        ("allow_old does not",     required, &[(1, ASKS), (2, ALLOWS)],             "+v1",     5, "",     Ok("v1")),
        ("but it asks newcomers",  required, &[(1, ASKS), (2, ALLOWS)],             "",        5, "c v2", Err(RequiredConsentDue)),
        ("twice allowed",          required, &[(1, ASKS), (2, ALLOWS), (3, ALLOWS)], "+v1",    5, "",     Ok("v1")),
        ("no skipping a change",   required, &[(1, ASKS), (2, ASKS), (3, ALLOWS)],  "+v1",     5, "c v3", Err(RequiredConsentDue)),
        ("a required no",          required, &[(1, ASKS)],                          "-v1",     5, "c v1", Err(RequiredConsentDue)),
        ("withdrawn",              required, &[(1, ASKS), (2, ALLOWS)],             "+v1 -v2", 5, "c v2", Err(RequiredConsentDue)),
        ("a change of mind",       required, &[(1, ASKS)],                          "-v1 +v1", 5, "",     Ok("v1")),
        ("a version git has lost", required, &[(1, ALLOWS)],                        "+v7",     5, "c v1", Err(RequiredConsentDue)),
        ("only optional, open",    optional, &[(1, ASKS)],                          "",        5, "c v1", Err(NothingAgreed)),
        ("only optional, agreed",  optional, &[(1, ASKS)],                          "+v1",     5, "",     Ok("v1")),
        ("declined for good",      optional, &[(1, ASKS), (2, ASKS)],               "-v1",     5, "",     Err(NothingAgreed)),
        ("a yes is asked again",   optional, &[(1, ASKS), (2, ASKS)],               "+v1",     5, "c v2", Err(NothingAgreed)),
    ];
    for &(what, optional, versions, answers, today, due, stamp) in table {
        let mut world = World::new(vec![consent("c", optional, versions)]);
        answers.split_whitespace().for_each(|answer| world.answer("c", &answer[1..], answer.starts_with('+')));
        let stamped = world.on(today).for_sitting().map(|agreed| agreed[0].version.as_str());
        assert_eq!((world.due(today).as_str(), stamped), (due, stamp), "{what}");
    }
}

#[test]
fn a_consent_applies_by_language_and_any_of_its_tags_and_required_ones_come_first() {
    let meant = |name, optional, language, tags: &[&str]| {
        let audience = Audience::new(id(language), tags.iter().map(|tag| id(tag)).collect());
        Consent { audience, ..consent(name, optional, &[(1, false)]) }
    };
    let world = World::new(vec![
        meant("extra", true, "en", &[]),
        meant("spanish", false, "es", &["als"]),
        meant("stroke", false, "en", &["stroke"]),
        meant("either", false, "en", &["stroke", "ALS"]),
    ]);
    assert_eq!(world.due(1), "either v1, extra v1");
    assert!(!world.on(1).may_read(&id("stroke"), &id("v1")));
    assert_eq!(world.on(1).answer(&id("spanish"), &id("v1"), true), Err(NoAnswer::NotOffered));
}

#[test]
fn what_was_signed_can_be_read_and_withdrawn_after_git_drops_it() {
    let mut world = World::new(vec![consent("c", false, &[(1, false)])]);
    world.answer("c", "v1", true);
    world.catalog.consents.clear();
    assert!(world.on(5).may_read(&id("c"), &id("v1")));
    assert!(world.on(5).answer(&id("c"), &id("v1"), false).is_ok());
    assert_eq!(world.on(5).answer(&id("c"), &id("v1"), true), Err(NoAnswer::NotOffered));
}

#[test]
fn an_imported_yes_allows_no_recording_but_can_be_read_and_withdrawn() {
    for optional in [false, true] {
        let mut world = World::new(vec![consent("c", optional, &[(1, false), (2, true)])]);
        world.answer("c", "v1", true);
        assert!(world.on(5).for_sitting().is_ok());
        world.agreements[0].number = -1;
        assert_eq!((world.due(5).as_str(), world.on(5).for_sitting().is_ok()), ("c v2", false));
        for version in ["v1", "v2"] {
            let effect = world.on(5).answer(&id("c"), &id(version), false);
            assert_eq!(effect, Ok(Effect::Decline { optional, withdraws: true }));
        }
        world.answer("c", "v2", true);
        assert_eq!(world.on(5).for_sitting(), Ok(vec![&world.agreements[1]]));
        world.catalog.consents.clear();
        assert!(world.on(5).may_read(&id("c"), &id("v1")));
    }
}

#[test]
fn an_edited_version_takes_no_yes_and_an_edited_optional_one_holds_nobody_up() {
    let mut world = World::new(vec![consent("c", true, &[(1, false)])]);
    world.evidence.push(Evidence {
        consent: id("c"),
        version: id("v1"),
        sha256: Checksum::of("what was agreed"),
        terms: Default::default(),
    });
    assert_eq!(world.on(5).answer(&id("c"), &id("v1"), true), Err(NoAnswer::TextChanged));
    assert_eq!(world.due(5), "");
}

#[test]
fn a_recording_is_excluded_once_a_required_consent_or_its_last_one_is_withdrawn() {
    for (optional, withdrawn, excluded) in [
        ([false, true], [false, true], false),
        ([false, true], [true, false], true),
        ([true, true], [true, false], false),
        ([true, true], [true, true], true),
    ] {
        let stamp = |at: usize| Agreement {
            joins: false,
            number: 0,
            consent: id("c"),
            version: id("v1"),
            optional: optional[at],
            agreed: true,
            withdrawn: withdrawn[at],
            on_withdrawal: Default::default(),
        };
        assert_eq!(is_excluded(&[stamp(0), stamp(1)]), excluded, "{optional:?} {withdrawn:?}");
    }
}
