//! What holds of the recording `r`, made in the sitting `s`, for the program or for some studies. Where the scope has a
//! limit, the SQL takes it as `?1`.

use crate::platform::scope::{STUDIES, meets};
use sayso_domain::access::Scope;

/// `Agreement::allows_use`, for the yes `a`.
pub const ALLOWS_USE: &str = "(a.withdrawn_at IS NULL OR (NOT a.optional AND a.on_withdrawal = 'keep'))";

/// The recording rests on the yes `a`. A study's consent governs that study's use and its own tasks, but not those that
/// another study still uses. It governs every use only where no other required consent would.
pub fn binds(scope: &Scope) -> String {
    match scope {
        Scope::Program => governs(OWNERS, &format!("(a.withdrawn_at IS NULL OR NOT {})", used_by_another())),
        Scope::Studies(_) => {
            governs(&format!("(SELECT value FROM json_each(r.seen_by) WHERE value IN {STUDIES})"), "true")
        }
    }
}

/// The same for the program, if the yes were withdrawn.
pub fn would_bind() -> String {
    governs(OWNERS, &format!("NOT {}", used_by_another()))
}

const OWNERS: &str = "(SELECT value FROM json_each(r.owners))";

fn governs(users: &str, is_last: &str) -> String {
    let is_users =
        |yes: &str| format!("EXISTS (SELECT 1 FROM json_each({yes}.studies) own WHERE own.value IN {users})");
    format!(
        "(a.studies IS NULL OR ({} AND {is_last})
          OR NOT EXISTS (SELECT 1 FROM {OTHERS} AND NOT other.optional AND other.number != a.number AND (other.studies IS NULL OR {})))",
        is_users("a"),
        is_users("other")
    )
}

/// The sitting's agreements.
const OTHERS: &str =
    "json_each(s.agreements) beside CROSS JOIN agreements other ON other.number = beside.value WHERE true";

/// The task was also held for a study that the yes `a` is not of, and whose own consents stand.
fn used_by_another() -> String {
    format!(
        "EXISTS (SELECT 1 FROM json_each(r.owners) owner WHERE owner.value NOT IN (SELECT value FROM json_each(a.studies))
           AND NOT EXISTS (SELECT 1 FROM {OTHERS} AND (NOT other.optional OR other.joins) AND other.withdrawn_at NOTNULL
             AND owner.value IN (SELECT value FROM json_each(other.studies))))"
    )
}

/// The opposite of `consent::is_excluded`.
pub fn in_use(scope: &Scope) -> String {
    format!(
        "ifnull((SELECT max({ALLOWS_USE}) AND min({ALLOWS_USE} OR (a.optional AND NOT a.joins))
           FROM json_each(s.agreements) stamp JOIN agreements a ON a.number = stamp.value WHERE {}), 0)",
        binds(scope)
    )
}

/// Of a task's takes the highest stands: the last spoken, whichever arrived first. But any sound outranks a muted
/// microphone, and a whole take one that was cut short. Any take outranks those that it was asked to replace.
fn rank(take: &str) -> String {
    format!(
        "(NOT {take}.reopened, {take}.capture ->> 'silent' IS NOT 1,
          ifnull({take}.capture ->> 'ending', '') NOT IN ('interrupted', 'recovered'), {take}.recorded_at, {take}.number)"
    )
}

/// By a take that the scope sees. Imported ones stand apart, since other collections repeat a prompt on purpose.
pub fn superseded(scope: &Scope) -> String {
    let (later, own, recordings) = (rank("later"), rank("r"), source(scope));
    let is_seen = if *scope == Scope::Program { "true".to_owned() } else { meets("later.seen_by") };
    format!(
        "(NOT r.imported AND EXISTS (SELECT 1 FROM {recordings} later WHERE later.speaker_id = r.speaker_id AND later.task = r.task
           AND NOT later.imported AND (NOT later.held OR later.review_state = 'accepted') AND {later} > {own} AND {is_seen}))"
    )
}

/// The study whose review the caller sees and changes, or '' for the program's.
pub fn reviewer(scope: &Scope) -> String {
    match scope {
        Scope::Program => "''".to_owned(),
        Scope::Studies(_) => {
            format!("iif(r.study NOTNULL, '', (SELECT min(value) FROM json_each(r.seen_by) WHERE value IN {STUDIES}))")
        }
    }
}

/// Stands for the table of recordings, with the caller's study's review in place of the program's. Of two columns
/// with one name, SQLite takes the first. What the program has marked as personal stays so.
pub fn source(scope: &Scope) -> String {
    if *scope == Scope::Program {
        return "recordings".to_owned();
    }
    let columns = [("review_version", "version"), ("review_state", "state")];
    let columns = columns.into_iter().chain(["reason", "note", "transcript", "ratings"].map(|name| (name, name)));
    let columns =
        columns.map(|(column, key)| format!("iif(own.review IS NULL, r.{column}, own.review ->> '{key}') AS {column}"));
    format!(
        "(SELECT {}, max(r.personal, ifnull(own.review ->> 'personal', 0)) AS personal, r.personal AS stays_personal, r.*
          FROM recordings r LEFT JOIN reviews own ON own.recording = r.number AND own.study = nullif({}, '')
            AND own.version = (SELECT max(version) FROM reviews WHERE recording = r.number AND study = own.study))",
        Vec::from_iter(columns).join(", "),
        reviewer(scope)
    )
}
