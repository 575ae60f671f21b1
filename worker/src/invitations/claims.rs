//! The link with which someone takes over the participant that staff added for them.

use super::store;
use crate::{
    audit::{self, Actor},
    auth::{Account, Staff, role::ADMIN},
    http::{Anyone, Api, Body, Call, Error, Json, Result},
};
use chrono::TimeDelta;
use rand::rngs::OsRng;
use sayso_domain::{
    Time,
    api::{
        ErrorCode,
        auth::LinkProblem,
        invitations::{Claim, ClaimLink, ClaimLinks, MAX_AT_ONCE, NewClaimLinks},
    },
    ids::{Checksum, Email, Language, SpeakerId, random_hex},
    sorting::gather,
};
use std::collections::BTreeMap;

const LIFETIME: TimeDelta = TimeDelta::days(90);

pub fn routes(api: &mut Api) {
    api.add("POST /claim-links", "Replaces the links of participants who have not signed up", renew);
    api.add("POST /claims/check", "Says whether a participant's link can still be used, and does not spend it", check);
    api.add("POST /me/claim", "Spends a participant's link, so that the caller enrolls as them", claim);
}

pub struct Code {
    secret: String,
    pub expires_at: Time,
}

impl Code {
    pub fn new(now: Time) -> Self {
        Self { secret: random_hex::<16>(&mut OsRng), expires_at: now + LIFETIME }
    }

    pub fn sha256(&self) -> Checksum {
        Checksum::of(&self.secret)
    }

    /// After the #, the code reaches no server's log, and a mail scanner that fetches the link does not spend it.
    pub fn link(&self, call: &Call, speaker_id: SpeakerId, email: Option<Email>, language: Language) -> ClaimLink {
        let url = format!("{}/{language}/invited/#claim={}", call.origin(), self.secret);
        ClaimLink { speaker_id, email, language, url, expires_at: self.expires_at }
    }
}

async fn renew(call: &Call, staff: Staff<ADMIN>, Body(body): Body<NewClaimLinks>) -> Result<Json<ClaimLinks>> {
    if body.speakers.len() > MAX_AT_ONCE {
        return Err(Error::bad_request(format!("`speakers` can list at most {MAX_AT_ONCE} participants.")));
    }
    let codes: BTreeMap<_, _> = gather(body.speakers.into_iter().map(|speaker| (speaker, Code::new(call.now))));
    let (db, actor) = (call.db()?, Actor::new(call, &staff));
    let waiting = store::renew(&db, &staff.scope, &codes, &actor).await?;
    let named = waiting.iter().filter(|row| row.email.is_some()).map(|row| &row.speaker_id);
    audit::look_at_addresses(&db, &actor, named.collect()).await?;
    let links = waiting
        .into_iter()
        .filter_map(|row| Some(codes.get(&row.speaker_id)?.link(call, row.speaker_id, row.email, row.language)));
    Ok(Json(ClaimLinks { links: links.collect() }))
}

async fn check(call: &Call, _: Anyone, Body(claim): Body<Claim>) -> Result<()> {
    store::is_open(&call.db()?, &Checksum::of(claim.code), call.now).await?.then_some(()).ok_or_else(spent)
}

async fn claim(call: &Call, account: Account, Body(claim): Body<Claim>) -> Result<()> {
    if store::spend(&call.db()?, &Checksum::of(claim.code), account.id(), call.now).await? {
        Ok(())
    } else if account.participant.is_some() || account.has_claimed {
        Err(Error::new(ErrorCode::AlreadyEnrolled, "This account belongs to another participant. Sign out first."))
    } else {
        Err(spent())
    }
}

/// For an account that has just signed in by mail or at a provider. A personal link counts before an address, which
/// two people in one home may share.
pub async fn bind(call: &Call, account: &str, code: Option<&Checksum>) -> Result<Option<LinkProblem>> {
    let db = call.db()?;
    if let Some(code) = code {
        if store::spend(&db, code, account, call.now).await? {
            return Ok(None);
        }
        if store::is_open(&db, code, call.now).await? {
            return Ok(Some(LinkProblem::OtherParticipant));
        }
    }
    store::match_address(&db, account).await?;
    Ok((code.is_some() && !store::has_participant(&db, account).await?).then_some(LinkProblem::Gone))
}

pub fn spent() -> Error {
    Error::new(ErrorCode::NotFound, "This link has been used, replaced or has expired. Staff can make a new one.")
}
