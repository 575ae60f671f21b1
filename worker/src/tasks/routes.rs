use super::{revisions, store, trace};
use crate::{
    auth::Participant,
    holdings,
    http::{Api, Body, Call, Error, Json, Params, Path, Result, parse_cursor},
};
use sayso_domain::{
    api::{
        Page, Paging,
        participants::{MAX_SKIPS, Skips},
        tasks::{AssignedTask, TaskPath},
    },
    catalog::Catalog,
    ids::{Language, TasksetId},
    task::Task,
};
use std::collections::{BTreeMap, BTreeSet, HashSet};

pub fn routes(api: &mut Api) {
    api.add("GET /me/tasks", "Lists the tasks that the caller has still to record, in order", to_record);
    api.add("GET /me/tasks/{id}", "Gives one of the caller's tasks, recorded or not", given);
    api.add("POST /me/skips", "Notes tasks that the caller passed over; they stay on offer", skip);
}

/// The cursor counts all tasks held, recorded or not, so recording between two pages moves nothing.
async fn to_record(
    call: &Call,
    participant: Participant,
    Params(paging): Params<Paging>,
) -> Result<Page<AssignedTask>> {
    let (start, catalog) = (parse_cursor(&paging)?.unwrap_or(0), call.catalog().await?);
    let (person, shelf) = holdings::load_one(&call.env, &catalog, &participant.speaker_id).await?;
    let page = paging.page(person.holding.open(&shelf).skip_while(|(at, _)| *at <= start));
    let wanted: Vec<_> = page.items.iter().map(|(held, place)| (&held.assignment.revision, place.position)).collect();
    let tasks = page.items.iter().zip(revisions::gather(&call.env, &wanted).await?);
    let asked_again = store::asked_again(&call.db()?, &person.speaker_id).await?;
    let items = tasks.map(|((held, place), task)| AssignedTask {
        redo: asked_again.get(&place.task).copied(),
        ..assigned(&catalog, &held.assignment.taskset, &held.language, task)
    });
    Ok(page.with_items(items.collect()))
}

async fn given(call: &Call, participant: Participant, Path(path): Path<TaskPath>) -> Result<Json<AssignedTask>> {
    let assignments =
        call.db()?.run(store::assignments_for(participant.speaker_id.as_str(), path.id, None)).await?.all()?;
    let found = trace(&call.env, assignments, path.id).await?;
    let (task, assignments) = found.ok_or_else(|| Error::not_found("task of yours"))?;
    Ok(Json(assigned(&*call.catalog().await?, &assignments[0].taskset, &assignments[0].language, task)))
}

fn assigned(catalog: &Catalog, taskset: &TasksetId, language: &Language, task: Task) -> AssignedTask {
    let instructions = catalog.taskset(taskset).and_then(|taskset| taskset.instructions.clone());
    AssignedTask { task, taskset: taskset.clone(), language: language.clone(), instructions, redo: None }
}

async fn skip(call: &Call, participant: Participant, Body(body): Body<Skips>) -> Result<()> {
    if body.tasks.len() > MAX_SKIPS {
        return Err(Error::bad_request("`tasks` can list at most 1,000 tasks."));
    }
    let (named, catalog) = (HashSet::<_>::from_iter(body.tasks), call.catalog().await?);
    let (person, shelf) = holdings::load_one(&call.env, &catalog, &participant.speaker_id).await?;
    let skipped = person.holding.places(&shelf).filter(|(_, place)| named.contains(&place.task));
    let mut rows = BTreeMap::new();
    for (held, place) in skipped {
        let (_, seen_by) = rows.entry(place.task).or_insert((&held.assignment.taskset, BTreeSet::new()));
        seen_by.extend(person.holding.witnesses(held));
    }
    let rows =
        rows.into_iter().map(|(task, (taskset, seen_by))| (task, taskset, Some(seen_by).filter(|all| !all.is_empty())));
    store::skip(&call.db()?, &person.speaker_id, &Vec::from_iter(rows)).await
}
