//! A participant's consents, each with what withdrawing it would do.

use super::{Asker, Subject};
use crate::{
    auth::{Admin, Participant},
    consents::{self, History, No},
    http::{Api, Body, Call, Error, Params, Path, Result, page_of},
    participants,
};
use sayso_domain::{
    api::{
        Page, Paging,
        audit::AuditAction,
        own_data::{NewWithdrawal, OwnConsent},
        participants::Speaker,
    },
    catalog::Consent,
    consent::Signer,
    ids::ConsentId,
    sorting::{distinct, sort_by_key},
};
use serde_json::{Value, json};

pub fn routes(api: &mut Api) {
    api.add("GET /me/consents", "Lists the consents that the caller has answered or could", list::<Participant>);
    api.add("GET /participants/{speaker_id}/consents", "Lists those that they have answered or could", list::<Admin>);
    api.add("POST /participants/{speaker_id}/withdrawals", "Withdraws a consent on their request", withdraw);
}

async fn list<A: Asker>(
    call: &Call,
    asker: A,
    (whom, Params(paging)): (A::Whom, Params<Paging>),
) -> Result<Page<OwnConsent>> {
    page_of(&paging, gather(call, asker.subject(call, whom).await?).await?)
}

async fn gather(call: &Call, subject: Subject) -> Result<Vec<OwnConsent>> {
    let (db, history) = (call.db()?, History::of(call, &subject.speaker, &subject.traits).await?);
    let (answers, standing) = (participants::agreements(&db, &subject.speaker).await?, history.standing());
    let (recorded, titles) = consents::stamps_and_titles(&db, &subject.speaker).await?;
    subject.audit(&db, AuditAction::LookAtDetails, None).await?;
    let applying = standing.catalog.applying(standing.who, standing.now).map(|(consent, _)| &consent.id);
    let ids = distinct(answers.iter().map(|answer| &answer.consent).chain(applying));
    let view = |id: &ConsentId| {
        let answers = Vec::from_iter(answers.iter().filter(|answer| &answer.consent == id).cloned());
        let (now, title) = (standing.catalog.consent(id), titles.iter().rfind(|title| &title.consent == id));
        let (offered, withdrawal) = (standing.offered(id), standing.withdrawal(id, &recorded));
        let description = title.map(|title| &title.description).or(now.map(|consent| &consent.description));
        let language = title.map(|title| &title.language).or(now.map(|consent| &consent.audience.language));
        OwnConsent {
            id: id.clone(),
            description: description.map_or(id.as_str(), String::as_str).to_owned(),
            language: language.unwrap_or(&standing.who.language).clone(),
            optional: match (&withdrawal, now) {
                (Some(withdrawal), _) => withdrawal.on_withdrawal.is_none(),
                (None, Some(consent)) => consent.optional,
                (None, None) => answers.iter().all(|answer| answer.optional),
            },
            studies: now.map(Consent::studies).unwrap_or_default(),
            journal_copy: offered.is_some_and(|live| live.terms.journal_copy)
                || standing
                    .agreements
                    .iter()
                    .any(|yes| &yes.consent == id && yes.stands() && standing.copies_journal(yes)),
            answers,
            offered: offered.map(|live| live.id.clone()),
            withdrawal,
        }
    };
    let mut views = Vec::from_iter(ids.into_iter().map(view));
    sort_by_key(&mut views, |view| view.optional);
    Ok(views)
}

async fn withdraw(call: &Call, admin: Admin, (whom, Body(asked)): (Path<Speaker>, Body<NewWithdrawal>)) -> Result<()> {
    let subject = admin.subject(call, whom).await?;
    let history = History::of(call, &subject.speaker, &subject.traits).await?;
    let Some(withdrawal) = history.standing().withdrawal(&asked.consent, &[]) else {
        let is_repeat =
            history.standing().agreements.iter().any(|answer| answer.consent == asked.consent && answer.withdrawn);
        return is_repeat.then_some(()).ok_or_else(|| Error::not_found("consent to which they have agreed"));
    };
    let entry = subject
        .entry(AuditAction::Withdraw)
        .map(|entry| entry.changing(&Value::Null, &json!({ "consent": asked.consent })));
    let optional = withdrawal.on_withdrawal.is_none();
    let no = No { consent: &asked.consent, version: &withdrawal.version, optional, signer: Signer::Helper };
    consents::decline(call, &subject.speaker, &history, no, entry).await
}
