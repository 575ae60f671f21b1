//! Tells the Worker which migrations its code expects, so that it can say when the database is behind.

use std::{fs, io};

fn main() -> io::Result<()> {
    let mut names = Vec::new();
    for entry in fs::read_dir("migrations")? {
        names.extend(entry?.file_name().into_string().ok().filter(|name| name.ends_with(".sql")));
    }
    names.sort();
    println!("cargo::rerun-if-changed=migrations");
    println!("cargo::rustc-env=SAYSO_MIGRATIONS={}", names.join(","));
    Ok(())
}
