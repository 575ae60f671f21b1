//! Tokens, with which programs call the API.

use super::{
    member::scope_of,
    token_store::{self as store, TokenRow},
};
use crate::{
    audit::Actor,
    auth::{Staff, role::ADMIN},
    deployment,
    http::{Api, Body, Call, Error, Json, Params, Path, Result, page_of},
};
use chrono::TimeDelta;
use rand::rngs::OsRng;
use sayso_domain::{
    Time,
    access::{Grant, Role},
    api::{
        ErrorCode, Page, Paging,
        audit::AuditAction,
        auth::Token,
        staff::{IdPath, MAX_NAME_CHARS, NewToken, TokenView},
    },
    ids::{Checksum, random_hex},
    mail::one_line,
};
use serde_json::{Value, json};

pub fn routes(api: &mut Api) {
    api.add("GET /tokens", "Lists the tokens within the caller's studies, the newest first", list);
    api.add("POST /tokens", "Makes a token, with no more than the caller has", make);
    api.add("DELETE /tokens/{id}", "Revokes a token, and those that were made with it", revoke);
}

impl TokenRow {
    fn is_known_to(&self, caller: &Staff<ADMIN>) -> bool {
        caller.grant().reaches(&self.scope)
            || (self.staff_id == caller.id && caller.token.is_none() && !caller.is_narrowed)
    }

    /// Whoever made it can revoke it, even if they have since lost what it was given.
    fn is_managed_by(&self, caller: &Staff<ADMIN>) -> bool {
        caller.grant().manages(&self.grant()) || (self.staff_id == caller.id && caller.token.is_none())
    }

    fn grant(&self) -> Grant {
        Grant { role: self.role, scope: self.scope.clone(), until: Some(self.expires_at) }
    }

    fn values(&self) -> Value {
        json!({ "name": self.name, "role": self.role, "studies": self.scope.limit(), "expires_at": self.expires_at })
    }
}

async fn list(call: &Call, staff: Staff<ADMIN>, Params(paging): Params<Paging>) -> Result<Page<TokenView>> {
    let view = |row: TokenRow| {
        let (can_manage, studies) = (row.is_managed_by(&staff), row.scope.limit().map(Vec::from));
        let TokenRow { id, name, role, staff_id, maker_email, created_at, expires_at, used_at, .. } = row;
        TokenView {
            id,
            name,
            role,
            studies,
            maker_id: staff_id,
            maker_email,
            created_at,
            expires_at,
            used_at,
            can_manage,
        }
    };
    let rows = store::valid(&call.db()?, call.now).await?;
    page_of(&paging, rows.into_iter().filter(|row| row.is_known_to(&staff)).map(view).collect())
}

async fn make(call: &Call, staff: Staff<ADMIN>, Body(new): Body<NewToken>) -> Result<Json<Token>> {
    let scope =
        if new.studies.is_some() { scope_of(call, &staff.scope, new.studies).await? } else { staff.scope.clone() };
    let grant = Grant { role: new.role, scope, until: staff.until };
    staff.grant().may_give(&grant, None)?;
    let (name, longest) =
        (one_line(&new.name.unwrap_or_default()), deployment::settings(&call.db()?).await?.token_days);
    let days = new.days.unwrap_or(longest);
    let flaws = [
        (new.role == Role::Owner, "A token's role can be viewer, reviewer or admin.".to_owned()),
        (name.chars().count() > MAX_NAME_CHARS, format!("`name` can have at most {MAX_NAME_CHARS} characters.")),
        (!(1..=longest).contains(&days), format!("`days` must be from 1 to {longest}.")),
    ];
    if let Some((_, flaw)) = flaws.into_iter().find(|(is_there, _)| *is_there) {
        return Err(Error::bad_request(flaw));
    }
    let ends = staff.until.into_iter().chain(staff.token.as_ref().map(|token| token.expires_at));
    let expires_at = ends.fold(call.now + TimeDelta::days(days.into()), Time::min);
    issue(call, &Actor::new(call, &staff), &name, &grant, expires_at).await.map(Json)
}

pub async fn issue(call: &Call, maker: &Actor, name: &str, grant: &Grant, expires_at: Time) -> Result<Token> {
    let (id, token) = (random_hex::<8>(&mut OsRng), format!("sayso_{}", random_hex::<32>(&mut OsRng)));
    let row = TokenRow {
        id,
        name: name.to_owned(),
        staff_id: maker.staff_id.clone(),
        maker_email: None,
        role: grant.role,
        scope: grant.scope.clone(),
        created_at: call.now,
        expires_at,
        used_at: None,
    };
    let entry = maker.does(AuditAction::MakeToken).target(&row.id).changing(&Value::Null, &row.values());
    let is_added = store::add(&call.db()?, &row, &Checksum::of(&token), maker.token_id.as_deref(), &entry).await?;
    let revoked = || Error::new(ErrorCode::Unauthenticated, "The caller's own access has just been revoked.");
    is_added.then_some(Token { id: row.id, token, expires_at }).ok_or_else(revoked)
}

async fn revoke(call: &Call, staff: Staff<ADMIN>, Path(path): Path<IdPath>) -> Result<()> {
    let db = call.db()?;
    let row = store::find(&db, &path.id)
        .await?
        .filter(|row| row.is_known_to(&staff))
        .ok_or_else(|| Error::not_found("token"))?;
    if !row.is_managed_by(&staff) {
        return Err(Error::new(ErrorCode::Forbidden, "This token has a higher role or more studies than you."));
    }
    let entry =
        Actor::new(call, &staff).does(AuditAction::RevokeToken).target(&row.id).changing(&row.values(), &Value::Null);
    store::revoke(&db, &row.id, &entry).await
}
