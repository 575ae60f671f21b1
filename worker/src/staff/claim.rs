//! Whoever can set the deployment's secrets claims it as an owner, once for each value of `OWNER_SECRET`.

use super::{
    Member, member_store,
    replacement::Replacement,
    sign_in_routes::{admit, note_sign_in},
    sign_in_store as store, token_routes,
};
use crate::{
    audit::Actor,
    auth::{
        attempts,
        secrets::{self, keyed_hash},
    },
    deployment,
    http::{Anyone, Api, Body, Call, Error, Json, Result},
};
use chrono::TimeDelta;
use rand::rngs::OsRng;
use sayso_domain::{
    access::{Grant, Role, Scope},
    api::{
        ErrorCode,
        audit::AuditAction,
        auth::{OwnerClaim, Token},
    },
    attempts::Attempt,
    ids::{Email, random_hex},
};
use serde_json::{Value, json};
use subtle::ConstantTimeEq;

const FIRST_ID: &str = "owner";
const OWNER: Grant = Grant { role: Role::Owner, scope: Scope::Program, until: None };

pub fn routes(api: &mut Api) {
    api.add("POST /console/claim", "Spends the deployment's OWNER_SECRET, and sets an owner's cookie", for_cookie);
    api.add("POST /auth/owner", "Spends the deployment's OWNER_SECRET, and gives an owner's token", for_token);
}

async fn for_cookie(call: &Call, _: Anyone, Body(claim): Body<OwnerClaim>) -> Result<()> {
    admit(call, &spend(call, claim).await?, json!({ "method": "secret" }), None).await
}

async fn for_token(call: &Call, _: Anyone, Body(claim): Body<OwnerClaim>) -> Result<Json<Token>> {
    let owner = spend(call, claim).await?;
    note_sign_in(call, &owner, json!({ "method": "secret" })).await?;
    let expires_at = call.now + TimeDelta::days(deployment::settings(&call.db()?).await?.token_days.into());
    token_routes::issue(call, &Actor::member(call, &owner.id), "OWNER_SECRET", &OWNER, expires_at).await.map(Json)
}

async fn spend(call: &Call, OwnerClaim { secret, email }: OwnerClaim) -> Result<Member> {
    let expected = keyed_hash(&call.env, "owner", secrets::read(&call.env, "OWNER_SECRET")?.trim())?;
    let is_right: bool = keyed_hash(&call.env, "owner", secret.trim())?.as_bytes().ct_eq(expected.as_bytes()).into();
    let claim = async { if is_right { make_owner(call, &expected, email).await } else { Ok(None) } };
    let refusal = "This is not the OWNER_SECRET, or it has been used. Whoever deploys can set a new one.";
    attempts::limited(call, Attempt::StaffSignIn, claim)
        .await?
        .ok_or_else(|| Error::new(ErrorCode::Unauthenticated, refusal))
}

async fn make_owner(call: &Call, secret_hash: &str, email: Option<Email>) -> Result<Option<Member>> {
    let db = call.db()?;
    let old = match &email {
        Some(email) => member_store::with_address(&db, email).await?,
        None => store::nameless_owner(&db, call.now).await?,
    };
    let id = match &old {
        Some(old) => old.id.clone(),
        None if member_store::find(&db, FIRST_ID).await?.is_none() => FIRST_ID.to_owned(),
        None => random_hex::<8>(&mut OsRng),
    };
    let new = Member::new(id, email, OWNER, call.now);
    let entry = new.entry(&Actor::member(call, &new.id), AuditAction::ClaimOwner);
    let entry = entry.changing(&old.as_ref().map_or(Value::Null, Member::values), &new.values());
    store::claim(&db, secret_hash, Replacement { old: old.as_ref(), new: &new, now: call.now }, &entry).await
}
