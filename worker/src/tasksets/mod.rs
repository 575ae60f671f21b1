//! Tasksets as staff see them.

mod listing;
mod routes;

pub use routes::routes;
