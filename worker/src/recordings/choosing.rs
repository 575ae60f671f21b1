//! A [`Choice`] as SQL on `recordings r` and their `sittings s`. `?1` is the caller's studies.

use super::{in_use, judging::ALLOWS_USE, source, superseded};
use crate::{
    audit::{self, Actor},
    auth::Staff,
    consents, counters,
    http::{Call, Error, Result},
    participants::{Among, parse_filter, searched_addresses},
    platform::{
        Query,
        scope::{for_each_list, knows, meets},
        sql, with_calendar,
    },
};
use chrono::{Datelike, NaiveDate};
use sayso_domain::{
    Time,
    access::{Role, Scope},
    api::choice::{Choice, Inclusion, MAX_CHOSEN},
    counters::Total,
    filter::Term,
    ids::{ConsentId, SpeakerId},
    review::ReviewState,
    sorting::distinct,
};

/// A choice that has been checked.
pub struct Chosen<'a> {
    choice: &'a Choice,
    pub scope: &'a Scope,
    role: Role,
    now: Time,
    terms: Vec<Term>,
    /// From the start of its first day to the end of its last, in milliseconds.
    period: [Option<i64>; 2],
}

impl<'a> Chosen<'a> {
    /// The words of `r` are known, as in `Utterance::text`.
    pub const HAS_TEXT: &'static str = "(r.transcript NOTNULL OR r.type IN ('read', 'repeat'))";

    pub async fn new<const ROLE: usize>(call: &Call, staff: &'a Staff<ROLE>, choice: &'a Choice) -> Result<Self> {
        check_limits(choice)?;
        let zone = choice.tz.as_deref();
        let days = [choice.from, choice.to.and_then(|last| last.succ_opt())];
        let chosen = Self {
            choice,
            scope: &staff.scope,
            role: staff.role,
            now: call.now,
            terms: parse_filter(choice.q.as_deref(), zone, call.now)?,
            period: with_calendar(zone, call.now, |calendar| {
                days.map(|day| Some(calendar.start_of(day?).timestamp_millis()))
            })?,
        };
        chosen.check_names(call).await?;
        let db = call.db()?;
        let searched = searched_addresses(&db, chosen.among()).await?;
        audit::look_at_addresses(&db, &Actor::new(call, staff), searched.iter().collect()).await?;
        Ok(chosen)
    }

    /// A misspelt name would choose nothing, and an export would then empty its folder.
    async fn check_names(&self, call: &Call) -> Result<()> {
        let (Choice { speakers, tasksets, consents, any_consent, .. }, catalog) =
            (self.choice, crate::catalog::seen_by(call.catalog().await?, self.scope));
        let unknown = |what: &str, id: &str| Err(Error::bad_request(format!("There is no {what} `{id}`.")));
        if tasksets.iter().any(|id| catalog.taskset(id).is_none()) {
            let totals = counters::totals(&call.env, self.scope).await?;
            let is_known = |id| catalog.taskset(id).is_some() || totals.contains_key(&Total::Recordings(id.clone()));
            tasksets.iter().find(|id| !is_known(id)).map_or(Ok(()), |id| unknown("taskset", id.as_str()))?;
        }
        let gone: Vec<_> = consents.iter().chain(any_consent).filter(|id| catalog.consent(id).is_none()).collect();
        if !gone.is_empty() {
            let signed = consents::signed(&call.db()?, self.scope).await?;
            let never = gone.into_iter().find(|id| !signed.contains(id));
            never.map_or(Ok(()), |id| unknown("consent", id.as_str()))?;
        }
        if !speakers.is_empty() {
            let mut query = Among { terms: &[], former: true, ..self.among() }.query(&format!(
                "SELECT value FROM json_each(?4) WHERE value COLLATE NOCASE NOT IN (
                   SELECT speaker_id FROM participants own WHERE {} AND ifnull(merged_into, speaker_id) IN (SELECT speaker_id",
                knows("own.speaker_id")
            ));
            query.push("))");
            let stranger: Option<SpeakerId> = call.db()?.run(query).await?.value()?;
            stranger.map_or(Ok(()), |id| unknown("participant", id.as_str()))?;
        }
        Ok(())
    }

    fn among(&self) -> Among<'_> {
        let speakers = Some(self.choice.speakers.as_slice()).filter(|speakers| !speakers.is_empty());
        // What is new about a former member is not the study's to know, so no filter matches one.
        Among {
            terms: &self.terms,
            speakers,
            former: self.terms.is_empty(),
            ..Among::everyone(self.scope, self.role, self.now)
        }
    }

    /// `start FROM recordings r ... WHERE ...`, to which more can be pushed. It heeds neither `review` nor `include`.
    pub fn query(&self, start: &str) -> Query {
        let Choice { speakers, tasksets, languages, flagged, has_text, sample, .. } = self.choice;
        let start = format!(
            "{start} FROM {} r CROSS JOIN sittings s ON s.id = r.sitting_id WHERE {}",
            source(self.scope),
            meets("r.seen_by")
        );
        let mut query = if self.terms.is_empty() && speakers.is_empty() {
            sql!(start, self.scope.limit())
        } else {
            // A filter may match everyone. The plus keeps SQLite from then sorting all their recordings for each page.
            let sign = if speakers.is_empty() { "+" } else { "" };
            // Inside a FROM, a long filter counts only once towards D1's limit on the depth of expressions.
            let mut query =
                self.among().query(&format!("{start} AND {sign}r.speaker_id IN (SELECT * FROM (SELECT p.speaker_id"));
            query.push("))");
            query
        };
        let tests = [
            (!tasksets.is_empty())
                .then(|| format!("r.taskset IN (SELECT value FROM json_each({}))", query.bind(tasksets))),
            (!languages.is_empty()).then(|| {
                let listed = query.bind(languages);
                format!("EXISTS (SELECT 1 FROM json_each({listed}) WHERE instr(r.language || '-', value || '-') = 1)")
            }),
            self.period[0].map(|start| format!("r.recorded_at >= {}", query.bind(&start))),
            self.period[1].map(|end| format!("r.recorded_at < {}", query.bind(&end))),
            // Those withdrawn since still match, so that an export can say why it removes them.
            self.has_consents("true"),
            flagged.map(|flagged| format!("(r.flags != '[]') = {flagged}")),
            has_text.map(|has_text| format!("{} = {has_text}", Self::HAS_TEXT)),
            // An ID ends in a hash.
            sample
                .filter(|&percent| percent < 100)
                .map(|percent| format!("substr(r.id, -4) < '{:04x}'", (percent << 16) / 100)),
        ];
        tests.into_iter().flatten().for_each(|test| query.push(&format!(" AND {test}")));
        query
    }

