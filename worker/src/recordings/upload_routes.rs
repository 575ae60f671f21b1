//! A participant opens a sitting, then sends takes that name it.

use super::{
    admission::{admit, suspended},
    upload::WavBody,
    upload_store::{self as store, Context, Kept, NewRecording},
};
use crate::{
    auth::{Participant, admit_uploader},
    consents::History,
    holdings::TRIES,
    http::{Access, Api, Body, Call, Caller, Error, Input, Json, Params, Path, Result, Stored},
    measuring,
    platform::{self, Rows, bucket},
};
use rand::rngs::OsRng;
use sayso_domain::{
    api::{
        Details, ErrorCode,
        recordings::{MAX_CAPTURE_BYTES, MAX_DEVICE_BYTES, NewSitting, Receipt, Sitting, TakePath, TakeQuery},
    },
    consent::NoSitting,
    ids::{Checksum, RecordingId, SittingId, random_hex},
    sitting,
    task::TaskId,
    wav,
};

pub fn routes(api: &mut Api) {
    api.add("POST /me/sittings", "Checks the caller's consent and opens up to 8 hours of recording", open_sitting);
    api.add("PUT /me/takes/{uuid}", "Stores a take; a repeat gives the same answer", upload);
}

async fn open_sitting(call: &Call, participant: Participant, Body(body): Body<NewSitting>) -> Result<Json<Sitting>> {
    if serde_json::to_vec(&body.device)?.len() > MAX_DEVICE_BYTES {
        return Err(Error::new(ErrorCode::TooLarge, "`device` is larger than the limit of 8,192 bytes."));
    }
    if participant.is_suspended {
        return Err(suspended());
    }
    let history = History::load(call, &participant).await?;
    let agreements = history.standing().for_sitting().map_err(refuse_sitting)?;
    let id = SittingId::random(&mut OsRng);
    let catalog = history.standing().catalog;
    let studies = Vec::from_iter(
        participant.traits.studies.iter().filter(|study| catalog.hears(study, &participant.traits.language)),
    );
    store::open_sitting(&call.db()?, &id, &participant.speaker_id, (&agreements, &studies), &body, call.now).await?;
    Ok(Json(Sitting {
        id,
        opened_at: call.now,
        expires_at: call.now + sitting::LENGTH,
        consents: agreements.into_iter().map(Into::into).collect(),
        max_take_seconds: wav::MAX_SECONDS,
        max_take_bytes: wav::MAX_BYTES,
    }))
}

fn refuse_sitting(why: NoSitting) -> Error {
    let message = match why {
        NoSitting::RequiredConsentDue => "A required consent waits for a yes. GET /me lists it under `consents_due`.",
        NoSitting::NoConsentApplies => "No live consent applies to this participant's language, tags and studies.",
        NoSitting::NothingAgreed => "This participant has agreed to no consent.",
    };
    Error::new(ErrorCode::ConsentDue, message)
}

/// With what D1 has about their take, which is read in the trip that admits them.
struct Uploader(Participant, Vec<Rows>);

impl Caller for Uploader {
    const ACCESS: Access = Access::Participant;

    async fn admit(call: &Call) -> Result<Self> {
        // A fault in these is reported when the route reads them, after the caller is known.
        let named = <(Path<TakePath>, Params<TakeQuery>)>::read(call).await.ok();
        let queries = |account_id: &str| match &named {
            Some((Path(path), Params(query))) => Context::queries(account_id, &path.uuid, query),
            None => Vec::new(),
        };
        let (participant, context) = admit_uploader(call, &queries).await?;
        Ok(Self(participant, context))
    }
}

async fn upload(
    call: &Call,
    Uploader(Participant { speaker_id: speaker, traits, .. }, context): Uploader,
    ((Path(path), Params(query)), body): ((Path<TakePath>, Params<TakeQuery>), WavBody),
) -> Result<Stored<Receipt>> {
    let (db, bucket) = (call.db()?, bucket(&call.env)?);
    let context = Context::read(&context)?;
    if let Some(kept) = context.kept {
        return repeat(kept, &body.open(query.sha256).await?.checksum().await?, query.task);
    }
    let mut admitted = admit(call, &traits, &query, context).await?;
    let capture = capture(query.capture.as_deref())?;
    let take = body.open(query.sha256.clone()).await?;

    // Each attempt has its own key, so none can overwrite or remove what another has stored.
    let id = RecordingId::of(&speaker, &path.uuid);
    let object_key = format!("audio/{speaker}/{id}-{}.wav", random_hex::<8>(&mut OsRng));
    let (wav, sha256) = (take.wav, take.store(&bucket, &object_key).await?);
    let new = NewRecording { id, take: &path.uuid, sitting: &query.sitting, object_key, sha256, wav, capture };
    let mut outcome = Err(Error::busy());
    for _ in 0..TRIES {
        // If this fails the row may exist all the same, so the object stays.
        match store::add(&db, &new, &admitted, platform::now()).await? {
            Some(kept) if kept.object_key == new.object_key => {
                measuring::announce_recording(call);
                let sitting_outdated = admitted.is_sitting_outdated.then_some(true);
                return Ok(Stored::Now(Receipt { id: new.id, sha256: new.sha256, sitting_outdated }));
            }
            Some(kept) => outcome = repeat(kept, &new.sha256, query.task),
            None => {
                let again = async {
                    admit(call, &traits, &query, Context::load(&db, &speaker, &path.uuid, &query).await?).await
                };
                match again.await {
                    Ok(anew) => {
                        admitted = anew;
                        continue;
                    }
                    Err(refusal) => outcome = Err(refusal),
                }
            }
        }
        break;
    }
    bucket.delete(new.object_key).await?;
    outcome
}

fn repeat(kept: Kept, sha256: &Checksum, task: TaskId) -> Result<Stored<Receipt>> {
    if &kept.sha256 != sha256 || kept.task != task {
        return Err(Error::new(
            ErrorCode::TakeConflict,
            "This UUID already names a take with other bytes or of another task.",
        ));
    }
    Ok(Stored::Before(Receipt { id: kept.id, sha256: kept.sha256, sitting_outdated: None }))
}

fn capture(json: Option<&str>) -> Result<Details> {
    let json = Some(json.unwrap_or("{}")).filter(|json| json.len() <= MAX_CAPTURE_BYTES);
    let details = json.and_then(|json| serde_json::from_str(json).ok());
    details.ok_or_else(|| Error::bad_request("`capture` must be a JSON object of at most 2,048 bytes."))
}
