//! The one way in which a member of staff is added, changed or removed in D1.

use super::{Member, member_store::LASTING_OWNER};
use crate::{
    audit::Entry,
    http::Result,
    platform::{Db, Query, Rows, sql},
};
use sayso_domain::{Time, access::Role};
use serde_json::json;

/// From the member as they were read, or from none, to what they are to be.
pub struct Replacement<'a> {
    pub old: Option<&'a Member>,
    pub new: &'a Member,
    pub now: Time,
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

    /// `only_if` narrows the condition under which each of them does anything. The last finds a row if they did.
    pub fn queries(&self, entry: &Entry, only_if: impl Fn(&mut Query)) -> Vec<Query> {
        let Self { old, new, now } = *self;
        let guard = || {
            let mut query = self.allowed();
            only_if(&mut query);
            query
        };
        let delete = |rows: &str| {
            let guard = guard();
            Query { text: format!("DELETE FROM {rows} AND EXISTS ({})", guard.text).into(), ..guard }
        };
        // Access that has ended does not come back with its member.
        let is_break = !new.is_active(now) || old.is_some_and(|old| !old.is_active(now));
        // A cookie that was got under the old grant, perhaps by an admin who made a link, must not open a wider one.
        let is_wider = old.is_some_and(|old| old.grant().is_widened_by(&new.grant()));
        let epoch = old.map_or(0, |old| old.epoch + u32::from(is_break || is_wider));
        // An owner counts once they have shown that they can still sign in.
        let is_unproven =
            old.is_none_or(|old| old.removed_at.is_some()) || (new.role == Role::Owner && (is_wider || is_break));

        let mut write = guard();
        let times = [new.expires_at, Some(new.created_at), new.removed_at].map(|time| write.bind(&millis(time)));
        let values = [write.bind(&new.role), write.bind(&json!(new.scope).to_string()), write.bind(&epoch)];
        let (times, values, is_unproven) = (times.join(", "), values.join(", "), write.bind(&is_unproven));
        write.text = format!(
            "INSERT INTO staff (id, email, expires_at, created_at, removed_at, role, scope, epoch)
             SELECT ?1, ?3, {times}, {values} WHERE EXISTS ({})
             ON CONFLICT (id) DO UPDATE SET signed_in_at = iif({is_unproven}, NULL, signed_in_at),
               (email, role, scope, expires_at, epoch, created_at, removed_at) =
               (excluded.email, excluded.role, excluded.scope, excluded.expires_at, excluded.epoch, excluded.created_at, excluded.removed_at)
             RETURNING 1 AS value",
            write.text
        )
        .into();
        let mut queries = vec![entry.if_found(guard()), delete("console_links WHERE ?1 IN (staff_id, made_by)")];
        queries.extend(is_break.then(|| delete("tokens WHERE staff_id = ?1")));
        queries.push(write);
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
