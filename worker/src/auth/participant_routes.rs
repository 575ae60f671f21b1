//! Participants sign in: with a secret that their browser derives from an account number, by mail, or at a provider.

use super::{Account, CookieKind, Holder, attempts, external_id_routes, identity_store, secrets::keyed_hash, store};
use crate::{
    http::{Anyone, Api, Body, Call, Error, Json, Result},
    invitations,
    proofs::{self, Proof, Purpose, check_invitation, expect_offered},
};
use chrono::TimeDelta;
use sayso_domain::{
    api::{
        ErrorCode,
        auth::{
            AccountNumberSignIn, MailLink, MailProof, MailRequest, MailedTo, ProviderAnswer, ProviderPage,
            ProviderRequest, Salt, SignedIn,
        },
    },
    attempts::Attempt,
    sign_in::ACCOUNT_NUMBER,
};

/// Long, because signing in is hard work for many participants.
const LIFETIME: TimeDelta = TimeDelta::days(365);

pub fn routes(api: &mut Api) {
    api.add("GET /auth/account-number", "Gives the salt with which to stretch an account number", salt);
    api.add("POST /auth/account-number", "Creates an account or signs in to one, and sets the cookie", by_number);
    api.add("POST /auth/email", "Mails a link and a code, whether or not the address has an account", mail);
    api.add("POST /auth/email/check", "Says to whom a link was mailed, and does not spend it", check_link);
    api.add("POST /auth/email/confirm", "Spends a mailed link or code, and sets the cookie of its account", by_mail);
    api.add("POST /auth/provider", "Says where to send the browser, to sign in at a provider", leave);
    api.add(
        "POST /auth/provider/finish",
        "Checks a provider's answer, and sets the cookie of its account",
        by_provider,
    );
    api.add("POST /auth/sign-out", "Revokes the participant's cookie", sign_out);
    api.add("POST /auth/sign-out-everywhere", "Revokes every cookie that the participant has", sign_out_everywhere);
}

async fn salt(call: &Call, _: Anyone, (): ()) -> Result<Json<Salt>> {
    Ok(Json(Salt { salt: store::salt(&call.db()?).await? }))
}

async fn by_number(call: &Call, _: Anyone, Body(body): Body<AccountNumberSignIn>) -> Result<Json<SignedIn>> {
    expect_offered(call, &Purpose::Participant, ACCOUNT_NUMBER).await?;
    let (db, subject) = (call.db()?, keyed_hash(&call.env, ACCOUNT_NUMBER, body.secret.expose())?);
    let account = if body.create {
        body.invitation.as_ref().map(check_invitation).transpose()?;
        attempts::spend(call, Attempt::NewAccount).await?;
        let proof = Proof::of(ACCOUNT_NUMBER, subject);
        let (account, created) = identity_store::open(&db, &proof, body.invitation.as_ref(), call.now).await?;
        let taken = || Error::new(ErrorCode::Taken, "An account with this number already exists.");
        created.then_some(account).ok_or_else(taken)?
    } else {
        let found = attempts::limited(call, Attempt::ParticipantSignIn, identity_store::holder(&db, &subject)).await?;
        found.ok_or_else(|| Error::new(ErrorCode::Unauthenticated, "No account has this number."))?
    };
    admit(call, &account, SignedIn { created: body.create, ..SignedIn::default() })
}

async fn mail(call: &Call, _: Anyone, Body(request): Body<MailRequest>) -> Result<()> {
    proofs::mail::send(call, &Purpose::Participant, request, true).await
}

async fn check_link(call: &Call, _: Anyone, Body(link): Body<MailLink>) -> Result<Json<MailedTo>> {
    Ok(Json(MailedTo { email: proofs::mail::addressee(call, &link.token).await? }))
}

async fn by_mail(call: &Call, _: Anyone, Body(answer): Body<MailProof>) -> Result<Json<SignedIn>> {
    arrive(call, proofs::mail::confirm(call, &Purpose::Participant, answer).await?).await
}

async fn leave(call: &Call, _: Anyone, Body(request): Body<ProviderRequest>) -> Result<Json<ProviderPage>> {
    proofs::provider::start(call, &Purpose::Participant, request).await.map(Json)
}

async fn by_provider(call: &Call, _: Anyone, Body(answer): Body<ProviderAnswer>) -> Result<Json<SignedIn>> {
    arrive(call, proofs::provider::finish(call, &Purpose::Participant, answer).await?).await
}

async fn arrive(call: &Call, proof: Proof) -> Result<Json<SignedIn>> {
    let (db, sign_up) = (call.db()?, proof.sign_up.as_ref());
    if let Some(id) = sign_up.and_then(|sign_up| sign_up.signs_in_by.as_ref()) {
        return admit(call, &external_id_routes::account(call, id, &proof).await?, SignedIn::default());
    }
    let invitation = sign_up.map(|sign_up| &sign_up.invitation);
    let (account, created) = identity_store::open(&db, &proof, invitation, call.now).await?;
    let address_in_use = identity_store::resume(&db, &proof, invitation).await?;
    let link_problem = invitations::bind(call, &account.id, sign_up.and_then(|sign_up| sign_up.claim.as_ref())).await?;
    let (eligible, newcomer) = sign_up.map(|sign_up| (sign_up.eligible, sign_up.newcomer)).unwrap_or_default();
    let (study, external_id) = invitation.cloned().map(|given| (given.study, given.external_id)).unwrap_or_default();
    admit(call, &account, SignedIn { created, eligible, newcomer, study, external_id, address_in_use, link_problem })
}

fn admit(call: &Call, account: &Holder, reply: SignedIn) -> Result<Json<SignedIn>> {
    CookieKind::Participant.issue(call, account, call.now + LIFETIME).map(|()| Json(reply))
}

async fn sign_out(call: &Call, account: Account, (): ()) -> Result<()> {
    store::revoke(&call.db()?, &account.cookie).await.map(|()| CookieKind::Participant.clear(call))
}

async fn sign_out_everywhere(call: &Call, account: Account, (): ()) -> Result<()> {
    store::revoke_all(&call.db()?, account.id()).await.map(|()| CookieKind::Participant.clear(call))
}
