//! Reading and answering consents, and who has answered how.

mod history;
mod routes;
mod staff_routes;
mod staff_store;
mod store;
mod text;

pub use history::History;
pub use routes::decline;
pub use store::{AgreementRow, No, STANDS, evidence, keep_text, signed, stamps_and_titles};
pub use text::html;

pub fn routes(api: &mut crate::http::Api) {
    routes::routes(api);
    staff_routes::routes(api);
}
