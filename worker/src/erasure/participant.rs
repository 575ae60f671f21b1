//! Statements that erase a participant, with their merged duplicates and their accounts.

use super::{
    recordings,
    store::{FOR_EVER, SWEEP},
};
use crate::{
    consents::STANDS,
    own_data::{Fate, SPEAKERS, TABLES},
    platform::{Query, sql},
};
use chrono::TimeDelta;
use sayso_domain::{erasure::Order, ids::SpeakerId};

/// In the error of a batch that a merge or another erasure overtook.
pub const OVERTAKEN: &str = "NOT NULL constraint failed: erasures.at";
/// An upload that was under way removes its own file. This is for one that crashed instead.
const SWEEP_AGAIN: TimeDelta = TimeDelta::hours(1);

/// `ids` may be empty: an account need not have enrolled.
pub fn statements(order: &Order, ids: &[SpeakerId], accounts: &[String], alias: Option<&SpeakerId>) -> Vec<Query> {
    // A batch cannot be stopped but by an error.
    let keep = "INSERT INTO erasures (id, entry, at) VALUES (?2, ?3, (SELECT ?3 ->> 'at' WHERE json_array_length(?1) = (
          SELECT count(*) FROM participants WHERE (speaker_id = ?1 ->> 0 AND merged_into IS NULL) OR merged_into = ?1 ->> 0)))
        ON CONFLICT DO NOTHING";
    let bury = "INSERT OR IGNORE INTO tombstones SELECT value FROM json_each(?1) UNION SELECT value FROM json_each(?2)";
    let sweep = format!(
        "INSERT INTO sweeps (erasure, prefix, strays_until, due_at) SELECT ?2, folder.value || '/' || who.value || '/', {FOR_EVER}, due.value
         FROM json_each(?1) who, json_each('[\"audio\", \"journals\"]') folder, json_each(?3) due"
    );
    let sweep_log =
        format!("{SWEEP} SELECT ?2, printf('erasures/%013d-%s', at, id), {FOR_EVER} FROM erasures WHERE {SPEAKERS}");
    let mut queries = vec![
        sql!(keep, ids, order.id, order),
        sql!(bury, order.tombstones, accounts),
        sql!(sweep, ids, order.id, [0, order.at + SWEEP_AGAIN.num_milliseconds()]),
        sql!(sweep_log, ids, order.id),
        sql!(format!("SELECT count(*) AS deleted FROM recordings WHERE {SPEAKERS}"), ids),
    ];
    queries.extend(uncount().map(|text| sql!(text, ids)));
    for table in TABLES {
        let start = match table.fate {
            Fate::Deleted => format!("DELETE FROM {}", table.name),
            Fate::Blanked(changes) => format!("UPDATE {} SET {changes}", table.name),
            Fate::Shared => continue,
        };
        let text = format!("{start} WHERE {} AND ?3 NOTNULL", table.whose());
        queries.push(sql!(text, ids, accounts, alias.map_or("", SpeakerId::as_str)));
    }
    queries
}

fn uncount() -> [String; 6] {
    [
        recordings::uncount(SPEAKERS, "true"),
        recordings::uncount_for_studies(SPEAKERS, "true"),
        format!(
            "INSERT INTO ledger (entry)
             SELECT json_object('unskipped', json_object('taskset', taskset, 'task', task)) FROM skips WHERE {SPEAKERS}"
        ),
        format!(
            "INSERT INTO ledger (entry) SELECT json_object('unassigned', json_object(
               'assignment', json_object('taskset', taskset, 'revision', revision, 'selection', json(selection)),
               'last', json(iif(number = min(number) OVER (PARTITION BY taskset), 'true', 'false'))))
             FROM assignments WHERE {SPEAKERS} AND removed_at IS NULL"
        ),
        format!(
            "INSERT INTO ledger (entry) SELECT DISTINCT json_object('withdrew', json_object('consent', consent, 'version', version))
             FROM agreements WHERE {SPEAKERS} AND {STANDS}"
        ),
        format!("INSERT INTO ledger (entry) SELECT '{{\"erased\":{{}}}}' FROM participants WHERE {SPEAKERS} AND merged_into IS NULL"),
    ]
}
