use super::listing;
use crate::{
    audit::Actor,
    auth::{Staff, role::VIEWER},
    counters::{self, Tallies},
    http::{Api, Call, Error, File, Json, Params, Path, Result, page_of},
    tasks::revisions,
};
use sayso_domain::{
    access::Scope,
    api::{
        Order, Page, Paging,
        audit::AuditAction,
        stats::TasksetStats,
        tasksets::{
            CountedTask, MAX_SEARCH_CHARS, SheetQuery, TaskSearch, TasksetDetail, TasksetPath, TasksetSearch,
            TasksetSort,
        },
    },
    catalog::Catalog,
    counters::{Total, coverage},
    ids::TasksetId,
    sorting::sort_by_key,
};
use worker::Response;

pub fn routes(api: &mut Api) {
    api.add("GET /tasksets", "Lists the tasksets with their counts", list);
    api.add("GET /tasksets/{id}", "Gives a taskset's counts, enrollment rules and coverage", detail);
    api.add("GET /tasksets/{id}/tasks", "Lists a taskset's tasks with their counts", tasks);
    api.add("GET /tasksets/{id}/prompts.csv", "Gives the same as a file for a spreadsheet", download);
}

async fn list(
    call: &Call,
    staff: Staff<VIEWER>,
    (Params(search), Params(paging)): (Params<TasksetSearch>, Params<Paging>),
) -> Result<Page<TasksetStats>> {
    let mut all = TasksetStats::all(&*staff.catalog(call).await?, &counters::totals(&call.env, &staff.scope).await?);
    search.order.unwrap_or(Order::Asc).sort(&mut all, |taskset| match search.sort.unwrap_or(TasksetSort::Name) {
        TasksetSort::Name => (taskset.name.to_lowercase(), 0),
        TasksetSort::Language => (taskset.language.as_ref().map(ToString::to_string).unwrap_or_default(), 0),
        TasksetSort::Tasks => (String::new(), taskset.tasks.into()),
        TasksetSort::Participants => (String::new(), taskset.participants),
        TasksetSort::Assignments => (String::new(), taskset.assignments),
        TasksetSort::Recordings => (String::new(), taskset.recordings),
    });
    sort_by_key(&mut all, |taskset| taskset.archived);
    page_of(&paging, all)
}

async fn detail(call: &Call, staff: Staff<VIEWER>, Path(path): Path<TasksetPath>) -> Result<Json<TasksetDetail>> {
    let catalog = staff.catalog(call).await?;
    let all = TasksetStats::all(&catalog, &counters::totals(&call.env, &staff.scope).await?);
    let stats = all.into_iter().find(|stats| stats.id == path.id).ok_or_else(|| Error::not_found("taskset"))?;
    let (taskset, tallies) = (catalog.taskset(&path.id), tally(call, &staff.scope, &catalog, &path.id).await?);
    Ok(Json(TasksetDetail {
        instructions: taskset.and_then(|taskset| taskset.instructions.clone()),
        rules: taskset.iter().flat_map(|taskset| &taskset.rules).map(Into::into).collect(),
        coverage: coverage(tallies.by_position(stats.tasks as usize)),
        archived_tasks: tallies.archived.iter().map(|(_, tasks)| tasks.len() as u32).sum(),
        stats,
    }))
}

async fn tasks(
    call: &Call,
    staff: Staff<VIEWER>,
    (Path(path), (Params(search), Params(paging))): (Path<TasksetPath>, (Params<TaskSearch>, Params<Paging>)),
) -> Result<Page<CountedTask>> {
    if search.q.as_ref().is_some_and(|q| q.chars().count() > MAX_SEARCH_CHARS) {
        return Err(Error::bad_request(format!("`q` can have at most {MAX_SEARCH_CHARS} characters.")));
    }
    let catalog = staff.catalog(call).await?;
    let tallies = tally(call, &staff.scope, &catalog, &path.id).await?;
    let page = page_of(&paging, listing::search(&call.env, catalog.taskset(&path.id), &tallies, &search).await?)?;
    let wanted: Vec<_> = page.items.iter().map(|listed| (listed.revision, listed.position)).collect();
    let tasks = revisions::gather(&call.env, &wanted).await?.into_iter().zip(&page.items);
    Ok(page.with_items(tasks.map(|(task, listed)| CountedTask { task, counts: listed.counts }).collect()))
}

async fn download(
    call: &Call,
    staff: Staff<VIEWER>,
    (Path(path), Params(query)): (Path<TasksetPath>, Params<SheetQuery>),
) -> Result<File> {
    let catalog = staff.catalog(call).await?;
    let taskset = catalog.taskset(&path.id).ok_or_else(|| Error::not_found("taskset"))?;
    let tallies = tally(call, &staff.scope, &catalog, &path.id).await?;
    let sheet = listing::sheet(&call.env, taskset, &tallies, query.delimiter.unwrap_or_default()).await?;
    Actor::new(call, &staff)
        .does(AuditAction::Download)
        .target(format!("{}.csv", taskset.id))
        .record(&call.db()?)
        .await?;
    let reply = Response::builder()
        .with_header("content-type", "text/csv; charset=utf-8")?
        .with_header("content-disposition", &format!("attachment; filename=\"{}.csv\"", taskset.id))?;
    Ok(File(reply.fixed(sheet.into_bytes())))
}

/// Also sees that the current revision is in R2, from where its tasks are read.
async fn tally(call: &Call, scope: &Scope, catalog: &Catalog, id: &TasksetId) -> Result<Tallies> {
    let taskset = catalog.taskset(id);
    if let Some(taskset) = taskset {
        revisions::keep(&call.env, taskset).await?;
    }
    let tallies = counters::of_tasks(&call.env, scope, id, taskset.map(|taskset| &taskset.revision)).await?;
    // An imported taskset has recordings, but no list of tasks.
    if taskset.is_none()
        && tallies.archived.is_empty()
        && !counters::totals(&call.env, scope).await?.contains_key(&Total::Recordings(id.clone()))
    {
        return Err(Error::not_found("taskset"));
    }
    Ok(tallies)
}
