use super::store;
use crate::{
    auth::{Staff, role::VIEWER},
    counters, holdings,
    http::{Api, Call, Error, Json, Params, Result},
    participants::Among,
    platform::with_calendar,
};
use chrono::TimeDelta;
use sayso_domain::{
    api::overview::{Day, MAX_DAYS, Overview, OverviewQuery},
    counters::{Total, quarter_of},
};

pub fn routes(api: &mut Api) {
    api.add("GET /overview", "Gives recordings by day, the sign-up funnel, completion and statuses", overview);
}

async fn overview(call: &Call, staff: Staff<VIEWER>, Params(query): Params<OverviewQuery>) -> Result<Json<Overview>> {
    let count = Some(query.days.unwrap_or(30)).filter(|days| (1..=MAX_DAYS).contains(days));
    let count = count.ok_or_else(|| Error::bad_request(format!("`days` must be from 1 to {MAX_DAYS}.")))?;
    // Tomorrow is among them, since its start ends today.
    let (dates, bounds): (Vec<_>, Vec<_>) = with_calendar(query.tz.as_deref(), call.now, |calendar| {
        let dates = (calendar.today() - TimeDelta::days((count - 1).into())).iter_days().take(count as usize + 1);
        dates.map(|date| (date, quarter_of(calendar.start_of(date)))).unzip()
    })?;
    holdings::settle(&call.env).await?;
    let activity = counters::activity(&call.env, &staff.scope, bounds).await?;
    let days =
        dates.into_iter().zip(activity).map(|(date, (recordings, recorded_ms))| Day { date, recordings, recorded_ms });
    let recorded_ms = counters::totals(&call.env, &staff.scope).await?.get(&Total::RecordedMs).copied().unwrap_or(0);
    let (funnel, completion, statuses) =
        store::people(&call.db()?, Among::everyone(&staff.scope, staff.role, call.now)).await?;
    Ok(Json(Overview { recorded_ms, days: days.collect(), funnel, completion, statuses }))
}
