//! Participants sign in with a secret that their browser derives from an account number.

use super::{Account, CookieKind, attempts, secrets::keyed_hash, store};
use crate::http::{Anyone, Api, Body, Call, Error, Json, Result, WithCookie};
use rand::rngs::OsRng;
use sayso_domain::{
    api::{
        ErrorCode,
        auth::{AccountNumberSignIn, Salt, SignedIn},
    },
    attempts::Attempt,
    enrollment::MAX_TAGS,
    ids::random_hex,
};

pub fn routes(api: &mut Api) {
    api.add("GET /auth/account-number", "Gives the salt with which to stretch an account number", salt);
    api.add("POST /auth/account-number", "Creates an account or signs in to one, and sets the cookie", sign_in);
    api.add("POST /auth/sign-out", "Revokes the participant's cookie", sign_out);
}

async fn salt(call: &Call, _: Anyone, (): ()) -> Result<Json<Salt>> {
    Ok(Json(Salt { salt: store::salt(&call.db()?).await? }))
}

async fn sign_in(call: &Call, _: Anyone, Body(body): Body<AccountNumberSignIn>) -> Result<WithCookie<Json<SignedIn>>> {
    let subject = keyed_hash(&call.env, "account-number", body.secret.expose())?;
    let account = if body.create { create(call, &subject, &body).await? } else { find(call, &subject).await? };
    Ok(WithCookie(
        Json(SignedIn { created: body.create, ..SignedIn::default() }),
        CookieKind::Participant.issue(call, &account)?,
    ))
}

async fn create(call: &Call, subject: &str, body: &AccountNumberSignIn) -> Result<String> {
    if body.invitation.as_ref().is_some_and(|invitation| invitation.tags.len() > MAX_TAGS) {
        return Err(Error::bad_request(format!("An invitation can have at most {MAX_TAGS} tags.")));
    }
    attempts::spend(call, Attempt::NewAccount).await?;
    let id = random_hex::<16>(&mut OsRng);
    let created = store::create_account(&call.db()?, subject, &id, body.invitation.as_ref(), call.now).await?;
    created.then_some(id).ok_or_else(|| Error::new(ErrorCode::Taken, "An account with this number already exists."))
}

async fn find(call: &Call, subject: &str) -> Result<String> {
    let found =
        attempts::limited(call, Attempt::ParticipantSignIn, store::account_of_number(&call.db()?, subject)).await?;
    found.ok_or_else(|| Error::new(ErrorCode::Unauthenticated, "No account has this number."))
}

async fn sign_out(call: &Call, account: Account, (): ()) -> Result<WithCookie<()>> {
    store::revoke(&call.db()?, &account.cookie).await?;
    Ok(WithCookie((), CookieKind::Participant.clear()))
}
