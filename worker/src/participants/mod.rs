//! Enrolling, and participants as they and the staff see them.

mod change_routes;
mod change_store;
mod directory_routes;
mod directory_store;
mod file_routes;
mod file_store;
mod matching;
mod merge_routes;
mod merge_store;
mod note_routes;
mod note_store;
mod own_routes;
mod own_store;

pub use change_store::add_emails;
pub use directory_store::{external_ids, searched_addresses};
pub use file_store::{agreements, find};
pub use matching::{Among, CAN_EDIT, parse_filter, status};
pub use merge_store::{Merge, merge};
pub use own_routes::{describe_anew, refuse_answers};

/// The speaker ID `?1`, or what it has been merged into. A request that a merge overtakes must still reach its person.
pub const CURRENT_ID: &str = "(SELECT ifnull(merged_into, speaker_id) FROM participants WHERE speaker_id = ?1)";

/// [`CURRENT_ID`], and every ID that has been merged into that.
pub const ALL_IDS: &str = "(SELECT own.speaker_id FROM participants asked JOIN participants own
    ON own.speaker_id = ifnull(asked.merged_into, asked.speaker_id) OR own.merged_into = ifnull(asked.merged_into, asked.speaker_id)
    WHERE asked.speaker_id = ?1)";

pub fn routes(api: &mut crate::http::Api) {
    own_routes::routes(api);
    directory_routes::routes(api);
    file_routes::routes(api);
    change_routes::routes(api);
    merge_routes::routes(api);
    note_routes::routes(api);
}
