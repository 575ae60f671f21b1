use crate::{day, holdings::task, id, seeded};
use proptest::{collection::vec, prelude::*};
use rand::{SeedableRng, rngs::StdRng};
use sayso_domain::{
    access::Scope,
    catalog::{Audience, Catalog, Pick, Rule, Taskset, Traits},
    enrollment::{Gift, Needs, gifts_for},
    holding::{Holding, Shelf, Takes},
    ids::{ExternalId, StudyId},
    revision::{Index, encode},
    sitting::{Period, Stamp, stamp},
    study::Study,
};
use std::rc::Rc;

const TASKS: u8 = 8;

fn ids<T: std::str::FromStr<Err: std::fmt::Debug>>(names: &str) -> Vec<T> {
    names.split_whitespace().map(id).collect()
}

fn rule(studies: &str, tags: &str, pick: Pick) -> Rule {
    Rule { priority: 1, audience: Audience { studies: ids(studies), ..Audience::new(id("en"), ids(tags)) }, pick }
}

fn with_shelf<T>(rules: Vec<Rule>, then: impl FnOnce(&Shelf<'_>) -> T) -> T {
    let encoded = encode(&Vec::from_iter((0..TASKS).map(task))).unwrap();
    let study = |id| Study {
        id,
        name: Default::default(),
        html: String::new(),
        open: false,
        archived: false,
        external_id: Default::default(),
    };
    let taskset = Taskset {
        id: id("t"),
        name: String::new(),
        language: id("en"),
        instructions: None,
        archived: false,
        studies: Vec::new(),
        revision: encoded.id.clone(),
        packs: Vec::new(),
        tasks: TASKS.into(),
        rules,
    };
    let catalog =
        Catalog { studies: ids("a b").into_iter().map(study).collect(), tasksets: vec![taskset], ..Catalog::default() };
    then(&Shelf { catalog: &catalog, indexes: [(encoded.id, Rc::new(Index::decode(&encoded.index).unwrap()))].into() })
}

/// Each is for the program, or for a study.
#[derive(Debug, Clone)]
enum Step {
    Assign(Vec<u32>),
    Unassign(u8),
    /// If it is open for the step's owner.
    Record(u8),
    Tag(&'static str),
    Untag(&'static str),
    Join,
    Leave,
}

fn step() -> impl Strategy<Value = (Option<StudyId>, Step)> {
    let tag = || prop_oneof![Just("x"), Just("y")];
    let step = prop_oneof![
        3 => prop::sample::subsequence(Vec::from_iter(0..u32::from(TASKS)), 1..5).prop_map(Step::Assign),
        1 => (0..TASKS).prop_map(Step::Unassign),
        6 => (0..TASKS).prop_map(Step::Record),
        1 => tag().prop_map(Step::Tag),
        1 => tag().prop_map(Step::Untag),
        3 => Just(Step::Join),
        1 => Just(Step::Leave),
    ];
    (prop_oneof![Just(None), Just(Some(id("a"))), Just(Some(id("b")))], step)
}

fn take(person: &mut Holding, shelf: &Shelf<'_>, owner: Option<&StudyId>, step: &Step) {
    let (rng, scope) = (&mut StdRng::seed_from_u64(1), Scope::from(owner.map(|study| vec![study.clone()])));
    match (step, owner) {
        (Step::Join, Some(study)) if person.join(study) => {
            let gifts =
                Vec::from_iter(gifts_for(shelf.catalog, &person.traits).into_iter().filter(|gift| gift.study == owner));
            person.follow_rules(shelf, &gifts, &mut Needs::new(), rng);
        }
        (Step::Leave, Some(study)) => person.leave(shelf, study),
        _ if !scope.meets(&person.traits.studies) => {}
        (Step::Assign(positions), _) => {
            let (taskset, pick) = (&shelf.catalog.tasksets[0], &Pick::Listed(positions.iter().copied().collect()));
            person.assign(shelf, Gift { study: owner, taskset, pick, shared_by: &[] }, &mut Needs::new(), rng);
        }
        (Step::Unassign(line), _) => {
            person.unassign(shelf, |held, one| held.study.as_ref() == owner && one == task(*line).id);
        }
        (Step::Record(line), _) => record(person, shelf, owner, *line),
        (Step::Tag(tag), _) => drop(person.traits.retag(&ids(tag), &[owner], &[], &scope)),
        (Step::Untag(tag), _) => drop(person.traits.retag(&[], &[], &ids(tag), &scope)),
        (Step::Join | Step::Leave, _) => {}
    }
}

/// The study's step records only what nobody else has asked for, which is how it differs from a program without it.
fn record(person: &mut Holding, shelf: &Shelf<'_>, owner: Option<&StudyId>, line: u8) {
    let places = Vec::from_iter(person.places(shelf).filter(|(_, place)| place.task == task(line).id));
    let is_own = places.iter().any(|(held, place)| held.study.as_ref() == owner && person.is_open(held, place));
    if !is_own || (owner == Some(&id("b")) && places.len() > 1) {
        return;
    }
    let always = |study: Option<&StudyId>| Period { study: study.cloned(), from: 0, until: None };
    let holders = Vec::from_iter(places.iter().map(|(held, _)| always(held.study.as_ref())));
    let memberships = Vec::from_iter(person.traits.studies.iter().map(Some).map(always));
    let Stamp { owners, seen_by, .. } = stamp(&person.traits.studies, &memberships, &holders, day(1)).unwrap();
    let tasks = [task(line).id].into();
    person.recorded.push(Takes {
        owners,
        seen_by,
        recordings: 1,
        recorded_ms: line.into(),
        last_recorded_at: line.into(),
        tasks,
    });
}

fn view_of_a(person: &Holding, shelf: &Shelf<'_>) -> impl PartialEq + std::fmt::Debug + use<> {
    let scope = Scope::Studies(ids("a"));
    let shares = Vec::from_iter(person.shares(shelf).into_iter().filter(|share| scope.meets(&share.seen_by)));
    let totals = shares.iter().fold([0; 4], |[a, b, c, d], share| {
        [a + share.recordings, b + share.recorded_ms as u32, c + share.tasks_done, d + share.remaining_tasks]
    });
    let known = person.places(shelf).filter(|(held, place)| person.is_known_to(&scope, held, place.task));
    let tasks =
        Vec::from_iter(known.map(|(held, place)| (held.study.clone(), place.task, person.is_open(held, &place))));
    (person.traits.seen_by(&scope), totals, tasks)
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn nothing_that_one_study_does_shows_in_what_another_sees(steps in vec(step(), 0..60)) {
        let listed = |positions: std::ops::Range<u32>| Pick::Listed(positions.collect());
        let rules = vec![rule("a b", "", listed(0..2)), rule("b", "", listed(2..5)), rule("", "x", listed(4..7)), rule("a", "y", listed(7..8))];
        with_shelf(rules, |shelf| {
            let [mut with_b, mut without] = [(); 2].map(|()| Holding::new(Traits::new(id("en"), Vec::new())));
            for (owner, step) in &steps {
                take(&mut with_b, shelf, owner.as_ref(), step);
                if *owner != Some(id("b")) {
                    take(&mut without, shelf, owner.as_ref(), step);
                }
                prop_assert_eq!(view_of_a(&with_b, shelf), view_of_a(&without, shelf));
                let open = Vec::from_iter(with_b.open(shelf).map(|(_, (_, place))| place.task));
                prop_assert!((1..open.len()).all(|at| !open[..at].contains(&open[at])), "a task is asked for twice");
            }
            Ok(())
        })?;
    }

    #[test]
    fn an_external_id_reads_back_as_itself(text in "\\PC{0,70}") {
        if let Ok(first) = text.parse::<ExternalId>() {
            prop_assert_eq!(first.as_str().parse::<ExternalId>(), Ok(first.clone()));
            prop_assert!(first.as_str().chars().count() <= 64);
        }
    }
}

#[test]
fn a_study_s_tasks_add_to_the_main_ones_and_a_shared_rule_draws_once() {
    with_shelf(vec![rule("", "", Pick::Random(2)), rule("a b", "", Pick::Random(3))], |shelf| {
        let mut person = Holding::new(Traits { studies: ids("a b"), ..Traits::new(id("en"), Vec::new()) });
        let gifts = gifts_for(shelf.catalog, &person.traits);
        assert_eq!(person.follow_rules(shelf, &gifts, &mut Needs::new(), &mut StdRng::seed_from_u64(1)), [2, 3, 3]);
        let remaining = |studies: &str| person.remaining_for(shelf, &Scope::Studies(ids(studies)));
        assert_eq!(
            [person.remaining(shelf), remaining("a"), remaining("b"), remaining("a b"), remaining("")],
            [5, 5, 5, 5, 0]
        );
    });
}

#[test]
fn a_study_s_tag_counts_for_its_own_audiences_and_the_main_ones() {
    let mut who = Traits::through(Some(&id("a")), id("en"), ids("x"));
    who.studies.push(id("b"));
    let includes = |studies, tags, not_tags, not_studies| {
        let (not_tags, not_studies) = (ids(not_tags), ids(not_studies));
        Audience { not_tags, not_studies, ..rule(studies, tags, Pick::All).audience }.includes(&who)
    };
    assert!(includes("a", "x y", "", "") && includes("", "x", "", "c") && includes("b c", "", "x", ""));
    assert!(
        !includes("b", "x", "", "")
            && !includes("", "", "x", "")
            && !includes("a", "", "", "b")
            && !includes("c", "", "", "")
    );
}

#[test]
fn a_take_is_stamped_with_what_held_when_it_was_spoken() {
    let period = |study: &str, from: i64, until: Option<i64>| Period {
        study: study.parse().ok(),
        from: day(from).timestamp_millis(),
        until: until.map(|end| day(end).timestamp_millis()),
    };
    let memberships = [period("a", 0, Some(5)), period("b", 0, None), period("c", 3, None)];
    let stamped = |holders: &[Period], spoken| {
        stamp(&ids("a b"), &memberships, holders, day(spoken)).map(|stamp| [stamp.studies, stamp.owners, stamp.seen_by])
    };
    let lists = |studies, owners, seen_by| Some([studies, owners, seen_by].map(ids::<StudyId>));
    assert_eq!(stamped(&[period("", 0, None), period("b", 0, None)], 4), lists("a b", "", "a b"));
    assert_eq!(stamped(&[period("a", 0, Some(5))], 4), lists("a b", "a", "a"));
    assert_eq!(stamped(&[period("a", 0, Some(5))], 6), lists("b", "a", ""));
    assert_eq!(stamped(&[period("b", 0, None), period("", 5, None)], 4), lists("a b", "b", "b"));
    assert_eq!(stamped(&[period("c", 3, None)], 4), None);
}

#[test]
fn an_external_id_is_the_same_however_it_is_typed() {
    for typed in ["nv-007 a", " NV‑007  A\n", "ＮＶ－００７\u{a0}Ａ", "\u{feff}NV–007\u{200b} a"] {
        assert_eq!(id::<ExternalId>(typed).key(), "nv-007 a");
    }
    assert_eq!(id::<ExternalId>("E\u{301}1").key(), "é1");
    for refused in ["", " \u{200b}", "a\nb", "a\0", &"x".repeat(65)] {
        assert!(refused.parse::<ExternalId>().is_err(), "{refused:?}");
    }
}
