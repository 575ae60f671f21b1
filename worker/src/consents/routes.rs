use super::{
    History,
    store::{self, No, Signature, Yes},
    text::{self, html, no_such_version},
};
use crate::{
    audit::Entry,
    auth::{Participant, ParticipantOrStaff},
    erasure,
    http::{Api, Body, Call, Error, Json, Path, Result},
    participants, studies,
};
use sayso_domain::{
    access::Scope,
    api::{
        ErrorCode,
        consents::{ConsentText, ConsentVersion, NewAgreement},
        participants::Me,
    },
    catalog::Consent,
    consent::{Effect, MAX_NAME_CHARS, NoAnswer, Signer, typed_name},
    ids::SpeakerId,
};

pub fn routes(api: &mut Api) {
    api.add(
        "GET /consents/{id}/{version}",
        "Gives a version's text, once it is live, to its audience and to staff",
        text,
    );
    api.add("POST /me/agreements", "Says yes or no to a consent's live version; a no after a yes withdraws", answer);
}

async fn text(
    call: &Call,
    caller: ParticipantOrStaff,
    Path(wanted): Path<ConsentVersion>,
) -> Result<Json<ConsentText>> {
    let scope = match caller {
        ParticipantOrStaff::Staff(scope) => scope,
        ParticipantOrStaff::Participant(participant) => {
            let may_read = History::load(call, &participant).await?.standing().may_read(&wanted.id, &wanted.version);
            may_read.then_some(Scope::Program).ok_or_else(no_such_version)?
        }
    };
    text::find(call, &scope, wanted, call.now).await.map(Json)
}

async fn answer(call: &Call, participant: Participant, Body(body): Body<NewAgreement>) -> Result<Json<Me>> {
    let history = History::load(call, &participant).await?;
    let (db, speaker) = (call.db()?, &participant.speaker_id);
    match history.standing().answer(&body.consent, &body.version, body.agreed).map_err(refuse)? {
        Effect::Decline { withdraws: true, .. } if body.withdraw == Some(false) => {
            return Err(Error::new(ErrorCode::WouldWithdraw, "This no would withdraw an earlier yes."));
        }
        Effect::Decline { optional, .. } => {
            let no = No { consent: &body.consent, version: &body.version, optional, signer: body.signer };
            decline(call, speaker, &history, no, None).await?;
        }
        Effect::Agree(consent, version) => {
            let signature = signature(&body)?;
            let is_shown_text = body.sha256.as_ref().is_none_or(|shown| shown == &version.sha256);
            let html = html(call, version).await?;
            let yes = Yes { consent, version, html: &html, outdated_up_to: history.standing().last_no_abroad(consent) };
            if !(is_shown_text && store::agree(&db, speaker, yes, signature, call.now).await?) {
                return Err(refuse(NoAnswer::TextChanged));
            }
            if let Some(study) = &version.terms.joins {
                studies::join_by_consent(call, speaker, study).await?;
            }
        }
    }
    participants::describe_anew(call).await
}

/// `entry` is for the audit trail, if staff give the no.
pub async fn decline(
    call: &Call,
    speaker: &SpeakerId,
    history: &History<'_>,
    no: No<'_>,
    entry: Option<Entry>,
) -> Result<()> {
    let standing = history.standing();
    // First, so that a failure in between leaves no membership without its yes.
    for study in standing.left_by_no(no.consent) {
        studies::leave(call, speaker, study, None).await?;
    }
    let owners = standing.catalog.consent(no.consent).map(Consent::studies).unwrap_or_default();
    let mut queries = Vec::from_iter(entry.as_ref().map(Entry::query));
    queries.extend(store::decline(speaker, no, &owners, call.now));
    queries.extend(erasure::after_withdrawal(speaker, call.now));
    call.db()?.batch_all(queries).await.map(|_| erasure::hasten(call))
}

fn signature<'a>(body: &'a NewAgreement) -> Result<Signature<'a>> {
    let name = |field: &str, typed: &'a Option<String>| {
        let message = format!("`{field}` must be a typed name of at most {MAX_NAME_CHARS} characters.");
        typed.as_deref().and_then(typed_name).ok_or_else(|| Error::new(ErrorCode::InvalidSignature, message))
    };
    let signed_for = (body.signer != Signer::Participant).then(|| name("signed_for", &body.signed_for)).transpose()?;
    Ok(Signature { signer: body.signer, name: name("signature", &body.signature)?, signed_for })
}

fn refuse(why: NoAnswer) -> Error {
    match why {
        NoAnswer::NotOffered => {
            Error::new(ErrorCode::VersionNotLive, "No consent of this name has a live version for you.")
        }
        NoAnswer::NotTheLiveVersion => Error::new(ErrorCode::VersionNotLive, "This is not the consent's live version."),
        NoAnswer::TextChanged => {
            Error::new(ErrorCode::ConsentChanged, "This version's text was changed after it was shown or agreed to.")
        }
    }
}
