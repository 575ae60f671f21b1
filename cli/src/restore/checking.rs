//! Holds every byte of a backup to its checksum.

use crate::{
    backup::{
        folder::{Folder, unreadable},
        manifest::{Contents, Listed},
    },
    crew,
    files::checksum,
    stored::Fault,
};
use anyhow::{Result, ensure};

const MOST_NAMED: usize = 100;

/// Gives the keys of the files that the backup never had.
pub fn expect_whole(folder: &Folder, contents: &Contents, jobs: u8) -> Result<Vec<String>> {
    let progress = crew::bar("Checking", contents.file_count());
    let (mut damage, mut never_had) = (Vec::new(), Vec::new());
    for (part, page) in contents.pages() {
        damage.extend(folder.load(part, &page.rows).err());
        match folder.listed(part, page) {
            Ok(files) => {
                damage.extend(
                    crew::gather(&progress, &files, jobs, |file| Ok(check(folder, file).err()))?.into_iter().flatten(),
                );
                never_had.extend(files.into_iter().filter(|file| file.copy.is_none()).map(|file| file.key));
            }
            Err(error) => damage.push(error),
        }
        if damage.len() > MOST_NAMED {
            damage.truncate(MOST_NAMED);
            damage.push(anyhow::anyhow!("and more"));
            break;
        }
    }
    ensure!(
        damage.is_empty(),
        "{}\nThe backup is damaged, so nothing was restored. Take those files from another copy of it, or, if its \
         deployment still runs, mend it with `sayso backup --recheck`.",
        Vec::from_iter(damage.iter().map(|error| format!("{error:#}"))).join("\n")
    );
    Ok(never_had)
}

fn check(folder: &Folder, file: &Listed) -> Result<()> {
    let Some(copy) = &file.copy else { return Ok(()) };
    let path = folder.file(&file.key)?;
    let found = checksum(&path).map_err(|error| unreadable(&path, &error))?;
    ensure!(found == copy.sha256, "{} {}", path.display(), Fault::Checksum);
    Ok(())
}
