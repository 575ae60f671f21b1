//! A backup's folder. Files appear whole or not at all, and only the manifest says which of them are the backup.

use super::manifest::{Contents, Listed, Manifest, Page};
use crate::stored::Fault;
use anyhow::{Context, Result, bail, ensure};
use sayso_domain::{
    api::backup::{BackupOrigin, RestoredRows, TableRows},
    ids::Checksum,
};
use std::{
    fs::{self, DirBuilder, File, OpenOptions, TryLockError},
    io::{self, ErrorKind, Write},
    os::unix::fs::{DirBuilderExt, OpenOptionsExt, PermissionsExt},
    path::{Path, PathBuf},
};
use tempfile::NamedTempFile;

const MANIFEST: &str = "manifest.json";
const NEXT_MANIFEST: &str = "manifest.json.part";
pub const FILES: &str = "files";
pub const ROWS: &str = "rows";
const UNFINISHED: &str = "unfinished";
/// A folder that has only these counts as empty.
const HARMLESS: [&str; 3] = [NEXT_MANIFEST, "lost+found", ".DS_Store"];

pub struct Folder {
    pub root: PathBuf,
    /// The folder itself, so that one on a read-only disk can be locked too.
    lock: File,
}

impl Folder {
    /// Also gives the backup that is there, if a run has finished.
    pub fn to_write(root: &Path, origin: &BackupOrigin) -> Result<(Self, Option<Contents>)> {
        let shown = root.display();
        make_private(root).with_context(|| format!("Could not write to {shown}"))?;
        let folder = Self::locked(root, File::try_lock)?;
        let previous = match folder.manifest()? {
            Some((manifest, _)) => {
                ensure!(
                    manifest.origin.program_id == origin.program_id,
                    "{shown} holds a backup of another program, which this would replace. Check SAYSO_URL, or choose another folder."
                );
                manifest.contents
            }
            None => folder.claim(origin).map(|()| None)?,
        };
        folder.drop_unfinished()?;
        make_private(&root.join(UNFINISHED))?;
        Ok((folder, previous))
    }

    pub fn to_read(root: &Path) -> Result<Self> {
        Self::locked(root, File::try_lock_shared)
    }

    fn locked(root: &Path, take: fn(&File) -> Result<(), TryLockError>) -> Result<Self> {
        let lock = File::open(root).with_context(|| format!("Could not open {}", root.display()))?;
        // Some network disks have no locks.
        if let Err(TryLockError::WouldBlock) = take(&lock) {
            bail!("Another backup or restore is using {}.", root.display());
        }
        Ok(Self { root: root.to_owned(), lock })
    }

    fn claim(&self, origin: &BackupOrigin) -> Result<()> {
        for entry in fs::read_dir(&self.root)? {
            let name = entry?.file_name();
            ensure!(
                HARMLESS.iter().any(|harmless| name == *harmless),
                "{} is neither empty nor a backup: it has {}. Choose another folder.",
                self.root.display(),
                name.display()
            );
        }
        // It may be a mount that someone else owns. All that goes into it is private either way.
        let _ = fs::set_permissions(&self.root, PermissionsExt::from_mode(0o700));
        self.commit(&Manifest::new(origin.clone(), None))
    }

    /// With its checksum, which names this backup.
    pub fn manifest(&self) -> Result<Option<(Manifest, Checksum)>> {
        let path = self.root.join(MANIFEST);
        let manifest = match fs::read(&path) {
            Err(error) if error.kind() == ErrorKind::NotFound => return Ok(None),
            Err(error) => Err(error.into()),
            Ok(json) => Manifest::parse(&json).map(|manifest| Some((manifest, Checksum::of(json)))),
        };
        manifest.with_context(|| format!("Cannot use {}", path.display()))
    }

    /// The one step at which the previous backup gives way to the next.
    pub fn commit(&self, manifest: &Manifest) -> Result<()> {
        let next = self.root.join(NEXT_MANIFEST);
        let write = || {
            let mut file = OpenOptions::new().write(true).create(true).truncate(true).mode(0o600).open(&next)?;
            file.write_all(&serde_json::to_vec_pretty(manifest)?)?;
            file.sync_all()?;
            fs::rename(&next, self.root.join(MANIFEST))
        };
        write().with_context(|| format!("Could not write {}", next.display()))?;
        // Not every disk can sync a folder.
        let _ = self.lock.sync_all();
        Ok(())
    }

