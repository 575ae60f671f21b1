//! Reads a program's three folders, checks them, compiles the catalog and renders the pages. It also writes changes
//! to those folders, and says what a change does.
//!
//! Without the feature `site` it leaves out the pages, which is how the console runs it in a browser.

pub mod change;
#[cfg(feature = "site")]
mod compile;
mod faults;
mod read;
#[cfg(feature = "site")]
mod render;
pub mod review;
#[cfg(feature = "site")]
mod site;
mod tree;

pub use faults::{Fault, Severity};
pub use read::{Checked, Program, check_content, external_ids, participants, table::named as tables};
pub use tree::{CONTENT_FOLDERS, Entry, MAX_FILE_BYTES, Tree};
#[cfg(feature = "site")]
pub use {
    read::interface::{check, starting_words},
    render::Theme,
    site::{BuildError, Site},
};
