use super::{AssignmentRow, Given, find_given, revisions, store};
use crate::{
    auth::{Participant, Staff, role::VIEWER},
    counters,
    http::{Api, Call, Error, Json, Params, Path, Result, parse_cursor},
};
use sayso_domain::{
    api::{
        Page, Paging,
        tasks::{AssignedTask, CountedTask, TaskPath, TasksetPath},
    },
    catalog::Catalog,
    task::Task,
};

pub fn routes(api: &mut Api) {
    api.add("GET /me/tasks", "Lists the tasks that the caller has still to record, in order", to_record);
    api.add("GET /me/tasks/{id}", "Gives one of the caller's tasks, recorded or not", given);
    api.add("GET /tasksets/{id}/tasks", "Lists a taskset's tasks with their counts", counted);
}

/// The cursor counts all tasks given, recorded or not, so recording between two pages moves nothing.
async fn to_record(
    call: &Call,
    participant: Participant,
    Params(paging): Params<Paging>,
) -> Result<Page<AssignedTask>> {
    let start: u64 = parse_cursor(&paging)?.unwrap_or(0);
    let (assignments, done) = store::given_and_done(&call.db()?, &participant.speaker_id).await?;
    let catalog = call.catalog().await?;
    let (mut listed, mut passed) = (Vec::new(), 0);
    for assignment in &assignments {
        let room = paging.to_fetch().saturating_sub(listed.len());
        if room == 0 {
            break;
        }
        let index = revisions::index(&call.env, &assignment.revision).await?;
        let is_open = |position: u32| index.ids().get(position as usize).is_some_and(|id| !done.contains(id));
        let open = assignment
            .selection
            .positions()
            .zip(passed..)
            .filter(|&(position, place)| place >= start && is_open(position));
        let (positions, places): (Vec<u32>, Vec<u64>) = open.take(room).unzip();
        let tasks = revisions::tasks(&call.env, &assignment.revision, &positions).await?.into_iter();
        listed.extend(
            places.into_iter().map(|place| place + 1).zip(tasks.map(|task| assigned(&catalog, assignment, task))),
        );
        passed += u64::from(assignment.selection.len());
    }
    Ok(paging.page(listed))
}

async fn given(call: &Call, participant: Participant, Path(path): Path<TaskPath>) -> Result<Json<AssignedTask>> {
    let assignments = call.db()?.run(store::assignments_of(&participant.speaker_id)).await?.all()?;
    let found = find_given(&call.env, assignments, path.id).await?;
    let Given { assignment, task } = found.ok_or_else(|| Error::not_found("task of yours"))?;
    Ok(Json(assigned(&*call.catalog().await?, &assignment, task)))
}

fn assigned(catalog: &Catalog, assignment: &AssignmentRow, task: Task) -> AssignedTask {
    let instructions = catalog.taskset(&assignment.taskset).and_then(|taskset| taskset.instructions.clone());
    AssignedTask { task, taskset: assignment.taskset.clone(), language: assignment.language.clone(), instructions }
}

async fn counted(
    call: &Call,
    staff: Staff<VIEWER>,
    (Path(path), Params(paging)): (Path<TasksetPath>, Params<Paging>),
) -> Result<Page<CountedTask>> {
    let catalog = call.catalog().await?;
    let taskset = catalog.taskset(&path.id).ok_or_else(|| Error::not_found("taskset"))?;
    let start = parse_cursor(&paging)?.unwrap_or(0).min(taskset.tasks);
    let end = (start + paging.limit() as u32).min(taskset.tasks);
    revisions::keep(&call.env, taskset).await?;
    let tasks = revisions::tasks(&call.env, &taskset.revision, &Vec::from_iter(start..end)).await?;
    let counts = counters::of_tasks(&call.env, &staff.scope, taskset, start..end).await?;
    let items = tasks.into_iter().zip(counts).map(|(task, counts)| CountedTask { task, counts }).collect();
    Ok(Page { items, next: (end < taskset.tasks).then(|| end.to_string()) })
}
