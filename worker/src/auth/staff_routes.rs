//! The owner claims the program with a secret, and opens the console with a link that works once.

use super::{
    CookieKind, Staff, attempts,
    role::{OWNER, VIEWER},
    secrets::{Secret, keyed_hash},
    store,
};
use crate::http::{Anyone, Api, Body, Call, Error, Json, Result, WithCookie};
use chrono::TimeDelta;
use rand::rngs::OsRng;
use sayso_domain::{
    api::{
        ErrorCode,
        auth::{ConsoleLink, ConsoleSignIn, OwnerClaim, Token},
        staff::SignedInStaff,
    },
    attempts::Attempt,
    ids::{Checksum, random_hex},
};
use subtle::ConstantTimeEq;

const TOKEN_LIFETIME: TimeDelta = TimeDelta::days(90);
const LINK_LIFETIME: TimeDelta = TimeDelta::hours(24);

pub fn routes(api: &mut Api) {
    api.add("POST /auth/owner", "Exchanges the deployment's OWNER_SECRET for the owner's token, once", claim);
    api.add("POST /console/links", "Makes a link that signs the caller in to the console, once", link);
    api.add("POST /console/sign-in", "Spends a console link, and sets the cookie", sign_in);
    api.add("POST /console/sign-out", "Revokes the console's cookie", sign_out);
    api.add("GET /console/me", "Says which role the caller has", me);
}

async fn claim(call: &Call, _: Anyone, Body(claim): Body<OwnerClaim>) -> Result<Json<Token>> {
    let expected = keyed_hash(&call.env, "owner", &Secret::Owner.read(&call.env)?)?;
    let is_right = keyed_hash(&call.env, "owner", &claim.secret)?.as_bytes().ct_eq(expected.as_bytes()).into();
    let token = Token {
        id: String::new(),
        token: format!("sayso_{}", random_hex::<32>(&mut OsRng)),
        expires_at: call.now + TOKEN_LIFETIME,
    };
    let (db, hash, expires_at) = (call.db()?, Checksum::of(&token.token), token.expires_at);
    let issue = async {
        Ok((is_right && store::claim_owner(&db, &expected, &hash, expires_at, call.now).await?).then_some(token))
    };
    let refusal =
        "This is not the OWNER_SECRET, or it has been used. Set a new one with `wrangler secret put OWNER_SECRET`.";
    attempts::limited(call, Attempt::StaffSignIn, issue)
        .await?
        .map(Json)
        .ok_or_else(|| Error::new(ErrorCode::Unauthenticated, refusal))
}

async fn link(call: &Call, staff: Staff<OWNER>, (): ()) -> Result<Json<ConsoleLink>> {
    let (code, expires_at) = (random_hex::<32>(&mut OsRng), call.now + LINK_LIFETIME);
    store::add_link(&call.db()?, &Checksum::of(&code), &staff.id, expires_at).await?;
    // After the #, the code reaches no server's log, and merely fetching the link does not spend it.
    Ok(Json(ConsoleLink { url: format!("{}/admin/#code={code}", call.origin()), expires_at }))
}

async fn sign_in(call: &Call, _: Anyone, Body(body): Body<ConsoleSignIn>) -> Result<WithCookie<()>> {
    let (db, code) = (call.db()?, Checksum::of(&body.code));
    let staff_id = attempts::limited(call, Attempt::StaffSignIn, store::spend_link(&db, &code, call.now)).await?;
    let refusal = "This link has been used or has expired. Get a new one with `sayso console`.";
    let staff_id = staff_id.ok_or_else(|| Error::new(ErrorCode::Unauthenticated, refusal))?;
    Ok(WithCookie((), CookieKind::Staff.issue(call, &staff_id)?))
}

async fn sign_out(call: &Call, _: Staff<VIEWER>, (): ()) -> Result<WithCookie<()>> {
    if let Some(cookie) = CookieKind::Staff.read(call)? {
        store::revoke(&call.db()?, &cookie).await?;
    }
    Ok(WithCookie((), CookieKind::Staff.clear()))
}

async fn me(_: &Call, staff: Staff<VIEWER>, (): ()) -> Result<Json<SignedInStaff>> {
    Ok(Json(SignedInStaff {
        id: staff.id,
        email: None,
        role: staff.role,
        whole_program: staff.scope.limit().is_none(),
        studies: staff.scope.limit().map(Vec::from),
        expires_at: None,
    }))
}
