//! Checks a token against its issuer's published keys, with the runtime's own cryptography.

use super::failed;
use crate::{
    http::{Error, Result},
    platform::remote::Question,
};
use chrono::TimeDelta;
use js_sys::{JSON, Promise, Uint8Array};
use jwt_compact::UntrustedToken;
use sayso_domain::{
    Time,
    id_token::{Expected, IdClaims, TokenFlaw},
};
use serde::Deserialize;
use serde_json::{Value, json};
use std::{cell::RefCell, collections::BTreeMap, rc::Rc};
use wasm_bindgen::prelude::*;

/// How long a key that its issuer has withdrawn can still be trusted.
const KEYS_LAST: TimeDelta = TimeDelta::minutes(10);

#[wasm_bindgen(js_namespace = ["crypto", "subtle"])]
extern "C" {
    #[wasm_bindgen(js_name = importKey, catch)]
    fn import_key(
        format: &str,
        key: &JsValue,
        how: &JsValue,
        extractable: bool,
        uses: &JsValue,
    ) -> Result<Promise, JsValue>;
    #[wasm_bindgen(js_name = verify, catch)]
    fn verify_with(
        how: &JsValue,
        key: &JsValue,
        signature: &Uint8Array,
        signed: &Uint8Array,
    ) -> Result<Promise, JsValue>;
}

#[derive(Deserialize)]
pub struct KeySet {
    pub keys: Vec<Value>,
}

thread_local! {
    /// By their address, with when they were fetched.
    static KEYS: RefCell<BTreeMap<String, (Time, Rc<KeySet>)>> = const { RefCell::new(BTreeMap::new()) };
}

/// Gives the subject, and all the claims.
pub async fn verify(text: &str, keys_url: &str, expected: &Expected<'_>, now: Time) -> Result<(String, IdClaims)> {
    let token = UntrustedToken::new(text).map_err(|_| refuse(TokenFlaw::Malformed))?;
    // Nothing with a shared secret, for which a public key could stand in.
    let how = match token.algorithm() {
        "RS256" => json!({ "name": "RSASSA-PKCS1-v1_5", "hash": "SHA-256" }),
        "PS256" => json!({ "name": "RSA-PSS", "hash": "SHA-256", "saltLength": 32 }),
        "ES256" => json!({ "name": "ECDSA", "hash": "SHA-256", "namedCurve": "P-256" }),
        _ => return Err(refuse(TokenFlaw::Algorithm)),
    };
    let signature = Signature { token: &token, signed: text.rsplit_once('.').unwrap_or_default().0, how: to_js(&how)? };
    let kept = KEYS.with_borrow(|all| all.get(keys_url).cloned()).filter(|(fetched, _)| now - *fetched < KEYS_LAST);
    let is_signed = match kept {
        Some((_, keys)) if signature.is_by_any(&keys).await => true,
        // The issuer may have rotated its keys.
        _ => {
            let keys = Rc::new(Question::get::<KeySet>(keys_url).await?);
            KEYS.with_borrow_mut(|all| all.insert(keys_url.to_owned(), (now, Rc::clone(&keys))));
            signature.is_by_any(&keys).await
        }
    };
    if !is_signed {
        return Err(refuse(TokenFlaw::Signature));
    }
    let claims = token.deserialize_claims_unchecked::<IdClaims>().map_err(|_| refuse(TokenFlaw::Malformed))?;
    let seconds = |time: Option<Time>| time.map(|time| time.timestamp() as f64);
    let claims = IdClaims { exp: seconds(claims.expiration), nbf: seconds(claims.not_before), ..claims.custom };
    Ok((claims.check(expected, now).map_err(refuse)?.to_owned(), claims))
}

struct Signature<'a> {
    token: &'a UntrustedToken<'a>,
    signed: &'a str,
    how: JsValue,
}

impl Signature<'_> {
    async fn is_by_any(&self, set: &KeySet) -> bool {
        let is_named = |key: &&Value| self.token.header().key_id.as_ref().is_none_or(|id| key["kid"] == **id);
        for key in set.keys.iter().filter(is_named) {
            // Importing fails for a key of another type, algorithm or use.
            if self.is_by(key).await.unwrap_or(false) {
                return true;
            }
        }
        false
    }

    async fn is_by(&self, key: &Value) -> Result<bool> {
        let key = import_key("jwk", &to_js(key)?, &self.how, false, &to_js(&json!(["verify"]))?)?.await?;
        let (signature, signed) = (self.token.signature_bytes().into(), self.signed.as_bytes().into());
        Ok(verify_with(&self.how, &key, &signature, &signed)?.await?.as_bool() == Some(true))
    }
}

fn to_js(value: &Value) -> Result<JsValue> {
    Ok(JSON::parse(&value.to_string())?)
}

fn refuse(flaw: TokenFlaw) -> Error {
    failed(format!("The token {flaw}."))
}
