//! A taskset's tasks with their counts: searched, sorted and written out.

use crate::{counters::Tallies, http::Result, tasks::revisions};
use sayso_domain::{
    api::{
        Order,
        tasksets::{TaskSearch, TaskSort},
    },
    catalog::Taskset,
    counters::TaskCounts,
    ids::RevisionId,
    sheet::{Delimiter, Sheet},
    task::Task,
};
use std::collections::HashSet;
use worker::Env;

pub struct Listed<'a> {
    pub revision: &'a RevisionId,
    pub position: u32,
    pub counts: TaskCounts,
}

pub async fn search<'a>(
    env: &Env,
    taskset: Option<&'a Taskset>,
    tallies: &'a Tallies,
    search: &TaskSearch,
) -> Result<Vec<Listed<'a>>> {
    let groups: Vec<(&RevisionId, Vec<(u32, TaskCounts)>)> = if search.archived == Some(true) {
        tallies.archived.iter().map(|(revision, tasks)| (revision, tasks.clone())).collect()
    } else {
        taskset
            .iter()
            .map(|taskset| (&taskset.revision, (0..).zip(tallies.by_position(taskset.tasks as usize)).collect()))
            .collect()
    };
    let q = plain(search.q.as_deref().unwrap_or_default());
    let mut listed = Vec::new();
    for (revision, mut tasks) in groups {
        if !q.trim().is_empty() && !tasks.is_empty() {
            let found = matching(env, revision, &q).await?;
            tasks.retain(|(position, _)| found.contains(position));
        }
        listed.extend(tasks.into_iter().map(|(position, counts)| Listed { revision, position, counts }));
    }
    search.order.unwrap_or(Order::Asc).sort(&mut listed, |task| match search.sort.unwrap_or(TaskSort::Position) {
        TaskSort::Position => task.position.into(),
        TaskSort::Assignments => task.counts.assignments,
        TaskSort::Speakers => task.counts.speakers,
        TaskSort::Recordings => task.counts.recordings,
        TaskSort::Skips => task.counts.skips,
    });
    Ok(listed)
}

/// Word curls the apostrophes of a list, and a keyboard types straight ones.
fn plain(text: &str) -> String {
    text.to_lowercase().replace(['’', '‘'], "'")
}

async fn matching(env: &Env, revision: &RevisionId, q: &str) -> Result<HashSet<u32>> {
    let (words, id): (Vec<&str>, _) = (q.split_whitespace().collect(), q.trim().parse().ok());
    let mut found = HashSet::new();
    let look = |position, task: Task| {
        let text = plain(&task.text);
        if Some(task.id) == id || words.iter().all(|word| text.contains(word)) {
            found.insert(position);
        }
    };
    revisions::scan(env, revision, look).await?;
    Ok(found)
}

pub async fn sheet(env: &Env, taskset: &Taskset, tallies: &Tallies, delimiter: Delimiter) -> Result<String> {
    let (mut sheet, counts) = (Sheet::new(delimiter), tallies.by_position(taskset.tasks as usize));
    sheet.row(["text", "type", "alt", "seconds", "task_id", "assignments", "speakers", "recordings", "skips"]);
    let write = |position: u32, Task { id, kind, text, alt, seconds, .. }| {
        let TaskCounts { assignments, speakers, recordings, skips } =
            counts.get(position as usize).copied().unwrap_or_default();
        let seconds = seconds.map(|seconds| seconds.to_string()).unwrap_or_default();
        let cells = [text, kind.name().to_owned(), alt.unwrap_or_default(), seconds, id.to_string()];
        sheet.row(cells.into_iter().chain([assignments, speakers, recordings, skips].map(|count| count.to_string())));
    };
    revisions::scan(env, &taskset.revision, write).await?;
    Ok(sheet.finish())
}
