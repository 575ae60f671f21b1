//! How the program is going: its days, its sign-up funnel, and who has got how far.

mod routes;
mod store;

pub use routes::routes;
