//! Staff change one participant.

use super::{
    Among,
    change_store::{self as store, Standing},
    file_routes::describe,
    file_store,
};
use crate::{
    audit::{self, Actor, Entry},
    auth::{Staff, role::ADMIN},
    holdings::{self, Guard, Person, Rules, TRIES, Write},
    http::{Api, Body, Call, Error, Json, Path, Result},
    studies,
};
use sayso_domain::{
    access::Scope,
    api::{
        ErrorCode,
        audit::{AuditAction, HIDDEN},
        participant_file::{ParticipantChange, ParticipantDetail},
        participants::Speaker,
    },
    bulk::check_tags,
    catalog::Catalog,
    holding::Shelf,
    ids::{Email, SpeakerId, Tag},
};
use serde_json::json;

pub fn routes(api: &mut Api) {
    api.add("PATCH /participants/{speaker_id}", "Changes a participant's language, tags, email or suspension", change);
}

async fn change(
    call: &Call,
    staff: Staff<ADMIN>,
    (Path(Speaker { speaker_id }), Body(change)): (Path<Speaker>, Body<ParticipantChange>),
) -> Result<Json<ParticipantDetail>> {
    let (db, catalog) = (call.db()?, call.catalog().await?);
    let actor = Actor::new(call, &staff);
    let speaker_id = permitted(call, &staff, speaker_id, &change).await?;
    let email = email(call, &staff, &speaker_id, change.email.as_deref()).await?;
    for _ in 0..TRIES {
        let mut people = holdings::load(&db, &[&speaker_id]).await?;
        let shelf = apply(call, &catalog, &staff.scope, &change, &mut people).await?;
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

/// Gives the participant's ID, as it is to be written to.
async fn permitted(
    call: &Call,
    staff: &Staff<ADMIN>,
    named: SpeakerId,
    change: &ParticipantChange,
) -> Result<SpeakerId> {
    if staff.scope == Scope::Program {
        return Ok(named);
    }
    let db = call.db()?;
    let speaker = file_store::find(&db, Among::everyone(&staff.scope, staff.role, call.now), &named).await?;
    let refusal = if change.suspended.is_some() {
        "Only staff of the whole program can suspend or restore a participant."
    } else if (change.language.is_some() || change.email.is_some())
        && !file_store::can_edit(&db, &staff.scope, &speaker).await?
    {
        "A study can change the language and address only of someone whom it added, until they sign up."
    } else {
        return Ok(speaker);
    };
    Err(Error::new(ErrorCode::Forbidden, refusal))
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
async fn email(
    call: &Call,
    staff: &Staff<ADMIN>,
    speaker: &SpeakerId,
    typed: Option<&str>,
) -> Result<Option<Option<Email>>> {
    let Some(typed) = typed.filter(|typed| !typed.trim().is_empty()) else { return Ok(typed.map(|_| None)) };
    let email: Email = typed.parse().map_err(|error| Error::bad_request(format!("{error}.")))?;
    match store::other_owner(&call.db()?, &staff.scope, &email, speaker).await? {
        Some(owner) => {
            audit::look_at_addresses(&call.db()?, &Actor::new(call, staff), [&owner].into()).await?;
            Err(Error::new(ErrorCode::Taken, format!("{email} is already used by participant {owner}.")))
        }
        None => Ok(Some(Some(email))),
    }
}

async fn apply<'a>(
    call: &Call,
    catalog: &'a Catalog,
    scope: &Scope,
    change: &ParticipantChange,
    people: &mut [Person],
) -> Result<Shelf<'a>> {
    let shelf = holdings::shelf(&call.env, catalog, people, &[]).await?;
    let [Person { holding, .. }] = people else { return Err(Error::not_found("participant")) };
    let (add, remove) =
        (change.add_tags.as_deref().unwrap_or_default(), change.remove_tags.as_deref().unwrap_or_default());
    check_tags(add, remove)?;
    let is_the_programs = |tag: &&Tag| !scope.includes(None) && holding.traits.tags.contains(tag);
    if let Some(tag) = remove.iter().find(is_the_programs) {
        return Err(Error::new(
            ErrorCode::Forbidden,
            format!("The tag `{tag}` is the program's, and only its staff can remove it."),
        ));
    }
    let owner = if add.is_empty() { None } else { scope.maker()? };
    if owner.is_some_and(|study| catalog.running(study).is_none()) {
        return Err(studies::archived());
    }
    holding.traits.retag(add, &[owner], remove, scope).map_err(Error::bad_request)?;
    let Some(language) = change.language.as_ref().filter(|&language| language != &holding.traits.language) else {
        return Ok(shelf);
    };
    catalog.expect_language(language).map_err(Error::bad_request)?;
    holding.traits.language = language.clone();
    holding.unassign(&shelf, |held, _| &held.language != language);
    Ok(holdings::run_rules(&call.env, catalog, people, Rules::All).await?.1)
}
