//! Counts participants by how far they have got. It reads no recording.

use crate::{
    http::{Error, Result},
    participants::{self, Among},
    platform::{Db, column, scope::main_or_own},
};
use sayso_domain::api::{
    overview::{Completion, Funnel, Statuses},
    participants::Status,
};
use serde::Deserialize;

pub async fn people(db: &Db, among: Among<'_>) -> Result<(Funnel, Completion, Statuses)> {
    #[derive(Deserialize)]
    struct CompletionRow {
        tasks: u64,
        tasks_done: u64,
        #[serde(deserialize_with = "column::json")]
        people: Vec<u32>,
    }
    let is_seen = main_or_own("studies");
    let funnel = among.query(&format!(
        "SELECT count(*) FILTER (WHERE enrolled_at OR imported OR EXISTS (SELECT 1 FROM accounts WHERE speaker_id = p.speaker_id))
             + (SELECT count(*) FROM accounts WHERE ?1 IS NULL AND speaker_id IS NULL) AS started,
           count(*) FILTER (WHERE enrolled_at OR imported) AS enrolled,
           count(*) FILTER (WHERE EXISTS (SELECT 1 FROM agreements WHERE speaker_id = p.speaker_id AND agreed AND {is_seen})) AS consented,
           count(*) FILTER (WHERE recordings > 0) AS recorded,
           count(*) FILTER (WHERE recordings > 0 AND remaining_tasks = 0) AS finished"
    ));
    let band = |band| {
        format!(
            "count(*) FILTER (WHERE iif(tasks_done = 0, 0, 1 + 4 * tasks_done / (tasks_done + remaining_tasks)) = {band})"
        )
    };
    let mut completion = among.query(&format!(
        "SELECT ifnull(sum(tasks_done + remaining_tasks), 0) AS tasks, ifnull(sum(tasks_done), 0) AS tasks_done, json_array({}) AS people",
        [0, 1, 2, 3, 4, 5].map(band).join(", ")
    ));
    completion.push(" AND enrolled_at AND tasks_done + remaining_tasks > 0");
    let status =
        |status: Status| format!("count(*) FILTER (WHERE {1} = '{0}') AS {0}", status.name(), participants::status());
    let statuses = among.query(&format!("SELECT {}", Status::ALL.map(status).join(", ")));

    let [funnel, completion, statuses] = db.batch([funnel, completion, statuses]).await?;
    let missing = || Error::internal("a count gave no row");
    let CompletionRow { tasks, tasks_done, people } = completion.first()?.ok_or_else(missing)?;
    Ok((
        funnel.first()?.ok_or_else(missing)?,
        Completion { tasks, tasks_done, people },
        statuses.first()?.ok_or_else(missing)?,
    ))
}
