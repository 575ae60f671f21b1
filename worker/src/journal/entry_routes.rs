//! A journal's entries, and their audio.

use super::{
    entry_store::{self as store, Saving},
    routes::expect_switched_on,
};
use crate::{
    auth::{Admin, Participant},
    consents::History,
    erasure::{self, carry_out},
    http::{
        Api, Call, Error, File, Input, Json, Params, Path, Result,
        openapi::{Operation, bytes_schema},
        parse_cursor, read_details,
    },
    own_data::{Asker, Subject},
    platform::{bucket, streams},
};
use rand::rngs::OsRng;
use sayso_domain::{
    api::{
        ErrorCode, Page, Paging,
        audit::AuditAction,
        journal::{
            EntryChange, EntryPath, EntryQuery, JournalEntry, JournalPath, MAX_AUDIO_BYTES, MAX_COPY_CHARS, MAX_ENTRIES,
        },
    },
    erasure::What,
    ids::random_hex,
};
use worker::Response;

const MOST_LISTED: u32 = 200;
const BYTES: &str = "application/octet-stream";

pub fn routes(api: &mut Api) {
    api.add("GET /me/journals/{journal}/entries", "Lists a journal's entries, at most 200 a page", list);
    api.add("PUT /me/journals/{journal}/entries/{entry}", "Writes an entry; a repeat changes nothing", save);
    api.add("DELETE /me/journals/{journal}/entries/{entry}", "Deletes an entry with its audio and its copy", delete);
    api.add("GET /me/journals/{journal}/entries/{entry}/audio", "Gives its sealed audio", audio::<Participant>);
    api.add(
        "GET /participants/{speaker_id}/journals/{journal}/entries/{entry}/audio",
        "Gives an entry's sealed audio, for the participant's download",
        audio::<Admin>,
    );
}

async fn list(
    call: &Call,
    participant: Participant,
    (Path(path), Params(paging)): (Path<JournalPath>, Params<Paging>),
) -> Result<Page<JournalEntry>> {
    let (db, paging) = (call.db()?, paging.at_most(MOST_LISTED));
    let rows =
        store::list(&db, &participant.speaker_id, &path.journal, parse_cursor(&paging)?, paging.to_fetch()).await?;
    Ok(paging.page(rows.into_iter().map(|row| (row.id.clone(), row.into()))))
}

/// With how many bytes of audio are still to be read.
struct EntryBody(EntryChange, u32);

impl Input for EntryBody {
    fn describe(operation: &mut Operation) {
        Params::<EntryQuery>::describe(operation);
        operation.schema::<EntryChange>();
        operation.body(BYTES, bytes_schema());
    }

    async fn read(call: &Call) -> Result<Self> {
        let Params(EntryQuery { details_bytes }) = Params::read(call).await?;
        let length = call.declared_length().ok_or_else(|| Error::bad_request("The body needs a Content-Length."))?;
        let audio_bytes = length.saturating_sub(details_bytes.into());
        if audio_bytes > MAX_AUDIO_BYTES {
            return Err(Error::new(ErrorCode::TooLarge, "The audio is larger than the limit of 32,000,000 bytes."));
        }
        let change: EntryChange = read_details(call, details_bytes).await?;
        if change.copy.as_ref().is_some_and(|copy| copy.as_str().len() > MAX_COPY_CHARS) {
            return Err(Error::new(ErrorCode::TooLarge, "`copy` is longer than the limit of 8,192 characters."));
        }
        Ok(Self(change, audio_bytes as u32))
    }
}

async fn save(
    call: &Call,
    participant: Participant,
    (Path(path), EntryBody(change, audio_bytes)): (Path<EntryPath>, EntryBody),
) -> Result<Json<JournalEntry>> {
    let (db, bucket, speaker) = (call.db()?, bucket(&call.env)?, &participant.speaker_id);
    let changed = || Error::new(ErrorCode::EntryChanged, "The entry was written or deleted since it was read.");
    expect_switched_on(call).await?;
    let had_audio = match store::find(&db, speaker, &path).await? {
        Some(old) if old.sealed == change.sealed => return Ok(Json(old.into())),
        old if old.as_ref().map_or(0, |old| old.version) != change.version => return Err(changed()),
        None if store::is_full(&db, &path.journal).await? => {
            return Err(Error::new(ErrorCode::JournalFull, format!("A journal can have {MAX_ENTRIES} entries.")));
        }
        old => old.is_some_and(|old| old.object_key.is_some()),
    };
    let key = format!("journals/{speaker}/{}/{}-{}", path.journal, path.entry, random_hex::<8>(&mut OsRng));
    let audio = (audio_bytes > 0).then_some((key.as_str(), audio_bytes));
    if audio.is_some() {
        streams::store(&bucket, (&key, BYTES), (audio_bytes, None), async |into| {
            call.body.pour(into, audio_bytes).await
        })
        .await?;
    }
    let history = History::load(call, &participant).await?;
    let has_key = history.standing().catalog.journal.as_ref().is_some_and(|journal| journal.public_key.is_some());
    let opted_in = history.standing().for_journal_copy().filter(|_| has_key).map(|yes| yes.number);
    // If this fails the row may exist all the same, so the object stays.
    let Some(saved) = store::save(&db, Saving { path: &path, change: &change, audio, opted_in }).await? else {
        bucket.delete(&key).await?;
        return Err(changed());
    };
    if had_audio {
        erasure::hasten(call);
    }
    Ok(Json(saved.into()))
}

async fn delete(call: &Call, participant: Participant, Path(path): Path<EntryPath>) -> Result<()> {
    if store::find(&call.db()?, &participant.speaker_id, &path).await?.is_none() {
        return Ok(());
    }
    let what = What::Entry { journal: path.journal, entry: path.entry };
    carry_out(call, &Subject::from(participant).ids, what, None).await.map(drop)
}

async fn audio<A: Asker>(call: &Call, asker: A, (whom, Path(path)): (A::Whom, Path<EntryPath>)) -> Result<File> {
    let (db, subject, none) = (call.db()?, asker.subject(call, whom).await?, || Error::not_found("audio"));
    let key = store::find(&db, &subject.speaker, &path).await?.and_then(|row| row.object_key).ok_or_else(none)?;
    let object = bucket(&call.env)?.get(key).execute().await?.ok_or_else(none)?;
    subject.audit(&db, AuditAction::Download, Some("participant")).await?;
    let body = object.body().ok_or_else(none)?.response_body()?;
    Ok(File(Response::builder().with_header("content-type", BYTES)?.body(body)))
}
