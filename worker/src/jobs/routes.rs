use super::{step, store, wake};
use crate::{
    audit::{self, Actor},
    auth::{Staff, role::ADMIN},
    erasure, holdings,
    http::{Api, Body, Call, Error, Json, Params, Path, Result, parse_cursor},
    participants::{Among, parse_filter, searched_addresses},
    platform::log,
};
use rand::rngs::OsRng;
use sayso_domain::{
    access::Scope,
    api::{
        ErrorCode, Page, Paging,
        jobs::{
            Action, Job, JobPath, JobPreview, JobStarted, JobState, MAX_LISTED, NewAssignments, NewJob, People,
            PreviewCursor,
        },
    },
    bulk::Reach,
    filter::Term,
    ids::JobId,
};

pub fn routes(api: &mut Api) {
    api.add("POST /jobs/preview", "Says what a job would do, a part at a time, and changes nothing", preview);
    api.add("POST /jobs", "Starts to assign, unassign or tag for many participants", start);
    api.add("POST /assignments", "Starts a job that gives out tasks", assign);
    api.add("GET /jobs", "Lists jobs, the newest first", list);
    api.add("GET /jobs/{id}", "Says how far a job has got", progress);
}

async fn preview(
    call: &Call,
    staff: Staff<ADMIN>,
    (Params(from), Body(job)): (Params<PreviewCursor>, Body<NewJob>),
) -> Result<Json<JobPreview>> {
    let (db, catalog, terms) = (call.db()?, call.catalog().await?, terms(call, &job.people).await?);
    let reach = Reach::new(&job.action, &staff.scope, &terms, &*staff.catalog(call).await?)?;
    let among = narrowed(Among::everyone(&staff.scope, staff.role, call.now), &terms, &job.people);
    note_search(call, &staff, among).await?;
    let (waiting, total) = store::people_after(&db, among, from.cursor.unwrap_or(0)).await?;
    let part = holdings::one_step(&waiting);
    let (effects, _) =
        step::apply(&call.env, &catalog, (&job.action, &reach), &mut holdings::load(&db, &part).await?, true).await?;
    let next = (part.len() < waiting.len()).then(|| waiting[part.len() - 1].number);
    Ok(Json(JobPreview { total, made_for: reach.made_for, effect: effects.into_iter().sum(), next }))
}

async fn start(call: &Call, staff: Staff<ADMIN>, Body(job): Body<NewJob>) -> Result<Json<JobStarted>> {
    let (db, catalog, terms) = (call.db()?, staff.catalog(call).await?, terms(call, &job.people).await?);
    let reach = Reach::new(&job.action, &staff.scope, &terms, &catalog)?;
    step::apply(&call.env, &catalog, (&job.action, &reach), &mut [], true).await?;
    let id = job.safeguards.id.unwrap_or_else(|| JobId::random(&mut OsRng));
    if let Some(started) = store::find(&db, &Scope::Program, &id).await? {
        let taken = || Error::new(ErrorCode::Taken, "This `id` already names a job that does something else.");
        return (started.action == job.action && started.reach == reach)
            .then_some(Json(JobStarted { job: id }))
            .ok_or_else(taken);
    }
    let among = narrowed(Among::everyone(&staff.scope, staff.role, call.now), &terms, &job.people);
    note_search(call, &staff, among).await?;
    if let Some(shown) = job.safeguards.total
        && shown != store::count_people(&db, among).await?
    {
        return Err(Error::new(ErrorCode::PreviewOutdated, "More or fewer people match than in the preview."));
    }
    store::create(&db, &id, &Actor::new(call, &staff), (&job.action, &reach), among).await?;
    // The job is stored and will run, so an error here must not make the caller start it again.
    wake(&call.env).await.unwrap_or_else(|error| log::failure("job", &error));
    Ok(Json(JobStarted { job: id }))
}

async fn assign(
    call: &Call,
    admin: Staff<ADMIN>,
    Body(NewAssignments { people, safeguards, assign }): Body<NewAssignments>,
) -> Result<Json<JobStarted>> {
    start(call, admin, Body(NewJob { people, safeguards, action: Action::Assign(assign) })).await
}

fn narrowed<'a>(everyone: Among<'a>, terms: &'a [Term], people: &'a People) -> Among<'a> {
    Among { terms, speakers: people.speakers.as_deref(), except: people.except.as_deref(), ..everyone }
}

async fn note_search(call: &Call, staff: &Staff<ADMIN>, among: Among<'_>) -> Result<()> {
    let db = call.db()?;
    audit::look_at_addresses(&db, &Actor::new(call, staff), searched_addresses(&db, among).await?.iter().collect())
        .await
}

async fn terms(call: &Call, People { q, tz, speakers, except }: &People) -> Result<Vec<Term>> {
    if q.is_some() == speakers.is_some() {
        return Err(Error::bad_request("Give either `q` or `speakers`. An empty `q` matches everyone."));
    }
    if [speakers, except].into_iter().flatten().any(|listed| listed.len() > MAX_LISTED) {
        return Err(Error::bad_request("`speakers` and `except` can each list at most 5,000. For more, use a filter."));
    }
    let terms = parse_filter(q.as_deref(), tz.as_deref(), call.now)?;
    if !terms.is_empty() {
        holdings::settle(&call.env).await?;
    }
    Ok(terms)
}

async fn list(call: &Call, staff: Staff<ADMIN>, Params(paging): Params<Paging>) -> Result<Page<Job>> {
    let rows = store::list(&call.db()?, &staff.scope, parse_cursor(&paging)?, paging.to_fetch()).await?;
    Ok(paging.page(rows.into_iter().map(|row| (row.number, row.into()))))
}

async fn progress(call: &Call, staff: Staff<ADMIN>, Path(path): Path<JobPath>) -> Result<Json<Job>> {
    let db = call.db()?;
    let job = match store::find(&db, &staff.scope, &path.id).await? {
        Some(row) => Job::from(row),
        None if staff.scope != Scope::Program => return Err(Error::not_found("job")),
        None => erasure::job(&db, &path.id).await?.ok_or_else(|| Error::not_found("job"))?,
    };
    if job.state == JobState::Running {
        // Whoever is watching need not wait for cron if the runner's alarm was lost.
        wake(&call.env).await?;
    }
    Ok(Json(job))
}
