//! Notices changes to a program's content.

use super::Event;
use sayso_sitegen::CONTENT_FOLDERS;
use std::{
    path::{Path, PathBuf},
    sync::mpsc::Sender,
    thread,
    time::{Duration, SystemTime},
};
use walkdir::WalkDir;

const INTERVAL: Duration = Duration::from_millis(250);

/// Polls, because the system's own notices miss folders that git replaces, and shared or mounted drives.
/// An editor's save or a `git checkout` is several changes in a row, so it speaks once they have settled.
pub fn content(dir: &Path, events: Sender<Event>) {
    let (dir, mut last) = (dir.to_owned(), listing(dir));
    thread::spawn(move || {
        let mut unreported = false;
        loop {
            thread::sleep(INTERVAL);
            let before = std::mem::replace(&mut last, listing(&dir));
            if unreported && before == last && events.send(Event::ContentChanged).is_err() {
                return;
            }
            unreported = before != last;
        }
    });
}

fn listing(dir: &Path) -> Vec<(PathBuf, u64, Option<SystemTime>)> {
    let entries =
        CONTENT_FOLDERS.iter().flat_map(|name| WalkDir::new(dir.join(name)).follow_links(true).sort_by_file_name());
    let files = entries.flatten().filter_map(|entry| Some((entry.metadata().ok()?, entry.into_path())));
    files.map(|(metadata, path)| (path, metadata.len(), metadata.modified().ok())).collect()
}
