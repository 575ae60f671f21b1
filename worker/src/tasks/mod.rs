//! Giving out tasks, and finding the ones that a participant was given.

mod assigning;
mod media;
pub mod revisions;
mod routes;
mod store;

pub use assigning::{Given, find_given, first_assignments};
pub use store::{AssignmentRow, assignments_of};

pub fn routes(api: &mut crate::http::Api) {
    routes::routes(api);
    media::routes(api);
}
