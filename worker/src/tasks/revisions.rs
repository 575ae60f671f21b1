//! Revisions of tasksets in R2, where they outlive the deploy that brought them.

use crate::{
    catalog,
    http::{Error, Result},
    platform::{bucket, streams},
};
use sayso_domain::{
    catalog::{Taskset, private_path},
    ids::RevisionId,
    media::{Pack, pack_key},
    revision::{Index, PIECE_TASKS, index_key, lines_key, piece_of, task_in},
    sorting::distinct,
    task::Task,
};
use std::{
    cell::RefCell,
    collections::{BTreeMap, BTreeSet, HashMap},
    hash::Hash,
    rc::Rc,
};
use worker::{Data, Env, Range, ResponseBody};

/// Pieces this close together come in one read, so a scattered choice of tasks takes few.
const MAX_READ_BYTES: u32 = 1 << 20;

thread_local! {
    static KEPT: RefCell<BTreeSet<RevisionId>> = RefCell::default();
    static INDEXES: RefCell<Cache<RevisionId, Rc<Index>>> = RefCell::default();
    static PIECES: RefCell<Cache<(RevisionId, u32), Rc<str>>> = RefCell::default();
}

/// A revision never changes, so nothing here goes stale. It starts again when it is full.
struct Cache<K, V> {
    entries: HashMap<K, V>,
    bytes: usize,
}

impl<K, V> Default for Cache<K, V> {
    fn default() -> Self {
        Self { entries: HashMap::new(), bytes: 0 }
    }
}

impl<K: Hash + Eq, V> Cache<K, V> {
    const MAX_BYTES: usize = 8 << 20;

    fn put(&mut self, key: K, value: V, bytes: usize) {
        if self.bytes + bytes > Self::MAX_BYTES {
            *self = Self::default();
        }
        self.bytes += bytes;
        self.entries.insert(key, value);
    }
}

/// Copies a taskset's current revision and its media to R2, unless they are there.
pub async fn keep(env: &Env, Taskset { revision, packs, .. }: &Taskset) -> Result<()> {
    if !KEPT.with_borrow(|kept| kept.contains(revision)) && bucket(env)?.head(index_key(revision)).await?.is_none() {
        copy(env, revision, packs).await?;
    }
    KEPT.with_borrow_mut(|kept| kept.insert(revision.clone()));
    Ok(())
}

async fn copy(env: &Env, revision: &RevisionId, packs: &[Pack]) -> Result<()> {
    let (index_key, lines_key) = (index_key(revision), lines_key(revision));
    let index = catalog::asset(env, &private_path(&index_key)).await?.bytes().await?;
    let lines_length = Index::decode(&index).ok_or_else(|| damaged(revision))?.lines_length();
    let files = packs.iter().map(|pack| (pack_key(&pack.id), pack.bytes)).chain([(lines_key, lines_length)]);
    for (key, bytes) in files {
        if bucket(env)?.head(&key).await?.is_none() {
            let asset = catalog::asset(env, &private_path(&key)).await?;
            let ResponseBody::Stream(body) = asset.body() else { return Err(damaged(revision)) };
            put_once(env, &key, streams::with_length(body, bytes)?.into()).await?;
        }
    }
    // The index goes last, so that finding it proves that the rest is there.
    put_once(env, &index_key, index.into()).await
}

/// R2 refuses a second write to a key within a second. The first wrote the same bytes.
async fn put_once(env: &Env, key: &str, data: Data) -> Result<()> {
    let bucket = bucket(env)?;
    match bucket.put(key, data).execute().await {
        Err(error) if bucket.head(key).await?.is_none() => Err(error.into()),
        _ => Ok(()),
    }
}

