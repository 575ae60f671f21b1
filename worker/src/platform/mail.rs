//! Sends mail through the `send_email` binding.

use super::setting;
use crate::{
    catalog,
    http::{Error, Result},
};
use js_sys::{JSON, Promise, Reflect};
use sayso_domain::{
    api::ErrorCode,
    ids::{Email, Language},
    mail::{Letter, MailWords, Message, one_line, words_path},
};
use serde_json::json;
use wasm_bindgen::prelude::*;
use worker::Env;

#[wasm_bindgen]
extern "C" {
    type Binding;
    #[wasm_bindgen(method, catch)]
    fn send(this: &Binding, message: &JsValue) -> Result<Promise, JsValue>;
}

pub struct Mailer<'a> {
    env: &'a Env,
    binding: Binding,
    pub from: Email,
}

impl<'a> Mailer<'a> {
    pub fn new(env: &'a Env) -> Result<Self> {
        let from = setting(env, "MAIL_FROM").and_then(|from| from.parse().ok()).ok_or_else(|| {
            Error::misconfigured(
                "No mail can be sent: set MAIL_FROM in wrangler.toml to the address that it comes from.",
            )
        })?;
        let binding = Reflect::get(env, &"EMAIL".into())?;
        if binding.is_undefined() {
            return Err(Error::misconfigured("No mail can be sent: wrangler.toml needs a [[send_email]] named EMAIL."));
        }
        Ok(Self { env, binding: binding.unchecked_into(), from })
    }

    pub async fn send(&self, to: &Email, language: &Language, message: Message<'_>) -> Result<()> {
        let program = &catalog::load(self.env).await?.name;
        let words: MailWords =
            serde_json::from_slice(&catalog::asset(self.env, &words_path(language)).await?.bytes().await?)?;
        let Letter { subject, text } = words.write(program, &message);
        let from = json!({ "name": one_line(program), "email": self.from });
        let mail = JSON::parse(&json!({ "from": from, "to": to, "subject": subject, "text": text }).to_string())?;
        async { self.binding.send(&mail)?.await }.await.map(drop).map_err(refusal)
    }
}

/// Only the code is kept, since the message can hold the address.
fn refusal(thrown: JsValue) -> Error {
    let code = Reflect::get(&thrown, &"code".into()).ok().and_then(|code| code.as_string());
    let code = code.as_deref().unwrap_or("no code");
    Error::new(ErrorCode::MailFailed, format!("Cloudflare did not send the mail ({code:.60})."))
}
