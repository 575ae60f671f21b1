//! Staff change one participant.

use super::{Among, change_store as store, file_routes::describe};
use crate::{
    auth::{Admin, WholeProgram},
    holdings::{self, Guard, Person, TRIES, Write},
    http::{Api, Body, Call, Error, Json, Path, Result},
};
use sayso_domain::{
    api::{
        ErrorCode,
        participant_file::{ParticipantChange, ParticipantDetail},
        participants::Speaker,
    },
    bulk::check_tags,
    catalog::Catalog,
    holding::Shelf,
    ids::{Email, SpeakerId},
};

pub fn routes(api: &mut Api) {
    api.add("PATCH /participants/{speaker_id}", "Changes a participant's language, tags, email or suspension", change);
}

async fn change(
    call: &Call,
    WholeProgram(staff): Admin,
    (Path(Speaker { speaker_id }), Body(change)): (Path<Speaker>, Body<ParticipantChange>),
) -> Result<Json<ParticipantDetail>> {
    let (db, catalog) = (call.db()?, call.catalog().await?);
    let email = email(call, &speaker_id, change.email.as_deref()).await?;
    for _ in 0..TRIES {
        let mut people = holdings::load(&db, &[&speaker_id]).await?;
        let shelf = apply(call, &catalog, &change, &mut people).await?;
        let mut write = Write::changes(&people, &shelf, Guard::Each)?;
        change.suspended.map(|suspended| store::suspend(&mut write, &speaker_id, suspended, call.now)).transpose()?;
        email.as_ref().map(|email| store::set_email(&mut write, &speaker_id, email.as_ref())).transpose()?;
        if !write.commit(&db).await?.is_empty() {
            return describe(call, Among::everyone(&staff.scope, staff.role, call.now), &speaker_id).await.map(Json);
        }
    }
    Err(Error::busy())
}

/// `Some(None)` removes the address.
async fn email(call: &Call, speaker: &SpeakerId, typed: Option<&str>) -> Result<Option<Option<Email>>> {
    let Some(typed) = typed.filter(|typed| !typed.trim().is_empty()) else { return Ok(typed.map(|_| None)) };
    let email: Email = typed.parse().map_err(|error| Error::bad_request(format!("{error}.")))?;
    match store::owner_of(&call.db()?, &email).await?.filter(|owner| owner != speaker) {
        Some(owner) => Err(Error::new(ErrorCode::Taken, format!("{email} is already used by participant {owner}."))),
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
