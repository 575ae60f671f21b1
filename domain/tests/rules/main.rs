mod access;
mod answers;
mod choice;
mod consent;
mod consent_properties;
mod enrollment;
mod filter;
mod fuzz;
mod holdings;
mod import;
mod measure;
mod outliers;
mod parsers;
mod recount;
mod review;
mod sign_in;
mod studies;
mod time_limits;
mod wav;
mod withdrawal;

use proptest::test_runner::{Config, RngSeed};
use sayso_domain::Time;
use std::{fmt::Debug, str::FromStr};

fn seeded() -> Config {
    Config { cases: 512, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

fn id<T: FromStr<Err: Debug>>(text: &str) -> T {
    text.parse().unwrap()
}

fn day(number: i64) -> Time {
    Time::from_timestamp(number * 86_400, 0).unwrap()
}
