use crate::day;
use chrono::TimeDelta;
use sayso_domain::{
    attempts::{Attempt, WINDOW, network_of, spend},
    sitting::{LENGTH, Spoken, spoken},
};

#[test]
fn a_take_is_timed_from_its_sitting_and_never_lies_in_the_future() {
    let (opened, second) = (day(1), TimeDelta::seconds(1));
    assert_eq!(spoken(opened, Some(1000), day(4)), Spoken { at: opened + second, held: false });
    assert_eq!(spoken(opened, Some(9000), opened + second), Spoken { at: opened + second, held: false });
    assert_eq!(spoken(opened, Some(u64::MAX), day(4)), Spoken { at: day(4), held: true });
    assert_eq!([LENGTH, LENGTH + second].map(|late| spoken(opened, None, opened + late).held), [false, true]);
}

#[test]
fn attempts_run_out_and_come_back_with_the_next_window() {
    let attempt = Attempt::StaffSignIn;
    let full = (0..attempt.limit()).fold(None, |window, _| Some(spend(window, attempt, day(1)).unwrap()));
    assert_eq!(spend(full, attempt, day(1) + TimeDelta::minutes(9)), Err(60));
    assert_eq!(spend(full, attempt, day(1) + WINDOW).map(|window| window.used), Ok(1));
}

#[test]
fn one_household_is_one_network_whichever_of_its_addresses_it_uses() {
    assert_eq!(network_of("2001:db8:1:2::1"), network_of("2001:db8:1:2:ffff::9"));
    assert_ne!(network_of("2001:db8:1:2::1"), network_of("2001:db8:1:3::1"));
    assert_eq!(network_of("::ffff:192.0.2.1"), "192.0.2.1");
}
