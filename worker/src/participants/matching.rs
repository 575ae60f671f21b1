//! Which participants a staff query is about, as SQL on `participants p`.

use crate::{
    http::Result,
    platform::{Query, in_scope, sql, with_calendar},
};
use sayso_domain::{
    Time,
    access::{Role, Scope},
    api::participants::Status,
    filter::{self, Figure, Term, Test},
    ids::SpeakerId,
};

/// The [`Status`] of `p`, in a query from [`Among::query`].
pub const STATUS: &str =
    "CASE WHEN p.suspended_at IS NOT NULL THEN 'suspended' WHEN p.enrolled_at IS NULL THEN 'invited'
    WHEN EXISTS (SELECT 1 FROM agreements said WHERE speaker_id = p.speaker_id AND NOT agreed AND NOT optional
      AND number = (SELECT max(number) FROM agreements WHERE speaker_id = p.speaker_id AND consent = said.consent)
      AND NOT EXISTS (SELECT 1 FROM sittings WHERE speaker_id = p.speaker_id AND opened_at > said.answered_at)) THEN 'declined'
    WHEN p.remaining_tasks = 0 THEN iif(p.recordings > 0, 'finished', 'waiting')
    WHEN max(p.enrolled_at, ifnull(p.last_recorded_at, 0)) < ?2 THEN 'stalled' ELSE 'active' END";

pub fn parse_filter(q: Option<&str>, zone: Option<&str>, now: Time) -> Result<Vec<Term>> {
    Ok(with_calendar(zone, now, |calendar| filter::parse(q.unwrap_or_default(), calendar))??)
}

/// The rows of `p` that the caller may see.
pub fn owned() -> String {
    format!("speaker_id = p.speaker_id AND {}", in_scope("study"))
}

#[derive(Clone, Copy)]
pub struct Among<'a> {
    pub scope: &'a Scope,
    pub role: Role,
    pub now: Time,
    pub terms: &'a [Term],
    /// A retired ID stands for the participant that it was merged into.
    pub speakers: Option<&'a [SpeakerId]>,
    pub except: Option<&'a [SpeakerId]>,
}

impl<'a> Among<'a> {
    pub fn everyone(scope: &'a Scope, role: Role, now: Time) -> Self {
        Self { scope, role, now, terms: &[], speakers: None, except: None }
    }

    /// `start FROM participants p WHERE ...`, to which more can be pushed. `?1` is the caller's studies, `?2` the
    /// time before which someone has stalled, and `?3` whether the caller sees identifying details.
    pub fn query(&self, start: &str) -> Query {
        let text = format!(
            "{start} FROM participants p WHERE p.merged_into IS NULL AND ?3 IS NOT NULL
               AND (?1 IS NULL OR EXISTS (SELECT 1 FROM memberships WHERE {}))",
            owned()
        );
        let stalled = (self.now - Status::STALLED_AFTER).timestamp_millis();
        let mut query = sql!(text, self.scope.limit(), stalled, self.role.sees_identifying_details());
        for (speakers, is_in) in [(self.speakers, "IN"), (self.except, "NOT IN")] {
            let Some(speakers) = speakers else { continue };
            let listed = query.bind(&speakers);
            query.push(&format!(
                " AND p.speaker_id {is_in} (SELECT ifnull(merged_into, speaker_id)
                  FROM json_each({listed}) CROSS JOIN participants ON speaker_id = value COLLATE NOCASE)"
            ));
        }
        for Term { test, negated } in self.terms {
            let test = condition(test, &mut query);
            query.push(&format!(" AND ({test}) IS {}TRUE", if *negated { "NOT " } else { "" }));
        }
        query
    }
}

fn condition(test: &Test, query: &mut Query) -> String {
    let tagged = |test: String| format!("EXISTS (SELECT 1 FROM tags WHERE {} AND {test})", owned());
    match test {
        Test::Tag(tag) => tagged(format!("tag = {}", query.bind(tag))),
        Test::PartOfTag(part) => tagged(format!("instr(tag, {})", query.bind(part))),
        Test::TagPattern(pattern) => tagged(format!("tag GLOB {}", query.bind(pattern))),
        Test::Language(language) => format!("instr(p.language || '-', {} || '-') = 1", query.bind(language)),
        Test::Status(status) => format!("{STATUS} = {}", query.bind(status)),
        Test::NeverRecorded => "p.last_recorded_at IS NULL".to_owned(),
        Test::Within(figure, range) => {
            let column = column(*figure);
            format!("{column} >= {} AND {column} < {}", query.bind(&range.start), query.bind(&range.end))
        }
        Test::Text(text) => {
            let text = query.bind(text);
            format!(
                "{} OR p.speaker_id IN (
                   SELECT ifnull(merged_into, speaker_id) FROM participants LEFT JOIN contacts USING (speaker_id)
                   WHERE instr(lower(speaker_id), {text}) OR (?3 AND instr(email, {text})))",
                tagged(format!("instr(tag, {text})"))
            )
        }
    }
}

pub fn column(figure: Figure) -> &'static str {
    match figure {
        Figure::Created => "p.created_at",
        Figure::LastRecorded => "p.last_recorded_at",
        Figure::Recordings => "p.recordings",
        Figure::Tasks => "(p.tasks_done + p.remaining_tasks)",
        Figure::RemainingTasks => "p.remaining_tasks",
    }
}
