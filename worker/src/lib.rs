//! Sayso's Worker: the API under `/api/v1`, and its Durable Objects. Pages never call it to be viewed.

mod auth;
mod catalog;
mod consents;
mod counters;
mod holdings;
mod http;
mod invitations;
mod jobs;
mod overview;
mod participants;
mod platform;
mod recordings;
mod sources;
mod tasks;
mod tasksets;

use http::{Api, Call};
use platform::Db;
use std::rc::Rc;
use worker::{Context, Env, Request, Response, ScheduleContext, ScheduledEvent, console_error, event};

thread_local! {
    static API: Rc<Api> = Rc::new(api());
}

fn api() -> Api {
    let mut api = Api::default();
    auth::routes(&mut api);
    participants::routes(&mut api);
    consents::routes(&mut api);
    tasks::routes(&mut api);
    recordings::routes(&mut api);
    invitations::routes(&mut api);
    jobs::routes(&mut api);
    tasksets::routes(&mut api);
    counters::routes(&mut api);
    overview::routes(&mut api);
    sources::routes(&mut api);
    http::openapi::routes(&mut api);
    api
}

#[event(fetch)]
async fn fetch(request: Request, env: Env, _: Context) -> worker::Result<Response> {
    API.with(Rc::clone).answer(Call::new(request, env)?).await
}

#[event(scheduled)]
async fn scheduled(_: ScheduledEvent, env: Env, _: ScheduleContext) {
    let forgotten = async { auth::forget_expired(&Db::new(&env)?, platform::now()).await }.await;
    for error in [forgotten, jobs::wake(&env).await, counters::catch_up(&env).await].into_iter().filter_map(Result::err)
    {
        // The runtime drops a scheduled handler's errors unless they are logged.
        console_error!("{error}");
    }
}
