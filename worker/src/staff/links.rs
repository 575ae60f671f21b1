//! Links that sign a member of staff in to the console, once. They need no mail and no provider.

use super::{Member, member_routes::managed, member_store, sign_in_routes::admit, sign_in_store as store};
use crate::{
    audit::Actor,
    auth::{
        AllStudies, Staff, attempts,
        role::{ADMIN, OWNER},
    },
    http::{Anyone, Api, Body, Call, Error, Json, Path, Result},
    proofs::{Purpose, expect_offered},
};
use chrono::TimeDelta;
use rand::rngs::OsRng;
use sayso_domain::{
    access::Role,
    api::{
        ErrorCode,
        audit::AuditAction,
        auth::{ConsoleLink, ConsoleSignIn},
        staff::IdPath,
    },
    attempts::Attempt,
    ids::{Checksum, random_hex},
    sign_in::LINK,
};
use serde_json::json;

struct Kind {
    /// What stands before the code in the link.
    key: &'static str,
    lifetime: TimeDelta,
}

const OWN: Kind = Kind { key: "code", lifetime: TimeDelta::hours(24) };
/// It may travel by mail, so its page waits for a press, which a scanner does not give.
const PASSED_ON: Kind = Kind { key: "invited", lifetime: TimeDelta::days(7) };

pub fn routes(api: &mut Api) {
    api.add("POST /console/links", "Makes a link that signs the caller in to the console, once", own);
    api.add("POST /staff/{id}/link", "Makes such a link for a member of staff", anothers);
    api.add("POST /console/sign-in", "Spends a console link, and sets the cookie", spend);
}

/// This works even with links turned off, so that an owner's token is always a way back in.
async fn own(call: &Call, AllStudies(owner): AllStudies<OWNER>, (): ()) -> Result<Json<ConsoleLink>> {
    let member =
        member_store::find(&call.db()?, &owner.id).await?.ok_or_else(|| Error::not_found("member of staff"))?;
    make(call, &Actor::new(call, &owner), &member, OWN).await.map(Json)
}

async fn anothers(call: &Call, staff: Staff<ADMIN>, Path(path): Path<IdPath>) -> Result<Json<ConsoleLink>> {
    let member = managed(call, &staff, &path.id).await?;
    expect_offered(call, &Purpose::Staff, LINK).await?;
    if !member.is_active(call.now) {
        return Err(Error::bad_request("Their membership has ended. Give them a later end date first."));
    }
    make_for(call, &staff, &member).await.map(Json)
}

/// A sign-in would outlast the token that led to it. An owner's token comes only from the deployment's secret.
pub fn may_make(staff: &Staff<ADMIN>) -> bool {
    staff.token.is_none() || staff.role == Role::Owner
}

/// Its maker could use it themselves, so it must open nothing that they could not give.
pub async fn make_for(call: &Call, staff: &Staff<ADMIN>, member: &Member) -> Result<ConsoleLink> {
    if !may_make(staff) {
        return Err(Error::new(ErrorCode::Forbidden, "A token cannot make a sign-in link. Use the console."));
    }
    member.expect_only_within(&staff.scope)?;
    staff.grant().may_give(&member.grant(), None)?;
    make(call, &Actor::new(call, staff), member, PASSED_ON).await
}

async fn make(call: &Call, actor: &Actor, member: &Member, Kind { key, lifetime }: Kind) -> Result<ConsoleLink> {
    let (code, expires_at) = (random_hex::<32>(&mut OsRng), call.now + lifetime);
    let entry = member.entry(actor, AuditAction::LinkStaff);
    store::add_link(&call.db()?, &Checksum::of(&code), member, actor, expires_at, &entry).await?;
    // After the #, the code reaches no server's log, and merely fetching the link does not spend it.
    Ok(ConsoleLink { url: format!("{}/admin/#{key}={code}", call.origin()), expires_at })
}

async fn spend(call: &Call, _: Anyone, Body(body): Body<ConsoleSignIn>) -> Result<()> {
    let (db, code) = (call.db()?, Checksum::of(&body.code));
    let spent = attempts::limited(call, Attempt::StaffSignIn, store::spend_link(&db, &code, call.now)).await?;
    let refusal =
        || Error::new(ErrorCode::Unauthenticated, "This link has been used or has expired. Ask for a new one.");
    let (member, made_by) = spent.ok_or_else(refusal)?;
    admit(call, &member, json!({ "method": LINK, "made_by": made_by }), None).await
}
