//! Where npm got this copy of Sayso. A version alone would name whatever a public registry calls `sayso`.

use crate::home;
use anyhow::{Context, Result};
use serde_json::Value;
use std::{fs, path::Path};

pub struct Source {
    /// As package.json has it. A path is absolute, so that it holds from any folder.
    pub spec: String,
}

impl Source {
    pub fn of_this_copy() -> Result<Self> {
        let home = home::folder()?.canonicalize()?;
        let Some(modules) = home.parent().filter(|folder| folder.ends_with("node_modules")) else {
            return Ok(Self::at(&home));
        };
        let project = modules.parent().unwrap_or(modules);
        // npm's own record names the very commit, where package.json may name a branch.
        let record = read_json(&modules.join(".package-lock.json")).unwrap_or_default();
        let manifest = read_json(&project.join("package.json")).unwrap_or_default();
        let spec = record["packages"]["node_modules/sayso"]["resolved"].as_str().or(dependency(&manifest));
        let spec = spec.filter(|spec| spec.contains([':', '/']));
        let spec = spec
            .context("Could not tell where Sayso was installed from. Name its tarball or git address with --from.")?;
        match spec.strip_prefix("file:") {
            Some(path) => Self::file(&project.join(path)),
            None => Ok(Self { spec: spec.to_owned() }),
        }
    }

    pub fn given(spec: &str) -> Result<Self> {
        match spec.strip_prefix("file:").or(Some(spec).filter(|spec| !spec.contains(':'))) {
            Some(path) => {
                let path = Path::new(path).canonicalize();
                Ok(Self::at(&path.with_context(|| format!("--from {spec} is neither an address nor a file"))?))
            }
            None => Ok(Self { spec: spec.to_owned() }),
        }
    }

    pub fn path(&self) -> Option<&Path> {
        self.spec.strip_prefix("file:").map(Path::new)
    }

    /// It may have been tidied away since the install, which stops nothing until the next one.
    fn file(path: &Path) -> Result<Self> {
        Ok(Self::at(&path.canonicalize().or_else(|_| std::path::absolute(path))?))
    }

    fn at(path: &Path) -> Self {
        Self { spec: format!("file:{}", path.display()) }
    }
}

pub fn dependency(manifest: &Value) -> Option<&str> {
    ["dependencies", "devDependencies"].iter().find_map(|kind| manifest[kind]["sayso"].as_str())
}

pub fn read_json(file: &Path) -> Option<Value> {
    serde_json::from_slice(&fs::read(file).ok()?).ok()
}
