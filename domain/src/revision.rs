//! The stored form of a taskset's revision: two files, from which any task is read without the rest.
//!
//! The lines file holds one task per line, as JSON. The index holds, big-endian, the number of tasks
//! (4 bytes), each task's ID (8 bytes), and the offset in the lines file at which each piece of
//! [`PIECE_TASKS`] tasks ends (4 bytes).

use crate::{
    ids::RevisionId,
    task::{Task, TaskId},
};
use std::{cell::OnceCell, collections::HashMap, ops::Range};

pub const PIECE_TASKS: u32 = 128;

/// The key in R2, and the path below `_catalog/` among the assets.
pub fn lines_key(revision: &RevisionId) -> String {
    format!("revisions/{revision}.jsonl")
}

/// The key in R2, and the path below `_catalog/` among the assets.
pub fn index_key(revision: &RevisionId) -> String {
    format!("revisions/{revision}.index")
}

#[derive(Debug, Clone)]
pub struct Encoded {
    pub id: RevisionId,
    pub lines: Vec<u8>,
    pub index: Vec<u8>,
}

pub fn encode(tasks: &[Task]) -> serde_json::Result<Encoded> {
    let mut lines = Vec::new();
    let mut index = (tasks.len() as u32).to_be_bytes().to_vec();
    index.extend(tasks.iter().flat_map(|task| task.id.0));
    for piece in tasks.chunks(PIECE_TASKS as usize) {
        for task in piece {
            serde_json::to_writer(&mut lines, task)?;
            lines.push(b'\n');
        }
        index.extend((lines.len() as u32).to_be_bytes());
    }
    Ok(Encoded { id: RevisionId::of(&lines), lines, index })
}

#[derive(Debug)]
pub struct Index {
    ids: Vec<TaskId>,
    piece_ends: Vec<u32>,
    positions: OnceCell<HashMap<TaskId, u32>>,
}

impl Index {
    pub fn decode(bytes: &[u8]) -> Option<Self> {
        let (count, rest) = bytes.split_first_chunk::<4>()?;
        let count = u32::from_be_bytes(*count);
        let (ids, ends) = rest.split_at_checked((count as usize).checked_mul(8)?)?;
        (ends.len() == count.div_ceil(PIECE_TASKS) as usize * 4)
            .then(|| Self {
                ids: ids.as_chunks().0.iter().copied().map(TaskId).collect(),
                piece_ends: ends.as_chunks().0.iter().copied().map(u32::from_be_bytes).collect(),
                positions: OnceCell::new(),
            })
            .filter(|index| index.piece_ends.is_sorted())
    }

    /// By position.
    pub fn ids(&self) -> &[TaskId] {
        &self.ids
    }

    /// For one task. It builds nothing, so the first upload to an isolate stays quick.
    pub fn position(&self, task: TaskId) -> Option<u32> {
        self.ids.iter().position(|&id| id == task).map(|position| position as u32)
    }

    /// For many tasks.
    pub fn positions(&self) -> &HashMap<TaskId, u32> {
        self.positions.get_or_init(|| self.ids.iter().copied().zip(0..).collect())
    }

    /// The bytes of the lines file that hold a piece.
    pub fn piece_bytes(&self, piece: u32) -> Option<Range<u32>> {
        let end = *self.piece_ends.get(piece as usize)?;
        Some(piece.checked_sub(1).map_or(0, |before| self.piece_ends[before as usize])..end)
    }

    pub fn lines_length(&self) -> u32 {
        self.piece_ends.last().copied().unwrap_or(0)
    }
}

pub fn piece_of(position: u32) -> u32 {
    position / PIECE_TASKS
}

/// The task at `position` of the revision, from the piece that holds it.
pub fn task_in(piece: &str, position: u32) -> Option<Task> {
    serde_json::from_str(piece.lines().nth((position % PIECE_TASKS) as usize)?).ok()
}
