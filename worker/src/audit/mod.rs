//! The audit trail: what staff did. A change is written in the batch that makes it, and a look before it is answered.

mod entry;
mod routes;
mod store;

pub use entry::{Actor, Entry, insert_from, look_at_addresses};
pub use routes::routes;
