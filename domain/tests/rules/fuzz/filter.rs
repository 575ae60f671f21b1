use super::mutate::damaged_text;
use crate::{id, seeded};
use chrono::{Datelike, TimeDelta};
use proptest::{collection::vec, prelude::*, sample::select};
use sayso_domain::{
    Time,
    calendar::Calendar,
    filter::{self, BadFilter, MAX_TERMS, Term, Test},
};

const SOUND: &[&str] = &[
    "tag:als,b",
    "-taglike:clin*",
    "taglike:*a-rather-long-tag-that-is-close-to-the-limit-of*",
    "study:voice",
    "language:pt-BR",
    "status:active",
    "created:2026-03-01",
    "created:2024-02..2025",
    "lastrecorded:<today-14d",
    "last_recorded:never",
    "recordings:>10",
    "tasks:5..10",
    "remainingtasks<=3",
    "K7M",
];
const TOKENS: &[&str] =
    &[":", "<", ">=", "..", "-", "–", ",", "*", "%", "\"", "today", "tag:", " a b c d e f g h i j "];

fn parse(text: &str, offset_minutes: i64) -> Result<Vec<Term>, BadFilter> {
    filter::parse(text, Calendar { offset: &|_| TimeDelta::minutes(offset_minutes), now: id("2026-03-10T23:00:00Z") })
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn each_word_of_a_damaged_filter_is_read_alone_into_what_d1_can_take(
        text in damaged_text(vec(select(SOUND), 1..4).prop_map(|terms| terms.join(" ")), TOKENS),
    ) {
        let words = Vec::from_iter(text.split_whitespace());
        let alone = words.iter().map(|word| parse(word, 0).map(|mut terms| terms.remove(0)));
        match parse(&text, 0) {
            Err(bad) => {
                prop_assert!(bad.to_string().chars().count() < 1000);
                prop_assert!(words.len() > MAX_TERMS || alone.collect::<Result<Vec<_>, _>>() == Err(bad));
            }
            Ok(terms) => {
                prop_assert!(terms.len() <= MAX_TERMS && alone.eq(terms.iter().cloned().map(Ok)));
                let audited = filter::without_free_text(&text);
                for ((Term { test, negated }, word), audited) in terms.into_iter().zip(words).zip(audited.split(' ')) {
                    prop_assert!(match &test {
                        Test::Within(_, range) => -(1 << 53) < range.start && range.start < range.end && range.end < 1 << 53,
                        Test::TagPattern(pattern) => pattern.len() <= 50 && !pattern.contains(['?', '[', '%']),
                        Test::Tag(tags) => !tags.is_empty(),
                        Test::Study(studies) => !studies.is_empty(),
                        Test::Text(_) => audited == sayso_domain::api::audit::HIDDEN,
                        _ => true,
                    }, "{test:?}");
                    if !negated {
                        prop_assert_eq!(parse(&format!("-{word}"), 0), Ok(vec![Term { test, negated: true }]));
                    }
                }
            }
        }
    }

    #[test]
    fn a_date_matches_the_instants_that_a_clock_in_that_zone_puts_in_it(
        (day, parts, minutes) in (-700_000..2_900_000i64, 1..=3usize, -720..=840i64),
        days_later in prop_oneof![-1..2i64, -400..400i64],
        ms_later in prop_oneof![-1..1i64, 0..86_400_000i64],
    ) {
        let named = Time::from_timestamp(day * 86_400, 0).unwrap();
        let clock = named + TimeDelta::days(days_later) + TimeDelta::milliseconds(ms_later);
        let [ours, theirs] = [clock, named].map(|at| [at.year() as u32, at.month(), at.day()][..parts].to_vec());
        let date = &named.date_naive().to_string()[..1 + 3 * parts];
        let order = ours.cmp(&theirs);
        for (sign, expected) in [("", order.is_eq()), ("<", order.is_lt()), ("<=", order.is_le()), (">", order.is_gt()), (">=", order.is_ge())] {
            let Test::Within(_, range) = parse(&format!("created:{sign}{date}"), minutes)?.remove(0).test else { unreachable!() };
            prop_assert_eq!(range.contains(&(clock.timestamp_millis() - minutes * 60_000)), expected, "{}{}", sign, date);
        }
    }
}
