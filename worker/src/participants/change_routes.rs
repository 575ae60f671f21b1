//! Staff change one participant.

use super::{
    change_store::{self as store, Standing},
    file_routes::describe,
};
use crate::{
    audit::{self, Actor, Entry},
    auth::{Admin, WholeProgram},
    holdings::{self, Guard, Person, TRIES, Write},
    http::{Api, Body, Call, Error, Json, Path, Result},
};
use sayso_domain::{
    api::{
        ErrorCode,
        audit::{AuditAction, HIDDEN},
        participant_file::{ParticipantChange, ParticipantDetail},
        participants::Speaker,
    },
    bulk::check_tags,
    catalog::Catalog,
    holding::Shelf,
    ids::{Email, SpeakerId},
};
use serde_json::json;

pub fn routes(api: &mut Api) {
    api.add("PATCH /participants/{speaker_id}", "Changes a participant's language, tags, email or suspension", change);
}

async fn change(
    call: &Call,
    WholeProgram(staff): Admin,
    (Path(Speaker { speaker_id }), Body(change)): (Path<Speaker>, Body<ParticipantChange>),
) -> Result<Json<ParticipantDetail>> {
    let (db, catalog) = (call.db()?, call.catalog().await?);
    let actor = Actor::new(call, &staff);
    let email = email(call, &actor, &speaker_id, change.email.as_deref()).await?;
    for _ in 0..TRIES {
        let mut people = holdings::load(&db, &[&speaker_id]).await?;
        let shelf = apply(call, &catalog, &change, &mut people).await?;
        let mut write = Write::changes(&people, &shelf, Guard::Each)?;
        change.suspended.map(|suspended| store::suspend(&mut write, &speaker_id, suspended, call.now)).transpose()?;
        email.as_ref().map(|email| store::set_email(&mut write, &speaker_id, email.as_ref())).transpose()?;
        let entries = people.iter().map(|person| person.audited(actor.does(AuditAction::ChangeParticipant), &shelf));
        let was = store::standing(&db, &speaker_id).await?;
        let entries = entries.map(|entry| with_standing(entry, &was, change.suspended, email.as_ref()));
        write.audit(entries.filter(Entry::has_changes).map(|entry| (&speaker_id, entry)))?;
        if !write.commit(&db).await?.is_empty() {
            return describe(call, &staff, &speaker_id).await.map(Json);
        }
    }
    Err(Error::busy())
}

/// The trail says that an address changed, and never what it is.
fn with_standing(entry: Entry, was: &Standing, suspended: Option<bool>, email: Option<&Option<Email>>) -> Entry {
    let entry = entry
        .changing(&json!({ "suspended": was.suspended }), &json!({ "suspended": suspended.unwrap_or(was.suspended) }));
    let hidden = |email: &Option<Email>| json!(email.as_ref().map(|_| HIDDEN));
    match email.filter(|&email| *email != was.email) {
        Some(email) => entry.replacing("email", Some(&hidden(&was.email)), Some(&hidden(email))),
        None => entry,
    }
}

/// `Some(None)` removes the address.
async fn email(call: &Call, actor: &Actor, speaker: &SpeakerId, typed: Option<&str>) -> Result<Option<Option<Email>>> {
    let Some(typed) = typed.filter(|typed| !typed.trim().is_empty()) else { return Ok(typed.map(|_| None)) };
    let email: Email = typed.parse().map_err(|error| Error::bad_request(format!("{error}.")))?;
    match store::owner_of(&call.db()?, &email).await?.filter(|owner| owner != speaker) {
        Some(owner) => {
            audit::look_at_addresses(&call.db()?, actor, [&owner].into()).await?;
            Err(Error::new(ErrorCode::Taken, format!("{email} is already used by participant {owner}.")))
        }
        None => Ok(Some(Some(email))),
    }
}

async fn apply<'a>(
    call: &Call,
    catalog: &'a Catalog,
    change: &ParticipantChange,
    people: &mut [Person],
) -> Result<Shelf<'a>> {
    let shelf = holdings::shelf(&call.env, catalog, people, &[]).await?;
    let [Person { holding, .. }] = people else { return Err(Error::not_found("participant")) };
    let (add, remove) =
        (change.add_tags.as_deref().unwrap_or_default(), change.remove_tags.as_deref().unwrap_or_default());
    check_tags(add, remove)?;
    holding.retag(add, remove).map_err(Error::bad_request)?;
    let Some(language) = change.language.as_ref().filter(|&language| language != &holding.traits.language) else {
        return Ok(shelf);
    };
    catalog.expect_language(language).map_err(Error::bad_request)?;
    holding.traits.language = language.clone();
    holding.unassign(&shelf, |held, _| &held.language != language);
    Ok(holdings::run_rules(&call.env, catalog, people, false).await?.1)
}
