//! Bringing people in: links for anyone, and participants whom staff add, each with a link of their own.

mod adding;
mod claims;
mod preview;
mod store;

pub use claims::{bind, spent};
pub use store::match_address;

pub fn routes(api: &mut crate::http::Api) {
    preview::routes(api);
    adding::routes(api);
    claims::routes(api);
}
