//! Sittings, the upload of takes, and recordings as staff and their speakers see them.

mod admission;
mod audio;
mod listing_routes;
mod listing_store;
mod upload;
mod upload_routes;
mod upload_store;

pub fn routes(api: &mut crate::http::Api) {
    upload_routes::routes(api);
    listing_routes::routes(api);
}
