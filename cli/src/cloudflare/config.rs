//! wrangler.toml, as one environment sees it.

use super::Target;
use anyhow::{Context, Result, ensure};
use serde::{Deserialize, Deserializer};
use std::{fs, io::Write, path::PathBuf};
use tempfile::NamedTempFile;
use toml::{Table, Value};
use toml_edit::{DocumentMut, Item, table, value};

pub const FILE: &str = "wrangler.toml";
pub const DATABASE: &str = "DB";
pub const BUCKET: &str = "FILES";
/// In `[vars]`. Only the `sayso` command reads it.
const ADDRESS: &str = "SAYSO_URL";
/// An environment takes every other key that matters here from the top level, unless it has its own.
const NOT_INHERITED: [&str; 5] = ["d1_databases", "r2_buckets", "durable_objects", "send_email", "vars"];

pub struct Config {
    pub dir: PathBuf,
    /// None for the top level.
    pub env: Option<String>,
    pub environments: Vec<String>,
    pub settings: Settings,
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub struct Settings {
    pub name: String,
    pub main: String,
    pub compatibility_date: String,
    pub build: Table,
    pub assets: Table,
    pub observability: Table,
    pub triggers: Table,
    pub durable_objects: Table,
    pub migrations: Vec<Value>,
    pub d1_databases: Vec<Database>,
    pub r2_buckets: Vec<Bucket>,
    pub send_email: Vec<Table>,
    pub routes: Vec<Value>,
    pub route: Option<Value>,
    pub vars: Table,
}

#[derive(Clone, Deserialize)]
pub struct Database {
    binding: String,
    #[serde(rename = "database_name")]
    pub name: String,
    #[serde(rename = "database_id", default, deserialize_with = "unless_blank")]
    pub id: Option<String>,
    pub migrations_dir: Option<String>,
}

#[derive(Clone, Deserialize)]
pub struct Bucket {
    binding: String,
    #[serde(rename = "bucket_name")]
    pub name: String,
    #[serde(default, deserialize_with = "unless_blank")]
    pub jurisdiction: Option<String>,
}

pub fn unless_blank<'de, D: Deserializer<'de>>(field: D) -> Result<Option<String>, D::Error> {
    Ok(Option::<String>::deserialize(field)?.filter(|text| !text.trim().is_empty()))
}

impl Config {
    pub fn read(Target { dir, env }: &Target) -> Result<Self> {
        let file = dir.join(FILE);
        ensure!(file.is_file(), "There is no {}. `sayso new` writes a program that has one.", file.display());
        let faulty = || format!("{} has a fault", file.display());
        let mut top: Table = fs::read_to_string(&file)?.parse().with_context(faulty)?;
        let mut environments: Table =
            top.remove("env").map(Value::try_into).transpose().with_context(faulty)?.unwrap_or_default();
        let names: Vec<String> = environments.keys().cloned().collect();
        let env = env.clone().filter(|env| env != "production" || names.contains(env));
        if let Some(env) = &env {
            let own = environments.remove(env).with_context(|| format!("{} has no [env.{env}].", file.display()))?;
            top.retain(|key, _| !NOT_INHERITED.contains(&key));
            if let Some(Value::String(name)) = top.get_mut("name") {
                *name = format!("{name}-{env}");
            }
            top.extend(own.try_into::<Table>().with_context(faulty)?);
        }
        Ok(Self { dir: dir.clone(), env, environments: names, settings: top.try_into().with_context(faulty)? })
    }

    pub fn database(&self) -> Result<Database> {
        let found = self.settings.d1_databases.iter().find(|database| database.binding == DATABASE);
        found.cloned().with_context(|| format!("{FILE} has no [[{}]] bound as {DATABASE}.", self.key("d1_databases")))
    }

    pub fn bucket(&self) -> Result<Bucket> {
        let found = self.settings.r2_buckets.iter().find(|bucket| bucket.binding == BUCKET);
        found.cloned().with_context(|| format!("{FILE} has no [[{}]] bound as {BUCKET}.", self.key("r2_buckets")))
    }

    pub fn address(&self) -> Option<&str> {
        self.settings.vars.get(ADDRESS)?.as_str().filter(|url| !url.trim().is_empty())
    }

