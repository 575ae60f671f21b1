//! wrangler.toml, as one environment sees it.

use super::Target;
use anyhow::{Context, Result, ensure};
use serde::Deserialize;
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
    #[serde(rename = "database_id")]
    pub id: Option<String>,
    pub migrations_dir: Option<String>,
}

#[derive(Clone, Deserialize)]
pub struct Bucket {
    binding: String,
    #[serde(rename = "bucket_name")]
    pub name: String,
    pub jurisdiction: Option<String>,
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
        self.settings.vars.get(ADDRESS)?.as_str()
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
        let mut document: DocumentMut = fs::read_to_string(&file)?.parse()?;
        change(match &self.env {
            Some(env) => &mut document["env"][env],
            None => document.as_item_mut(),
        });
        let write = || -> Result<()> {
            let mut part = NamedTempFile::new_in(file.parent().unwrap_or(&self.dir))?;
            part.as_file().set_permissions(file.metadata()?.permissions())?;
            part.write_all(document.to_string().as_bytes())?;
            Ok(part.persist(&file).map(drop)?)
        };
        write().with_context(|| format!("Could not write {}", file.display()))?;
        *self = Self::read(&Target { dir: self.dir.clone(), env: self.env.clone() })?;
        Ok(())
    }
}
