//! The router. A route's caller, input and output are types, from which its checks and its OpenAPI entry come.

mod call;
mod error;
mod input;
pub mod openapi;
mod output;
mod router;

pub use call::Call;
pub use error::{Error, Result};
pub use input::{Body, Input, Params, Path, page_of, parse_cursor, read_details, read_json};
pub use output::{File, Json, Output, Stored};
pub use router::{Access, Anyone, Api, Caller, PREFIX};
