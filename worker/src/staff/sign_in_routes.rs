//! Staff sign in to the console by proving the address that was invited.

use super::{Member, sign_in_store as store};
use crate::{
    audit::Actor,
    auth::{self, AllStudies, CookieKind, Holder, Staff, role::VIEWER},
    deployment,
    http::{Anyone, Api, Body, Call, Error, Json, Result},
    proofs::{self, Proof, Purpose},
};
use chrono::TimeDelta;
use sayso_domain::{
    Time,
    api::{
        ErrorCode,
        audit::AuditAction,
        auth::{MailProof, MailRequest, Methods, ProviderAnswer, ProviderPage, ProviderRequest},
        staff::SignedInStaff,
    },
    ids::Email,
    sign_in::ACCESS,
};
use serde_json::{Value, json};

pub fn routes(api: &mut Api) {
    api.add("GET /console/methods", "Lists the ways in which staff can sign in", methods);
    api.add("POST /console/email", "Mails a link and a code if the address is staff's, and does not say whether", mail);
    api.add("POST /console/email/confirm", "Spends a mailed link or code, and sets the console's cookie", by_mail);
    api.add("POST /console/provider", "Says where to send the browser, to sign in at a provider", leave);
    api.add("POST /console/provider/finish", "Checks a provider's answer, and sets the console's cookie", by_provider);
    api.add("POST /console/access", "Checks Cloudflare Access's token, and sets the console's cookie", by_access);
    api.add("GET /console/me", "Says who the caller is, and what they may do", me);
    api.add("POST /console/sign-out", "Revokes the console's cookie", sign_out);
    api.add(
        "POST /console/sign-out-everywhere",
        "Revokes the caller's cookies and links, but not their tokens",
        sign_out_everywhere,
    );
}

async fn methods(call: &Call, _: Anyone, (): ()) -> Result<Json<Methods>> {
    Ok(Json(Methods { methods: deployment::staff_methods_on(call).await? }))
}

async fn mail(call: &Call, _: Anyone, Body(request): Body<MailRequest>) -> Result<()> {
    let is_staff = store::active(&call.db()?, &request.email, call.now).await?.is_some();
    proofs::mail::send(call, &Purpose::Staff, request, is_staff).await
}

async fn by_mail(call: &Call, _: Anyone, Body(answer): Body<MailProof>) -> Result<()> {
    let Proof { email, method, .. } = proofs::mail::confirm(call, &Purpose::Staff, answer).await?;
    by_address(call, email, &method, None).await
}

async fn leave(call: &Call, _: Anyone, Body(request): Body<ProviderRequest>) -> Result<Json<ProviderPage>> {
    proofs::provider::start(call, &Purpose::Staff, request).await.map(Json)
}

async fn by_provider(call: &Call, _: Anyone, Body(answer): Body<ProviderAnswer>) -> Result<()> {
    let Proof { email, method, .. } = proofs::provider::finish(call, &Purpose::Staff, answer).await?;
    by_address(call, email, &method, None).await
}

async fn by_access(call: &Call, _: Anyone, (): ()) -> Result<()> {
    let (email, until) = proofs::access::confirm(call).await?;
    by_address(call, Some(email), ACCESS, until).await
}

/// A refusal is not audited, since it may be a participant who took the wrong door.
async fn by_address(call: &Call, email: Option<Email>, method: &str, until: Option<Time>) -> Result<()> {
    let unproven = || Error::new(ErrorCode::NotStaff, format!("{method} does not prove that this address is yours."));
    let email = email.ok_or_else(unproven)?;
    let stranger =
        || Error::new(ErrorCode::NotStaff, format!("{email} is not a member of staff. Ask an admin to invite you."));
    let member = store::active(&call.db()?, &email, call.now).await?.ok_or_else(stranger)?;
    admit(call, &member, json!({ "method": method }), until).await
}

/// `how` is for the audit trail.
pub async fn admit(call: &Call, member: &Member, how: Value, until: Option<Time>) -> Result<()> {
    let longest = call.now + TimeDelta::hours(deployment::settings(&call.db()?).await?.staff_hours.into());
    note_sign_in(call, member, how).await?;
    let holder = Holder { id: member.id.clone(), epoch: member.epoch };
    CookieKind::Staff.issue(call, &holder, until.map_or(longest, |until| until.min(longest)))
}

pub async fn note_sign_in(call: &Call, member: &Member, how: Value) -> Result<()> {
    let mut entry = Actor::member(call, &member.id).within(&member.scope).does(AuditAction::SignIn).detail(how);
    entry.address = call.address();
    store::note_sign_in(&call.db()?, &member.id, &entry, call.now).await
}

async fn me(call: &Call, AllStudies(staff): AllStudies<VIEWER>, (): ()) -> Result<Json<SignedInStaff>> {
    CookieKind::Staff.read(call).map(|cookie| cookie.move_to_newest_key(call)).transpose()?;
    let (studies, Staff { id, email, role, until, .. }) = (staff.scope.limit().map(Vec::from), staff);
    Ok(Json(SignedInStaff { id, email, role, whole_program: studies.is_none(), studies, expires_at: until }))
}

async fn sign_out(call: &Call, _: AllStudies<VIEWER>, (): ()) -> Result<()> {
    if let Some(cookie) = CookieKind::Staff.read(call) {
        auth::revoke(&call.db()?, &cookie).await?;
    }
    CookieKind::Staff.clear(call);
    Ok(())
}

async fn sign_out_everywhere(call: &Call, AllStudies(staff): AllStudies<VIEWER>, (): ()) -> Result<()> {
    // A token may be in other hands than its maker's, and have less than they do.
    if staff.token.is_some() {
        return Err(Error::bad_request("A token has no sign-ins. Revoke it with DELETE /tokens/{id}."));
    }
    let entry = Actor::new(call, &staff).does(AuditAction::SignOutEverywhere);
    store::revoke_all(&call.db()?, &staff.id, &entry).await.map(|()| CookieKind::Staff.clear(call))
}
