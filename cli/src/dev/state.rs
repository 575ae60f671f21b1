//! `DIR/.sayso/`: the local database and files, the keys that go with them, and the site being served.

use anyhow::{Context, Result, bail};
use rand::rngs::OsRng;
use sayso_domain::ids::random_hex;
use sayso_sitegen::Site;
use serde::{Deserialize, Serialize};
use std::{
    collections::BTreeMap,
    fs::{self, DirBuilder, File, TryLockError},
    io::{self, ErrorKind},
    os::unix::fs::DirBuilderExt,
    path::{Path, PathBuf},
};

pub const FOLDER: &str = ".sayso";
const ADDRESS: &str = "dev.json";
const KEYS: &str = "keys.json";
/// The same for every local program, so that a backup of one can be restored into another.
const IDENTITY_KEY: &str = "not-a-secret-and-only-for-sayso-dev";

/// What `dev.json` holds while the server is ready.
#[derive(Serialize, Deserialize)]
pub struct Address {
    pub url: String,
    pub owner_token: String,
}

impl Address {
    pub fn read(dir: &Path) -> Option<Self> {
        serde_json::from_slice(&fs::read(dir.join(FOLDER).join(ADDRESS)).ok()?).ok()
    }
}

pub fn new_secret() -> String {
    random_hex::<32>(&mut OsRng)
}

pub struct State {
    pub folder: PathBuf,
    staged: usize,
    _lock: File,
}

impl State {
    pub fn open(dir: &Path, reset: bool) -> Result<Self> {
        let folder = dir.join(FOLDER);
        // It holds keys and people's voices.
        let lock = DirBuilder::new()
            .recursive(true)
            .mode(0o700)
            .create(&folder)
            .and_then(|()| File::create(folder.join("lock")));
        let lock = lock.with_context(|| format!("Could not write to {}", folder.display()))?;
        if let Err(TryLockError::WouldBlock) = lock.try_lock() {
            bail!("`sayso dev` is already running in {}. Stop it first.", dir.display());
        }
        fs::write(folder.join(".gitignore"), "*\n")?;
        unless_missing(fs::remove_file(folder.join(ADDRESS)))?;
        if reset {
            unless_missing(fs::remove_dir_all(folder.join("data")))?;
            unless_missing(fs::remove_dir_all(folder.join("inbox")))?;
            unless_missing(fs::remove_file(folder.join(KEYS)))?;
        }
        Ok(Self { folder, staged: 0, _lock: lock })
    }

    /// Kept across restarts, since accounts and cookies depend on them.
    pub fn keys(&self) -> Result<BTreeMap<String, String>> {
        let path = self.folder.join(KEYS);
        if !path.exists() {
            self.write(KEYS, &BTreeMap::from([("COOKIE_KEY", new_secret().as_str()), ("IDENTITY_KEY", IDENTITY_KEY)]))?;
        }
        serde_json::from_slice(&fs::read(&path)?)
            .with_context(|| format!("{} is damaged; --reset starts again", path.display()))
    }

    /// Writes the site beside the one being served, which stays whole until the switch.
    pub fn stage(&mut self, site: &Site) -> Result<PathBuf> {
        self.staged += 1;
        let folder = self.folder.join(format!("site-{}", self.staged % 2));
        unless_missing(fs::remove_dir_all(&folder))?;
        site.write(&folder)?;
        Ok(folder)
    }

    pub fn publish(&self, address: &Address) -> Result<()> {
        self.write(ADDRESS, address)
    }

    /// By renaming, so that a reader never finds half a file.
    fn write(&self, name: &str, value: &impl Serialize) -> Result<()> {
        let part = self.folder.join(format!("{name}.part"));
        fs::write(&part, serde_json::to_vec_pretty(value)?)?;
        Ok(fs::rename(part, self.folder.join(name))?)
    }
}

fn unless_missing(removal: io::Result<()>) -> io::Result<()> {
    removal.or_else(|error| if error.kind() == ErrorKind::NotFound { Ok(()) } else { Err(error) })
}
