//! Reading and answering consents.

mod history;
mod routes;
mod store;

pub use history::History;
pub use routes::routes;
pub use store::{AgreementRow, evidence};