/// The catalog's own revisions are read from the assets, since one that nobody holds yet is not in R2.
pub async fn index(env: &Env, revision: &RevisionId) -> Result<Rc<Index>> {
    if let Some(index) = INDEXES.with_borrow(|cache| cache.entries.get(revision).cloned()) {
        return Ok(index);
    }
    let key = index_key(revision);
    let bytes = if catalog::load(env).await?.tasksets.iter().any(|taskset| &taskset.revision == revision) {
        catalog::asset(env, &private_path(&key)).await?.bytes().await?
    } else {
        let object = bucket(env)?.get(key).execute().await?;
        object.as_ref().and_then(|object| object.body()).ok_or_else(|| damaged(revision))?.bytes().await?
    };
    let index = Rc::new(Index::decode(&bytes).ok_or_else(|| damaged(revision))?);
    // Its table of positions, once that is built, is about three times the size of the file.
    INDEXES.with_borrow_mut(|cache| cache.put(revision.clone(), Rc::clone(&index), 4 * bytes.len()));
    Ok(index)
}

/// Shows `visit` every task with its position, holding about a megabyte at a time.
pub async fn scan(env: &Env, revision: &RevisionId, mut visit: impl FnMut(u32, Task)) -> Result<()> {
    let index = index(env, revision).await?;
    let pieces: Vec<_> = (0..).map_while(|piece| index.piece_bytes(piece)).collect();
    let mut at = 0;
    while let Some(first) = pieces.get(at) {
        let together = pieces[at..].partition_point(|bytes| bytes.end - first.start <= MAX_READ_BYTES).max(1);
        let text = read_lines(env, revision, first.start..pieces[at + together - 1].end).await?;
        for (line, position) in text.lines().zip(at as u32 * PIECE_TASKS..) {
            visit(position, serde_json::from_str(line)?);
        }
        at += together;
    }
    Ok(())
}

/// The tasks at these positions of several revisions, in the same order.
pub async fn gather(env: &Env, places: &[(&RevisionId, u32)]) -> Result<Vec<Task>> {
    let mut found = HashMap::new();
    for revision in distinct(places.iter().map(|(revision, _)| *revision)) {
        let positions: Vec<u32> = places.iter().filter(|(of, _)| *of == revision).map(|(_, at)| *at).collect();
        found.insert(revision, tasks(env, revision, &positions).await?.into_iter());
    }
    Ok(places.iter().filter_map(|(revision, _)| found.get_mut(revision)?.next()).collect())
}

/// The tasks at these positions, in the same order.
pub async fn tasks(env: &Env, revision: &RevisionId, positions: &[u32]) -> Result<Vec<Task>> {
    let index = index(env, revision).await?;
    let mut found = BTreeMap::new();
    let mut take = |piece: u32, lines: &str| {
        found.extend(positions.iter().filter(|&&at| piece_of(at) == piece).map(|&at| (at, task_in(lines, at))));
    };
    let mut missing = Vec::new();
    for piece in distinct(positions.iter().copied().map(piece_of)) {
        match PIECES.with_borrow(|cache| cache.entries.get(&(revision.clone(), piece)).cloned()) {
            Some(lines) => take(piece, &lines),
            None => missing.push((piece, index.piece_bytes(piece).ok_or_else(|| damaged(revision))?)),
        }
    }
    let mut missing = missing.as_slice();
    while let Some((_, first)) = missing.first() {
        let together = missing.partition_point(|(_, bytes)| bytes.end - first.start <= MAX_READ_BYTES).max(1);
        let text = read_lines(env, revision, first.start..missing[together - 1].1.end).await?;
        for (piece, bytes) in &missing[..together] {
            let lines =
                text.get((bytes.start - first.start) as usize..(bytes.end - first.start) as usize).unwrap_or_default();
            take(*piece, lines);
            PIECES.with_borrow_mut(|cache| cache.put((revision.clone(), *piece), lines.into(), lines.len()));
        }
        missing = &missing[together..];
    }
    positions.iter().map(|at| found.get(at).cloned().flatten().ok_or_else(|| damaged(revision))).collect()
}

async fn read_lines(env: &Env, revision: &RevisionId, bytes: std::ops::Range<u32>) -> Result<String> {
    let range = Range::OffsetWithLength { offset: bytes.start.into(), length: (bytes.end - bytes.start).into() };
    let object = bucket(env)?.get(lines_key(revision)).range(range).execute().await?;
    Ok(object.as_ref().and_then(|object| object.body()).ok_or_else(|| damaged(revision))?.text().await?)
}

fn damaged(revision: &RevisionId) -> Error {
    Error::internal(format!("revision {revision} is missing or damaged"))
}
