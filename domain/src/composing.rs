//! Unicode's composed form, NFC. In WebAssembly the runtime works it out, which saves carrying the tables.

#[cfg(target_arch = "wasm32")]
pub fn composed(text: impl Iterator<Item = char>) -> String {
    js_sys::JsString::from(String::from_iter(text)).normalize("NFC").into()
}

#[cfg(not(target_arch = "wasm32"))]
pub fn composed(text: impl Iterator<Item = char>) -> String {
    unicode_normalization::UnicodeNormalization::nfc(text).collect()
}