    pub fn file(&self, key: &str) -> Result<PathBuf> {
        Ok(self.root.join(FILES).join(plain(key)?))
    }

    pub fn json(&self, part: &str, checksum: &Checksum) -> Result<PathBuf> {
        Ok(self.root.join(ROWS).join(plain(part)?).join(format!("{checksum}.json")))
    }

    /// Only its owner can read it.
    pub fn draft(&self) -> io::Result<NamedTempFile> {
        NamedTempFile::new_in(self.root.join(UNFINISHED))
    }

    pub fn install(&self, draft: NamedTempFile, path: &Path) -> Result<()> {
        let install = || {
            draft.as_file().sync_all()?;
            make_private(path.parent().unwrap_or(&self.root))?;
            io::Result::Ok(draft.persist(path).map(drop)?)
        };
        install().with_context(|| format!("Could not write {}", path.display()))
    }

    pub fn save_page(&self, part: &str, tables: Vec<TableRows>, listed: &[Listed]) -> Result<Page> {
        let rows = self.save(part, &serde_json::to_vec(&RestoredRows { tables })?)?;
        let files = (!listed.is_empty()).then(|| self.save(part, &serde_json::to_vec(listed)?)).transpose()?;
        Ok(Page { rows, files, file_count: listed.len() as u64 })
    }

    /// Named by its checksum, so it never takes the place of one that the previous backup needs.
    fn save(&self, part: &str, json: &[u8]) -> Result<Checksum> {
        let checksum = Checksum::of(json);
        let path = self.json(part, &checksum)?;
        if !fs::read(&path).is_ok_and(|there| there == json) {
            let draft = self.draft().and_then(|mut draft| draft.write_all(json).map(|()| draft));
            self.install(draft.with_context(|| format!("Could not write to {}", self.root.display()))?, &path)?;
        }
        Ok(checksum)
    }

    pub fn load(&self, part: &str, checksum: &Checksum) -> Result<Vec<u8>> {
        let path = self.json(part, checksum)?;
        let json = fs::read(&path).map_err(|error| unreadable(&path, &error))?;
        ensure!(Checksum::of(&json) == *checksum, "{} {}", path.display(), Fault::Checksum);
        Ok(json)
    }

    pub fn listed(&self, part: &str, page: &Page) -> Result<Vec<Listed>> {
        page.files.as_ref().map_or(Ok(Vec::new()), |list| Ok(serde_json::from_slice(&self.load(part, list)?)?))
    }

    /// Passes over a list that is damaged.
    pub fn files_of(&self, contents: &Contents) -> impl Iterator<Item = Listed> {
        contents.pages().flat_map(|(part, page)| self.listed(part, page).unwrap_or_default())
    }

    pub fn drop_unfinished(&self) -> io::Result<()> {
        match fs::remove_dir_all(self.root.join(UNFINISHED)) {
            Err(error) if error.kind() == ErrorKind::NotFound => Ok(()),
            outcome => outcome,
        }
    }
}

pub fn unreadable(path: &Path, error: &io::Error) -> anyhow::Error {
    match error.kind() {
        ErrorKind::NotFound => anyhow::anyhow!("{} {}", path.display(), Fault::Missing),
        _ => anyhow::anyhow!("{} cannot be read: {error}", path.display()),
    }
}

fn make_private(folder: &Path) -> io::Result<()> {
    DirBuilder::new().recursive(true).mode(0o700).create(folder)
}

/// Keys and the names of parts become paths, and come from a server or a manifest.
fn plain(name: &str) -> Result<&str> {
    let is_plain = |segment: &str| {
        segment.starts_with(|first: char| first.is_ascii_alphanumeric())
            && segment.chars().all(|sign| sign.is_ascii_alphanumeric() || "._-".contains(sign))
    };
    ensure!(name.split('/').all(is_plain), "{name:?} is not a name that a backup can hold.");
    Ok(name)
}

#[cfg(test)]
mod tests {
    use super::plain;

    #[test]
    fn only_names_that_stay_in_the_folder_become_paths() {
        assert!(plain("audio/AB12/AB12-00ff-11.wav").is_ok());
        for name in ["", "/etc/x", "..", "../x", "a/../../x", "a/./b", "a//b", "a/", "a\\..\\b", "C:/x", "a\0", "é"] {
            assert!(plain(name).is_err(), "{name}");
        }
    }
}
