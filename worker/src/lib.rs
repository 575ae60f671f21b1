//! Sayso's Worker: the API under `/api/v1`, and its Durable Objects. Pages never call it to be viewed.

mod audit;
mod auth;
mod backup;
mod catalog;
mod consents;
mod counters;
mod datasets;
mod deployment;
mod erasure;
mod holdings;
mod http;
mod imports;
mod invitations;
mod jobs;
mod journal;
mod measuring;
mod overview;
mod own_data;
mod participants;
mod platform;
mod proofs;
mod recordings;
mod review;
mod sources;
mod staff;
mod stored;
mod studies;
mod tasks;
mod tasksets;

use http::{Api, Call};
use platform::{Db, log};
use std::rc::Rc;
use worker::{Context, Env, Request, Response, ScheduleContext, ScheduledEvent, event};

thread_local! {
    static API: Rc<Api> = Rc::new(api());
}

fn api() -> Api {
    let mut api = Api::default();
    auth::routes(&mut api);
    staff::routes(&mut api);
    audit::routes(&mut api);
    deployment::routes(&mut api);
    participants::routes(&mut api);
    studies::routes(&mut api);
    consents::routes(&mut api);
    tasks::routes(&mut api);
    recordings::routes(&mut api);
    own_data::routes(&mut api);
    erasure::routes(&mut api);
    journal::routes(&mut api);
    review::routes(&mut api);
    datasets::routes(&mut api);
    imports::routes(&mut api);
    invitations::routes(&mut api);
    jobs::routes(&mut api);
    tasksets::routes(&mut api);
    counters::routes(&mut api);
    overview::routes(&mut api);
    sources::routes(&mut api);
    stored::routes(&mut api);
    backup::routes(&mut api);
    http::openapi::routes(&mut api);
    api
}

#[event(fetch)]
async fn fetch(request: Request, env: Env, context: Context) -> worker::Result<Response> {
    API.with(Rc::clone).answer(Call::new(request, env, context)?).await
}

#[event(scheduled)]
async fn scheduled(_: ScheduledEvent, env: Env, _: ScheduleContext) {
    // The runtime drops a scheduled handler's errors unless they are logged.
    let is_closed = async {
        deployment::expect_ready(&env).await?;
        backup::is_restoring(&Db::new(&env)?).await
    };
    if is_closed.await.inspect_err(|error| log::failure("cron", error)).unwrap_or(true) {
        return;
    }
    let tidied = async {
        let (db, now) = (Db::new(&env)?, platform::now());
        auth::forget_expired(&db, now).await?;
        deployment::note_cron(&db, now).await
    };
    let outcomes = [
        tidied.await,
        erasure::forget_inactive(&env).await,
        erasure::count_strays(&env).await,
        jobs::wake(&env).await,
        measuring::wake(&env).await,
        counters::tidy(&env).await,
    ];
    for error in outcomes.into_iter().filter_map(Result::err) {
        log::failure("cron", &error);
    }
}
