//! Time zones, from the runtime's own tables, so that the Worker carries none.

use crate::http::{Error, Result};
use chrono::{FixedOffset, TimeDelta};
use js_sys::{Object, Reflect};
use sayso_domain::{Time, calendar::Calendar};
use wasm_bindgen::prelude::*;

#[wasm_bindgen(js_namespace = Intl)]
extern "C" {
    #[wasm_bindgen(js_name = DateTimeFormat)]
    type Formatter;
    #[wasm_bindgen(constructor, catch, js_class = "DateTimeFormat")]
    fn new(locale: &str, options: &Object) -> Result<Formatter, JsValue>;
    #[wasm_bindgen(method, js_class = "DateTimeFormat")]
    fn format(this: &Formatter, milliseconds: f64) -> String;
}

/// `zone` is a name such as `Europe/London`. Without one, days are UTC's.
pub fn with_calendar<T>(zone: Option<&str>, now: Time, work: impl FnOnce(Calendar<'_>) -> T) -> Result<T> {
    let Some(zone) = zone.filter(|zone| !zone.is_empty()) else {
        return Ok(work(Calendar { offset: &|_| TimeDelta::zero(), now }));
    };
    let options = Object::new();
    Reflect::set(&options, &"timeZone".into(), &zone.into())?;
    Reflect::set(&options, &"timeZoneName".into(), &"longOffset".into())?;
    let unknown = |_| Error::bad_request(format!("`tz` must name a time zone such as Europe/London, not {zone:.80}."));
    let formatter = Formatter::new("en", &options).map_err(unknown)?;
    let offset = |instant: Time| {
        // As in "1/15/2026, GMT+05:30". UTC itself has nothing after "GMT".
        let text = formatter.format(instant.timestamp_millis() as f64);
        let offset = text.rsplit_once("GMT").and_then(|(_, offset)| offset.parse::<FixedOffset>().ok());
        TimeDelta::seconds(offset.map_or(0, |offset| offset.local_minus_utc()).into())
    };
    Ok(work(Calendar { offset: &offset, now }))
}
