use crate::{id, seeded};
use proptest::{collection::vec, prelude::*};
use rand::{SeedableRng, rngs::StdRng};
use sayso_domain::{
    catalog::{Catalog, Pick, Taskset, Traits},
    counters::{Changes, Total},
    enrollment::{Gift, Needs},
    holding::{Holding, Shelf, Takes},
    merge::absorb,
    revision::{Index, encode},
    task::{Task, TaskId, TaskType},
};
use std::{
    collections::{BTreeSet, HashMap},
    rc::Rc,
};

#[derive(Debug, Clone)]
enum Step {
    Assign(Pick),
    Unassign(Vec<u8>),
    Record(u8),
    Deploy(Vec<u8>),
    Merge,
}

pub fn task(line: u8) -> Task {
    let text = line.to_string();
    let id = TaskId::of(&id("t"), TaskType::Read, &text, None, "");
    Task { id, kind: TaskType::Read, text, media: None, alt: None, seconds: None }
}

fn is_done(person: &Holding, task: TaskId) -> bool {
    person.recorded.iter().any(|takes| takes.tasks.contains(&task))
}

fn step() -> impl Strategy<Value = Step> {
    let lines = || prop::sample::subsequence(Vec::from_iter(0..8u8), 1..8).prop_shuffle();
    prop_oneof![
        1 => Just(Step::Assign(Pick::All)),
        3 => (1..4u32).prop_map(|count| Step::Assign(Pick::Random(count))),
        2 => lines().prop_map(Step::Unassign),
        3 => (0..8u8).prop_map(Step::Record),
        1 => lines().prop_map(Step::Deploy),
        1 => Just(Step::Merge),
    ]
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn holdings_and_their_ledger_agree_with_plain_sets(steps in vec((0..2usize, step()), 0..25), seed in any::<u64>()) {
        let rng = &mut StdRng::seed_from_u64(seed);
        let newcomer = || Holding::newcomer(Traits::new(id("en"), Vec::new()));
        let (mut people, mut models) = ([newcomer(), newcomer()], [BTreeSet::new(), BTreeSet::new()]);
        let (mut catalog, mut indexes, mut offered, mut changes) = (Catalog::default(), HashMap::new(), BTreeSet::new(), Changes::default());
        for (who, step) in [(0, Step::Deploy(vec![0, 1, 2, 3, 4]))].into_iter().chain(steps) {
            if let Step::Deploy(lines) = &step {
                let encoded = encode(&Vec::from_iter(lines.iter().copied().map(task))).unwrap();
                indexes.insert(encoded.id.clone(), Rc::new(Index::decode(&encoded.index).unwrap()));
                offered = lines.iter().map(|&line| task(line).id).collect();
                catalog.tasksets = vec![Taskset { id: id("t"), name: String::new(), language: id("en"), instructions: None, archived: false, studies: Vec::new(), revision: encoded.id, packs: Vec::new(), tasks: lines.len() as u32, rules: Vec::new() }];
            }
            let shelf = Shelf { catalog: &catalog, indexes: indexes.clone() };
            let held = |person: &Holding| Vec::from_iter(person.places(&shelf).map(|(_, place)| place.task));
            match step {
                Step::Assign(pick) => {
                    let free: BTreeSet<_> = offered.iter().filter(|task| !models[who].contains(*task) && !is_done(&people[who], **task)).copied().collect();
                    let count = people[who].assign(&shelf, Gift { study: None, taskset: &catalog.tasksets[0], pick: &pick, shared_by: &[] }, &mut Needs::new(), rng);
                    prop_assert_eq!(count, pick.count().unwrap_or(u32::MAX).min(free.len() as u32));
                    models[who].extend(held(&people[who]).into_iter().filter(|task| free.contains(task)));
                }
                Step::Unassign(lines) => {
                    let chosen: BTreeSet<_> = lines.into_iter().map(|line| task(line).id).collect();
                    people[who].unassign(&shelf, |_, task| chosen.contains(&task));
                    models[who].retain(|task| !chosen.contains(task) || is_done(&people[who], *task));
                }
                Step::Record(line) => people[who].recorded.push(Takes { tasks: [task(line).id].into(), ..Takes::default() }),
                Step::Merge => {
                    let [staying, duplicate] = people.get_disjoint_mut([who, 1 - who]).unwrap();
                    absorb(staying, duplicate, &shelf);
                    duplicate.entries.extend(newcomer().entries);
                    let moved = std::mem::take(&mut models[1 - who]);
                    models[who].extend(moved);
                }
                Step::Deploy(_) => {}
            }
            for (person, model) in people.iter_mut().zip(&models) {
                let mut tasks = held(person);
                tasks.sort();
                prop_assert_eq!(tasks, Vec::from_iter(model.iter().copied()));
                prop_assert_eq!(person.remaining(&shelf) as usize, model.intersection(&offered).filter(|task| !is_done(person, **task)).count());
                person.entries.drain(..).for_each(|entry| changes.fold("", entry));
            }
            let total = |total: Total| changes.totals.get(&(String::new(), total)).copied().unwrap_or(0) as usize;
            prop_assert_eq!(total(Total::Participants), 2);
            prop_assert_eq!(total(Total::Assignments(id("t"))), models.iter().map(BTreeSet::len).sum::<usize>());
            prop_assert_eq!(total(Total::Assignees(id("t"))), models.iter().filter(|model| !model.is_empty()).count());
        }
    }
}
