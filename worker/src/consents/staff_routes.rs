//! Consents as staff see them.

use super::{
    staff_store::{self, VersionCounts},
    store, text,
};
use crate::{
    auth::{Staff, role::VIEWER},
    http::{Api, Call, Error, Json, Params, Path, Result, page_of},
};
use sayso_domain::{
    Time,
    access::Scope,
    api::{
        Order, Page, Paging,
        consents::{ConsentPath, ConsentSearch, ConsentSort, ConsentText, ConsentVersion, ConsentView, VersionView},
        stats::VersionState,
    },
    catalog::{Catalog, Consent, Traits, Version},
    consent::{Agreement, Evidence, Position, Standing, was_changed},
};

pub fn routes(api: &mut Api) {
    api.add("GET /consents", "Lists the consents, with their versions and how people have answered", list);
    api.add("GET /consents/{id}", "Gives one consent, with its versions and how people have answered", detail);
    api.add("GET /consents/{id}/{version}/preview", "Gives a version's text, even before it is live", preview);
}

async fn list(
    call: &Call,
    staff: Staff<VIEWER>,
    (Params(search), Params(paging)): (Params<ConsentSearch>, Params<Paging>),
) -> Result<Page<ConsentView>> {
    let mut views = views(call, &staff.scope, |_| true).await?;
    search.order.unwrap_or(Order::Asc).sort(&mut views, |view| match search.sort.unwrap_or(ConsentSort::Language) {
        ConsentSort::Description => (view.description.to_lowercase(), 0),
        ConsentSort::Language => (view.language.to_string(), view.optional.into()),
        ConsentSort::Audience => (String::new(), view.audience),
        ConsentSort::Agreed => (String::new(), view.agreed),
        ConsentSort::Declined => (String::new(), view.declined),
        ConsentSort::Due => (String::new(), view.due),
    });
    page_of(&paging, views)
}

async fn detail(call: &Call, staff: Staff<VIEWER>, Path(path): Path<ConsentPath>) -> Result<Json<ConsentView>> {
    views(call, &staff.scope, |consent| consent.id == path.id)
        .await?
        .pop()
        .map(Json)
        .ok_or_else(|| Error::not_found("consent"))
}

async fn preview(call: &Call, staff: Staff<VIEWER>, Path(wanted): Path<ConsentVersion>) -> Result<Json<ConsentText>> {
    text::find(call, &staff.scope, wanted, Time::MAX_UTC).await.map(Json)
}

async fn views(call: &Call, scope: &Scope, is_wanted: impl Fn(&Consent) -> bool) -> Result<Vec<ConsentView>> {
    let (db, catalog) = (call.db()?, crate::catalog::seen_by(call.catalog().await?, scope));
    let consents: Vec<_> = catalog.consents.iter().filter(|consent| is_wanted(consent)).collect();
    let (groups, versions) = staff_store::answers(&db, scope, &catalog, &consents).await?;
    let groups: Vec<_> =
        groups.into_iter().map(|group| (group.consent, group.answer.map(Agreement::from), group.people)).collect();
    let evidence = store::evidence(&db).await?;
    let view = |consent: &Consent| {
        let own =
            groups.iter().filter(|(id, ..)| id == &consent.id).map(|(_, answer, people)| (answer.as_slice(), *people));
        Census { catalog: &catalog, evidence: &evidence, consent, groups: own.collect() }.view(&versions, call.now)
    };
    Ok(consents.into_iter().map(view).collect())
}

/// One consent's audience, by their last answer to it.
struct Census<'a> {
    catalog: &'a Catalog,
    evidence: &'a [Evidence],
    consent: &'a Consent,
    groups: Vec<(&'a [Agreement], u32)>,
}

impl Census<'_> {
    fn count(&self, position: Position, now: Time) -> u32 {
        let Self { catalog, evidence, consent, groups } = self;
        let who = &Traits::new(consent.audience.language.clone(), Vec::new());
        let has_it =
            |agreements| Standing { catalog, evidence, who, agreements, now }.position(consent) == Some(position);
        groups.iter().filter(|(answer, _)| has_it(answer)).map(|(_, people)| people).sum()
    }

    fn view(&self, counts: &[VersionCounts], now: Time) -> ConsentView {
        let Consent { id, description, audience, optional, versions } = self.consent;
        let version_view = |version: &Version| {
            let state = VersionState::of(self.consent, version, now);
            let counts = counts.iter().find(|counts| &counts.consent == id && counts.version == version.id);
            VersionView {
                version: version.id.clone(),
                live: version.live,
                allow_old: version.allow_old,
                state,
                changed: was_changed(self.consent, version, self.evidence),
                agreed: counts.map_or(0, |counts| counts.agreed),
                declined: counts.map_or(0, |counts| counts.declined),
                due: if state == VersionState::Past { 0 } else { self.count(Position::Due, version.live.max(now)) },
            }
        };
        ConsentView {
            id: id.clone(),
            description: description.clone(),
            language: audience.language.clone(),
            tags: audience.tags.clone(),
            studies: audience.studies.clone(),
            not_tags: audience.not_tags.clone(),
            not_studies: audience.not_studies.clone(),
            joins: versions.last().and_then(|last| last.terms.joins.clone()),
            optional: *optional,
            audience: self.groups.iter().map(|(_, people)| people).sum(),
            agreed: self.count(Position::Agreed, now),
            declined: self.count(Position::Declined, now),
            due: self.count(Position::Due, now),
            versions: versions.iter().map(version_view).collect(),
        }
    }
}
