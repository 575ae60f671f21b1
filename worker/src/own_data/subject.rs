//! Whose data a request is about: the caller's own, or that of a participant whom staff name.

use super::tables::{ADDRESSES, SPEAKERS};
use crate::{
    audit::{Actor, Entry},
    auth::{Admin, Participant},
    holdings::TRAITS,
    http::{Call, Caller, Error, Input, Path, Result},
    platform::{Db, column, sql},
};
use sayso_domain::{
    api::{audit::AuditAction, participants::Speaker},
    catalog::Traits,
    ids::SpeakerId,
};
use serde::Deserialize;

pub struct Subject {
    pub speaker: SpeakerId,
    /// `speaker`, then those of merged duplicates.
    pub ids: Vec<SpeakerId>,
    pub traits: Traits,
    staff: Option<Actor>,
}

impl Subject {
    pub fn is_by_staff(&self) -> bool {
        self.staff.is_some()
    }

    /// What participants do themselves is not audited.
    pub fn entry(&self, action: AuditAction) -> Option<Entry> {
        self.staff.as_ref().map(|actor| actor.does(action).about(&self.speaker))
    }

    /// Before staff are shown something.
    pub async fn audit(&self, db: &Db, action: AuditAction, target: Option<&str>) -> Result<()> {
        let Some(entry) = self.entry(action) else { return Ok(()) };
        target.into_iter().fold(entry, Entry::target).record(db).await
    }
}

impl From<Participant> for Subject {
    fn from(Participant { speaker_id, former_ids, traits, .. }: Participant) -> Self {
        Self { ids: [vec![speaker_id.clone()], former_ids].concat(), speaker: speaker_id, traits, staff: None }
    }
}

pub trait Asker: Caller {
    type Whom: Input;
    async fn subject(self, call: &Call, whom: Self::Whom) -> Result<Subject>;
}

impl Asker for Participant {
    type Whom = ();

    async fn subject(self, _: &Call, (): ()) -> Result<Subject> {
        Ok(self.into())
    }
}

impl Asker for Admin {
    type Whom = Path<Speaker>;

    async fn subject(self, call: &Call, Path(named): Path<Speaker>) -> Result<Subject> {
        let subject = find(&call.db()?, &named.speaker_id).await?.ok_or_else(|| Error::not_found("participant"))?;
        Ok(Subject { staff: Some(Actor::new(call, &self.0)), ..subject })
    }
}

/// A retired ID stands for the participant that it was merged into.
async fn find(db: &Db, speaker: &SpeakerId) -> Result<Option<Subject>> {
    #[derive(Deserialize)]
    struct Row {
        speaker_id: SpeakerId,
        #[serde(deserialize_with = "column::json")]
        traits: Traits,
        #[serde(deserialize_with = "column::json")]
        former_ids: Vec<SpeakerId>,
    }
    let query = format!("SELECT speaker_id, {TRAITS} AS traits,
          (SELECT json_group_array(speaker_id) FROM participants WHERE merged_into = p.speaker_id) AS former_ids
        FROM participants p
        WHERE speaker_id = (SELECT ifnull(merged_into, speaker_id) FROM participants WHERE speaker_id = ?1 COLLATE NOCASE)");
    Ok(db.run(sql!(query, speaker)).await?.first()?.map(|Row { speaker_id, traits, former_ids }| {
        Participant { speaker_id, former_ids, traits, is_suspended: false }.into()
    }))
}

pub async fn find_ids(db: &Db, speaker: &SpeakerId) -> Result<Option<Vec<SpeakerId>>> {
    Ok(find(db, speaker).await?.map(|subject| subject.ids))
}

/// Those of the participant whom it has enrolled as or claimed, if any.
pub async fn ids_of_account(db: &Db, account: &str) -> Result<Vec<SpeakerId>> {
    let query = sql!("SELECT speaker_id AS value FROM accounts WHERE id = ?1 AND speaker_id NOTNULL", account);
    let Some(speaker) = db.run(query).await?.value()? else { return Ok(Vec::new()) };
    Ok(find_ids(db, &speaker).await?.unwrap_or_default())
}

/// With any that never enrolled and has one of their addresses, as when they tried another way to sign in.
pub async fn accounts_of(db: &Db, ids: &[SpeakerId]) -> Result<Vec<String>> {
    let query = format!(
        "SELECT id AS value FROM accounts WHERE {SPEAKERS}
         UNION SELECT id FROM identities JOIN accounts ON id = account_id WHERE +speaker_id IS NULL AND email IN {ADDRESSES}"
    );
    db.run(sql!(query, ids)).await?.values()
}
