//! A taskset's tasks, and the names by which its settings may call them.

use sayso_domain::{
    ids::PackId,
    task::{Task, TaskType},
};
use std::collections::{HashMap, HashSet};
use unicode_normalization::{IsNormalized, UnicodeNormalization, is_nfc_quick};

/// A task as it stands in its file. A cell that is not there is empty.
#[derive(Debug, Clone, Default)]
pub struct Row {
    pub line: usize,
    pub text: String,
    /// The `id` column.
    pub key: String,
    pub kind: String,
    pub media: String,
    pub alt: String,
    pub seconds: String,
    /// The console's download names the task that a row was.
    pub task_id: String,
}

#[derive(Debug)]
pub struct TaskList {
    /// Those that are offered.
    pub tasks: Vec<Task>,
    /// Beside each of `tasks`, its `id` column.
    pub(crate) keys: Vec<String>,
    /// What `archived_tasks` names, each with its `id` column.
    pub(crate) archived: Vec<(Task, String)>,
    pub(crate) packs: Vec<(PackId, Vec<u8>)>,
    pub(crate) path: String,
    /// The type of a row that names none.
    pub(crate) usual: TaskType,
}

impl TaskList {
    /// Positions by all that a `listed` rule may call a task: its ID, else its `id` column, else its text.
    pub(crate) fn by_name(&self) -> HashMap<String, u32> {
        let positions = || (0..self.tasks.len()).rev();
        let texts = positions().map(|at| (self.tasks[at].text.clone(), at as u32));
        let keys = positions().map(|at| (self.keys[at].clone(), at as u32));
        let ids = positions().map(|at| (self.tasks[at].id.to_string(), at as u32));
        texts.chain(keys).chain(ids).collect()
    }

    pub(crate) fn archive(&mut self, names: &HashSet<String>) {
        let all = self.tasks.drain(..).zip(self.keys.drain(..));
        let (archived, kept): (Vec<_>, Vec<_>) =
            all.partition(|(task, key)| names_of(task, key).iter().any(|name| names.contains(name)));
        (self.tasks, self.keys) = kept.into_iter().unzip();
        self.archived = archived;
    }

    /// Beside each of `tasks`, a name that means it alone: its text if that will do, else its ID.
    pub(crate) fn own_names(&self) -> Vec<String> {
        let offered = self.tasks.iter().zip(&self.keys);
        let all = offered.chain(self.archived.iter().map(|(task, key)| (task, key)));
        let mut uses: HashMap<String, usize> = HashMap::new();
        all.flat_map(|(task, key)| names_of(task, key)).for_each(|name| *uses.entry(name).or_default() += 1);
        let is_clear = |text: &str| uses[text] == 1 && !text.contains('\n');
        self.tasks
            .iter()
            .map(|task| if is_clear(&task.text) { task.text.clone() } else { task.id.to_string() })
            .collect()
    }
}

pub fn names_of(task: &Task, key: &str) -> [String; 3] {
    [task.id.to_string(), key.to_owned(), task.text.clone()]
}

/// NFC, without the space around it. Joiners and direction marks stay.
pub fn tidy(text: &str) -> String {
    let text = text.trim_matches(|c: char| c.is_whitespace() || c == '\u{200b}');
    if !text.contains('\u{a0}') && (text.is_ascii() || is_nfc_quick(text.chars()) == IsNormalized::Yes) {
        return text.to_owned();
    }
    // Text pasted from a web page can have no other kind of space, and then would not wrap. French needs some.
    let is_meant = |at: usize| text[..at].ends_with('«') || text[at + 2..].starts_with(['?', '!', ':', ';', '»', '%']);
    text.char_indices().map(|(at, c)| if c == '\u{a0}' && !is_meant(at) { ' ' } else { c }).nfc().collect()
}
