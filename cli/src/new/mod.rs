//! `sayso new`: a program's repository, from the files in `cli/template/`.

mod source;

use crate::home;
use anyhow::{Context, Result, bail, ensure};
use sayso_sitegen::CONTENT_FOLDERS;
use serde_json::{Value, json};
use source::Source;
use std::{
    collections::BTreeMap,
    fs::{self, File},
    io::Write,
    path::{self, Path, PathBuf},
};
use walkdir::WalkDir;

const MANIFEST: &str = "package.json";
const IGNORE: &str = ".gitignore";
/// npm or a git host may have made these in an otherwise empty folder.
const MAY_EXIST: [&str; 3] = [MANIFEST, IGNORE, "README.md"];
/// Leaves room for `-staging` within what Cloudflare allows for a Worker or a bucket.
const LONGEST_NAME: usize = 46;

pub fn run(dir: &Path, from: Option<String>) -> Result<()> {
    ensure!(dir.is_dir() || !dir.exists(), "{} is a file, not a folder.", dir.display());
    let source = from.map_or_else(Source::of_this_copy, |spec| Source::given(&spec))?;
    let name = name_for(&dir.canonicalize().or_else(|_| path::absolute(dir))?);
    let mut files = template(&name)?;
    files.insert(MANIFEST.into(), manifest(&name, &source)?);

    let is_there = |path: &Path| dir.join(path).symlink_metadata().is_ok();
    let needed = files.keys().map(PathBuf::as_path).filter(|path| !MAY_EXIST.map(Path::new).contains(path));
    let mut in_the_way = CONTENT_FOLDERS.iter().map(Path::new).chain(needed).filter(|path| is_there(path));
    if let Some(path) = in_the_way.next() {
        bail!("{} exists already, so nothing was written. Choose another folder.", dir.join(path).display());
    }
    for (path, text) in &files {
        let file = dir.join(path);
        let written = match is_there(path) {
            true if path == Path::new(IGNORE) => add_missing_lines(&file, text),
            true => Ok(()),
            false => create(&file, text),
        };
        written.with_context(|| format!("Could not write {}", file.display()))?;
    }
    say_what_is_next(dir, &source);
    Ok(())
}

/// The folder's name, in the letters that npm, Workers, D1 and R2 all accept.
fn name_for(dir: &Path) -> String {
    let folder = dir.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
    let words: Vec<_> = folder.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty()).collect();
    let name: String = words.join("-").chars().take(LONGEST_NAME).collect();
    // npm refuses a package that depends on one of its own name.
    if name.len() < 3 || name == "sayso" { "speech-study" } else { name.trim_end_matches('-') }.to_owned()
}

fn template(name: &str) -> Result<BTreeMap<PathBuf, String>> {
    let root = home::folder()?.join("cli/template");
    let mut files = BTreeMap::new();
    for entry in WalkDir::new(&root) {
        let entry = entry?;
        if entry.file_type().is_file() {
            // npm packs no file that is called .gitignore.
            let path =
                if entry.file_name() == "gitignore" { Path::new(IGNORE) } else { entry.path().strip_prefix(&root)? };
            files.insert(path.to_owned(), fs::read_to_string(entry.path())?.replace("{{name}}", name));
        }
    }
    Ok(files)
}

fn manifest(name: &str, source: &Source) -> Result<String> {
    let own = source::read_json(&home::folder()?.join(MANIFEST)).context("Sayso's own package.json is damaged")?;
    let mut manifest = json!({
        "name": name,
        "private": true,
        "scripts": { "start": "sayso dev", "test": "sayso check" },
        "dependencies": { "sayso": source.spec },
        "allowScripts": own["allowScripts"],
    });
    // npm only links to a folder, and installs nothing for it, so `npx wrangler` would fetch some other version.
    if source.path().is_some_and(Path::is_dir) {
        for tool in ["node", "wrangler"] {
            manifest["dependencies"][tool] = own["dependencies"][tool].clone();
        }
    }
    Ok(serde_json::to_string_pretty(&manifest)? + "\n")
}

fn create(file: &Path, text: &str) -> std::io::Result<()> {
    file.parent().map_or(Ok(()), fs::create_dir_all)?;
    File::create_new(file)?.write_all(text.as_bytes())
}

/// Those lines keep secrets and recordings out of git.
fn add_missing_lines(file: &Path, text: &str) -> std::io::Result<()> {
    let present = fs::read_to_string(file)?;
    let missing: Vec<_> = text.lines().filter(|line| !present.lines().any(|other| other == *line)).collect();
    if missing.is_empty() {
        return Ok(());
    }
    writeln!(File::options().append(true).open(file)?, "\n{}", missing.join("\n"))
}

fn say_what_is_next(dir: &Path, source: &Source) {
    let manifest = source::read_json(&dir.join(MANIFEST)).unwrap_or(Value::Null);
    println!("Wrote the program. To try it:\n");
    if dir != Path::new(".") {
        println!("  cd {}", quoted(&dir.to_string_lossy()));
    }
    // The workflows run on `main`, which is not every git's default.
    if !dir.canonicalize().is_ok_and(|dir| dir.ancestors().any(|folder| folder.join(".git").exists())) {
        println!("  git init -b main");
    }
    if source::dependency(&manifest).is_none() {
        println!("  npm install {}", quoted(&format!("sayso@{}", source.spec)));
    } else if !dir.join("node_modules/sayso").exists() {
        println!("  npm install");
    }
    println!("  npx sayso dev");
    let is_inside = source.path().zip(dir.canonicalize().ok()).is_some_and(|(path, dir)| path.starts_with(dir));
    if source.spec.contains("file:") && !is_inside {
        println!("\nSayso comes from {}, which only this machine has.", source.spec);
        println!(
            "Before colleagues or GitHub use the program, install Sayso from an address, or from a tarball in it."
        );
    }
}

fn quoted(word: &str) -> String {
    let is_plain = word.chars().all(|c| c.is_alphanumeric() || "/._-@:+".contains(c));
    if is_plain { word.to_owned() } else { format!("'{}'", word.replace('\'', r"'\''")) }
}
