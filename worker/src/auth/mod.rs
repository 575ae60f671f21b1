//! Who is calling: account numbers for participants, links and tokens for staff.

mod attempts;
mod callers;
mod cookies;
mod participant_routes;
mod secrets;
mod staff_routes;
mod store;

pub use callers::{Account, Admin, Participant, ParticipantOrStaff, Staff, WholeProgram, role};
pub use cookies::CookieKind;
pub use store::forget_expired;

pub fn routes(api: &mut crate::http::Api) {
    participant_routes::routes(api);
    staff_routes::routes(api);
}
