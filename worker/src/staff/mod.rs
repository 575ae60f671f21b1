//! Staff: who they are, how they sign in to the console, and their tokens.

mod claim;
mod links;
mod member;
mod member_routes;
mod member_store;
mod replacement;
mod sign_in_routes;
mod sign_in_store;
mod token_routes;
mod token_store;

pub use member::Member;
pub use member_store::{ACTIVE, count_reachable_owners};

pub fn routes(api: &mut crate::http::Api) {
    claim::routes(api);
    links::routes(api);
    sign_in_routes::routes(api);
    member_routes::routes(api);
    token_routes::routes(api);
}