    /// A table's name as this environment spells it.
    pub fn key(&self, name: &str) -> String {
        self.env.as_ref().map_or(name.to_owned(), |env| format!("env.{env}.{name}"))
    }

    /// A command for the operator to run on this environment.
    pub fn command(&self, words: &str) -> String {
        format!("`npx {words}{}`", self.env.as_ref().map(|env| format!(" --env {env}")).unwrap_or_default())
    }

    pub fn record_database(&mut self, id: &str) -> Result<()> {
        let at = self.settings.d1_databases.iter().take_while(|database| database.binding != DATABASE).count();
        self.edit(|section| section["d1_databases"][at]["database_id"] = value(id))
    }

    pub fn record_jurisdiction(&mut self, code: Option<&str>) -> Result<()> {
        let at = self.settings.r2_buckets.iter().take_while(|bucket| bucket.binding != BUCKET).count();
        self.edit(|section| section["r2_buckets"][at]["jurisdiction"] = code.map_or(Item::None, value))
    }

    pub fn record_address(&mut self, url: &str) -> Result<()> {
        self.edit(|section| section["vars"].or_insert(table())[ADDRESS] = value(url))
    }

    /// Keeps comments and layout, and replaces the file in one step.
    fn edit(&mut self, change: impl FnOnce(&mut Item)) -> Result<()> {
        let file = self.dir.join(FILE).canonicalize()?;
        let original = fs::read_to_string(&file)?;
        let mut document: DocumentMut = original.parse()?;
        change(match &self.env {
            Some(env) => &mut document["env"][env],
            None => document.as_item_mut(),
        });
        let write = || -> Result<()> {
            let mut part = NamedTempFile::new_in(file.parent().unwrap_or(&self.dir))?;
            part.as_file().set_permissions(file.metadata()?.permissions())?;
            part.write_all(saved_like(&original, &document.to_string()).as_bytes())?;
            Ok(part.persist(&file).map(drop)?)
        };
        write().with_context(|| format!("Could not write {}", file.display()))?;
        *self = Self::read(&Target { dir: self.dir.clone(), env: self.env.clone() })?;
        Ok(())
    }
}

/// toml_edit drops a byte order mark and carriage returns, which would make every line a change in git.
fn saved_like(original: &str, text: &str) -> String {
    let mark = if original.starts_with('\u{feff}') { "\u{feff}" } else { "" };
    let ending = if original.contains("\r\n") { "\r\n" } else { "\n" };
    format!("{mark}{}", text.trim_start_matches('\u{feff}').replace("\r\n", "\n").replace('\n', ending))
}

#[cfg(test)]
mod tests {
    use super::*;
    use tempfile::TempDir;

    const STORE: &str = "# Ours\n[[d1_databases]]\nbinding = \"DB\"\ndatabase_name = \"study\"\n";

    fn read(text: &str) -> (TempDir, Config) {
        let dir = TempDir::new().unwrap();
        fs::write(dir.path().join(FILE), text).unwrap();
        let config = Config::read(&Target { dir: dir.path().into(), env: None }).unwrap();
        (dir, config)
    }

    #[test]
    fn a_blank_id_is_absent_and_is_filled_in() {
        for blank in ["", " "] {
            let (_dir, mut config) = read(&format!("{STORE}database_id = \"{blank}\"\n"));
            assert_eq!(config.database().unwrap().id, None);
            config.record_database("id").unwrap();
            assert_eq!(config.database().unwrap().id.as_deref(), Some("id"));
        }
    }

    #[test]
    fn an_edit_keeps_the_line_endings_and_the_byte_order_mark() {
        for (mark, ending) in [("", "\n"), ("", "\r\n"), ("\u{feff}", "\n"), ("\u{feff}", "\r\n")] {
            let original = format!("{mark}{}", STORE.replace('\n', ending));
            let (dir, mut config) = read(&original);
            config.record_database("id").unwrap();
            let saved = fs::read_to_string(dir.path().join(FILE)).unwrap();
            assert_eq!(saved, format!("{original}database_id = \"id\"{ending}"));
        }
    }
}
