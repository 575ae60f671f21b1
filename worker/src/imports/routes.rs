use super::store::{self, Known, New};
use crate::{
    audit::Actor,
    auth::{Admin, WholeProgram},
    consents, erasure,
    holdings::{self, Person, Rules},
    http::{
        Api, Body, Call, Error, Input, Json, Params, Result, Stored,
        openapi::{Operation, bytes_schema},
        read_details,
    },
    measuring,
    platform::bucket,
    recordings::WavBody,
};
use rand::rngs::OsRng;
use sayso_domain::{
    Time,
    api::{
        ErrorCode,
        imports::{
            ImportCheck, ImportQuery, ImportVerdict, ImportVerdicts, ImportWithdrawal, ImportWithdrawn,
            ImportedRecording, MAX_CHECKED_AT_ONCE,
        },
        recordings::Receipt,
    },
    catalog::Catalog,
    consent::Evidence,
    ids::random_hex,
    import::{Admitted, BadImport},
};

pub fn routes(api: &mut Api) {
    api.add("POST /imports/check", "Says of each recording whether it is stored already, or would be refused", check);
    api.add("POST /imports", "Stores a recording from another collection; a repeat changes nothing", add);
    api.add("POST /imports/withdrawals", "Ends the agreements that imports brought for a speaker", withdraw);
}

async fn check(call: &Call, _: Admin, Body(asked): Body<ImportCheck>) -> Result<Json<ImportVerdicts>> {
    if asked.recordings.len() > MAX_CHECKED_AT_ONCE {
        return Err(Error::bad_request(format!("`recordings` can have at most {MAX_CHECKED_AT_ONCE} entries.")));
    }
    let (db, catalog) = (call.db()?, call.catalog().await?);
    let (known, evidence) = (store::known(&call.env, &asked.recordings).await?, consents::evidence(&db).await?);
    let verdict = |(recording, known): (&ImportedRecording, Known)| {
        let refusal = admit(recording, &known, &catalog, &evidence, call.now).err().filter(|_| !known.stored);
        let withdrawn = refusal.as_ref().is_some_and(|error| error.code() == ErrorCode::ConsentWithdrawn);
        let problem = refusal.filter(|_| !withdrawn).map(|error| error.to_string());
        let problem = problem.or_else(|| {
            Some(recording.conflict(&known.consents, known.personal).filter(|_| known.stored)?.to_string())
        });
        ImportVerdict { id: recording.id(), stored: known.stored, withdrawn, problem }
    };
    Ok(Json(ImportVerdicts { recordings: asked.recordings.iter().zip(known).map(verdict).collect() }))
}

async fn withdraw(
    call: &Call,
    WholeProgram(staff): Admin,
    Body(asked): Body<ImportWithdrawal>,
) -> Result<Json<ImportWithdrawn>> {
    let ended = store::withdraw(&call.db()?, &asked.speaker_id, &Actor::new(call, &staff), call.now).await?;
    erasure::hasten(call);
    Ok(Json(ImportWithdrawn { ended }))
}

fn admit<'a>(
    recording: &ImportedRecording,
    known: &Known,
    catalog: &'a Catalog,
    evidence: &[Evidence],
    now: Time,
) -> Result<Admitted<'a>> {
    if known.was_erased {
        return Err(Error::new(ErrorCode::ConsentWithdrawn, "The speaker has deleted this here, or has been erased."));
    }
    if known.is_foreign {
        let message =
            format!("Someone here already has the speaker ID {}, and may be another person.", recording.speaker_id);
        return Err(Error::new(ErrorCode::Taken, message));
    }
    recording.admit(catalog, evidence, &known.refusals, now).map_err(|bad| {
        let code = if bad == BadImport::Withdrawn { ErrorCode::ConsentWithdrawn } else { ErrorCode::BadRequest };
        Error::new(code, bad.to_string())
    })
}

/// The details are not in the URL, since a transcript may be long and may name someone.
struct ImportBody(ImportedRecording, WavBody);

impl Input for ImportBody {
    fn describe(operation: &mut Operation) {
        Params::<ImportQuery>::describe(operation);
        operation.body("application/octet-stream", bytes_schema());
    }

    async fn read(call: &Call) -> Result<Self> {
        let Params(ImportQuery { details_bytes }) = Params::read(call).await?;
        let audio = WavBody::after(call, details_bytes)?;
        Ok(Self(read_details(call, details_bytes).await?, audio))
    }
}

async fn add(
    call: &Call,
    WholeProgram(staff): Admin,
    ImportBody(recording, audio): ImportBody,
) -> Result<Stored<Receipt>> {
    let (db, bucket, catalog, actor) =
        (call.db()?, bucket(&call.env)?, call.catalog().await?, Actor::new(call, &staff));
    let receipt = Receipt { id: recording.id(), sha256: recording.sha256.clone(), sitting_outdated: None };
    let (known, evidence) = (store::known_of(&call.env, &recording).await?, consents::evidence(&db).await?);
    if known.stored {
        return Ok(Stored::Before(receipt));
    }
    let admitted = admit(&recording, &known, &catalog, &evidence, call.now)?;
    let mut queries = Vec::new();
    for (consent, version, _) in &admitted.stamp {
        if !evidence.iter().any(|kept| kept.consent == consent.id && kept.version == version.id) {
            queries.push(consents::keep_text(consent, version, &consents::html(call, version).await?));
        }
    }
    let take = audio.open(Some(recording.sha256.clone())).await?;
    let object_key = format!("audio/{}/{}-{}.wav", recording.speaker_id, receipt.id, random_hex::<8>(&mut OsRng));
    let new = New { recording: &recording, admitted, wav: take.wav, object_key: &object_key, known: &known };
    if !known.has_speaker {
        let mut people = [Person::newcomer(recording.speaker_id.clone(), recording.traits(&catalog))];
        let (_, shelf) = holdings::run_rules(&call.env, &catalog, &mut people, Rules::All).await?;
        queries.extend(store::create_speaker(&people, &shelf, &actor)?);
    }
    take.store(&bucket, &object_key).await?;
    // If this fails the row may exist all the same, so the object stays.
    if store::add(&db, queries, &new, &actor).await? {
        measuring::announce_recording(call);
        return Ok(Stored::Now(receipt));
    }
    bucket.delete(&object_key).await?;
    if store::known_of(&call.env, &recording).await?.stored { Ok(Stored::Before(receipt)) } else { Err(Error::busy()) }
}
