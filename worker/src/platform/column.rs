//! How the types that SQLite lacks are read from a row, for `#[serde(deserialize_with)]`.

use serde::{Deserialize, Deserializer, de};

pub use chrono::serde::{ts_milliseconds::deserialize as time, ts_milliseconds_option::deserialize as maybe_time};

pub fn flag<'de, D: Deserializer<'de>>(column: D) -> Result<bool, D::Error> {
    Ok(i64::deserialize(column)? != 0)
}

/// A null column reads as JSON's null.
pub fn json<'de, D: Deserializer<'de>, T: de::DeserializeOwned>(column: D) -> Result<T, D::Error> {
    let text = Option::<String>::deserialize(column)?;
    serde_json::from_str(text.as_deref().unwrap_or("null")).map_err(de::Error::custom)
}

/// A null column reads as an empty list.
pub fn list<'de, D: Deserializer<'de>, T: de::DeserializeOwned>(column: D) -> Result<Vec<T>, D::Error> {
    json::<_, Option<_>>(column).map(Option::unwrap_or_default)
}
