//! Reads a program's three folders, checks them, compiles the catalog and renders the pages.

mod compile;
mod faults;
mod read;
mod render;
mod site;

pub use faults::{Fault, Severity};
pub use read::{CONTENT_FOLDERS, Checked, Program, check, starting_words};
pub use render::Theme;
pub use site::{BuildError, Site};
