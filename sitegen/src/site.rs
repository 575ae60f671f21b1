//! Everything that a deploy carries beside the Worker.

use crate::{Program, Theme, compile, render};
use sayso_domain::catalog::CATALOG_PATH;
use std::{
    collections::BTreeMap,
    fs, io,
    path::{Path, PathBuf},
};

/// Cloudflare's limit on the static assets of a Worker on the free plan.
const MAX_FILES: usize = 20_000;

#[derive(Debug, thiserror::Error)]
pub enum BuildError {
    #[error("{0}: {1}")]
    File(PathBuf, io::Error),
    #[error("{0} holds files that Sayso did not write. Move them away, or remove the folder.")]
    NotOurs(PathBuf),
    #[error("{0}")]
    Template(#[from] tera::Error),
    #[error("{0}")]
    Json(#[from] serde_json::Error),
    #[error("{0}: {1}")]
    Locale(PathBuf, Box<toml::de::Error>),
}

pub(crate) fn at(path: &Path) -> impl Fn(io::Error) -> BuildError {
    move |error| BuildError::File(path.to_owned(), error)
}

/// Files by their path below the site's root.
#[derive(Debug, PartialEq, Eq)]
pub struct Site(BTreeMap<String, Vec<u8>>);

impl Site {
    pub fn build(program: &Program, theme: &Theme) -> Result<Self, BuildError> {
        let mut files: BTreeMap<_, _> =
            compile::files(program)?.into_iter().chain(render::files(program, theme)?).collect();
        // Only the console's proposals need these, so they give way before a deploy would fail.
        let room = MAX_FILES.saturating_sub(files.len());
        files.extend(compile::sources(program)?.into_iter().take(room));
        Ok(Self(files))
    }

    /// Replaces an earlier build, so that nothing removed from git stays public.
    pub fn write(&self, folder: &Path) -> Result<(), BuildError> {
        if fs::read_dir(folder).is_ok_and(|mut entries| entries.next().is_some()) {
            if !folder.join(CATALOG_PATH).parent().is_some_and(Path::exists) {
                return Err(BuildError::NotOurs(folder.to_owned()));
            }
            fs::remove_dir_all(folder).map_err(at(folder))?;
        }
        // The catalog goes first, since it marks even a half-written folder as a build.
        let (catalog, rest): (Vec<_>, Vec<_>) = self.0.iter().partition(|(path, _)| *path == CATALOG_PATH);
        for (path, bytes) in catalog.into_iter().chain(rest) {
            let file = folder.join(path);
            fs::create_dir_all(file.parent().unwrap_or(folder))
                .and_then(|()| fs::write(&file, bytes))
                .map_err(at(&file))?;
        }
        Ok(())
    }
}
