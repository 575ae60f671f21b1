//! Staff search for participants.

use super::{Among, directory_store as store, parse_filter};
use crate::{
    audit::{self, Actor},
    auth::{Staff, role::VIEWER},
    holdings,
    http::{Api, Body, Call, Params, Result, parse_cursor},
};
use sayso_domain::api::{
    Order, Page, Paging,
    participants::{ParticipantSearch, ParticipantSort, ParticipantSummary},
};

pub fn routes(api: &mut Api) {
    api.add("GET /participants", "Lists the participants who match a filter", list);
    api.add(
        "POST /participants/search",
        "Does the same, and keeps a filter with an email address out of the URL",
        search,
    );
}

async fn list(
    call: &Call,
    staff: Staff<VIEWER>,
    (Params(search), Params(paging)): (Params<ParticipantSearch>, Params<Paging>),
) -> Result<Page<ParticipantSummary>> {
    let terms = parse_filter(search.q.as_deref(), search.tz.as_deref(), call.now)?;
    let among = Among { terms: &terms, ..Among::everyone(&staff.scope, staff.role, call.now) };
    let sorting = (search.sort.unwrap_or(ParticipantSort::Created), search.order.unwrap_or(Order::Desc));
    holdings::settle(&call.env).await?;
    let (rows, total) = store::search(&call.db()?, among, sorting, parse_cursor(&paging)?, paging.to_fetch()).await?;
    let page =
        Page { total, ..paging.page(rows.into_iter().map(|(cursor, row)| (cursor, ParticipantSummary::from(row)))) };
    let named = page.items.iter().filter(|item| item.email.is_some()).map(|item| &item.speaker_id);
    let searched = store::searched_addresses(&call.db()?, among).await?;
    audit::look_at_addresses(&call.db()?, &Actor::new(call, &staff), named.chain(&searched).collect()).await?;
    Ok(page)
}

async fn search(
    call: &Call,
    staff: Staff<VIEWER>,
    (Body(search), paging): (Body<ParticipantSearch>, Params<Paging>),
) -> Result<Page<ParticipantSummary>> {
    list(call, staff, (Params(search), paging)).await
}
