use crate::{id, seeded};
use chrono::{NaiveDate, TimeDelta};
use proptest::prelude::*;
use sayso_domain::{
    Time,
    calendar::Calendar,
    filter::{self, BadFilter, Mistake, Term, Test},
};
use std::ops::Range;

/// Two hours ahead of UTC, where it is already 11 March.
fn parse(text: &str) -> Result<Vec<Term>, BadFilter> {
    filter::parse(text, Calendar { offset: &|_| TimeDelta::hours(2), now: id("2026-03-10T23:00:00Z") })
}

fn range(text: &str) -> Range<i64> {
    match parse(text).unwrap().remove(0).test {
        Test::Within(_, range) => range,
        other => panic!("{text} is {other:?}"),
    }
}

#[test]
fn a_filter_is_terms_that_may_be_negated() {
    let terms = parse(" -Tag:ALS\tK7 –tag:“x” taglike:clin taglike:a%").unwrap();
    let expected = [
        (Test::Tag(vec![id("als")]), true),
        (Test::Text("k7".into()), false),
        (Test::Tag(vec![id("x")]), true),
        (Test::PartOfTag("clin".into()), false),
        (Test::TagPattern("a*".into()), false),
    ];
    assert_eq!(terms, expected.map(|(test, negated)| Term { test, negated }));
    assert_eq!(parse("remaining_tasks>=3"), parse("remainingtasks:>=3"));
}

#[test]
fn a_date_is_a_whole_day_month_or_year_in_the_viewers_zone() {
    for (text, start, end) in [
        ("2026-03-01", "2026-02-28", "2026-03-01"),
        ("2024-2", "2024-01-31", "2024-02-29"),
        ("2025", "2024-12-31", "2025-12-31"),
        ("today", "2026-03-10", "2026-03-11"),
        ("today-14..yesterday", "2026-02-24", "2026-03-10"),
    ] {
        let [start, end] = [start, end].map(|date| id::<Time>(&format!("{date}T22:00:00Z")).timestamp_millis());
        assert_eq!(range(&format!("created:{text}")), start..end, "{text}");
    }
    assert_eq!(range("lastrecorded:>2026-03").start, range("created:2026-04-01").start);
}

#[test]
fn a_mistake_is_pointed_out_with_its_term() {
    for (text, term, mistake) in [
        ("als Tags:als", "Tags:als", Mistake::UnknownKey),
        ("tag: als", "tag:", Mistake::NoValue),
        ("recordings:> 5", "recordings:>", Mistake::NoValue),
        ("recordings > 5", ">", Mistake::UnknownKey),
        ("tasks:many", "tasks:many", Mistake::NotACount),
        ("tasks:9..2", "tasks:9..2", Mistake::Backwards),
        ("created:01/02/2026", "created:01/02/2026", Mistake::NotADate),
        ("created:01-02-03", "created:01-02-03", Mistake::NotADate),
        ("created:2026-02-30", "created:2026-02-30", Mistake::NotADate),
        ("status:asleep", "status:asleep", Mistake::NotAStatus),
        ("tag:a OR tag:b", "OR", Mistake::Conjunction),
        ("- tag:a", "-", Mistake::Conjunction),
        (&format!("{}b", "a ".repeat(20)), "b", Mistake::TooLong),
    ] {
        assert_eq!(parse(text), Err(BadFilter { term: term.to_owned(), mistake }));
    }
    assert_eq!(parse(&format!("taglike:{}*", "é".repeat(25))).unwrap_err().mistake, Mistake::LongPattern);
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn a_comparison_matches_just_the_counts_that_it_names(bound in 0..6i64, count in 0..6i64) {
        for (sign, expected) in [("", count == bound), ("=", count == bound), ("<", count < bound), ("<=", count <= bound), (">", count > bound), (">=", count >= bound)] {
            prop_assert_eq!(range(&format!("tasks:{sign}{bound}")).contains(&count), expected);
        }
    }

    #[test]
    fn any_filter_is_read_or_blamed_on_one_of_its_terms(
        text in "(-?(created|tasks|taglike|é)?[:<>=]{0,2}(today|[0-9]{1,11}|é|\\*|\\.\\.|-){0,5} ){1,3}",
    ) {
        match parse(&text) {
            Ok(terms) => prop_assert_eq!(terms.len(), text.split_whitespace().count()),
            Err(bad) => prop_assert!(text.split_whitespace().any(|term| term == bad.term)),
        }
    }

    /// Clocks go an hour forward or back at any hour near midnight, as in Havana or Beirut.
    #[test]
    fn a_day_starts_at_its_first_instant(before in -11..13i64, shift in prop_oneof![Just(-1i64), Just(1)], hour in -3..4i64) {
        let date: NaiveDate = id("2026-03-08");
        let change = id::<Time>("2026-03-08T00:00:00Z") + TimeDelta::hours(hour - before);
        let offset = |at: Time| TimeDelta::hours(before + if at < change { 0 } else { shift });
        let hours = (-48..48).map(|hours| change + TimeDelta::hours(hours));
        let first = hours.into_iter().find(|&at| (at + offset(at)).date_naive() == date);
        prop_assert_eq!(Some(Calendar { offset: &offset, now: change }.start_of(date)), first);
    }
}
