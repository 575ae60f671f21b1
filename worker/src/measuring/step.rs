//! One step: measures a few recordings, then flags their speakers' latest anew.

use super::{
    GATHER_FOR,
    store::{self, Due},
};
use crate::{
    http::{Error, Result},
    platform::{self, Db, bucket, log, objects, streams::Reader},
};
use sayso_domain::{
    measure::{Measures, Meter},
    outliers::{self, USUAL_OF},
    wav::{self, MAX_HEADER_BYTES},
};
use std::time::Duration;
use worker::{Bucket, Env, ResponseBody};

const CHUNK_BYTES: u32 = 256 * 1024;
/// Older ones keep their flags. So each is last judged with about as many before it as after, and a lasting change of
/// voice or microphone makes no outliers of all that came before.
const FLAGGED_ANEW: usize = (USUAL_OF + store::STEP_RECORDINGS) / 2;

/// Says how soon to take the next, if it found anything.
pub async fn next(env: &Env) -> Result<Option<Duration>> {
    let (db, bucket) = (Db::new(env)?, bucket(env)?);
    let (due, are_more_due) = store::take_due(&db, platform::now()).await?;
    if due.is_empty() {
        return Ok(None);
    }
    let mut measured = Vec::new();
    for one in &due {
        // Audio whose consent was withdrawn is not even read.
        let outcome = if one.consent_stands { measure(&bucket, one).await.map(Some) } else { Ok(None) };
        match outcome {
            Ok(measures) => measured.push((one.number, measures)),
            Err(error) => log::failure("measure", &error),
        }
    }
    let mut changed = Vec::new();
    for own in store::keep_and_read_latest(&db, &measured).await? {
        let flags = outliers::flag(&Vec::from_iter(own.iter().map(store::Peer::measured)));
        let latest = own.iter().zip(flags).take(FLAGGED_ANEW);
        changed.extend(latest.filter(|(peer, new)| peer.flags != *new).map(|(peer, new)| (peer.number, new)));
    }
    store::finish(&db, &measured, &changed).await?;
    // Under steady uploads, a step at once would find only a few.
    Ok(Some(if are_more_due { objects::AT_ONCE } else { GATHER_FOR }))
}

async fn measure(bucket: &Bucket, due: &Due) -> Result<Measures> {
    let object = bucket.get(&due.object_key).execute().await?;
    let body = object.as_ref().and_then(|object| object.body()).map(|body| body.response_body()).transpose()?;
    let Some(ResponseBody::Stream(stream)) = body else {
        return Err(Error::internal("a recording's object is missing from R2"));
    };
    let reader = Reader::new(Some(stream))?;
    let mut piece = reader.read(MAX_HEADER_BYTES as u32).await?.to_vec();
    let wav = wav::inspect(&piece)?;
    let (mut meter, mut read) = (Meter::new(wav), 0);
    while !piece.is_empty() {
        meter.add(&piece);
        read += piece.len() as u64;
        let chunk = reader.read(wav.bytes.min(CHUNK_BYTES.into()) as u32).await?;
        piece = chunk.to_vec();
        reader.reuse(chunk);
    }
    if read == wav.bytes { Ok(meter.finish()) } else { Err(Error::internal("a recording's object was cut short")) }
}
