//! Names and identifiers. Each is checked when it is made, so it is safe in a path, a key or a URL.

use crate::composing::composed;
use rand::{CryptoRng, Rng, seq::SliceRandom};
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};
use std::{fmt, str::FromStr};
use utoipa::ToSchema;

#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{value:?} is not {expected}")]
pub struct InvalidId {
    value: String,
    expected: &'static str,
}

impl InvalidId {
    pub(crate) fn new(value: &str, expected: &'static str) -> Self {
        Self { value: value.chars().take(80).collect(), expected }
    }
}

macro_rules! text_id {
    ($(#[$doc:meta])* $name:ident, $normalise:expr, $expected:literal) => {
        $(#[$doc])*
        #[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize, ToSchema)]
        #[serde(try_from = "String")]
        pub struct $name(String);

        impl $name {
            pub fn as_str(&self) -> &str {
                &self.0
            }
        }

        impl FromStr for $name {
            type Err = InvalidId;
            fn from_str(text: &str) -> Result<Self, InvalidId> {
                $normalise(text).map(Self).ok_or_else(|| InvalidId::new(text, $expected))
            }
        }

        impl TryFrom<String> for $name {
            type Error = InvalidId;
            fn try_from(text: String) -> Result<Self, InvalidId> {
                text.parse()
            }
        }

        impl fmt::Display for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str(&self.0)
            }
        }
    };
}

