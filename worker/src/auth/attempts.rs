//! Limits attempts to sign in, with one Durable Object for each network address and kind of attempt.

use super::secrets::keyed_hash;
use crate::{
    http::{Call, Error, Result},
    platform::{self, objects},
};
use sayso_domain::{
    api::ErrorCode,
    attempts::{self, Attempt, Window},
};
use serde::{Deserialize, Serialize};
use worker::{DurableObject, Env, Request, Response, State, durable_object};

#[derive(Serialize, Deserialize)]
enum Question {
    Spend(Attempt),
    GiveBack,
}

/// Seconds to wait, if there are no attempts left.
type Answer = Option<i64>;

pub async fn spend(call: &Call, attempt: Attempt) -> Result<()> {
    let Some(seconds) = ask(call, attempt, Question::Spend(attempt)).await? else { return Ok(()) };
    let message = format!(
        "This address has used its {} attempts for {} minutes. Try again in {seconds} seconds.",
        attempt.limit(),
        attempts::WINDOW.num_minutes()
    );
    Err(Error::new(ErrorCode::RateLimited, message).with_header("retry-after", seconds))
}

/// Counts the attempt only if it finds nothing. It is spent first, so that a burst cannot slip past.
pub async fn limited<T>(
    call: &Call,
    attempt: Attempt,
    find: impl Future<Output = Result<Option<T>>>,
) -> Result<Option<T>> {
    spend(call, attempt).await?;
    let found = find.await?;
    if found.is_some() {
        // What was found may work only once, so a failure here must not lose it.
        let _ = ask(call, attempt, Question::GiveBack).await;
    }
    Ok(found)
}

async fn ask(call: &Call, attempt: Attempt, question: Question) -> Result<Answer> {
    let network = attempts::network_of(&call.address().unwrap_or_default());
    let name = keyed_hash(&call.env, &format!("attempts-{attempt:?}"), &network)?;
    objects::ask(&call.env, "ATTEMPTS", &name, &question).await
}

#[durable_object]
pub struct Attempts {
    state: State,
}

const WINDOW_KEY: &str = "window";

impl DurableObject for Attempts {
    fn new(state: State, _: Env) -> Self {
        Self { state }
    }

    async fn fetch(&self, request: Request) -> worker::Result<Response> {
        objects::serve(request, async |question| Ok(serde_json::to_string(&self.answer(question).await?)?)).await
    }

    async fn alarm(&self) -> worker::Result<Response> {
        self.state.storage().delete_all().await?;
        Response::empty()
    }
}

impl Attempts {
    async fn answer(&self, question: Question) -> Result<Answer> {
        let storage = self.state.storage();
        let window = match (question, storage.get::<Window>(WINDOW_KEY).await?) {
            (Question::GiveBack, None) => return Ok(None),
            (Question::GiveBack, Some(window)) => Window { used: window.used.saturating_sub(1), ..window },
            (Question::Spend(attempt), window) => match attempts::spend(window, attempt, platform::now()) {
                Ok(window) => window,
                Err(seconds) => return Ok(Some(seconds)),
            },
        };
        storage.put(WINDOW_KEY, window).await?;
        // An integer is an offset from now.
        storage.set_alarm(attempts::WINDOW.num_milliseconds()).await?;
        Ok(None)
    }
}
