//! Changes to many participants. A job is stored with its people, and a Durable Object's alarm works through them
//! in bounded steps, so it goes on after its request has ended, and after a restart.

mod object;
mod routes;
mod step;
mod store;

use crate::{http::Result, platform::objects};
pub use routes::routes;
use worker::Env;

/// Has the runner look for work.
pub async fn wake(env: &Env) -> Result<()> {
    objects::ask(env, "JOBS", "program", &()).await
}
