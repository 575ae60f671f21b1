//! Streams a take to R2, checking and hashing it on the way. At most two chunks are held at once.

use crate::{
    http::{
        Call, Error, Input, Result,
        openapi::{Operation, bytes_schema},
    },
    platform::streams::{self, Hasher, Reader, Writer},
};
use js_sys::Uint8Array;
use sayso_domain::{
    api::ErrorCode,
    ids::Checksum,
    wav::{self, BadWav, MAX_BYTES, MAX_HEADER_BYTES, Wav},
};
use worker::Bucket;

const CHUNK_BYTES: u32 = 256 * 1024;

/// A request's body, not yet looked at.
pub struct WavBody {
    body: Reader,
    declared_length: Option<u64>,
}

impl Input for WavBody {
    fn describe(operation: &mut Operation) {
        operation.body("audio/wav", bytes_schema());
    }

    async fn read(call: &Call) -> Result<Self> {
        Self::after(call, 0)
    }
}

impl From<BadWav> for Error {
    fn from(bad: BadWav) -> Self {
        let code = match bad {
            BadWav::TooLarge => ErrorCode::TooLarge,
            BadWav::TooLong => ErrorCode::TooLong,
            _ => ErrorCode::InvalidWav,
        };
        Self::new(code, bad.to_string())
    }
}

impl WavBody {
    /// What is left of a body from which `bytes` have been read.
    pub fn after(call: &Call, bytes: u32) -> Result<Self> {
        let declared_length = call.declared_length().map(|length| length.saturating_sub(bytes.into()));
        if declared_length.is_some_and(|length| length > MAX_BYTES) {
            return Err(BadWav::TooLarge.into());
        }
        Ok(Self { body: call.body.clone(), declared_length })
    }

    /// `expected` is the checksum that the device worked out, if it sent one.
    pub async fn open(self, expected: Option<Checksum>) -> Result<Take> {
        let start = self.body.read(MAX_HEADER_BYTES as u32).await?;
        let wav = wav::inspect(&start.to_vec())?;
        if let Some(received) = self.declared_length.filter(|&length| length != wav.bytes) {
            return Err(BadWav::NotWhole { promised: wav.bytes, received }.into());
        }
        Ok(Take { wav, start, rest: self.body, expected })
    }
}

/// A body whose header is sound.
pub struct Take {
    pub wav: Wav,
    start: Uint8Array,
    rest: Reader,
    expected: Option<Checksum>,
}

impl Take {
    pub async fn checksum(self) -> Result<Checksum> {
        self.pour(None).await
    }

    pub async fn store(self, bucket: &Bucket, key: &str) -> Result<Checksum> {
        streams::store(bucket, (key, "audio/wav"), (self.wav.bytes as u32, None), async |into| {
            self.pour(Some(into)).await
        })
        .await
    }

    /// The last chunk is held back until the whole take has passed, so R2 never completes a bad one.
    async fn pour(self, into: Option<&Writer>) -> Result<Checksum> {
        let hasher = Hasher::new()?;
        let (mut held, mut received) = (self.start, 0);
        loop {
            hasher.add(&held).await?;
            received += u64::from(held.length());
            // One more than is left shows a body that goes on.
            let left = self.wav.bytes.saturating_sub(received) + 1;
            let next = self.rest.read(left.min(CHUNK_BYTES.into()) as u32).await?;
            if next.length() == 0 || received >= self.wav.bytes {
                received += u64::from(next.length());
                break;
            }
            if let Some(writer) = into {
                writer.write(&held).await?;
            }
            self.rest.reuse(std::mem::replace(&mut held, next));
        }
        if received != self.wav.bytes {
            return Err(BadWav::NotWhole { promised: self.wav.bytes, received }.into());
        }
        let checksum = hasher.finish().await?;
        if self.expected.is_some_and(|expected| expected != checksum) {
            let message = format!("The body's SHA-256 is {checksum}, not the one that was given. Send the take again.");
            return Err(Error::new(ErrorCode::ChecksumMismatch, message));
        }
        if let Some(writer) = into {
            writer.write(&held).await?;
            writer.close().await?;
        }
        Ok(checksum)
    }
}
