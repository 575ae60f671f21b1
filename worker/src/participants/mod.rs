//! Enrolling, and participants as they and the staff see them.

mod directory_routes;
mod directory_store;
mod own_routes;
mod own_store;

pub use own_routes::describe;

pub fn routes(api: &mut crate::http::Api) {
    own_routes::routes(api);
    directory_routes::routes(api);
}
