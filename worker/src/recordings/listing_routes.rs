//! Staff list recordings and play them, and so do participants with their own.

use super::{
    audio::{Audio, RangeHeader},
    listing_store::{self as store, RecordingRow},
};
use crate::{
    auth::{
        Participant, Staff,
        role::{REVIEWER, VIEWER},
    },
    http::{Api, Call, Error, Params, Path, Result, parse_cursor},
    platform::bucket,
};
use sayso_domain::access::Scope;
use sayso_domain::api::{
    ErrorCode, Order, Page, Paging,
    recordings::{OwnRecording, Recording, RecordingPath, RecordingSearch},
};

pub fn routes(api: &mut Api) {
    api.add("GET /recordings", "Lists recordings in the order in which they arrived", list);
    api.add("GET /recordings/{id}/audio", "Gives a recording's stored bytes", audio);
    api.add("GET /me/recordings", "Lists the caller's recordings, the last to arrive first", list_own);
    api.add("GET /me/recordings/{id}/audio", "Gives the stored bytes of one of the caller's recordings", own_audio);
}

async fn list(
    call: &Call,
    staff: Staff<VIEWER>,
    (Params(search), Params(paging)): (Params<RecordingSearch>, Params<Paging>),
) -> Result<Page<Recording>> {
    let (speaker, order) = (search.speaker_id.as_ref(), search.order.unwrap_or(Order::Asc));
    let rows =
        store::list(&call.db()?, &staff.scope, speaker, order, parse_cursor(&paging)?, paging.to_fetch()).await?;
    Ok(paging.page(rows.into_iter().map(|row| (row.number, row.into()))))
}

async fn audio(
    call: &Call,
    staff: Staff<REVIEWER>,
    (Path(path), range): (Path<RecordingPath>, RangeHeader),
) -> Result<Audio> {
    play(call, store::find(&call.db()?, &staff.scope, &path.id).await?, range).await
}

async fn list_own(call: &Call, participant: Participant, Params(paging): Params<Paging>) -> Result<Page<OwnRecording>> {
    let (own, from) = (Some(&participant.speaker_id), parse_cursor(&paging)?);
    let rows = store::list(&call.db()?, &Scope::Program, own, Order::Desc, from, paging.to_fetch()).await?;
    Ok(paging.page(rows.into_iter().map(|row| (row.number, Recording::from(row).into()))))
}

async fn own_audio(
    call: &Call,
    participant: Participant,
    (Path(path), range): (Path<RecordingPath>, RangeHeader),
) -> Result<Audio> {
    play(call, store::find_own(&call.db()?, &participant.speaker_id, &path.id).await?, range).await
}

async fn play(call: &Call, row: Option<RecordingRow>, range: RangeHeader) -> Result<Audio> {
    let row = row.ok_or_else(|| Error::not_found("recording"))?;
    let (object_key, recording) = (row.object_key.clone(), Recording::from(row));
    if recording.excluded {
        return Err(Error::new(
            ErrorCode::ConsentWithdrawn,
            "The speaker has withdrawn the consent for this recording.",
        ));
    }
    Audio::fetch(&bucket(&call.env)?, &object_key, recording.bytes, range).await
}
