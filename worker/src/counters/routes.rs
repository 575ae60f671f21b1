use crate::{
    auth::{Staff, role::VIEWER},
    consents,
    http::{Api, Call, Json, Result},
};
use sayso_domain::api::stats::Stats;

pub fn routes(api: &mut Api) {
    api.add("GET /stats", "Gives the exact counts for the program, each taskset and each consent version", stats);
}

async fn stats(call: &Call, staff: Staff<VIEWER>, (): ()) -> Result<Json<Stats>> {
    let totals = super::totals(&call.env, &staff.scope).await?;
    let (catalog, evidence) = (staff.catalog(call).await?, consents::evidence(&call.db()?).await?);
    Ok(Json(Stats::new(&catalog, &totals, &evidence, call.now)))
}
