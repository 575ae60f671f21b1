//! What a link for a language and tags would give.

use crate::{
    auth::{Staff, role::VIEWER},
    http::{Api, Call, Error, Json, Params, Result},
};
use rand::thread_rng;
use sayso_domain::{
    api::invitations::{InvitationPreview, InvitationQuery, InvitedConsent, InvitedTasks},
    catalog::{Catalog, Traits},
    enrollment::{Needs, assign, first_tags, picks_for},
    ids::Tag,
};

pub fn routes(api: &mut Api) {
    api.add(
        "GET /invitations/preview",
        "Builds an invitation link, and says which consents and tasks it gives",
        preview,
    );
}

async fn preview(
    call: &Call,
    _: Staff<VIEWER>,
    Params(query): Params<InvitationQuery>,
) -> Result<Json<InvitationPreview>> {
    let catalog = call.catalog().await?;
    catalog.expect_language(&query.language).map_err(Error::bad_request)?;
    let words = query.tags.as_deref().unwrap_or_default().split(|c: char| c == ',' || c.is_whitespace());
    let tags: Result<Vec<Tag>, _> = words.filter(|word| !word.is_empty()).map(str::parse).collect();
    let tags =
        first_tags(tags.map_err(|error| Error::bad_request(format!("{error}.")))?).map_err(Error::bad_request)?;
    let who = Traits { language: query.language, tags };

    let mut url = call.url.join(&format!("/{}/", who.language)).map_err(Error::internal)?;
    for tag in &who.tags {
        url.query_pairs_mut().append_pair("tag", tag.as_str());
    }
    let mut consents: Vec<_> = catalog
        .applying(&who, call.now)
        .map(|(consent, live)| InvitedConsent {
            id: consent.id.clone(),
            version: live.id.clone(),
            description: consent.description.clone(),
            optional: consent.optional,
        })
        .collect();
    consents.sort_by_key(|consent| consent.optional);
    let (tasks, unused_tags) = (tasks(&catalog, &who), unused_tags(&catalog, &who));
    Ok(Json(InvitationPreview { url: url.into(), tags: who.tags, unused_tags, consents, tasks }))
}

fn tasks(catalog: &Catalog, who: &Traits) -> Vec<InvitedTasks> {
    let picks = picks_for(catalog, who);
    let given = assign(&picks, |taskset| vec![false; taskset.tasks as usize], &mut Needs::new(), &mut thread_rng());
    let tasks = picks.into_iter().zip(given).map(|((taskset, pick), assignment)| InvitedTasks {
        taskset: assignment.taskset,
        name: taskset.name.clone(),
        pick: pick.into(),
        count: assignment.selection.len(),
    });
    tasks.filter(|tasks| tasks.count > 0).collect()
}

fn unused_tags(catalog: &Catalog, who: &Traits) -> Vec<Tag> {
    let rules = catalog.offered().flat_map(|taskset| &taskset.rules).map(|rule| &rule.audience);
    let audiences = catalog.consents.iter().map(|consent| &consent.audience).chain(rules);
    let used: Vec<_> =
        audiences.filter(|audience| audience.language == who.language).flat_map(|audience| &audience.tags).collect();
    who.tags.iter().filter(|tag| !used.contains(tag)).cloned().collect()
}
