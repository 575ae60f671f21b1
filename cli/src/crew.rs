//! Does the same work for many recordings at once, with a progress bar.

use anyhow::{Result, ensure};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use std::{
    sync::{
        OnceLock,
        atomic::{AtomicUsize, Ordering::Relaxed},
    },
    thread,
};

/// One bad recording should not stop the rest. So many mean that the connection, the token or the disk has gone.
const MOST_FAILURES: usize = 20;

pub fn bar(doing: &'static str, length: u64) -> ProgressBar {
    let style = ProgressStyle::with_template("{msg} {wide_bar} {human_pos}/{human_len}, {eta} left");
    ProgressBar::new(length)
        .with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()))
        .with_message(doing)
        .with_finish(ProgressFinish::AndClear)
}

/// Gives what went wrong with each that failed.
pub fn work<T: Sync>(doing: &'static str, all: &[T], jobs: u8, each: impl Fn(&T) -> Result<()> + Sync) -> Vec<String> {
    share(&bar(doing, all.len() as u64), all, jobs, each)
}

/// For one batch of a longer task. Gives the outcomes in order, unless any failed.
pub fn gather<T: Sync, U: Send + Sync>(
    progress: &ProgressBar,
    all: &[T],
    jobs: u8,
    each: impl Fn(&T) -> Result<U> + Sync,
) -> Result<Vec<U>> {
    let places = Vec::from_iter(all.iter().map(|one| (one, OnceLock::new())));
    let mut failures = share(progress, &places, jobs, |(one, place)| each(one).map(|outcome| drop(place.set(outcome))));
    failures.dedup();
    ensure!(failures.is_empty(), failures.join("\n"));
    Ok(places.into_iter().filter_map(|(_, place)| place.into_inner()).collect())
}

fn share<T: Sync>(progress: &ProgressBar, all: &[T], jobs: u8, each: impl Fn(&T) -> Result<()> + Sync) -> Vec<String> {
    let (next, failed) = (AtomicUsize::new(0), AtomicUsize::new(0));
    let work_on = || {
        let mut failures = Vec::new();
        while let Some(one) = all.get(next.fetch_add(1, Relaxed)).filter(|_| failed.load(Relaxed) < MOST_FAILURES) {
            if let Err(error) = each(one) {
                failed.fetch_add(1, Relaxed);
                failures.push(format!("{error:#}"));
            }
            progress.inc(1);
        }
        failures
    };
    let mut failures: Vec<String> = thread::scope(|scope| {
        let threads: Vec<_> = (0..all.len().min(jobs.into())).map(|_| scope.spawn(work_on)).collect();
        threads
            .into_iter()
            .flat_map(|thread| thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
            .collect()
    });
    failures.sort();
    failures
}