    /// `start (...)` around the numbers of the first `limit` after `after` that also pass `test`.
    pub fn page(&self, start: &str, after: i64, test: &str, limit: usize) -> Query {
        let ([before, end], is_listed) = match self.scope {
            Scope::Program => (Default::default(), "true"),
            Scope::Studies(_) => {
                let [before, end] = for_each_list("recordings", "seen_by", &meets("list"));
                ([before, format!("{end} ORDER BY 1 LIMIT {limit}")], "r.seen_by = list")
            }
        };
        let mut query = self.query(&format!("{start} ({before}SELECT r.number"));
        let after = query.bind(&after);
        query
            .push(&format!(" AND {is_listed} AND r.number > {after} AND {test} ORDER BY r.number LIMIT {limit}{end})"));
        query
    }

    /// The test that `r` was spoken under the chosen consents, by agreements `a` that pass `test`.
    fn has_consents(&self, test: &str) -> Option<String> {
        let count = |ids: &[ConsentId]| {
            // An ID has no quotation mark, and only those of the program get here.
            let names = distinct(ids.iter().map(ConsentId::as_str));
            let count = format!(
                "(SELECT count(DISTINCT a.consent) FROM json_each(s.agreements) stamp CROSS JOIN agreements a ON a.number = stamp.value
                  WHERE {test} AND a.consent IN ('{}'))",
                names.join("', '")
            );
            (!names.is_empty()).then_some((count, names.len()))
        };
        let all = count(&self.choice.consents).map(|(count, listed)| format!("{count} = {listed}"));
        let any = count(&self.choice.any_consent).map(|(count, _)| format!("{count} > 0"));
        all.into_iter().chain(any).reduce(|all, any| format!("{all} AND {any}"))
    }

    fn consents_stand(&self) -> String {
        format!("({} AND {})", in_use(self.scope), self.has_consents(ALLOWS_USE).as_deref().unwrap_or("true"))
    }

    /// The `LeftOut` of `r`, or null if an export has it.
    pub fn left_out(&self) -> String {
        let in_state = self.in_state(&[ReviewState::Unreviewed, ReviewState::Accepted]);
        format!(
            "CASE WHEN NOT {} THEN 'withdrawn' WHEN r.personal AND NOT {} THEN 'personal'
               WHEN NOT {in_state} THEN iif(r.review_state IN ('rejected', 'redo'), r.review_state, 'other_state')
               WHEN r.held AND r.review_state != 'accepted' THEN 'held' WHEN {} THEN 'superseded' END",
            self.consents_stand(),
            self.choice.include.contains(&Inclusion::Personal),
            self.unwanted_take()
        )
    }

    /// The test that `r` belongs in the review queue.
    pub fn reviewable(&self) -> String {
        format!(
            "{} AND {} AND NOT {}",
            self.in_state(&[ReviewState::Unreviewed]),
            self.consents_stand(),
            self.unwanted_take()
        )
    }

    fn unwanted_take(&self) -> String {
        if self.choice.include.contains(&Inclusion::Superseded) { "false".to_owned() } else { superseded(self.scope) }
    }

    fn in_state(&self, otherwise: &[ReviewState]) -> String {
        let states = if self.choice.review.is_empty() { otherwise } else { &self.choice.review };
        let names: Vec<_> =
            ReviewState::ALL.iter().filter(|state| states.contains(state)).map(|state| state.name()).collect();
        // The index gives one state's recordings in order of arrival, but not those of several.
        format!("({}r.review_state IN ('{}'))", if names.len() > 1 { "+" } else { "" }, names.join("', '"))
    }
}

fn check_limits(choice: &Choice) -> Result<()> {
    let Choice { speakers, tasksets, languages, consents, any_consent, from, to, sample, .. } = choice;
    let lengths = [speakers.len(), tasksets.len(), languages.len(), consents.len(), any_consent.len()];
    let flaws = [
        (lengths.iter().any(|&length| length > MAX_CHOSEN), "A list can have at most 1,000 entries."),
        (sample.is_some_and(|percent| !(1..=100).contains(&percent)), "`sample` must be from 1 to 100 percent."),
        (
            from.iter().chain(to).any(|day: &NaiveDate| !(1970..=9999).contains(&day.year())),
            "A date must have its year first and in full, as in 2026-03-01.",
        ),
        (from.zip(*to).is_some_and(|(from, to)| from > to), "`from` is after `to`."),
    ];
    flaws.into_iter().find(|(is_there, _)| *is_there).map_or(Ok(()), |(_, flaw)| Err(Error::bad_request(flaw)))
}
