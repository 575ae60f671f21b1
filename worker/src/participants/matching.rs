//! Which participants a staff query is about, as SQL on `participants p`.

use crate::{
    http::Result,
    platform::{
        Query,
        scope::{STUDIES, in_scope, knows, main_or_own, meets},
        sql, with_calendar,
    },
};
use sayso_domain::{
    Time,
    access::{Role, Scope},
    api::participants::Status,
    filter::{self, Figure, Term, Test},
    ids::SpeakerId,
};

/// The [`Status`] of `p`, in a query from [`Among::query`].
pub fn status() -> String {
    format!(
        "CASE WHEN p.suspended_at IS NOT NULL THEN 'suspended'
           WHEN p.enrolled_at IS NULL THEN 'invited'
           WHEN EXISTS (SELECT 1 FROM agreements said WHERE speaker_id = p.speaker_id AND NOT agreed AND NOT optional AND {}
             AND number = (SELECT max(number) FROM agreements WHERE speaker_id = p.speaker_id AND consent = said.consent)
             AND NOT EXISTS (SELECT 1 FROM sittings WHERE speaker_id = p.speaker_id AND opened_at > said.answered_at)) THEN 'declined'
           WHEN p.remaining_tasks = 0 THEN iif(p.recordings > 0, 'finished', 'waiting')
           WHEN max(p.enrolled_at, ifnull(p.last_recorded_at, 0)) < ?2 THEN 'stalled'
           ELSE 'active' END",
        main_or_own("said.studies")
    )
}

/// The caller may change the language, address and link of `p`. Whoever has the link can sign up as them.
pub const CAN_EDIT: &str = "(?1 IS NULL OR (p.enrolled_at IS NULL AND EXISTS (SELECT 1 FROM memberships
    WHERE speaker_id = p.speaker_id AND added AND left_at IS NULL AND study IN (SELECT value FROM json_each(?1)))))";

pub fn parse_filter(q: Option<&str>, zone: Option<&str>, now: Time) -> Result<Vec<Term>> {
    Ok(with_calendar(zone, now, |calendar| filter::parse(q.unwrap_or_default(), calendar))??)
}

/// The memberships and external IDs of `p` that the caller may see.
pub fn owned() -> String {
    format!("speaker_id = p.speaker_id AND {}", in_scope("study"))
}

/// The same of tags, where the program's are for all to see.
pub fn tags() -> String {
    format!("tags WHERE speaker_id = p.speaker_id AND (study IS NULL OR {})", in_scope("study"))
}

/// Stands for the table of participants, as if each had come when they joined and done only what the caller's studies
/// see. Of two columns with one name, SQLite takes the first.
fn members(Among { former: with_former, speakers, terms, .. }: &Among<'_>) -> String {
    let named = "(SELECT ifnull(merged_into, speaker_id) FROM json_each(?4) CROSS JOIN participants ON speaker_id = value COLLATE NOCASE)";
    let is_named = speakers.map_or("true".to_owned(), |_| format!("speaker_id IN {named}"));
    // With an OFFSET, SQLite works each total out once, and not again for every term.
    let once = if terms.len() > 2 { "LIMIT -1 OFFSET 0" } else { "" };
    let shares = format!("FROM json_each(own.shares) share WHERE {}", meets("share.value -> 'seen_by'"));
    let totals = ["recordings", "recorded_ms", "tasks_done", "remaining_tasks"]
        .map(|total| format!("(SELECT ifnull(sum(share.value ->> '{total}'), 0) {shares}) AS {total}"));
    format!(
        "(SELECT m.number, m.joined_at AS created_at, max(own.enrolled_at, m.joined_at) AS enrolled_at, m.left_at, {},
            (SELECT max(share.value ->> 'last_recorded_at') {shares}) AS last_recorded_at, own.*
          FROM (SELECT speaker_id AS member, min(number) AS number, min(joined_at) AS joined_at, max(ifnull(left_at, 9e15)) AS left_at
            FROM memberships WHERE study IN {STUDIES} AND ({with_former} OR left_at IS NULL) AND {is_named} GROUP BY speaker_id) m
          CROSS JOIN participants own ON own.speaker_id = m.member {once})",
        totals.join(", ")
    )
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
    /// With those who have left the caller's studies.
    pub former: bool,
}

