//! The deployment's own rows in D1.

use crate::{
    audit::Entry,
    http::Result,
    platform::{Db, sql},
};
use sayso_domain::{Time, api::deployment::Settings, sign_in::LINK};

/// As wrangler records them. A new database lacks even the table.
pub async fn migrations(db: &Db) -> Result<Vec<String>> {
    match db.run(sql!("SELECT name AS value FROM d1_migrations")).await {
        Err(error) if error.to_string().contains("no such table") => Ok(Vec::new()),
        rows => rows?.values(),
    }
}

/// False if there are accounts, and they were made with another key.
pub async fn adopt_identity_key(db: &Db, fingerprint: &str) -> Result<bool> {
    if read(db, "identity_key").await?.is_some_and(|known| known == fingerprint) {
        return Ok(true);
    }
    let adopt = "INSERT INTO settings VALUES ('identity_key', ?1)
        ON CONFLICT DO UPDATE SET value = ?1 WHERE value = ?1 OR NOT EXISTS (SELECT 1 FROM identities) RETURNING 1 AS value";
    Ok(db.run(sql!(adopt, fingerprint)).await?.value::<u8>()?.is_some())
}

async fn read(db: &Db, name: &str) -> Result<Option<String>> {
    db.run(sql!("SELECT value FROM settings WHERE name = ?1", name)).await?.value()
}

pub async fn note_cron(db: &Db, now: Time) -> Result<()> {
    db.run(sql!("INSERT OR REPLACE INTO settings VALUES ('cron_at', ?1)", now)).await.map(drop)
}

pub async fn last_cron(db: &Db) -> Result<Option<Time>> {
    Ok(read(db, "cron_at").await?.and_then(|time| time.parse().ok()))
}

pub async fn settings(db: &Db) -> Result<Settings> {
    Ok(read(db, "chosen").await?.map(|json| serde_json::from_str(&json)).transpose()?.unwrap_or_default())
}

/// False if they are no longer `old`. Turning links off ends all but the owners' own.
pub async fn replace_settings(db: &Db, old: &Settings, new: &Settings, entry: &Entry) -> Result<bool> {
    const UNCHANGED: &str = "SELECT 1 WHERE NOT EXISTS (SELECT 1 FROM settings WHERE name = 'chosen' AND value != ?1)";
    const OWNERS_OWN: &str = "(made_by = staff_id AND staff_id IN (SELECT id FROM staff WHERE role = 'owner'))";
    let ends_links = new.staff_methods_off.iter().any(|method| method.as_str() == LINK);
    let replace =
        format!("INSERT OR REPLACE INTO settings SELECT 'chosen', ?2 WHERE EXISTS ({UNCHANGED}) RETURNING 1 AS value");
    let [.., replaced] = db
        .batch([
            entry.if_found(sql!(UNCHANGED, old)),
            sql!(
                format!("DELETE FROM console_links WHERE ?2 AND NOT {OWNERS_OWN} AND EXISTS ({UNCHANGED})"),
                old,
                ends_links
            ),
            sql!(replace, old, new),
        ])
        .await?;
    Ok(replaced.value::<u8>()?.is_some())
}
