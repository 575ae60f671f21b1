//! A task's picture or sound clip, cut from its pack in R2.

use crate::{
    auth::ParticipantOrStaff,
    http::{Api, Call, Error, File, Path, Result},
    platform::bucket,
};
use sayso_domain::{
    api::tasks::MediaPath,
    media::{MediaName, pack_key},
};
use worker::{Range, Response};

pub fn routes(api: &mut Api) {
    api.add("GET /media/{name}", "Gives the picture or sound clip that a task names as its `media`", media);
}

/// A name holds a hash that nobody can guess, so only those who were shown a task of that taskset can ask.
async fn media(call: &Call, _: ParticipantOrStaff, Path(path): Path<MediaPath>) -> Result<File> {
    let MediaName { pack, offset, bytes, format } = path.name;
    let (bucket, key, offset, length) = (bucket(&call.env)?, pack_key(&pack), u64::from(offset), u64::from(bytes));
    let missing = || Error::not_found("picture or clip");
    bucket.head(&key).await?.filter(|pack| offset + length <= pack.size()).ok_or_else(missing)?;
    let object = bucket.get(key).range(Range::OffsetWithLength { offset, length }).execute().await?;
    let body = object.as_ref().and_then(|object| object.body()).ok_or_else(missing)?.response_body()?;
    Ok(File(Response::builder().with_header("content-type", format.media_type)?.body(body)))
}
