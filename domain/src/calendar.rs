//! Days, as they fall in someone's time zone.

use crate::Time;
use chrono::{NaiveDate, NaiveTime, TimeDelta};

#[derive(Clone, Copy)]
pub struct Calendar<'a> {
    /// How far the zone's clocks are ahead of UTC at an instant.
    pub offset: &'a dyn Fn(Time) -> TimeDelta,
    pub now: Time,
}

impl Calendar<'_> {
    pub fn today(&self) -> NaiveDate {
        self.date_of(self.now)
    }

    /// Where clocks change at midnight, a day may start at one, or have its first hour twice.
    pub fn start_of(&self, date: NaiveDate) -> Time {
        let midnight = date.and_time(NaiveTime::MIN).and_utc();
        let [before, after] = [-1, 1].map(|days| midnight - (self.offset)(midnight + TimeDelta::days(days)));
        let (earlier, later) = (before.min(after), before.max(after));
        if earlier == later || self.date_of(earlier) >= date { earlier } else { later }
    }

    fn date_of(&self, instant: Time) -> NaiveDate {
        (instant + (self.offset)(instant)).date_naive()
    }
}
