//! The record of which files in a folder Sayso wrote. A line is added before its file appears, so a crash loses none.

use anyhow::{Context, Result, anyhow, bail, ensure};
use sayso_domain::ids::{Checksum, RecordingId};
use serde::{Deserialize, Serialize};
use std::{
    collections::BTreeMap,
    fs::{self, File, TryLockError},
    io::{self, BufRead, BufReader, BufWriter, Write},
    path::{Component, Path, PathBuf},
};

const VERSION: u32 = 1;

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Kind {
    /// `source` stands for the original's checksum and how it was converted.
    Audio {
        id: RecordingId,
        source: u32,
    },
    Sidecar,
    /// A list of many recordings.
    Shared,
    Removals,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Written {
    pub kind: Kind,
    pub sha256: Checksum,
    pub bytes: u64,
    /// In microseconds since 1970.
    pub modified: i64,
    /// By this run.
    #[serde(skip)]
    pub is_wanted: bool,
}

#[derive(Serialize, Deserialize)]
struct Heading {
    version: u32,
    program: Checksum,
}

pub struct Journal {
    pub files: BTreeMap<String, Written>,
    /// It also holds files that are not yet whole.
    pub folder: PathBuf,
    heading: Heading,
    lines: File,
    _lock: File,
}

impl Journal {
    pub fn open(out: &Path, program: &Checksum) -> Result<Self> {
        let folder = out.join(".sayso-export");
        let lock = fs::create_dir_all(&folder).and_then(|()| File::create(folder.join("lock")));
        let lock = lock.with_context(|| format!("Could not write to {}", out.display()))?;
        // Some network disks have no locks.
        if let Err(TryLockError::WouldBlock) = lock.try_lock() {
            bail!("Another export is writing to {}.", out.display());
        }
        for entry in fs::read_dir(&folder)? {
            let path = entry?.path();
            if path.extension().is_some_and(|ending| ending == "part") {
                fs::remove_file(path)?;
            }
        }
        let heading = Heading { version: VERSION, program: program.clone() };
        let files = match File::open(folder.join("journal")) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => BTreeMap::new(),
            file => {
                read(BufReader::new(file?), program).with_context(|| format!("Cannot go on with {}", out.display()))?
            }
        };
        let lines = rewrite(&folder, &heading, &files)?;
        Ok(Self { files, folder, heading, lines, _lock: lock })
    }

    /// `None` for a file that is no longer Sayso's.
    pub fn note(&mut self, path: &str, written: Option<Written>) -> io::Result<()> {
        self.lines.write_all(format!("{}\n", serde_json::to_string(&(path, &written))?).as_bytes())?;
        match written {
            Some(written) => self.files.insert(path.to_owned(), written),
            None => self.files.remove(path),
        };
        Ok(())
    }

    /// Drops the lines that later ones have replaced.
    pub fn shorten(&mut self) -> Result<()> {
        self.lines = rewrite(&self.folder, &self.heading, &self.files)?;
        Ok(())
    }
}

impl Drop for Journal {
    /// An export that was refused leaves nothing behind.
    fn drop(&mut self) {
        if self.files.is_empty() {
            let _ = fs::remove_dir_all(&self.folder);
        }
    }
}

fn read(mut reader: impl BufRead, program: &Checksum) -> Result<BTreeMap<String, Written>> {
    let damaged = || anyhow!("its .sayso-export/journal is damaged. Export into a new folder, and delete this one.");
    let mut line = Vec::new();
    reader.read_until(b'\n', &mut line)?;
    let heading: Heading = serde_json::from_slice(&line).map_err(|_| damaged())?;
    ensure!(heading.version <= VERSION, "a newer Sayso wrote it.");
    let mut files = BTreeMap::new();
    loop {
        line.clear();
        reader.read_until(b'\n', &mut line)?;
        // A crash can cut the last line short. Its file had not appeared yet.
        if !line.ends_with(b"\n") {
            break;
        }
        let (path, written): (String, Option<Written>) = serde_json::from_slice(&line).map_err(|_| damaged())?;
        ensure!(Path::new(&path).components().all(|part| matches!(part, Component::Normal(_))), damaged());
        match written {
            Some(written) => files.insert(path, written),
            None => files.remove(&path),
        };
    }
    ensure!(
        files.is_empty() || &heading.program == program,
        "it holds an export of another program or study, which this would remove. Check SAYSO_URL and --study, or choose another folder."
    );
    Ok(files)
}

fn rewrite(folder: &Path, heading: &Heading, files: &BTreeMap<String, Written>) -> Result<File> {
    let part = folder.join("journal.part");
    let mut lines = BufWriter::new(File::create(&part)?);
    writeln!(lines, "{}", serde_json::to_string(heading)?)?;
    for entry in files {
        writeln!(lines, "{}", serde_json::to_string(&entry)?)?;
    }
    let file = lines.into_inner()?;
    file.sync_all()?;
    fs::rename(part, folder.join("journal"))?;
    Ok(file)
}
