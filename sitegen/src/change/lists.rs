//! Writes an uploaded list into a taskset, as UTF-8 text whose lines a reviewer can see.

use super::{Upload, draft::Draft};
use crate::{
    Entry,
    faults::Report,
    read::{
        media::Packer,
        prompts,
        source::Folder,
        table::{self, Found},
        task_list::{Row, TaskList, tidy},
        task_types::Maker,
    },
};
use sayso_domain::{
    ids::TasksetId,
    sheet::{Delimiter, Sheet},
    task::{Task, TaskType},
};
use std::collections::{HashMap, HashSet};

/// A list on its way to a file. It keeps any columns of the team's own.
struct Grid {
    columns: Vec<String>,
    rows: Vec<Vec<String>>,
}

pub fn start(draft: &mut Draft<'_>, taskset: &TasksetId, usual: TaskType, upload: Upload<'_>) -> Option<()> {
    let mut grid = Grid::of_texts([]);
    read_upload(draft, taskset, usual, upload, None)?.iter().for_each(|(task, row)| grid.push(task, row, usual));
    grid.write(draft, taskset, None);
    Some(())
}

pub fn change(draft: &mut Draft<'_>, taskset: &TasksetId, upload: Upload<'_>, replace: bool) -> Option<()> {
    let list = draft.list(taskset)?;
    let mut grid = if replace { Grid::of_texts([]) } else { Grid::of_list(draft, list)? };
    let offered: HashSet<_> = list.tasks.iter().map(|task| task.id).collect();
    let archived: HashSet<_> = list.archived.iter().map(|(task, _)| task.id).collect();
    let rows_before = grid.rows.len();
    for (task, row) in read_upload(draft, taskset, list.usual, upload, Some(&list.path))? {
        let place = draft.report.at(upload.name, row.line);
        if archived.contains(&task.id) {
            place.warn(
                "This prompt is archived, and stays so.",
                "Restore it among the archived prompts, if that is meant.",
            );
        } else if !replace && offered.contains(&task.id) {
            place.warn("The taskset has this prompt already, so it is not added again.", "Remove it from your list.");
        }
        if replace || !(offered.contains(&task.id) || archived.contains(&task.id)) {
            grid.push(&task, &row, list.usual);
        }
    }
    if grid.rows.len() > rows_before {
        if !replace && list.path.to_lowercase().ends_with(".xlsx") {
            let problem =
                "The workbook is replaced by a text file, without its other sheets or cells that have no heading.";
            draft.at(&list.path).warn(problem, "Keep a copy of it, if those matter.");
        }
        grid.write(draft, taskset, Some(&list.path));
    }
    Some(())
}

/// Reads it as if it lay in the taskset's folder, so that its faults name its own lines.
fn read_upload(
    draft: &Draft<'_>,
    taskset: &TasksetId,
    usual: TaskType,
    upload: Upload<'_>,
    old_path: Option<&str>,
) -> Option<Vec<(Task, Row)>> {
    let (mut tree, report, within) = (draft.program.tree.clone(), Report::default(), format!("tasksets/{taskset}"));
    let ending = upload.name.rsplit_once('.').map_or("txt", |(_, ending)| ending);
    let path = format!("{within}/upload.{}", ending.to_lowercase().replace(|c: char| !c.is_alphanumeric(), ""));
    tree.insert(path.clone(), Entry::Bytes(upload.bytes.into()));
    let read_file = |path: &str, report: &Report, earlier: &HashMap<String, Row>| {
        let (folder, within) = (&Folder::new(&tree, report), within.clone());
        let (list, rows) =
            prompts::read_file(Maker { folder, within, taskset, usual, packer: Packer::default() }, path, earlier)?;
        Some(Vec::from_iter(list.tasks.into_iter().zip(rows)))
    };
    let earlier = old_path.and_then(|path| read_file(path, &Report::default(), &HashMap::new())).unwrap_or_default();
    let read = read_file(&path, &report, &earlier.into_iter().map(|(task, row)| (task.id.to_string(), row)).collect());
    for mut fault in report.into_faults() {
        if fault.file == path {
            upload.name.clone_into(&mut fault.file);
        }
        draft.report.add(fault);
    }
    read
}

impl Grid {
    fn of_texts(texts: impl IntoIterator<Item = String>) -> Self {
        Self { columns: vec!["text".to_owned()], rows: texts.into_iter().map(|text| vec![text]).collect() }
    }

    fn of_list(draft: &Draft<'_>, list: &TaskList) -> Option<Self> {
        if list.path.to_lowercase().ends_with(".txt") {
            return Some(Self::of_texts(draft.text(&list.path)?.trim_end().lines().map(String::from)));
        }
        let (bytes, report) = (draft.program.tree.get(&list.path)?.read().ok()?, Report::default());
        let (columns, lines) = match table::read(&bytes, &list.path, &report, |name| name == "text")? {
            Found::Headed(table) => (table.columns, table.lines),
            Found::Bare(table) => (vec!["text".to_owned()], table.lines),
        };
        let rows =
            lines.iter().map(|line| line.cells.iter().take(columns.len()).map(|cell| tidy(cell.text())).collect());
        Some(Self { rows: rows.collect(), columns })
    }

    fn push(&mut self, task: &Task, row: &Row, usual: TaskType) {
        let kind = if task.kind == usual { "" } else { task.kind.name() };
        let media = if task.media.is_some() { row.media.as_str() } else { "" };
        let seconds = task.seconds.map(|seconds| seconds.to_string()).unwrap_or_default();
        let alt = task.alt.as_deref().unwrap_or_default();
        let named = [
            ("text", &*row.text),
            ("id", &row.key),
            ("type", kind),
            ("media", media),
            ("alt", alt),
            ("seconds", &seconds),
        ];
        for (name, _) in named.iter().filter(|(_, cell)| !cell.is_empty()) {
            if !self.columns.iter().any(|column| column == name) {
                self.columns.push((*name).to_owned());
            }
        }
        let cell =
            |column: &String| named.iter().find(|(name, _)| name == column).map_or("", |(_, cell)| cell).to_owned();
        self.rows.push(self.columns.iter().map(cell).collect());
    }

    /// As prompts.txt where lines can hold it, and the taskset had no table as text.
    fn write(self, draft: &mut Draft<'_>, taskset: &TasksetId, old_path: Option<&str>) {
        let was_csv = old_path.is_some_and(|path| path.to_lowercase().ends_with(".csv"));
        let is_plain =
            !was_csv && self.columns.len() == 1 && self.rows.iter().flatten().all(|text| !text.contains('\n'));
        let text = if is_plain {
            self.rows.iter().map(|row| row.concat() + "\n").collect()
        } else {
            let mut sheet = Sheet::new(Delimiter::Comma);
            sheet.row(&self.columns);
            for row in &self.rows {
                sheet.row((0..self.columns.len()).map(|at| row.get(at).map_or("", String::as_str)));
            }
            sheet.finish()
        };
        let path = format!("tasksets/{taskset}/{}", if is_plain { "prompts.txt" } else { "tasks.csv" });
        match old_path {
            Some(old) if old.eq_ignore_ascii_case(&path) => draft.write(old, text),
            _ => {
                draft.write(&path, text);
                old_path.into_iter().for_each(|old| draft.delete(old));
            }
        }
    }
}