impl<'a> Among<'a> {
    pub fn everyone(scope: &'a Scope, role: Role, now: Time) -> Self {
        Self { scope, role, now, terms: &[], speakers: None, except: None, former: false }
    }

    /// `start FROM participants p WHERE ...`, to which more can be pushed. `?1` is the caller's studies, `?2` the
    /// time before which someone has stalled, and `?3` whether the caller sees identifying details.
    pub fn query(&self, start: &str) -> Query {
        let people = if *self.scope == Scope::Program { "participants".to_owned() } else { members(self) };
        let text = format!("{start} FROM {people} p WHERE p.merged_into IS NULL AND ?3 IS NOT NULL");
        let stalled = (self.now - Status::STALLED_AFTER).timestamp_millis();
        let mut query = sql!(text, self.scope.limit(), stalled, self.role.sees_identifying_details());
        for (speakers, is_in) in [(self.speakers, "IN"), (self.except, "NOT IN")] {
            let Some(speakers) = speakers else { continue };
            let listed = query.bind(&speakers);
            query.push(&format!(
                " AND p.speaker_id {is_in} (SELECT ifnull(merged_into, speaker_id)
                  FROM json_each({listed}) CROSS JOIN participants named ON speaker_id = value COLLATE NOCASE WHERE {})",
 knows("named.speaker_id")
            ));
        }
        let mut of_names = String::new();
        for Term { test, negated } in self.terms {
            let text = format!(" AND ({}) IS {}TRUE", condition(test, &mut query), if *negated { "NOT " } else { "" });
            if matches!(test, Test::Text(_)) { of_names.push_str(&text) } else { query.push(&text) }
        }
        if !of_names.is_empty() {
            query.push(&format!(" AND (SELECT true{of_names} FROM (SELECT {} AS names))", names()));
        }
        query
    }
}

/// All in which a filter's plain words are looked for, as one text, so that 20 words cost little more than one.
fn names() -> String {
    format!(
        "printf('%s%s%s', (SELECT group_concat(char(31) || tag, '') FROM {}),
           (SELECT group_concat(char(31) || folded, '') FROM external_ids WHERE {}),
           (SELECT group_concat(printf('%s%s%s%s', char(31), lower(speaker_id), char(31), iif(?3, email, '')), '')
            FROM participants named LEFT JOIN contacts USING (speaker_id)
            WHERE (named.speaker_id = p.speaker_id OR named.merged_into = p.speaker_id) AND {}))",
        tags(),
        owned(),
        knows("named.speaker_id")
    )
}

fn condition(test: &Test, query: &mut Query) -> String {
    let tagged = |test: String| format!("EXISTS (SELECT 1 FROM {} AND {test})", tags());
    match test {
        Test::Tag(tags) => tagged(format!("tag IN (SELECT value FROM json_each({}))", query.bind(tags))),
        Test::Study(studies) => format!(
            "EXISTS (SELECT 1 FROM memberships WHERE {} AND left_at IS NULL AND lower(study) IN (SELECT value FROM json_each({})))",
            owned(),
            query.bind(studies)
        ),
        Test::PartOfTag(part) => tagged(format!("instr(tag, {})", query.bind(part))),
        Test::TagPattern(pattern) => tagged(format!("tag GLOB {}", query.bind(pattern))),
        Test::Language(language) => format!("instr(p.language || '-', {} || '-') = 1", query.bind(language)),
        Test::Status(wanted) => format!("{} = {}", status(), query.bind(wanted)),
        Test::NeverRecorded => "p.last_recorded_at IS NULL".to_owned(),
        Test::Within(figure, range) => {
            let column = column(*figure);
            format!("{column} >= {} AND {column} < {}", query.bind(&range.start), query.bind(&range.end))
        }
        Test::Text(text) => format!("instr(names, {})", query.bind(text)),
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
