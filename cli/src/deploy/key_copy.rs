//! The file that holds a copy of the identity key, as a deploy wrote it or as a person put it back.

use crate::{client::setting, cloudflare::IDENTITY_KEY};
use anyhow::{Context, Result};
use std::{
    env,
    fs::{self, DirBuilder},
    io::Write,
    os::unix::fs::DirBuilderExt,
    path::{Path, PathBuf},
};
use tempfile::NamedTempFile;

const SHORTEST: usize = 32;
/// Some editors curl them.
const QUOTES: [char; 7] = ['"', '\'', '`', '“', '”', '‘', '’'];

/// Outside the repository, where neither `git add` nor `git clean` reaches. The key belongs with the database.
pub fn path(database_id: &str) -> Result<PathBuf> {
    let settings = setting("XDG_CONFIG_HOME").map(PathBuf::from).or_else(|| Some(env::home_dir()?.join(".config")));
    let settings = settings.context("Set HOME, so that there is somewhere to keep a copy of the key.")?;
    Ok(settings.join(format!("sayso/keys/{database_id}.env")))
}

pub fn find(database_id: &str) -> Option<PathBuf> {
    path(database_id).ok().filter(|copy| copy.is_file())
}

/// A temporary file is readable by its owner alone, and stays so.
pub fn save(copy: &Path, key: &str) -> Result<()> {
    let folder = copy.parent().unwrap_or(copy);
    DirBuilder::new().recursive(true).mode(0o700).create(folder)?;
    let mut part = NamedTempFile::new_in(folder)?;
    writeln!(part, "{IDENTITY_KEY}={key}")?;
    part.as_file().sync_all()?;
    Ok(part.persist_noclobber(copy).map(drop)?)
}

pub fn read(copy: &Path) -> Result<String> {
    let text = fs::read_to_string(copy).with_context(|| format!("Could not read {}", copy.display()))?;
    let form = || format!("{} must have one line {IDENTITY_KEY}=KEY, with the whole key.", copy.display());
    Ok(key_in(&text).with_context(form)?.to_owned())
}

fn key_in(text: &str) -> Option<&str> {
    let mut values = text.trim_start_matches('\u{feff}').lines().filter_map(|line| {
        let (name, value) = line.split_once('=')?;
        matches!(name.split_whitespace().collect::<Vec<_>>()[..], [IDENTITY_KEY] | ["export", IDENTITY_KEY])
            .then(|| unquoted(value.trim()))
    });
    let key = values.next()??;
    (key.len() >= SHORTEST && values.all(|other| other == Some(key))).then_some(key)
}

fn unquoted(value: &str) -> Option<&str> {
    let (key, rest) = match value.strip_prefix(QUOTES) {
        Some(inside) => inside.split_once(QUOTES)?,
        None => value.split_at(value.find(|c: char| c.is_whitespace() || QUOTES.contains(&c)).unwrap_or(value.len())),
    };
    rest.trim().chars().next().is_none_or(|next| next == '#').then(|| key.trim())
}

#[cfg(test)]
mod tests {
    use super::*;

    const KEY: &str = "0123456789abcdef0123456789abcde=";

    #[test]
    fn a_copy_is_read_as_people_save_it() {
        for form in [
            "IDENTITY_KEY=@",
            "IDENTITY_KEY=\"@\"\n",
            "IDENTITY_KEY=“@”\n",
            "  export  IDENTITY_KEY = '@' # Ours\n",
            "\u{feff}IDENTITY_KEY=@ \r\n",
            "# IDENTITY_KEY=old\r\nIDENTITY_KEY_2=other\r\nIDENTITY_KEY=@\t# Ours\r\n",
        ] {
            assert_eq!(key_in(&form.replace('@', KEY)), Some(KEY), "{form}");
        }
    }

    #[test]
    fn a_damaged_or_doubtful_copy_gives_no_key() {
        for form in [
            "",
            "IDENTITY_KEY=short",
            "IDENTITY_KEY=\"@",
            "IDENTITY_KEY=@\"",
            "IDENTITY_KEY=@ @",
            "IDENTITY_KEY=@\nIDENTITY_KEY=@2",
        ] {
            assert_eq!(key_in(&form.replace('@', KEY)), None, "{form}");
        }
    }
}
