//! A participant sees their studies, joins and leaves them, and answers invitations.

use super::{
    Entrance, id_store,
    invitation_store::{self as store, Invited, Joined},
    leave,
};
use crate::{
    auth::{Account, Participant},
    http::{Anyone, Api, Body, Call, Error, Json, Params, Path, Result, page_of},
    own_data::ids_of_account,
    participants::describe_anew,
};
use sayso_domain::{
    api::{
        Page, Paging,
        participants::Me,
        studies::{OwnStudy, OwnStudyState, StudyCard, StudyLanguage, StudyPath, WayIn},
    },
    catalog::Catalog,
    ids::{Language, StudyId},
};
use std::collections::HashSet;

pub fn routes(api: &mut Api) {
    api.add("POST /studies/check", "Says which study a link or an external ID leads to, and spends nothing", check);
    api.add("GET /me/studies", "Lists the studies that have invited the caller, and those that they are in", list);
    api.add("POST /me/studies", "Joins a study, and gets its tasks", join);
    api.add("DELETE /me/studies/{id}", "Leaves a study, or declines its invitation", quit);
}

/// Those that wait for an answer, one for each study.
pub async fn invitations(call: &Call, participant: &Participant) -> Result<Vec<Invited>> {
    let (catalog, mut seen) =
        (call.catalog().await?, HashSet::<StudyId>::from_iter(participant.traits.studies.clone()));
    if catalog.studies.is_empty() {
        return Ok(Vec::new());
    }
    let mut waiting = store::waiting(&call.db()?, &participant.speaker_id).await?;
    waiting.retain(|own| catalog.running(&own.study).is_some() && seen.insert(own.study.clone()));
    Ok(waiting)
}

fn language<'a>(catalog: &'a Catalog, asked: &'a StudyLanguage, own: Option<&'a Participant>) -> Result<&'a Language> {
    let choices = asked.language.iter().chain(own.map(|own| &own.traits.language)).chain(&catalog.languages);
    choices
        .into_iter()
        .find(|language| catalog.languages.contains(language))
        .ok_or_else(|| Error::not_found("language"))
}

async fn check(
    call: &Call,
    _: Anyone,
    (Params(asked), Body(way)): (Params<StudyLanguage>, Body<WayIn>),
) -> Result<Json<StudyCard>> {
    let (account, catalog) = (Account::find(call).await?, call.catalog().await?);
    let ids = match &account {
        Some(account) => ids_of_account(&call.db()?, account.id()).await?,
        None => Vec::new(),
    };
    let entrance = Entrance::find(call, &way, ids.first()).await?;
    let participant = account.as_ref().and_then(|account| account.participant.as_ref());
    Ok(Json(entrance.study.card(language(&catalog, &asked, participant)?, entrance.is_identified)))
}

async fn list(
    call: &Call,
    participant: Participant,
    (Params(asked), Params(paging)): (Params<StudyLanguage>, Params<Paging>),
) -> Result<Page<OwnStudy>> {
    let (db, catalog, speaker) = (call.db()?, call.catalog().await?, &participant.speaker_id);
    let (language, held) = (language(&catalog, &asked, Some(&participant))?, id_store::held(&db, speaker).await?);
    let view = |id: StudyId, state, joined_at, is_identified: bool| {
        let external_ids = Vec::from_iter(held.iter().filter(|own| own.study == id).map(|own| own.id.clone()));
        let card = catalog.study(&id).map(|study| study.card(language, is_identified || !external_ids.is_empty()));
        let card =
            card.unwrap_or(StudyCard { name: id.to_string(), id, html: String::new(), needs_external_id: false });
        OwnStudy { card, state, external_ids, joined_at }
    };
    let invited = |Invited { study, stand_in }| view(study, OwnStudyState::Invited, None, stand_in.is_some());
    let joined = |Joined { study, joined_at }| {
        let state = if catalog.running(&study).is_some() { OwnStudyState::Member } else { OwnStudyState::Archived };
        view(study, state, Some(joined_at), true)
    };
    let invitations = invitations(call, &participant).await?.into_iter().map(invited);
    page_of(&paging, invitations.chain(store::joined(&db, speaker).await?.into_iter().map(joined)).collect())
}

async fn join(call: &Call, participant: Participant, Body(way): Body<WayIn>) -> Result<Json<Me>> {
    let speaker = &participant.speaker_id;
    Entrance::find(call, &way, Some(speaker)).await?.complete()?.join(call, speaker, None).await?;
    describe_anew(call).await
}

async fn quit(call: &Call, participant: Participant, Path(StudyPath { id }): Path<StudyPath>) -> Result<Json<Me>> {
    let (db, speaker) = (call.db()?, &participant.speaker_id);
    leave(call, speaker, &id, None).await?;
    if store::waiting(&db, speaker).await?.iter().any(|own| own.study == id) {
        store::set(&db, speaker, &id, None, call.now).await?;
    }
    describe_anew(call).await
}
