//! Sittings, the upload of takes, and recordings as staff and their speakers see them.

mod admission;
mod audio;
mod choosing;
mod judging;
mod listing_routes;
mod listing_store;
mod upload;
mod upload_routes;
mod upload_store;

pub use choosing::Chosen;
pub use judging::{binds, in_use, reviewer, source, superseded, would_bind};
pub use listing_store::{RecordingRow, find, find_own, visible};
pub use upload::WavBody;
pub use upload_store::{Counted, OPENED_HERE};

pub fn routes(api: &mut crate::http::Api) {
    upload_routes::routes(api);
    listing_routes::routes(api);
}
