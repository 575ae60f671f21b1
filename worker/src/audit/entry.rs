//! An entry, and the statements that append it.

use crate::{
    auth::Staff,
    http::{Call, Error, Result},
    platform::{Db, Query, sql},
};
use sayso_domain::{
    access::Scope,
    api::audit::AuditAction,
    ids::{SpeakerId, StudyId},
    sorting::distinct,
};
use serde::Serialize;
use serde_json::{Map, Value, json};

#[derive(Clone, Serialize)]
pub struct Actor {
    pub staff_id: String,
    pub token_id: Option<String>,
    pub request_id: Option<String>,
    /// Their scope, unless that is the whole program.
    pub studies: Option<Vec<StudyId>>,
    /// In milliseconds.
    pub at: i64,
}

impl Actor {
    pub fn new<const ROLE: usize>(call: &Call, staff: &Staff<ROLE>) -> Self {
        Self { token_id: staff.token_id().map(str::to_owned), ..Self::member(call, &staff.id) }.within(&staff.scope)
    }

    /// For what concerns this study alone, whoever does it.
    pub fn for_study(self, study: &StudyId) -> Self {
        Self { studies: Some(vec![study.clone()]), ..self }
    }

    pub fn within(self, scope: &Scope) -> Self {
        Self { studies: scope.limit().map(Vec::from), ..self }
    }

    /// One who is only now signing in.
    pub fn member(call: &Call, staff_id: &str) -> Self {
        let (request_id, at) = (Some(call.id.clone()), call.now.timestamp_millis());
        Self { staff_id: staff_id.to_owned(), token_id: None, request_id, studies: None, at }
    }

    pub fn does(&self, action: AuditAction) -> Entry {
        let (address, speaker_id, target, old, new, detail) = Default::default();
        Entry { actor: self.clone(), action, address, speaker_id, target, old, new, detail }
    }
}

#[derive(Serialize)]
pub struct Entry {
    #[serde(flatten)]
    actor: Actor,
    action: AuditAction,
    pub address: Option<String>,
    speaker_id: Option<SpeakerId>,
    target: Option<String>,
    old: Option<Map<String, Value>>,
    new: Option<Map<String, Value>>,
    /// Never a value about a participant.
    detail: Option<Value>,
}

impl Entry {
    /// Its values must hold no more than this may see.
    pub fn scope(&self) -> Scope {
        self.actor.studies.clone().into()
    }

    pub fn about(self, speaker: &SpeakerId) -> Self {
        Self { speaker_id: Some(speaker.clone()), ..self }
    }

    pub fn target(self, target: impl ToString) -> Self {
        Self { target: Some(target.to_string()), ..self }
    }

    pub fn detail(self, detail: Value) -> Self {
        Self { detail: Some(detail), ..self }
    }

    /// Adds the fields in which two objects differ. Null stands for something that did not, or does not, exist.
    pub fn changing(mut self, old: &Value, new: &Value) -> Self {
        for key in new.as_object().or(old.as_object()).into_iter().flat_map(Map::keys) {
            if old[key] != new[key] || old.is_null() || new.is_null() {
                self = self.replacing(key, old.get(key), new.get(key));
            }
        }
        self
    }

    /// Adds a field, though both values may read the same.
    pub fn replacing(mut self, key: &str, old: Option<&Value>, new: Option<&Value>) -> Self {
        for (values, value) in [(&mut self.old, old), (&mut self.new, new)] {
            value.map(|value| values.get_or_insert_default().insert(key.to_owned(), value.clone()));
        }
        self
    }

    pub fn has_changes(&self) -> bool {
        self.old.is_some() || self.new.is_some()
    }

    /// It adds nothing about a participant who has just been erased.
    pub fn query(&self) -> Query {
        let is_there = "?1 ->> 'speaker_id' IS NULL OR ?1 ->> 'speaker_id' IN (SELECT speaker_id FROM participants)";
        sql!(format!("{} WHERE {is_there} RETURNING 1 AS value", insert_from("?1")), self)
    }

    /// For a change that may not happen. It goes in the batch before that change.
    pub fn if_found(&self, mut condition: Query) -> Query {
        let insert = insert_from(&condition.bind(self));
        Query { text: format!("{insert} WHERE EXISTS ({})", condition.text).into(), ..condition }
    }

    pub async fn record(&self, db: &Db) -> Result<()> {
        db.run(self.query()).await?.value::<u8>()?.map(drop).ok_or_else(|| Error::not_found("participant"))
    }
}

/// The start of a statement. `entry` is SQL that gives an [`Entry`] as JSON.
pub fn insert_from(entry: &str) -> String {
    const COLUMNS: &str =
        "at, action, staff_id, token_id, address, speaker_id, studies, target, old, new, detail, request_id";
    let values: Vec<_> = COLUMNS.split(", ").map(|column| format!("{entry} ->> '{column}'")).collect();
    format!("INSERT INTO audit ({COLUMNS}) SELECT {}", values.join(", "))
}

/// One entry for all whose addresses a reply holds, or tells of.
pub async fn look_at_addresses(db: &Db, actor: &Actor, speakers: Vec<&SpeakerId>) -> Result<()> {
    let speakers = distinct(speakers);
    if speakers.is_empty() {
        return Ok(());
    }
    let entry = actor.does(AuditAction::LookAtAddresses).detail(json!({ "speakers": speakers }));
    let all_there = "SELECT 1 WHERE NOT EXISTS (SELECT 1 FROM json_each(?1) WHERE value NOT IN (SELECT speaker_id FROM participants))";
    let mut query = entry.if_found(sql!(all_there, speakers));
    query.push(" RETURNING 1 AS value");
    db.run(query).await?.value::<u8>()?.map(drop).ok_or_else(Error::busy)
}
