//! Joining and leaving. Each is one write of the participant's holding, with the tasks that it brings or takes.

use super::{Entrance, id_refused, id_store, joinable};
use crate::{
    audit::{Actor, Entry},
    erasure,
    holdings::{self, Guard, Person, Rules, TRIES, WRITTEN, Write},
    http::{Call, Error, Result},
    participants::{self, Merge},
};
use sayso_domain::{
    api::audit::{AuditAction, HIDDEN},
    erasure::What,
    holding::Shelf,
    ids::{SpeakerId, StudyId},
    merge::absorb,
};
use serde_json::Value;
use std::slice;

const ADDED_BY_IT: &str = "JOIN memberships m ON m.speaker_id = p.speaker_id AND m.study = value ->> 1 WHERE m.added AND p.enrolled_at IS NULL";

impl Entrance {
    /// For a member it only gives the ID. `staff` is given if they do it.
    pub async fn join(&self, call: &Call, speaker: &SpeakerId, staff: Option<&Actor>) -> Result<()> {
        let (db, catalog, study) = (call.db()?, call.catalog().await?, &self.study.id);
        for _ in 0..TRIES {
            let mut people = holdings::load(&db, &Vec::from_iter([speaker].into_iter().chain(&self.stand_in))).await?;
            let shelf = holdings::shelf(&call.env, &catalog, &people, &[]).await?;
            let is_new = match (&mut people[..], &self.stand_in) {
                ([person], None) => person.holding.join(study),
                ([person, stand_in], _) => take_over(person, stand_in, &shelf),
                // One of them has just been merged or erased.
                _ => return Err(Error::busy()),
            };
            if !is_new && self.external_id.is_none() {
                return Ok(());
            }
            let shelf = match is_new {
                true => holdings::run_rules(&call.env, &catalog, &mut people[..1], Rules::Of(study)).await?.1,
                false => shelf,
            };
            let mut write = Write::changes(&people, &shelf, Guard::All)?;
            self.give_id(&mut write, speaker)?;
            let given = self.external_id.as_ref().map(|_| Value::from(HIDDEN));
            let entry = audited(&people[0], &shelf, study, staff)
                .map(|entry| entry.replacing("external_id", None, given.as_ref()));
            write.audit(entry.map(|entry| (speaker, entry)))?;
            let is_written = match self.stand_in.clone() {
                None => !write.commit(&db).await?.is_empty(),
                Some(duplicate) => {
                    let merge =
                        Merge { duplicate, into: speaker.clone(), write, overtaken: Vec::new(), moves_address: false };
                    participants::merge(&db, merge, call.now).await?
                }
            };
            match &self.external_id {
                _ if is_written => return Ok(()),
                Some(id) if id_store::study_of(&db, id, Some(speaker)).await?.as_ref() != Some(study) => {
                    return Err(id_refused());
                }
                id => drop(Self::to(self.study.clone()).with_id(call, id.clone(), Some(speaker)).await?),
            }
        }
        Err(Error::busy())
    }
}

/// They have had the program's tasks already, so they get only those of the study that are in their language.
fn take_over(person: &mut Person, stand_in: &mut Person, shelf: &Shelf<'_>) -> bool {
    let language = &person.holding.traits.language;
    stand_in.holding.unassign(shelf, |held, _| held.study.is_none() || &held.language != language);
    absorb(&mut person.holding, &mut stand_in.holding, shelf);
    true
}

/// A yes stands even where its study has ended.
pub async fn join_by_consent(call: &Call, speaker: &SpeakerId, study: &StudyId) -> Result<()> {
    let Some(study) = joinable(call, study).await? else { return Ok(()) };
    Entrance::to(study).join(call, speaker, None).await
}

/// A repeat changes nothing. Their external ID stays theirs, since the study keeps what they recorded for it.
pub async fn leave(call: &Call, speaker: &SpeakerId, study: &StudyId, staff: Option<&Actor>) -> Result<()> {
    let (db, catalog) = (call.db()?, call.catalog().await?);
    for _ in 0..TRIES {
        let (mut person, shelf) = holdings::load_one(&call.env, &catalog, speaker).await?;
        if !person.holding.traits.studies.contains(study) {
            return Ok(());
        }
        person.holding.leave(&shelf, study);
        let mut write = Write::changes(slice::from_ref(&person), &shelf, Guard::Each)?;
        // The study has the link of someone whom it added, and must not sign up as them later.
        for start in ["DELETE FROM claims", "UPDATE accounts SET speaker_id = NULL"] {
            let unclaim = format!("{start} WHERE speaker_id IN (SELECT p.speaker_id FROM {WRITTEN} {ADDED_BY_IT})");
            write.for_each(&unclaim, [(speaker, study)])?;
        }
        write.audit(audited(&person, &shelf, study, staff).map(|entry| (speaker, entry)))?;
        if !write.commit(&db).await?.is_empty() {
            // Logged like a withdrawal, so that putting D1 back does not put them back in.
            return erasure::carry_out(call, slice::from_ref(speaker), What::Left { study: study.clone() }, None)
                .await
                .map(drop);
        }
    }
    Err(Error::busy())
}

fn audited(person: &Person, shelf: &Shelf<'_>, study: &StudyId, staff: Option<&Actor>) -> Option<Entry> {
    staff.map(|actor| person.audited(actor.clone().for_study(study).does(AuditAction::ChangeParticipant), shelf))
}
