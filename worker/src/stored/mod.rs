//! What `sayso verify` compares: the files that D1 names, the files that R2 has, and the counters.

mod routes;
mod store;

pub use routes::routes;
pub use store::{JOURNAL_FILES, RECORDING_FILES, objects};
