//! Members of staff in D1.

use super::Member;
use crate::{
    audit::Entry,
    http::Result,
    platform::{Db, Query, Rows, sql},
};
use sayso_domain::{Time, access::Role, ids::Email};
use serde_json::json;

/// Of a row of `staff`, in a query whose `?1` is the time.
pub const ACTIVE: &str = "removed_at IS NULL AND ifnull(expires_at, 9e15) > ?1";
/// An owner who can be counted on: an invitation may have gone astray, and an end date will come.
const LASTING_OWNER: &str = "role = 'owner' AND removed_at IS NULL AND expires_at IS NULL AND signed_in_at NOTNULL";

pub async fn all(db: &Db) -> Result<Vec<Member>> {
    db.run(sql!("SELECT * FROM staff WHERE removed_at IS NULL ORDER BY email, created_at")).await?.all()
}

/// Also one who has been removed.
pub async fn find(db: &Db, id: &str) -> Result<Option<Member>> {
    db.run(sql!("SELECT * FROM staff WHERE id = ?1", id)).await?.first()
}

/// Also one who has been removed.
pub async fn with_address(db: &Db, email: &Email) -> Result<Option<Member>> {
    db.run(sql!("SELECT * FROM staff WHERE email = ?1", email)).await?.first()
}

pub async fn count_reachable_owners(db: &Db) -> Result<u32> {
    let query = format!("SELECT count(*) AS value FROM staff WHERE {LASTING_OWNER} AND email NOTNULL");
    Ok(db.run(sql!(query)).await?.value()?.unwrap_or(0))
}

/// From the member as they were read, or from none, to what they are to be.
pub struct Replacement<'a> {
    pub old: Option<&'a Member>,
    pub new: &'a Member,
}

pub enum Outcome {
    Done,
    /// Someone else changed them, or took their address.
    Overtaken,
    LastOwner,
}

impl Replacement<'_> {
    /// Finds a row if they are still as they were read.
    fn unchanged(&self) -> Query {
        let stamp = |old: &Member| (old.role, old.scope.clone(), millis(old.expires_at), old.epoch, old.email.clone());
        sql!(
            "SELECT 1 AS value WHERE (SELECT json_array(role, json(scope), expires_at, epoch, email) FROM staff WHERE id = ?1) IS ?2
               AND NOT EXISTS (SELECT 1 FROM staff WHERE email = ?3 AND id != ?1)",
            self.new.id,
            self.old.map(stamp),
            self.new.email
        )
    }

    /// Also that an owner remains, tested in the batch, so that two owners cannot remove each other at once.
    fn allowed(&self) -> Query {
        let mut query = self.unchanged();
        let Member { role, expires_at, removed_at, .. } = self.new;
        if *role != Role::Owner || expires_at.or(*removed_at).is_some() {
            query.push(&format!(" AND (SELECT ifnull(max(id != ?1), 1) FROM staff WHERE {LASTING_OWNER})"));
        }
        query
    }

    /// `only_if` must also find a row. Whoever gains or loses everything starts afresh: a link or a cookie that was
    /// got under the old grant, perhaps by an admin who made the link, must not open the new one.
    pub fn queries(&self, entry: &Entry, only_if: impl Fn(&mut Query)) -> Vec<Query> {
        let Self { old, new } = self;
        let guard = || {
            let mut query = self.allowed();
            only_if(&mut query);
            query
        };
        let guarded = |statement: &str, more: &dyn Fn(&mut Query) -> String| {
            let mut query = guard();
            let rest = more(&mut query);
            Query { text: statement.replace("{guard}", &query.text).replace("{values}", &rest).into(), ..query }
        };
        let is_removal = new.removed_at.is_some();
        let starts_afresh =
            is_removal || old.is_some_and(|old| old.removed_at.is_some() || old.grant().is_widened_by(&new.grant()));
        let row = |query: &mut Query| {
            let epoch = old.map_or(0, |old| old.epoch + u32::from(starts_afresh));
            let (ends, removed) = (millis(new.expires_at), millis(new.removed_at));
            let (seen, created) = (millis(new.signed_in_at), new.created_at.timestamp_millis());
            let values = [
                query.bind(&new.role),
                query.bind(&json!(new.scope).to_string()),
                query.bind(&ends),
                query.bind(&epoch),
            ];
            format!(
                "?1, ?3, {}, {}, {}, {}",
                values.join(", "),
                query.bind(&seen),
                query.bind(&created),
                query.bind(&removed)
            )
        };
        let nothing = |_: &mut Query| String::new();
        let mut queries = vec![
            entry.if_found(guard()),
            guarded("DELETE FROM console_links WHERE ?1 IN (staff_id, made_by) AND EXISTS ({guard})", &nothing),
        ];
        queries.extend(
            is_removal.then(|| guarded("DELETE FROM tokens WHERE staff_id = ?1 AND EXISTS ({guard})", &nothing)),
        );
        queries.push(guarded(
            "INSERT INTO staff SELECT {values} WHERE EXISTS ({guard}) ON CONFLICT (id) DO UPDATE SET
               (email, role, scope, expires_at, epoch, removed_at) =
               (excluded.email, excluded.role, excluded.scope, excluded.expires_at, excluded.epoch, excluded.removed_at)
             RETURNING 1 AS value",
            &row,
        ));
        queries
    }

    pub async fn commit(&self, db: &Db, entry: &Entry) -> Result<Outcome> {
        let mut queries = vec![self.unchanged()];
        queries.extend(self.queries(entry, |_| ()));
        let results = db.batch_all(queries).await?;
        let found = |at: Option<&Rows>| at.map_or(Ok(false), |rows| rows.value::<u8>().map(|row| row.is_some()));
        Ok(match (found(results.first())?, found(results.last())?) {
            (_, true) => Outcome::Done,
            (true, false) => Outcome::LastOwner,
            (false, false) => Outcome::Overtaken,
        })
    }
}

fn millis(time: Option<Time>) -> Option<i64> {
    time.map(|time| time.timestamp_millis())
}
