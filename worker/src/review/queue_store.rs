//! Claims in D1. Choosing and claiming are one statement, so no race gives two reviewers one recording.

use crate::{
    http::Result,
    platform::{Db, sql},
    recordings::{Chosen, RecordingRow, reviewer, visible},
};
use sayso_domain::{Time, access::Scope, api::review::CLAIM_LENGTH};

const MOST_COUNTED: u32 = 1000;

pub struct Claim<'a> {
    pub holder: &'a str,
    /// The number of a recording.
    pub after: Option<i64>,
    pub limit: u32,
    pub now: Time,
}

/// What was claimed, and how many more wait.
pub async fn claim(db: &Db, scope: &Scope, chosen: &Chosen<'_>, claim: Claim<'_>) -> Result<(Vec<RecordingRow>, u32)> {
    let Claim { holder, after, limit, now } = claim;
    let (start, until) = (after.unwrap_or(0), (now + CLAIM_LENGTH).timestamp_millis());
    let reviewer = reviewer(scope);
    let is_free = format!(
        "{} AND NOT EXISTS (SELECT 1 FROM review_claims WHERE recording = r.number AND study = {reviewer})",
        chosen.reviewable()
    );
    let free = |before: &str, limit: u32| chosen.page(before, start, &is_free, limit as usize);
    let mut take = free("WITH free AS", limit);
    let values = [take.bind(&holder), take.bind(&until)].join(", ");
    take.push(&format!(
        " INSERT INTO review_claims SELECT r.number, {values}, {reviewer} FROM free CROSS JOIN recordings r ON r.number = free.number"
    ));
    let taken =
        " AND r.number IN (SELECT recording FROM review_claims WHERE holder = ?2 AND recording > ?3) ORDER BY r.number";
    let [.., taken, waiting] = db
        .batch([
            sql!(
                "DELETE FROM review_claims WHERE expires_at <= ?1 OR (holder = ?2 AND recording > ?3)",
                now.timestamp_millis(),
                holder,
                start
            ),
            take,
            sql!(visible(scope, "NULL") + taken, scope.limit(), holder, start),
            free("SELECT count(*) AS value FROM", MOST_COUNTED),
        ])
        .await?;
    Ok((taken.all()?, waiting.value()?.unwrap_or(0)))
}

pub async fn release(db: &Db, holder: &str) -> Result<()> {
    db.run(sql!("DELETE FROM review_claims WHERE holder = ?1", holder)).await.map(drop)
}
