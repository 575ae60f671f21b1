//! Staff see how their studies are going, and an owner purges one.

use super::store::{self, ProgressRow};
use crate::{
    audit::Actor,
    auth::{
        AllStudies,
        role::{OWNER, VIEWER},
    },
    holdings,
    http::{Api, Call, Error, Params, Path, Result, page_of},
};
use sayso_domain::{
    api::{
        ErrorCode, Page, Paging,
        audit::AuditAction,
        studies::{StudyPath, StudySummary},
    },
    sorting::sort_by_key,
};

pub fn routes(api: &mut Api) {
    api.add("GET /studies", "Lists the caller's studies with their progress, the archived ones last", list);
    api.add("DELETE /studies/{id}", "Purges an archived study of its memberships and external IDs, for good", purge);
}

async fn list(
    call: &Call,
    AllStudies(staff): AllStudies<VIEWER>,
    Params(paging): Params<Paging>,
) -> Result<Page<StudySummary>> {
    let catalog = staff.catalog(call).await?;
    if !catalog.studies.is_empty() {
        holdings::settle(&call.env).await?;
    }
    let summary = |ProgressRow { study: id, progress }| {
        let study = catalog.study(&id);
        let name = study.zip(catalog.languages.first()).map(|(study, language)| study.name.get(language));
        StudySummary {
            name: name.unwrap_or(id.as_str()).to_owned(),
            open: study.is_some_and(|study| study.open),
            archived: study.is_none_or(|study| study.archived),
            external_id: study.map(|study| study.external_id).unwrap_or_default(),
            id,
            progress,
        }
    };
    let in_git = Vec::from_iter(catalog.studies.iter().map(|study| &study.id));
    let mut all = Vec::from_iter(store::progress(&call.db()?, &staff.scope, &in_git).await?.into_iter().map(summary));
    sort_by_key(&mut all, |study| (study.archived, study.name.to_lowercase()));
    page_of(&paging, all)
}

async fn purge(
    call: &Call,
    AllStudies(owner): AllStudies<OWNER>,
    Path(StudyPath { id }): Path<StudyPath>,
) -> Result<()> {
    if !super::exists(call, &id).await? {
        return Err(Error::not_found("study"));
    }
    if call.catalog().await?.running(&id).is_some() {
        return Err(Error::new(ErrorCode::NotArchived, "Archive the study first, with `archived = true` in its file."));
    }
    store::purge(&call.db()?, &id, &Actor::new(call, &owner).does(AuditAction::PurgeStudy).target(&id), call.now).await
}
