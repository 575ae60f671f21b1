//! Staff list recordings and play them, and so do participants with their own.

use super::{
    audio::{Audio, RangeHeader},
    listing_store::{self as store, RecordingRow},
};
use crate::{
    audit::Actor,
    auth::{
        Admin, Participant, Staff,
        role::{REVIEWER, VIEWER},
    },
    http::{Api, Call, Error, Json, Params, Path, Result, parse_cursor},
    measuring,
    own_data::Asker,
    platform::bucket,
};
use sayso_domain::{
    access::{Role, Scope},
    api::{
        Order, Page, Paging,
        audit::AuditAction,
        recordings::{AudioPurpose, AudioQuery, OwnRecording, Recording, RecordingPath, RecordingSearch},
    },
};

pub fn routes(api: &mut Api) {
    api.add("GET /recordings", "Lists recordings in the order in which they arrived", list);
    api.add("GET /recordings/{id}", "Gives one recording, with its measurements and its review", one);
    api.add("GET /recordings/{id}/audio", "Gives a recording's stored bytes", audio);
    api.add("GET /me/recordings", "Lists the caller's recordings, the last to arrive first", list_own);
    api.add(
        "GET /me/recordings/{id}/audio",
        "Gives the stored bytes of one of the caller's recordings",
        own_audio::<Participant>,
    );
    api.add(
        "GET /participants/{speaker_id}/recordings/{id}/audio",
        "Gives a recording's stored bytes for its speaker's download, even if it is excluded",
        own_audio::<Admin>,
    );
}

async fn list(
    call: &Call,
    staff: Staff<VIEWER>,
    (Params(search), Params(paging)): (Params<RecordingSearch>, Params<Paging>),
) -> Result<Page<Recording>> {
    let (speaker, order) = (search.speaker_id.as_ref(), search.order.unwrap_or(Order::Asc));
    let rows =
        store::list(&call.db()?, &staff.scope, speaker, order, parse_cursor(&paging)?, paging.to_fetch()).await?;
    measuring::hasten_if_due(call, &rows);
    Ok(paging.page(rows.into_iter().map(|row| (row.number, as_seen_by(staff.role, row)))))
}

async fn one(call: &Call, staff: Staff<VIEWER>, Path(path): Path<RecordingPath>) -> Result<Json<Recording>> {
    let row = store::find(&call.db()?, &staff.scope, &path.id).await?.ok_or_else(|| Error::not_found("recording"))?;
    measuring::hasten_if_due(call, std::slice::from_ref(&row));
    Ok(Json(as_seen_by(staff.role, row)))
}

fn as_seen_by(role: Role, row: RecordingRow) -> Recording {
    let recording = Recording::from(row);
    if role >= Role::Reviewer { recording } else { Recording { review: recording.review.unworded(), ..recording } }
}

async fn audio(
    call: &Call,
    staff: Staff<REVIEWER>,
    (Path(path), (Params(query), range)): (Path<RecordingPath>, (Params<AudioQuery>, RangeHeader)),
) -> Result<Audio> {
    let db = call.db()?;
    let row = store::find(&db, &staff.scope, &path.id).await?.ok_or_else(|| Error::not_found("recording"))?;
    let action = match query.purpose.unwrap_or(AudioPurpose::Play) {
        AudioPurpose::Play if staff.token.is_none() => AuditAction::Play,
        AudioPurpose::Waveform if staff.token.is_none() => AuditAction::Waveform,
        AudioPurpose::Review if staff.token.is_none() => AuditAction::ReviewAudio,
        _ => AuditAction::DownloadAudio,
    };
    let entry = Actor::new(call, &staff).does(action).about(&row.speaker_id).target(&path.id);
    let (object_key, recording) = (row.object_key.clone(), Recording::from(row));
    if recording.excluded {
        return Err(Error::withdrawn());
    }
    let audio = Audio::fetch(&bucket(&call.env)?, &object_key, recording.bytes, range).await?;
    entry.record(&db).await.map(|()| audio)
}

async fn list_own(call: &Call, participant: Participant, Params(paging): Params<Paging>) -> Result<Page<OwnRecording>> {
    let (own, from) = (Some(&participant.speaker_id), parse_cursor(&paging)?);
    let rows = store::list(&call.db()?, &Scope::Program, own, Order::Desc, from, paging.to_fetch()).await?;
    let privacy = call.catalog().await?.privacy;
    let own = |row: RecordingRow| {
        let (number, deletable) = (row.number, privacy.may_delete(row.received_at, call.now));
        (number, OwnRecording::new(row.into(), deletable))
    };
    Ok(paging.page(rows.into_iter().map(own)))
}

/// What is excluded from research is still its speaker's.
async fn own_audio<A: Asker>(
    call: &Call,
    asker: A,
    (whom, (Path(path), range)): (A::Whom, (Path<RecordingPath>, RangeHeader)),
) -> Result<Audio> {
    let (db, subject) = (call.db()?, asker.subject(call, whom).await?);
    let row = store::find_own(&db, &subject.speaker, &path.id).await?.ok_or_else(|| Error::not_found("recording"))?;
    let audio = Audio::fetch(&bucket(&call.env)?, &row.object_key, row.bytes, range).await?;
    subject.audit(&db, AuditAction::DownloadAudio, Some(path.id.as_str())).await.map(|()| audio)
}
