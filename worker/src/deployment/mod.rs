//! The deployment itself: whether it can serve, how it is configured, and what its owners have chosen.

mod checks;
mod ready;
mod routes;
mod settings;
mod store;

pub use ready::{MIGRATIONS, expect_ready, key_fingerprint};
pub use routes::routes;
pub use settings::{staff_may_use, staff_methods_on};
pub use store::{note_cron, settings};
