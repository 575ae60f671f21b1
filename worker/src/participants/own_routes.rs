//! What a participant asks about themselves.

use super::own_store::{self, Enrollment};
use crate::{
    auth::{Account, Participant},
    consents::History,
    holdings::{self, Person, Rules, recount},
    http::{Api, Body, Call, Caller, Error, Json, Result},
    invitations,
    own_data::ids_of_account,
    studies::{self, Entrance},
};
use futures_util::future::try_join3;
use rand::rngs::OsRng;
use sayso_domain::{
    answers::{self, FieldFlaw, Flaw},
    api::{
        ErrorCode,
        participants::{Me, NewEnrollment, Speaker},
        preferences::Preferences,
        studies::WayIn,
    },
    catalog::{Catalog, Traits},
    enrollment::first_tags,
    ids::SpeakerId,
};

pub fn routes(api: &mut Api) {
    api.add("GET /me", "Gives the caller's totals, and the consents that wait for an answer", me);
    api.add("POST /me/enrollment", "Enrolls the caller and gives them tasks; a repeat changes nothing", enroll);
    api.add("POST /me/preferences", "Changes the preferences that are given, and gives all that are chosen", prefer);
}

async fn me(call: &Call, account: Account, (): ()) -> Result<Json<Me>> {
    account.cookie.move_to_newest_key(call)?;
    let account_id = Some(account.id().to_owned());
    let me = match &account.participant {
        Some(participant) => describe(call, participant).await?,
        None => Me { invitation: account.invitation, preferences: account.preferences, ..Me::default() },
    };
    Ok(Json(Me { account_id, ..me }))
}

/// After a change that may have altered their studies or tags.
pub async fn describe_anew(call: &Call) -> Result<Json<Me>> {
    describe(call, &Participant::admit(call).await?).await.map(Json)
}

async fn describe(call: &Call, participant: &Participant) -> Result<Me> {
    let (db, speaker) = (call.db()?, &participant.speaker_id);
    let (history, mut progress, invitations) = try_join3(
        History::load(call, participant),
        own_store::progress(&db, speaker),
        studies::invitations(call, participant),
    )
    .await?;
    if progress.counted_for != call.catalog().await?.offer_mark() {
        recount(&call.env, speaker).await?;
        progress = own_store::progress(&db, speaker).await?;
    }
    Ok(Me {
        account_id: None,
        speaker_id: Some(speaker.clone()),
        former_ids: participant.former_ids.clone(),
        suspended: participant.is_suspended,
        language: Some(participant.traits.language.clone()),
        invitation: None,
        totals: progress.totals,
        studies: participant.traits.studies.clone(),
        invited_to: invitations.into_iter().map(|invited| invited.study).collect(),
        consents_due: history.standing().due(),
        consents_agreed: history.agreed(),
        preferences: progress.preferences,
    })
}

async fn prefer(call: &Call, account: Account, Body(change): Body<Preferences>) -> Result<Json<Preferences>> {
    change.check().map_err(|error| Error::bad_request(error.to_string()))?;
    Ok(Json(own_store::change_preferences(&call.db()?, account.id(), &change).await?))
}

async fn enroll(call: &Call, account: Account, Body(body): Body<NewEnrollment>) -> Result<Json<Speaker>> {
    let way = WayIn { study: body.study.clone(), external_id: body.external_id.clone(), claim: None };
    let is_through_study = way.study.is_some() || way.external_id.is_some();
    let (db, catalog) = (call.db()?, call.catalog().await?);
    // Staff may have added their address since they signed in.
    if account.participant.is_none() && !account.has_claimed {
        invitations::match_address(&db, account.id()).await?;
    }
    let known = ids_of_account(&db, account.id()).await?.into_iter().next();
    let entrance =
        if is_through_study { Some(Entrance::find(call, &way, known.as_ref()).await?.complete()?) } else { None };
    let speaker_id = match account.participant {
        Some(ref participant) => participant.speaker_id.clone(),
        None => sign_up(call, &catalog, &account, &body, known.is_none().then_some(entrance.as_ref())).await?,
    };
    if let Some(entrance) = entrance.filter(|_| known.is_some()) {
        entrance.join(call, &speaker_id, None).await?;
    }
    Ok(Json(Speaker { speaker_id }))
}

/// `newcomer` is missing for someone whom staff added, and otherwise has their way into a study, if any.
async fn sign_up(
    call: &Call,
    catalog: &Catalog,
    account: &Account,
    body: &NewEnrollment,
    newcomer: Option<Option<&Entrance>>,
) -> Result<SpeakerId> {
    let (entrance, traits) =
        (newcomer.flatten(), newcomer.map(|entrance| traits(catalog, body, entrance)).transpose()?);
    let answers = answers::check(&catalog.form, &body.answers).map_err(refuse_answers)?;
    if !body.eligible && !catalog.form.eligibility.is_empty() {
        return Err(Error::new(
            ErrorCode::NotEligible,
            "Confirm the program's eligibility statements with `eligible: true`.",
        ));
    }
    let mut newcomer = None;
    if let Some(traits) = traits {
        let mut people = [Person::newcomer(SpeakerId::random(&mut OsRng), traits)];
        let (_, shelf) = holdings::run_rules(&call.env, catalog, &mut people, Rules::All).await?;
        let write = newcomer.insert(own_store::create(&people, &shelf, account.id())?);
        entrance.map(|entrance| entrance.give_id(write, &people[0].speaker_id)).transpose()?;
    }
    let eligibility = catalog.form.eligibility.iter().map(|statement| &statement.id).collect();
    let enrollment = Enrollment { account_id: account.id(), newcomer, eligibility, answers };
    let enrolled = own_store::enroll(&call.db()?, enrollment, call.now).await?;
    // Someone else has just claimed it.
    enrolled.ok_or_else(|| if body.external_id.is_some() { studies::id_refused() } else { Error::busy() })
}

fn traits(catalog: &Catalog, body: &NewEnrollment, entrance: Option<&Entrance>) -> Result<Traits> {
    catalog.expect_language(&body.language).map_err(Error::bad_request)?;
    let tags = first_tags(body.tags.clone()).map_err(Error::bad_request)?;
    Ok(Traits::through(entrance.map(|entrance| &entrance.study.id), body.language.clone(), tags))
}

pub fn refuse_answers(flaws: Vec<FieldFlaw>) -> Error {
    let excluded = flaws.iter().any(|found| found.flaw == Flaw::Excluded);
    let sentences: Vec<_> = flaws.iter().map(|FieldFlaw { field, flaw }| format!("`{field}` {flaw}.")).collect();
    let code = if excluded { ErrorCode::CountryExcluded } else { ErrorCode::InvalidAnswers };
    Error::new(code, sentences.join(" ")).with_fields(flaws)
}
