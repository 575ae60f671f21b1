//! Proof of an address: a mail with a link and a code. Either works on any device, and only a POST spends it.

use super::{
    Proof, Purpose, SignUp, expect_offered,
    store::{self, MailCode},
};
use crate::{
    auth::{attempts, secrets::keyed_hash},
    http::{Call, Error, Result},
    platform::mail::Mailer,
};
use chrono::TimeDelta;
use rand::{Rng, rngs::OsRng};
use sayso_domain::{
    api::{
        ErrorCode,
        auth::{MailProof, MailRequest},
        studies::IdSignIn,
    },
    attempts::Attempt,
    ids::{Checksum, Email, ExternalId, random_hex},
    mail::Message,
    sign_in::EMAIL,
};

/// Time enough to find the mail and type its code with one switch.
const LIFETIME: TimeDelta = TimeDelta::minutes(60);
/// Of mails to one address that are neither spent nor expired. With the tries, it bounds guessing from any number of networks.
pub(super) const MAX_WAITING: u32 = 5;
pub(super) const MAX_TRIES: u32 = 10;

/// Without `is_wanted` nothing is sent, and the caller cannot tell.
pub async fn send(call: &Call, purpose: &Purpose<'_>, request: MailRequest, is_wanted: bool) -> Result<()> {
    let MailRequest { email, language, sign_up } = request;
    expect_offered(call, purpose, EMAIL).await?;
    let sign_up = SignUp::new(call, &language, sign_up).await?;
    deliver(call, purpose, email.as_str(), is_wanted.then_some(&email), sign_up).await
}

/// The same, to the address that an external ID leads to, if any.
pub async fn send_for_id(call: &Call, request: IdSignIn, email: Option<&Email>) -> Result<()> {
    let (IdSignIn { external_id, language }, purpose) = (request, &Purpose::Participant);
    expect_offered(call, purpose, EMAIL).await?;
    let (name, sign_up) = (name_of(&external_id), SignUp::new(call, &language, None).await?);
    deliver(call, purpose, &name, email, SignUp { signs_in_by: Some(external_id), ..sign_up }).await
}

/// No address has a space.
fn name_of(id: &ExternalId) -> String {
    format!("external {}", id.key())
}

/// `name` is what its code must be given with.
async fn deliver(call: &Call, purpose: &Purpose<'_>, name: &str, email: Option<&Email>, sign_up: SignUp) -> Result<()> {
    let (db, mailer, language) = (call.db()?, Mailer::new(&call.env)?, sign_up.invitation.language.clone());
    attempts::spend(call, Attempt::Mail).await?;
    let (token, code) = (random_hex::<16>(&mut OsRng), OsRng.gen_range(10_000_000..100_000_000_u32).to_string());
    let row = MailCode {
        link: Checksum::of(&token),
        address_hash: subject(call, name)?,
        email,
        code_hash: code_hash(call, name, &code)?,
        sign_up,
        expires_at: call.now + LIFETIME,
    };
    if !store::add_mail_code(&db, purpose, &row, call.now).await? {
        let message =
            format!("This address has had {MAX_WAITING} mails within an hour. Use one that you asked for, or wait.");
        return Err(Error::new(ErrorCode::TooManyMails, message).with_header("retry-after", LIFETIME.num_seconds()));
    }
    let Some(email) = email else { return Ok(()) };
    // After the #, the token reaches no server's log.
    let page = if matches!(purpose, Purpose::Staff) { "admin" } else { "returning" };
    let link = format!("{}/{language}/{page}/#token={token}", call.origin());
    let message = match purpose {
        Purpose::Identity(_) => Message::AddAddress { code: &code },
        _ => Message::SignIn { code: &code, link: &link },
    };
    let sent = mailer.send(email, &language, message).await;
    if sent.is_err() {
        store::spend_link(&db, purpose, &row.link, call.now).await?;
    }
    sent
}

pub async fn addressee(call: &Call, token: &str) -> Result<Email> {
    store::addressee(&call.db()?, &Checksum::of(token), call.now).await?.ok_or_else(invalid)
}

pub async fn confirm(call: &Call, purpose: &Purpose<'_>, proof: MailProof) -> Result<Proof> {
    let MailProof { token, email, external_id, code } = proof;
    let name = email.map(|email| email.to_string()).xor(external_id.as_ref().map(name_of));
    expect_offered(call, purpose, EMAIL).await?;
    let db = call.db()?;
    let spend = async {
        match (token, name.zip(code)) {
            (Some(token), None) => store::spend_link(&db, purpose, &Checksum::of(token), call.now).await,
            (None, Some((name, code))) => {
                let digits: String = code.chars().filter(|&c| !c.is_whitespace() && c != '-').collect();
                store::spend_code(&db, purpose, &subject(call, &name)?, &code_hash(call, &name, &digits)?, call.now)
                    .await
            }
            _ => Err(Error::bad_request("Give either `token`, or `code` with one of `email` and `external_id`.")),
        }
    };
    let spent = attempts::limited(call, purpose.attempt(), spend).await?.ok_or_else(invalid)?;
    let email = spent.email.ok_or_else(invalid)?;
    let proof = Proof::of(EMAIL, subject(call, email.as_str())?);
    Ok(Proof { email: Some(email), sign_up: spent.sign_up, ..proof })
}

fn subject(call: &Call, name: &str) -> Result<String> {
    keyed_hash(&call.env, EMAIL, name)
}

fn code_hash(call: &Call, name: &str, code: &str) -> Result<String> {
    keyed_hash(&call.env, "mail-code", &format!("{name} {code}"))
}

pub fn invalid() -> Error {
    let message =
        format!("This link or code is wrong, used, expired, or has had its {MAX_TRIES} tries. Ask for a new mail.");
    Error::new(ErrorCode::InvalidCode, message)
}
