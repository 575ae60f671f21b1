//! Reads a program's files as a commit has them, without touching the checkout.

use anyhow::{Context, Result, bail, ensure};
use sayso_sitegen::{CONTENT_FOLDERS, Entry, MAX_FILE_BYTES, Tree};
use std::{
    io::{ErrorKind, Write},
    path::Path,
    process::{Command, Stdio},
    thread,
};

const LINK: &str = "120000";
const SUBMODULE: &str = "160000";

/// One line of `git ls-tree`.
struct Listed {
    mode: String,
    object: String,
    size: u64,
    path: String,
}

pub fn tree_at(dir: &Path, reference: &str) -> Result<Tree> {
    let git = Git(dir);
    let prefix = git.text(&["rev-parse", "--show-prefix"]).context("--against needs a git repository")?;
    let commit = git.commit(reference)?;
    let mut files = Vec::new();
    for listed in git.list(&[&[commit.as_str(), "--"][..], &CONTENT_FOLDERS].concat())? {
        ensure!(listed.mode != SUBMODULE, "{} is a submodule, which --against cannot look into.", listed.path);
        if listed.mode == LINK {
            files.extend(git.follow(&format!("{commit}:{prefix}{}", listed.path), &listed.path)?);
        } else {
            files.push(listed);
        }
    }
    let (files, too_large): (Vec<_>, Vec<_>) = files.into_iter().partition(|file| file.size <= MAX_FILE_BYTES);
    let mut tree = Tree::default();
    too_large.into_iter().for_each(|file| tree.insert(file.path, Entry::Unreadable("it is too large".to_owned())));
    let objects: String = files.iter().map(|file| format!("{}\n", file.object)).collect();
    let contents = git.run(&["cat-file", "--batch=%(objectsize)"], &objects)?;
    let mut rest = contents.as_slice();
    for file in files {
        let cut = rest.strip_prefix(format!("{}\n", file.size).as_bytes());
        let cut = cut.and_then(|body| body.split_at_checked(file.size as usize));
        let (bytes, after) = cut.with_context(|| format!("git could not give {} of {reference}.", file.path))?;
        tree.insert(file.path, Entry::Bytes(bytes.into()));
        rest = after.strip_prefix(b"\n").unwrap_or(after);
    }
    Ok(tree)
}

struct Git<'a>(&'a Path);

impl Git<'_> {
    fn commit(&self, reference: &str) -> Result<String> {
        ensure!(!reference.is_empty() && !reference.starts_with('-'), "\"{reference}\" cannot name a commit.");
        let resolve = |name: &str| self.text(&["rev-parse", "--verify", "--quiet", name]);
        let Ok(commit) = resolve(reference).and_then(|object| resolve(&format!("{object}^{{commit}}"))) else {
            let remedy = if self.text(&["rev-parse", "--is-shallow-repository"])? == "true" {
                "This clone is shallow: run `git fetch --unshallow`, or in GitHub Actions raise `fetch-depth`."
            } else {
                "Check the name, or run `git fetch`. A branch that is only on the host is named like origin/main."
            };
            bail!("git knows no commit \"{reference}\". {remedy}");
        };
        ensure!(!commit.starts_with('^'), "\"{reference}\" cannot name a commit.");
        Ok(commit)
    }

    fn list(&self, arguments: &[&str]) -> Result<Vec<Listed>> {
        let listing = self.text(&[&["ls-tree", "-r", "-z", "--long"], arguments].concat())?;
        let parse = |line: &str| {
            let (facts, path) = line.split_once('\t')?;
            let [mode, _, object, size] = facts.split_whitespace().collect::<Vec<_>>()[..] else { return None };
            Some(Listed {
                mode: mode.into(),
                object: object.into(),
                size: size.parse().unwrap_or(0),
                path: path.into(),
            })
        };
        Ok(listing.split('\0').filter_map(parse).collect())
    }

    /// The files that a symbolic link stands for. There are none if it leads out of the repository.
    fn follow(&self, link: &str, path: &str) -> Result<Vec<Listed>> {
        let found = self.run(&["cat-file", "--batch-check", "--follow-symlinks"], &format!("{link}\n"))?;
        Ok(match String::from_utf8_lossy(&found).split_whitespace().collect::<Vec<_>>()[..] {
            [object, "blob", size] => {
                vec![Listed { mode: String::new(), object: object.into(), size: size.parse()?, path: path.into() }]
            }
            [object, "tree", _] => {
                let inside = self.list(&["--full-tree", object])?.into_iter();
                let files = inside.filter(|file| ![LINK, SUBMODULE].contains(&file.mode.as_str()));
                files.map(|file| Listed { path: format!("{path}/{}", file.path), ..file }).collect()
            }
            _ => Vec::new(),
        })
    }

    fn text(&self, arguments: &[&str]) -> Result<String> {
        Ok(String::from_utf8_lossy(&self.run(arguments, "")?).trim_end_matches(['\r', '\n']).to_owned())
    }

    fn run(&self, arguments: &[&str], input: &str) -> Result<Vec<u8>> {
        let mut command = Command::new("git");
        command.args(arguments).current_dir(self.0).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut child = match command.spawn() {
            Err(error) if error.kind() == ErrorKind::NotFound => bail!("git is not installed, or not on the PATH."),
            spawned => spawned.context("git could not be started")?,
        };
        let stdin = child.stdin.take();
        // Git answers as it reads, so both pipes must keep moving.
        let output = thread::scope(|scope| {
            scope.spawn(|| stdin.map(|mut stdin| stdin.write_all(input.as_bytes())));
            child.wait_with_output()
        })?;
        ensure!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr).trim());
        Ok(output.stdout)
    }
}
