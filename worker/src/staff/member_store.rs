//! Members of staff in D1.

use super::Member;
use crate::{
    http::Result,
    platform::{Db, sql},
};
use sayso_domain::ids::Email;

/// Of a row of `staff`, in a query whose `?1` is the time.
pub const ACTIVE: &str = "removed_at IS NULL AND ifnull(expires_at, 9e15) > ?1";
/// An owner who can be counted on: an invitation may have gone astray, and an end date will come.
pub const LASTING_OWNER: &str = "role = 'owner' AND removed_at IS NULL AND expires_at IS NULL AND signed_in_at NOTNULL";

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
