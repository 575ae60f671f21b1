use crate::{id, seeded};
use proptest::{collection::vec, prelude::*};
use rand::{SeedableRng, rngs::StdRng};
use sayso_domain::{
    catalog::{Audience, Catalog, Pick, Rule, Taskset, Traits},
    counters::{TaskCounts, per_position},
    enrollment::{Need, choose, gifts_for, need_depth},
    ids::RevisionId,
};
use std::collections::BTreeSet;

const TASKS: u32 = 20;

fn rule() -> impl Strategy<Value = Rule> {
    let listed =
        prop::collection::btree_set(0..TASKS, 1..6).prop_map(|listed| Pick::Listed(listed.into_iter().rev().collect()));
    let pick = prop_oneof![1 => Just(Pick::All), 3 => (1..9u32).prop_map(Pick::Random), 3 => (1..9u32).prop_map(Pick::LeastRecorded), 3 => listed];
    (0..4i64, prop::option::weighted(0.3, prop_oneof![Just("als"), Just("other")]), pick).prop_map(
        |(priority, tag, pick)| Rule {
            priority,
            audience: Audience::new(id("en"), tag.map(id).into_iter().collect()),
            pick,
        },
    )
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn each_rule_in_turn_gives_what_it_asks_for_from_what_is_left(
        rules in vec(rule(), 0..6),
        speakers in vec(0..4i64, TASKS as usize),
        seed in any::<u64>(),
    ) {
        let mut expected: Vec<_> = rules.iter().filter(|rule| rule.audience.tags != [id("other")]).cloned().collect();
        expected.sort_by_key(|rule| rule.priority);
        let taskset = Taskset { id: id("t"), name: String::new(), language: id("en"), instructions: None, archived: false, studies: Vec::new(), revision: RevisionId::of(b""), packs: Vec::new(), tasks: TASKS, rules };
        let catalog = Catalog { tasksets: vec![taskset], ..Catalog::default() };
        let rules = gifts_for(&catalog, &Traits::new(id("en"), vec![id("als")]));
        let rng = &mut StdRng::seed_from_u64(seed);
        let counts: Vec<_> = speakers.iter().map(|&speakers| TaskCounts { speakers, ..TaskCounts::default() }).collect();
        let mut need = Need::new(&counts, rules.first().and_then(|&first| need_depth(&rules, first)).unwrap_or(0), rng);
        let mut gifts = rules.into_iter();

        let mut left: BTreeSet<u32> = (0..TASKS).collect();
        for Rule { pick, .. } in expected {
            let wanted = match &pick {
                Pick::All => left.len(),
                Pick::Random(count) | Pick::LeastRecorded(count) => left.len().min(*count as usize),
                Pick::Listed(listed) => listed.positions().filter(|at| left.contains(at)).count(),
            };
            let had = Vec::from_iter((0..TASKS).map(|at| !left.contains(&at)));
            let given: Vec<_> = choose(gifts.next().unwrap().pick, &had, Some(&mut need), rng).positions().collect();
            prop_assert_eq!(given.len(), wanted);
            prop_assert!(given.iter().all(|at| left.remove(at)), "a task was given twice");
            match pick {
                Pick::Listed(listed) => prop_assert!(given.iter().all(|&at| listed.contains(at))),
                Pick::LeastRecorded(_) => {
                    prop_assert!(given.iter().all(|&at| left.iter().all(|&other| speakers[at as usize] <= speakers[other as usize])));
                }
                _ => {}
            }
        }
        prop_assert!(gifts.next().is_none());
    }

    #[test]
    fn counting_by_runs_equals_counting_each_task(runs in vec((0..TASKS, 0..TASKS, 1..4i64), 0..12)) {
        let runs: Vec<_> = runs.into_iter().map(|(first, length, times)| (first..first + length, times)).collect();
        let one_by_one = (0..TASKS).map(|at| runs.iter().filter(|(run, _)| run.contains(&at)).map(|(_, times)| times).sum());
        prop_assert_eq!(per_position(TASKS as usize, runs.clone()), one_by_one.collect::<Vec<i64>>());
    }
}
