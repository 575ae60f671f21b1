//! The measurer. It keeps nothing but its alarm. It is apart from the runner of jobs, so a backlog delays none.

use super::step;
use crate::platform::{self, log, objects};
use std::time::Duration;
use worker::{DurableObject, Env, Request, Response, State, durable_object};

#[durable_object]
pub struct Measurer {
    state: State,
    env: Env,
}

impl DurableObject for Measurer {
    fn new(state: State, env: Env) -> Self {
        Self { state, env }
    }

    async fn fetch(&self, request: Request) -> worker::Result<Response> {
        let wake = async |within: Duration| {
            self.ring_within(within).await?;
            Ok(serde_json::to_string(&())?)
        };
        objects::serve(request, wake).await
    }

    async fn alarm(&self) -> worker::Result<Response> {
        match step::next(&self.env).await {
            Ok(None) => {}
            Ok(Some(delay)) => self.ring_within(delay).await?,
            Err(error) => log::failure("measure", &error),
        }
        Response::empty()
    }
}

impl Measurer {
    async fn ring_within(&self, delay: Duration) -> worker::Result<()> {
        let (storage, latest) = (self.state.storage(), (platform::now() + delay).timestamp_millis());
        if storage.get_alarm().await?.is_none_or(|set| set > latest) { storage.set_alarm(delay).await } else { Ok(()) }
    }
}
