//! Admins and owners invite, change and remove staff, never beyond what they have themselves.

use super::{
    Member, links,
    member::scope_of,
    member_store as store,
    replacement::{Outcome, Replacement},
};
use crate::{
    audit::Actor,
    auth::{Staff, role::ADMIN},
    deployment,
    http::{Api, Body, Call, Error, Json, Params, Path, Result, page_of},
    platform::{log, mail::Mailer},
};
use rand::rngs::OsRng;
use sayso_domain::{
    access::{Grant, Scope},
    api::{
        ErrorCode, Page, Paging,
        audit::AuditAction,
        staff::{IdPath, InvitedStaff, NewStaff, StaffChange, StaffMember},
    },
    ids::{Email, Language, random_hex},
    mail::Message,
    sign_in::LINK,
};
use serde_json::Value;

pub fn routes(api: &mut Api) {
    api.add("GET /staff", "Lists the staff within the caller's studies", list);
    api.add("POST /staff", "Invites a member of staff", invite);
    api.add("PATCH /staff/{id}", "Changes a member's role, studies or end date", change);
    api.add("DELETE /staff/{id}", "Removes a member of staff, with their tokens", remove);
}

async fn list(call: &Call, staff: Staff<ADMIN>, Params(paging): Params<Paging>) -> Result<Page<StaffMember>> {
    let known = store::all(&call.db()?).await?.into_iter().filter(|member| member.is_known_to(&staff));
    page_of(&paging, known.map(|member| member.view(&staff.grant())).collect())
}

async fn invite(call: &Call, staff: Staff<ADMIN>, Body(new): Body<NewStaff>) -> Result<Json<InvitedStaff>> {
    let catalog = call.catalog().await?;
    let language = new.language.as_ref().or(catalog.languages.first()).ok_or_else(|| Error::not_found("language"))?;
    catalog.expect_language(language).map_err(Error::bad_request)?;
    if new.expires_at.is_some_and(|end| end <= call.now) {
        return Err(Error::bad_request("`expires_at` has already passed."));
    }
    let scope =
        if new.studies.is_some() { scope_of(call, &staff.scope, new.studies).await? } else { staff.scope.clone() };
    let grant = Grant { role: new.role, scope, until: new.expires_at.or(staff.until) };
    staff.grant().may_give(&grant, None)?;
    let old = store::with_address(&call.db()?, &new.email).await?;
    if old.as_ref().is_some_and(|old| old.removed_at.is_none()) {
        return Err(taken(&new.email));
    }
    let fresh = Member::new(random_hex::<8>(&mut OsRng), Some(new.email.clone()), grant, call.now);
    let member = match &old {
        Some(old) if staff.scope == Scope::Program => {
            Member { id: old.id.clone(), created_at: old.created_at, ..fresh }
        }
        Some(old) => Member { id: old.id.clone(), ..fresh },
        None => fresh,
    };
    replace(call, &staff, AuditAction::InviteStaff, old.as_ref(), &member).await?;
    let methods = deployment::staff_methods_on(call).await?;
    let mailed = methods.iter().any(|method| method.id.as_str() != LINK) && tell(call, &new.email, language).await;
    let needs_link = !mailed && links::may_make(&staff) && methods.iter().any(|method| method.id.as_str() == LINK);
    let link = if needs_link { Some(links::make_for(call, &staff, &member).await?) } else { None };
    Ok(Json(InvitedStaff { member: member.view(&staff.grant()), mailed, link }))
}

/// The mail holds no secret: they sign in by proving the address.
async fn tell(call: &Call, email: &Email, language: &Language) -> bool {
    let Ok(mailer) = Mailer::new(&call.env) else { return false };
    let link = format!("{}/{language}/admin/", call.origin());
    let sent = mailer.send(email, language, Message::StaffInvitation { link: &link }).await;
    sent.inspect_err(|error| log::failure("staff invitation", error)).is_ok()
}

async fn change(
    call: &Call,
    staff: Staff<ADMIN>,
    (Path(path), Body(change)): (Path<IdPath>, Body<StaffChange>),
) -> Result<Json<StaffMember>> {
    let old = managed(call, &staff, &path.id).await?;
    let seen = old.seen_by(&staff.scope);
    let mut new = seen.clone();
    new.role = change.role.unwrap_or(old.role);
    if let Some(studies) = change.studies {
        new.scope = scope_of(call, &staff.scope, studies).await?;
    }
    new.expires_at = change.expires_at.unwrap_or(old.expires_at);
    staff.grant().may_give(&new.grant(), Some(&seen.grant()))?;
    if (new.role, new.expires_at) != (old.role, old.expires_at) {
        old.expect_only_within(&staff.scope)?;
    }
    new.scope = new.scope.limit().map(|own| [own, &old.studies_beyond(&staff.scope)].concat()).into();
    if let Some(email) = change.email.filter(|email| Some(email) != old.email.as_ref()) {
        // Otherwise one admin could take another's place in the audit trail.
        if old.email.is_some() || old.id != staff.id {
            return Err(Error::new(
                ErrorCode::Forbidden,
                "An address cannot be changed. Invite the new one, and remove the old.",
            ));
        }
        if store::with_address(&call.db()?, &email).await?.is_some() {
            return Err(taken(&email));
        }
        new.email = Some(email);
    }
    if new.values() != old.values() {
        replace(call, &staff, AuditAction::ChangeStaff, Some(&old), &new).await?;
    }
    Ok(Json(new.view(&staff.grant())))
}

async fn remove(call: &Call, staff: Staff<ADMIN>, Path(path): Path<IdPath>) -> Result<()> {
    let old = managed(call, &staff, &path.id).await?;
    let new = match old.studies_beyond(&staff.scope) {
        none if none.is_empty() => Member { removed_at: Some(call.now), ..old.clone() },
        others => Member { scope: Scope::Studies(others), ..old.clone() },
    };
    replace(call, &staff, AuditAction::RemoveStaff, Some(&old), &new).await
}

pub async fn managed(call: &Call, staff: &Staff<ADMIN>, id: &str) -> Result<Member> {
    let member =
        store::find(&call.db()?, id).await?.filter(|member| member.removed_at.is_none() && member.is_known_to(staff));
    let member = member.ok_or_else(|| Error::not_found("member of staff"))?;
    let beyond = || Error::new(ErrorCode::Forbidden, "They have a higher role or more studies than you.");
    staff.grant().manages(&member.seen_by(&staff.scope).grant()).then_some(member).ok_or_else(beyond)
}

async fn replace(
    call: &Call,
    staff: &Staff<ADMIN>,
    action: AuditAction,
    old: Option<&Member>,
    new: &Member,
) -> Result<()> {
    let values = |member: &Member| member.seen_by(&staff.scope).values();
    let after = if action == AuditAction::RemoveStaff { Value::Null } else { values(new) };
    let entry = new.entry(&Actor::new(call, staff), action).changing(&old.map_or(Value::Null, values), &after);
    match (Replacement { old, new, now: call.now }).commit(&call.db()?, &entry).await? {
        Outcome::Done => Ok(()),
        Outcome::Overtaken => Err(Error::new(ErrorCode::Busy, "Someone else has just changed this member. Try again.")),
        Outcome::LastOwner => {
            let message = "This is the last owner. First there must be another, who has signed in and has no end date.";
            Err(Error::new(ErrorCode::LastOwner, message))
        }
    }
}

fn taken(email: &Email) -> Error {
    Error::new(ErrorCode::Taken, format!("{email} already belongs to a member of staff."))
}
