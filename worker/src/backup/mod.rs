//! What `sayso backup` reads and `sayso restore` sends back.
//!
//! D1 holds no snapshot from one request to the next. So each participant is read as of one instant, and the caller reads
//! again those whom a merge or an erasure has touched, until none is left.

mod closing;
mod parts;
mod reading;
mod restore_routes;
mod restore_store;
mod routes;

pub use closing::{is_restoring, run_while_open, while_open};

pub fn routes(api: &mut crate::http::Api) {
    routes::routes(api);
    restore_routes::routes(api);
}