macro_rules! names {
    ($($(#[$doc:meta])* $name:ident),* $(,)?) => {$(
        text_id!($(#[$doc])* $name, name, "a name of up to 64 letters a-z, digits, `-`, `_` or `.` that starts with a letter or digit");
    )*};
}

names!(
    /// The name of a folder in `consents/`.
    ConsentId,
    /// The name of a consent version's file, without its ending.
    VersionId,
    /// The name of a folder in `tasksets/`.
    TasksetId,
    /// A part of a program with its own members and staff.
    StudyId,
    /// A question, choice or eligibility statement of the sign-up form, or a scale for reviewers.
    FieldId,
);

text_id!(
    /// All that research data knows of who spoke: 3 to 32 letters and digits.
    SpeakerId, speaker, "a speaker ID of 3 to 32 letters and digits"
);
text_id!(
    /// A BCP 47 language code. Case is ignored on the way in.
    Language, language, "a language code such as `en` or `pt-BR`"
);
text_id!(
    /// A label on a participant. Case is ignored on the way in.
    Tag, tag, "a tag of up to 64 letters, digits, `-`, `_` or `.`"
);
text_id!(
    /// A SHA-256 digest as 64 hex digits.
    Checksum, |text| hex_digits(text, 64), "a SHA-256 digest of 64 hex digits"
);
text_id!(
    /// One state of a taskset's list of tasks.
    RevisionId, |text| hex_digits(text, 32), "a revision of 32 hex digits"
);
text_id!(
    /// Some of a taskset's pictures and clips, joined end to end.
    PackId, |text| hex_digits(text, 32), "a pack of 32 hex digits"
);
text_id!(
    /// Up to 8 hours of recording, opened by a consent check.
    SittingId, |text| hex_digits(text, 32), "a sitting's ID of 32 hex digits"
);
text_id!(
    /// A change to many participants, made in steps.
    JobId, |text| hex_digits(text, 32), "a job's ID of 32 hex digits"
);
text_id!(
    /// Names a journal, or the number that opens it.
    JournalId, |text| hex_digits(text, 32), "32 hex digits"
);
text_id!(
    /// One day of a journal.
    EntryId, |text| hex_digits(text, 32), "an entry's ID of 32 hex digits"
);
text_id!(
    /// A JSON Web Encryption in compact form, of at most 32,768 characters.
    Sealed, sealed, "a JSON Web Encryption in compact form, of at most 32,768 characters"
);
text_id!(
    /// A way to sign in.
    MethodId, method, "a name of up to 32 small letters a-z, digits or `-` that starts with a letter"
);
text_id!(
    /// In lower case.
    Email, email, "an email address"
);
text_id!(
    /// A partner's own code for a participant. It is kept as it was written, and compared without case.
    ExternalId,
    external,
    "an external ID of 1 to 64 characters"
);
text_id!(
    /// The UUID that a device gives to a take.
    TakeId, uuid, "a UUID"
);
text_id!(
    /// The speaker's ID, a dash and 16 hex digits. It never changes.
    RecordingId, recording, "a recording's ID"
);

/// Has no vowels, so it spells no word, and starts with a letter, so no spreadsheet reads a number.
fn random_code(length: usize, rng: &mut impl Rng) -> String {
    const LETTERS: &[u8] = b"BCDFGHJKMNPQRSTVWXZ";
    const SIGNS: &[u8] = b"BCDFGHJKMNPQRSTVWXZ23456789";
    let alphabets = std::iter::once(LETTERS).chain(std::iter::repeat(SIGNS)).take(length);
    alphabets.filter_map(|signs| signs.choose(rng)).map(|&sign| char::from(sign)).collect()
}

impl SpeakerId {
    pub fn random(rng: &mut impl Rng) -> Self {
        Self(random_code(10, rng))
    }
}

impl ExternalId {
    pub fn random(rng: &mut (impl Rng + CryptoRng)) -> Self {
        Self(random_code(8, rng))
    }

    /// The same for two that count as one.
    pub fn key(&self) -> String {
        self.0.to_lowercase()
    }
}

impl Language {
    /// `pt` for `pt-BR`.
    pub fn primary(&self) -> &str {
        self.0.split('-').next().unwrap_or(&self.0)
    }
}

impl Checksum {
    pub fn of(bytes: impl AsRef<[u8]>) -> Self {
        Self::from_digest(Sha256::digest(bytes).into())
    }

    pub fn from_digest(digest: [u8; 32]) -> Self {
        Self(hex::encode(digest))
    }
}

impl RevisionId {
    pub fn of(lines: &[u8]) -> Self {
        Self(hex::encode(&Sha256::digest(lines)[..16]))
    }
}

impl PackId {
    pub fn of(bytes: &[u8]) -> Self {
        Self(hex::encode(&Sha256::digest(bytes)[..16]))
    }
}

impl SittingId {
    pub fn random(rng: &mut (impl Rng + CryptoRng)) -> Self {
        Self(random_hex::<16>(rng))
    }
}

impl JournalId {
    pub fn random(rng: &mut (impl Rng + CryptoRng)) -> Self {
        Self(random_hex::<16>(rng))
    }
}

impl JobId {
    pub fn random(rng: &mut (impl Rng + CryptoRng)) -> Self {
        Self(random_hex::<16>(rng))
    }
}

impl RecordingId {
    pub fn of(speaker: &SpeakerId, take: &TakeId) -> Self {
        Self(format!("{speaker}{}", Self::ending(take)))
    }

    /// The same on every run of an import.
    pub fn imported(speaker: &SpeakerId, name: &str, audio: &Checksum) -> Self {
        Self(format!("{speaker}-{}", hex::encode(&Sha256::digest(format!("{audio}{name}"))[..8])))
    }

    /// The speaker's ID when it was stored, and what follows that.
    pub fn parts(&self) -> (&str, &str) {
        self.0.split_at(self.0.find('-').unwrap_or(0))
    }

    /// What follows the speaker's ID. The UUID is hashed because some kinds of UUID hold a device's address.
    pub fn ending(take: &TakeId) -> String {
        format!("-{}", hex::encode(&Sha256::digest(take.as_str())[..8]))
    }
}

/// `BYTES` random bytes as hex digits, for secrets and opaque IDs.
pub fn random_hex<const BYTES: usize>(rng: &mut (impl Rng + CryptoRng)) -> String {
    let mut bytes = [0; BYTES];
    rng.fill_bytes(&mut bytes);
    hex::encode(bytes)
}

pub(crate) fn hex_digits(text: &str, length: usize) -> Option<String> {
    (text.len() == length && text.bytes().all(|b| b.is_ascii_hexdigit())).then(|| text.to_ascii_lowercase())
}

fn name(text: &str) -> Option<String> {
    let fits = text.len() <= 64
        && text.starts_with(|c: char| c.is_ascii_alphanumeric())
        && text.chars().all(|c| c.is_ascii_alphanumeric() || "-_.".contains(c));
    fits.then(|| text.to_owned())
}

fn method(text: &str) -> Option<String> {
    let fits = text.len() <= 32
        && text.starts_with(|c: char| c.is_ascii_lowercase())
        && text.chars().all(|c| c.is_ascii_lowercase() || c.is_ascii_digit() || c == '-');
    fits.then(|| text.to_owned())
}

fn speaker(text: &str) -> Option<String> {
    ((3..=32).contains(&text.len()) && text.bytes().all(|b| b.is_ascii_alphanumeric())).then(|| text.to_owned())
}

fn language(text: &str) -> Option<String> {
    let lower = text.trim().to_ascii_lowercase();
    let mut parts = lower.split(['-', '_']);
    let primary = parts.next().filter(|p| (2..=3).contains(&p.len()) && p.bytes().all(|b| b.is_ascii_alphabetic()))?;
    let mut code = primary.to_owned();
    for part in parts {
        if !(2..=8).contains(&part.len()) || !part.bytes().all(|b| b.is_ascii_alphanumeric()) {
            return None;
        }
        let capitals = match part.len() {
            2 => 2,
            4 => 1,
            _ => 0,
        };
        code = format!("{code}-{}{}", part[..capitals].to_ascii_uppercase(), &part[capitals..]);
    }
    (code.len() <= 35).then_some(code)
}

fn tag(text: &str) -> Option<String> {
    // Beyond ASCII, a word also needs its script's combining marks, which are not alphanumeric.
    let allowed =
        |c: char| c.is_alphanumeric() || "-_.".contains(c) || !(c.is_ascii() || c.is_whitespace() || c.is_control());
    let tag = text.trim().to_lowercase();
    ((1..=64).contains(&tag.chars().count()) && tag.chars().all(allowed)).then_some(tag)
}

/// Mail programs copy an address as `Name <address>`, and spreadsheets as `mailto:address`.
fn email(text: &str) -> Option<String> {
    let text = text.trim().to_lowercase();
    let bracketed =
        text.strip_suffix('>').and_then(|rest| rest.split_once('<')).filter(|(name, _)| !name.contains('@'));
    let address = bracketed.map_or(&*text, |(_, address)| address).trim_start_matches("mailto:");
    let (name, host) = address.split_once('@')?;
    let is_made_of = |part: &str, signs: &str| {
        part.split('.').all(|word| !word.is_empty() && word.chars().all(|c| c.is_alphanumeric() || signs.contains(c)))
    };
    let fits = address.len() <= 254 && is_made_of(name, "!#$%&'*+-/=?^_`{|}~") && is_made_of(host, "-");
    (fits && host.contains('.')).then(|| address.to_owned())
}

/// Keyboards and word processors widen letters, lengthen dashes and leave invisible marks.
fn external(text: &str) -> Option<String> {
    let plain = |c: char| match c {
        '\u{ff01}'..='\u{ff5e}' => char::from_u32(c as u32 - 0xfee0),
        '\u{2010}'..='\u{2015}' | '\u{2212}' => Some('-'),
        '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{2060}'..='\u{2069}' | '\u{feff}' => None,
        _ => Some(c),
    };
    let text = composed(text.chars().filter_map(plain));
    let id = text.split_whitespace().collect::<Vec<_>>().join(" ");
    ((1..=64).contains(&id.chars().count()) && !text.trim().contains(char::is_control)).then_some(id)
}

fn uuid(text: &str) -> Option<String> {
    let groups = text.split('-').map(str::len).eq([8, 4, 4, 4, 12]);
    (groups && text.bytes().all(|b| b == b'-' || b.is_ascii_hexdigit())).then(|| text.to_ascii_lowercase())
}

/// The shape alone, which keeps a faulty client from storing plain text.
fn sealed(text: &str) -> Option<String> {
    let fits = text.len() <= 32_768
        && text.split('.').count() == 5
        && text.bytes().all(|b| b.is_ascii_alphanumeric() || b"-_.".contains(&b));
    fits.then(|| text.to_owned())
}

fn recording(text: &str) -> Option<String> {
    let (who, which) = text.split_once('-')?;
    Some(format!("{}-{}", speaker(who)?, hex_digits(which, 16)?))
}
