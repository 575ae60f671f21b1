//! Removes the identifying details of those who have not taken part for as long as the program keeps them.

use crate::{
    catalog,
    http::Result,
    platform::{self, Db, sql},
};
use sayso_domain::{ids::SpeakerId, sorting::gather};
use serde_json::{Map, Value};
use worker::Env;

const PEOPLE_A_RUN: usize = 1000;

/// Of the row `own` of `participants`, whose current row is `p`: nothing has happened since `?1`.
const INACTIVE: &str = "participants own JOIN participants p ON p.speaker_id = ifnull(own.merged_into, own.speaker_id)
    WHERE max(own.created_at, p.created_at, ifnull(p.enrolled_at, 0), ifnull(p.last_recorded_at, 0), ifnull(p.corrected_at, 0)) < ?1
      AND NOT EXISTS (SELECT 1 FROM sittings WHERE speaker_id = p.speaker_id AND opened_at >= ?1)
      AND NOT EXISTS (SELECT 1 FROM agreements WHERE speaker_id = p.speaker_id AND answered_at >= ?1)
      AND NOT EXISTS (SELECT 1 FROM accounts a JOIN identities i ON account_id = id WHERE speaker_id = p.speaker_id AND i.created_at >= ?1)";

/// A table, which of its rows identify the speakers `{who}`, and what is set in them if they stay. `?2` is a patch that
/// removes the answers which the form has since made identifying.
const DETAILS: [(&str, &str, Option<&str>); 6] = [
    ("contacts", "speaker_id IN {who}", None),
    ("identifying_answers", "speaker_id IN {who}", None),
    ("notes", "speaker_id IN {who} AND created_at < ?1", None),
    ("signatures", "agreement_id IN (SELECT id FROM agreements WHERE speaker_id IN {who})", None),
    // An identity is found by its hash, so they can still sign in.
    (
        "identities",
        "+email NOTNULL AND account_id IN (SELECT id FROM accounts WHERE speaker_id IN {who})",
        Some("email = NULL"),
    ),
    (
        "participants",
        "speaker_id IN {who} AND json_patch(answers, ?2) != json(answers)",
        Some("answers = json_patch(answers, ?2)"),
    ),
];

pub async fn forget_inactive(env: &Env) -> Result<()> {
    let (db, catalog) = (Db::new(env)?, catalog::load(env).await?);
    let Some(before) = catalog.privacy.inactive_before(platform::now()) else { return Ok(()) };
    let identifying = catalog.form.questions.iter().filter(|question| question.identifying);
    let patch: Map<_, _> = gather(identifying.map(|question| (question.id.to_string(), Value::Null)));
    let before = before.timestamp_millis();

    let has = DETAILS.map(|(table, test, _)| format!("EXISTS (SELECT 1 FROM {table} WHERE {test})"));
    let has = has.join(" OR ").replace("{who}", "(own.speaker_id)");
    let find = format!("SELECT own.speaker_id AS value FROM {INACTIVE} AND ({has}) LIMIT {PEOPLE_A_RUN}");
    let people: Vec<SpeakerId> = db.run(sql!(find, before, patch)).await?.values()?;

    // Asked again, since one of them may have come back meanwhile.
    let who =
        format!("(SELECT own.speaker_id FROM {INACTIVE} AND own.speaker_id IN (SELECT value FROM json_each(?3)))");
    let remove = |(table, test, changes): (&str, &str, Option<&str>)| {
        let start = changes.map_or(format!("DELETE FROM {table}"), |changes| format!("UPDATE {table} SET {changes}"));
        sql!(format!("{start} WHERE {}", test.replace("{who}", &who)), before, patch, people)
    };
    let never_enrolled = "UPDATE identities SET email = NULL
        WHERE email NOTNULL AND account_id IN (SELECT id FROM accounts WHERE speaker_id IS NULL AND created_at < ?1)";
    db.batch_all(DETAILS.map(remove).into_iter().chain([sql!(never_enrolled, before)]).collect()).await.map(drop)
}
