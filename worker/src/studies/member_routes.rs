//! Staff add people to a study, invite them to it, and remove them.

use super::{Entrance, add_ids, id_refused, id_store, invitation_store, leave, running};
use crate::{
    audit::Actor,
    auth::{Staff, role::ADMIN},
    http::{Api, Body, Call, Error, Json, Path, Result},
    participants::{self, Among},
};
use sayso_domain::{
    access::Scope,
    api::{
        ErrorCode,
        audit::AuditAction,
        participants::Speaker,
        studies::{MemberAdded, MemberPath, NewMember},
    },
};
use std::slice;

pub fn routes(api: &mut Api) {
    api.add(
        "POST /participants/{speaker_id}/studies",
        "Adds a participant to a study, or gives a member an external ID; a study's own staff can only invite",
        add,
    );
    api.add("DELETE /participants/{speaker_id}/studies/{id}", "Removes a participant from a study", remove);
}

async fn add(
    call: &Call,
    staff: Staff<ADMIN>,
    (Path(path), Body(asked)): (Path<Speaker>, Body<NewMember>),
) -> Result<Json<MemberAdded>> {
    staff.expect_study(call, &asked.study).await?;
    let (db, actor) = (call.db()?, Actor::new(call, &staff));
    let speaker =
        participants::find(&db, Among::everyone(&staff.scope, staff.role, call.now), &path.speaker_id).await?;
    let study = running(call, &asked.study).await?;
    let is_member = invitation_store::joined(&db, &speaker).await?.iter().any(|own| own.study == study.id);
    if !is_member && staff.scope != Scope::Program {
        if asked.external_id.is_some() {
            return Err(Error::bad_request(
                "Someone who is only invited cannot be given an external ID. Tell it to them instead.",
            ));
        }
        // The entry is not that study's alone, since it would tell of someone whom the study does not know.
        let entry = actor.does(AuditAction::InviteToStudy).about(&speaker).target(&study.id);
        invitation_store::set(&db, &speaker, &study.id, Some(&entry), call.now).await?;
        return Ok(Json(MemberAdded { member: false }));
    }
    if !is_member && invitation_store::is_stand_in(&db, &speaker).await? {
        let message = "Another study added them and has their link, which would show it this one. Add them once they have signed up.";
        return Err(Error::new(ErrorCode::NotEnrolled, message));
    }
    let entrance = Entrance { is_identified: is_member, ..Entrance::to(study) };
    let entrance = entrance.with_id(call, asked.external_id, Some(&speaker)).await?.complete()?;
    if let Some(id) = &entrance.external_id {
        add_ids(call, &staff, &asked.study, slice::from_ref(id)).await?;
        id_store::study_of(&db, id, Some(&speaker)).await?.ok_or_else(id_refused)?;
    }
    entrance.join(call, &speaker, Some(&actor)).await?;
    Ok(Json(MemberAdded { member: true }))
}

async fn remove(call: &Call, staff: Staff<ADMIN>, Path(path): Path<MemberPath>) -> Result<()> {
    staff.expect_study(call, &path.id).await?;
    let among = Among::everyone(&staff.scope, staff.role, call.now);
    let speaker = participants::find(&call.db()?, among, &path.speaker_id).await?;
    leave(call, &speaker, &path.id, Some(&Actor::new(call, &staff))).await
}
