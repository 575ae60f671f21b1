//! Who is calling, and how participants sign in.

pub mod attempts;
mod callers;
mod cookies;
mod external_id_routes;
mod identity_routes;
mod identity_store;
mod participant_routes;
pub mod secrets;
mod staff_callers;
mod store;

pub use callers::{Account, Participant, ParticipantOrStaff, admit_uploader};
pub use cookies::{CookieKind, Holder};
pub use identity_store::keep_address;
pub use secrets::expect_secrets;
pub use staff_callers::{Admin, AllStudies, Staff, WholeProgram, role};
pub use store::{forget_expired, revoke, salt};

pub fn routes(api: &mut crate::http::Api) {
    participant_routes::routes(api);
    external_id_routes::routes(api);
    identity_routes::routes(api);
}
