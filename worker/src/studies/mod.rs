//! Studies: who is in them, their external IDs, and how they are going. What their staff may see is a matter of every
//! other query's scope.

mod entrance;
mod id_routes;
mod id_store;
mod invitation_store;
mod member_routes;
mod membership;
mod own_routes;
mod routes;
mod store;

use crate::http::{Api, Call, Error, Result};
pub use entrance::{Entrance, id_refused};
pub use id_routes::add_ids;
pub use id_store::give_ids;
pub use membership::{join_by_consent, leave};
pub use own_routes::invitations;
use sayso_domain::{api::ErrorCode, ids::StudyId, study::Study};
pub use store::first_purged;

pub fn routes(api: &mut Api) {
    routes::routes(api);
    id_routes::routes(api);
    member_routes::routes(api);
    own_routes::routes(api);
}

/// In git, or gone from it with its data still here.
pub async fn exists(call: &Call, id: &StudyId) -> Result<bool> {
    store::exists(&call.db()?, id, call.catalog().await?.study(id).is_some()).await
}

/// Git cannot bring back one that was purged.
async fn joinable(call: &Call, id: &StudyId) -> Result<Option<Study>> {
    let Some(study) = call.catalog().await?.running(id).cloned() else { return Ok(None) };
    Ok(exists(call, id).await?.then_some(study))
}

/// For staff who have it, and want to add to it.
pub async fn running(call: &Call, id: &StudyId) -> Result<Study> {
    joinable(call, id).await?.ok_or_else(archived)
}

pub fn archived() -> Error {
    Error::new(ErrorCode::Archived, "The study is archived, or is not in git, so nothing can be added to it.")
}
