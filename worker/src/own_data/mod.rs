//! A participant sees, corrects and takes their data. Each route has a twin by which staff do it on their request.

mod answer_routes;
mod answer_store;
mod consent_routes;
mod download_routes;
mod subject;
mod tables;

pub use subject::{Asker, Subject, accounts_of, find_ids, ids_of_account};
pub use tables::{Fate, SPEAKERS, TABLES, Table};

pub fn routes(api: &mut crate::http::Api) {
    consent_routes::routes(api);
    answer_routes::routes(api);
    download_routes::routes(api);
}
