//! What staff write down about a participant. A note can name them, so only admins read it.

use super::{Among, file_store, note_store as store};
use crate::{
    audit::Actor,
    auth::{Staff, role::ADMIN},
    http::{Api, Body, Call, Error, Json, Params, Path, Result, parse_cursor},
};
use sayso_domain::api::{
    Page, Paging,
    audit::AuditAction,
    participant_file::{MAX_NOTE_CHARS, NewNote, NotePath, StaffNote},
    participants::Speaker,
};

pub fn routes(api: &mut Api) {
    api.add("GET /participants/{speaker_id}/notes", "Lists the staff's notes on a participant, the newest first", list);
    api.add("POST /participants/{speaker_id}/notes", "Adds a note on a participant", add);
    api.add("DELETE /notes/{id}", "Removes a note; a repeat changes nothing", remove);
}

async fn list(
    call: &Call,
    staff: Staff<ADMIN>,
    (Path(path), Params(paging)): (Path<Speaker>, Params<Paging>),
) -> Result<Page<StaffNote>> {
    let db = call.db()?;
    let speaker = file_store::find(&db, Among::everyone(&staff.scope, staff.role, call.now), &path.speaker_id).await?;
    let notes = store::list(&db, &staff.scope, &speaker, parse_cursor(&paging)?, paging.to_fetch()).await?;
    if !notes.is_empty() {
        Actor::new(call, &staff).does(AuditAction::LookAtNotes).about(&speaker).record(&db).await?;
    }
    Ok(paging.page(notes.into_iter().map(|note| (note.id, note))))
}

async fn add(
    call: &Call,
    staff: Staff<ADMIN>,
    (Path(path), Body(note)): (Path<Speaker>, Body<NewNote>),
) -> Result<Json<StaffNote>> {
    let text = Some(note.text.trim()).filter(|text| (1..=MAX_NOTE_CHARS).contains(&text.chars().count()));
    let text = text.ok_or_else(|| Error::bad_request("A note must have from 1 to 5,000 characters."))?;
    let (db, study) = (call.db()?, staff.scope.maker()?);
    let speaker = file_store::find(&db, Among::everyone(&staff.scope, staff.role, call.now), &path.speaker_id).await?;
    let added = store::add(&db, &speaker, study, &Actor::new(call, &staff), text).await?;
    added.map(Json).ok_or_else(|| Error::not_found("participant"))
}

async fn remove(call: &Call, staff: Staff<ADMIN>, Path(path): Path<NotePath>) -> Result<()> {
    store::remove(&call.db()?, &staff.scope, path.id, &Actor::new(call, &staff)).await
}
