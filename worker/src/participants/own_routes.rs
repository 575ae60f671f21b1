//! What a participant asks about themselves.

use super::own_store::{self, Enrollment};
use crate::{
    auth::{Account, Participant},
    consents::History,
    http::{Api, Body, Call, Error, Json, Result},
    tasks,
};
use rand::rngs::OsRng;
use sayso_domain::{
    answers::{self, FieldFlaw, Flaw},
    api::{
        ErrorCode,
        participants::{Me, NewEnrollment, Speaker},
        preferences::Preferences,
    },
    catalog::{Catalog, Traits},
    enrollment::MAX_TAGS,
    ids::SpeakerId,
};

pub fn routes(api: &mut Api) {
    api.add("GET /me", "Gives the caller's totals, and the consents that wait for an answer", me);
    api.add("POST /me/enrollment", "Enrolls the caller and gives them tasks; a repeat changes nothing", enroll);
    api.add("POST /me/preferences", "Changes the preferences that are given, and gives all that are chosen", prefer);
}

async fn me(call: &Call, account: Account, (): ()) -> Result<Json<Me>> {
    Ok(Json(match &account.participant {
        Some(participant) => describe(call, participant).await?,
        None => Me { invitation: account.invitation, preferences: account.preferences, ..Me::default() },
    }))
}

pub async fn describe(call: &Call, participant: &Participant) -> Result<Me> {
    let db = call.db()?;
    let (history, progress) = futures_util::future::try_join(
        History::load(call, participant),
        own_store::progress(&db, &participant.speaker_id),
    )
    .await?;
    Ok(Me {
        speaker_id: Some(participant.speaker_id.clone()),
        language: Some(participant.traits.language.clone()),
        invitation: None,
        totals: progress.totals,
        studies: progress.studies,
        consents_due: history.standing().due(),
        consents_agreed: history.agreed(),
        preferences: progress.preferences,
    })
}

async fn prefer(call: &Call, account: Account, Body(change): Body<Preferences>) -> Result<Json<Preferences>> {
    change.check().map_err(|error| Error::bad_request(error.to_string()))?;
    Ok(Json(own_store::change_preferences(&call.db()?, &account.cookie.holder, &change).await?))
}

async fn enroll(call: &Call, account: Account, Body(body): Body<NewEnrollment>) -> Result<Json<Speaker>> {
    if let Some(Participant { speaker_id, .. }) = account.participant {
        return Ok(Json(Speaker { speaker_id }));
    }
    let catalog = call.catalog().await?;
    let traits = traits(&catalog, &body)?;
    let answers = answers::check(&catalog.form, &body.answers).map_err(refuse_answers)?;
    if !body.eligible && !catalog.form.eligibility.is_empty() {
        return Err(Error::new(
            ErrorCode::NotEligible,
            "Confirm the program's eligibility statements with `eligible: true`.",
        ));
    }
    let enrollment = Enrollment {
        account_id: &account.cookie.holder,
        speaker_id: SpeakerId::random(&mut OsRng),
        eligibility: catalog.form.eligibility.iter().map(|statement| &statement.id).collect(),
        assignments: tasks::first_assignments(&call.env, &catalog, &traits).await?,
        traits,
        answers,
    };
    Ok(Json(Speaker { speaker_id: own_store::enroll(&call.db()?, enrollment, call.now).await? }))
}

fn traits(catalog: &Catalog, body: &NewEnrollment) -> Result<Traits> {
    if !catalog.languages.contains(&body.language) {
        let offered: Vec<_> = catalog.languages.iter().map(|language| language.as_str()).collect();
        return Err(Error::bad_request(format!(
            "The program's languages are {}, not {}.",
            offered.join(", "),
            body.language
        )));
    }
    let mut tags = body.tags.clone();
    tags.sort();
    tags.dedup();
    if tags.len() > MAX_TAGS {
        return Err(Error::bad_request(format!("A participant can enroll with at most {MAX_TAGS} tags.")));
    }
    Ok(Traits { language: body.language.clone(), tags })
}

fn refuse_answers(flaws: Vec<FieldFlaw>) -> Error {
    let excluded = flaws.iter().any(|found| found.flaw == Flaw::Excluded);
    let sentences: Vec<_> = flaws.iter().map(|FieldFlaw { field, flaw }| format!("`{field}` {flaw}.")).collect();
    let code = if excluded { ErrorCode::CountryExcluded } else { ErrorCode::InvalidAnswers };
    Error::new(code, sentences.join(" ")).with_fields(flaws)
}
