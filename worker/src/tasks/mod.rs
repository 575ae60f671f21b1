//! Giving out tasks, and finding the ones that a participant was given.

mod assigning;
pub mod revisions;
mod routes;
mod store;

pub use assigning::{Given, find_given, first_assignments};
pub use routes::routes;
pub use store::{AssignmentRow, assignments_of};
