//! What a link for a language, a study and tags would give.

use crate::{
    auth::{Staff, role::VIEWER},
    holdings::{self, Person, Rules},
    http::{Api, Call, Error, Json, Params, Result},
    platform::Url,
    studies,
};
use rand::thread_rng;
use sayso_domain::{
    api::invitations::{InvitationPreview, InvitationQuery, InvitedConsent, InvitedTasks},
    catalog::{Catalog, Traits},
    enrollment::{first_tags, gifts_for},
    ids::{SpeakerId, Tag},
    sorting::sort_by_key,
    study::IdRule,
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
    staff: Staff<VIEWER>,
    Params(query): Params<InvitationQuery>,
) -> Result<Json<InvitationPreview>> {
    let catalog = staff.catalog(call).await?;
    let study = match staff.scope.maker()? {
        Some(id) => Some(studies::running(call, id).await?),
        None => None,
    };
    catalog.expect_language(&query.language).map_err(Error::bad_request)?;
    let words = query.tags.as_deref().unwrap_or_default().split(|c: char| c == ',' || c.is_whitespace());
    let tags: Result<Vec<Tag>, _> = words.filter(|word| !word.is_empty()).map(str::parse).collect();
    let tags =
        first_tags(tags.map_err(|error| Error::bad_request(format!("{error}.")))?).map_err(Error::bad_request)?;
    let who = Traits::through(study.as_ref().map(|study| &study.id), query.language, tags.clone());

    let url = Url::new(&format!("{}/{}/", call.origin(), who.language))?;
    url.add_to_query(who.studies.iter().map(|study| ("study", study.as_str())));
    url.add_to_query(tags.iter().map(|tag| ("tag", tag.as_str())));

    let mut consents: Vec<_> = catalog
        .applying(&who, call.now)
        .map(|(consent, live)| InvitedConsent {
            id: consent.id.clone(),
            version: live.id.clone(),
            description: consent.description.clone(),
            optional: consent.optional,
        })
        .collect();
    sort_by_key(&mut consents, |consent| consent.optional);
    let (tasks, unused_tags) = (tasks(call, &catalog, &who).await?, unused_tags(&catalog, &who));
    let needs_external_id = study.as_ref().is_some_and(|study| !study.open || study.external_id == IdRule::Required);
    let study = study.map(|study| study.id);
    Ok(Json(InvitationPreview { url: url.href(), study, needs_external_id, tags, unused_tags, consents, tasks }))
}

async fn tasks(call: &Call, catalog: &Catalog, who: &Traits) -> Result<Vec<InvitedTasks>> {
    let mut people = [Person::newcomer(SpeakerId::random(&mut thread_rng()), who.clone())];
    let (counts, _) = holdings::run_rules(&call.env, catalog, &mut people, Rules::Preview).await?;
    let tasks = gifts_for(catalog, who).into_iter().zip(counts.concat()).map(|(gift, count)| InvitedTasks {
        taskset: gift.taskset.id.clone(),
        name: gift.taskset.name.clone(),
        pick: gift.pick.into(),
        count,
    });
    Ok(tasks.filter(|tasks| tasks.count > 0).collect())
}

fn unused_tags(catalog: &Catalog, who: &Traits) -> Vec<Tag> {
    let rules = catalog.offered().flat_map(|taskset| &taskset.rules).map(|rule| &rule.audience);
    let audiences = catalog.consents.iter().map(|consent| &consent.audience).chain(rules);
    let used: Vec<_> = audiences
        .filter(|audience| audience.language == who.language)
        .flat_map(|audience| audience.tags.iter().chain(&audience.not_tags))
        .collect();
    who.all_tags().into_iter().filter(|tag| !used.contains(tag)).cloned().collect()
}
