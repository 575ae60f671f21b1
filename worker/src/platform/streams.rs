//! Byte streams whose chunks stay on the JavaScript side, so that they never grow WebAssembly's memory.

use crate::http::{Error, Result};
use futures_util::future::{Either, select};
use js_sys::{ArrayBuffer, Object, Promise, Reflect, Uint8Array};
use sayso_domain::{api::ErrorCode, ids::Checksum};
use std::{cell::Cell, pin::pin, rc::Rc};
use wasm_bindgen::prelude::*;
use worker::{
    Bucket, HttpMetadata,
    crypto::{DigestStream, DigestStreamAlgorithm},
    web_sys::ReadableStream,
    worker_sys::FixedLengthStream,
};

#[wasm_bindgen]
extern "C" {
    type Stream;
    #[wasm_bindgen(method, catch, js_name = getReader)]
    fn reader(this: &Stream, options: &Object) -> Result<StreamReader, JsValue>;
    #[wasm_bindgen(method, catch, js_name = getWriter)]
    fn writer(this: &Stream) -> Result<StreamWriter, JsValue>;
    #[wasm_bindgen(method, catch, js_name = pipeThrough)]
    fn pipe_through(this: &Stream, transform: &FixedLengthStream) -> Result<ReadableStream, JsValue>;
    #[wasm_bindgen(method, getter)]
    fn readable(this: &Stream) -> ReadableStream;
    #[wasm_bindgen(method, getter)]
    fn writable(this: &Stream) -> Stream;

    type StreamReader;
    #[wasm_bindgen(method, js_name = readAtLeast)]
    fn read_at_least(this: &StreamReader, bytes: u32, into: &Uint8Array) -> Promise;

    type StreamWriter;
    #[wasm_bindgen(method)]
    fn write(this: &StreamWriter, chunk: &Uint8Array) -> Promise;
    #[wasm_bindgen(method)]
    fn close(this: &StreamWriter) -> Promise;
    #[wasm_bindgen(method)]
    fn abort(this: &StreamWriter) -> Promise;
}

/// A request's or an object's body, which may be absent. Clones share one position.
#[derive(Clone)]
pub struct Reader(Rc<Reading>);

struct Reading {
    reader: Cell<Option<StreamReader>>,
    /// The runtime frees used chunks only once it has 64 MB of them, so their memory is read into again.
    spare: Cell<Option<ArrayBuffer>>,
}

impl Reader {
    pub fn new(body: Option<ReadableStream>) -> Result<Self, JsValue> {
        let options = Object::new();
        Reflect::set(&options, &"mode".into(), &"byob".into())?;
        let reader = body.map(|body| body.unchecked_ref::<Stream>().reader(&options)).transpose()?;
        Ok(Self(Rc::new(Reading { reader: Cell::new(reader), spare: Cell::default() })))
    }

    /// Takes back a chunk that nothing will look at again.
    pub fn reuse(&self, chunk: Uint8Array) {
        self.0.spare.set(Some(chunk.buffer()));
    }

    /// The next `bytes`, or fewer if the body ends first.
    pub async fn read(&self, bytes: u32) -> Result<Uint8Array> {
        let nothing = || Uint8Array::new_with_length(0);
        let Some(reader) = self.0.reader.take() else { return Ok(nothing()) };
        let spare = self.0.spare.take().filter(|spare| spare.byte_length() >= bytes);
        let into =
            Uint8Array::new_with_byte_offset_and_length(&spare.unwrap_or_else(|| ArrayBuffer::new(bytes)), 0, bytes);
        let result = reader.read_at_least(bytes, &into).await.map_err(|_| broken())?;
        let chunk = Reflect::get(&result, &"value".into())?.dyn_into().unwrap_or_else(|_| nothing());
        self.0.reader.set((chunk.length() == bytes).then_some(reader));
        Ok(chunk)
    }

    /// Passes on the next `bytes`, and closes the writer.
    pub async fn pour(&self, into: &Writer, mut bytes: u32) -> Result<()> {
        while bytes > 0 {
            let chunk =
                Some(self.read(bytes.min(256 << 10)).await?).filter(|chunk| chunk.length() > 0).ok_or_else(broken)?;
            into.write(&chunk).await?;
            bytes -= chunk.length();
            self.reuse(chunk);
        }
        into.close().await
    }
}

fn broken() -> Error {
    Error::new(ErrorCode::Interrupted, "The connection broke before the whole body arrived.")
}

/// Stores in R2 what `pour` writes, unless that fails, or it has another checksum than the one that is given.
pub async fn store<T>(
    bucket: &Bucket,
    (key, media_type): (&str, &str),
    (bytes, sha256): (u32, Option<&Checksum>),
    pour: impl AsyncFnOnce(&Writer) -> Result<T>,
) -> Result<T> {
    let (writer, stream) = Writer::of_length(bytes)?;
    let metadata = HttpMetadata { content_type: Some(media_type.to_owned()), ..HttpMetadata::default() };
    let put = bucket.put(key, stream).http_metadata(metadata);
    let put = sha256.into_iter().flat_map(|sum| hex::decode(sum.as_str())).fold(put, |put, digest| put.sha256(digest));
    let mismatch = || Error::new(ErrorCode::ChecksumMismatch, "The body does not have the SHA-256 that was given.");
    let put = pin!(async {
        put.execute()
            .await
            .map_err(|error| if error.to_string().contains("(10037)") { mismatch() } else { error.into() })
    });
    match select(put, pin!(pour(&writer))).await {
        // If R2 has failed, nothing reads the stream, and pouring would never end.
        Either::Left((stored, poured)) => {
            stored?;
            poured.await
        }
        Either::Right((Ok(outcome), put)) => Ok(put.await.map(|_| outcome)?),
        Either::Right((Err(refusal), put)) => {
            writer.abort().await;
            let _ = put.await;
            Err(refusal)
        }
    }
}

pub struct Writer(StreamWriter);

impl Writer {
    /// With the stream that gives back what is written. R2 takes only streams of a known length.
    pub fn of_length(bytes: u32) -> Result<(Self, ReadableStream)> {
        let pipe: Stream = FixedLengthStream::new(bytes)?.unchecked_into();
        Ok((Self(pipe.writable().writer()?), pipe.readable()))
    }

    pub async fn write(&self, chunk: &Uint8Array) -> Result<()> {
        self.0.write(chunk).await?;
        Ok(())
    }

    pub async fn close(&self) -> Result<()> {
        self.0.close().await?;
        Ok(())
    }

    pub async fn abort(&self) {
        // It fails only if the stream is already broken, which is what is wanted.
        let _ = self.0.abort().await;
    }
}

pub fn with_length(stream: &ReadableStream, bytes: u32) -> Result<ReadableStream> {
    Ok(stream.unchecked_ref::<Stream>().pipe_through(&FixedLengthStream::new(bytes)?)?)
}

pub struct Hasher {
    stream: DigestStream,
    writer: Writer,
}

impl Hasher {
    pub fn new() -> Result<Self> {
        let stream = DigestStream::new(DigestStreamAlgorithm::Sha256);
        Ok(Self { writer: Writer(stream.raw().unchecked_ref::<Stream>().writer()?), stream })
    }

    pub async fn add(&self, chunk: &Uint8Array) -> Result<()> {
        self.writer.write(chunk).await
    }

    pub async fn finish(self) -> Result<Checksum> {
        self.writer.close().await?;
        let digest = self.stream.digest().await?.to_vec().try_into();
        Ok(Checksum::from_digest(digest.map_err(|_| Error::internal("a digest is not 32 bytes long"))?))
    }
}
