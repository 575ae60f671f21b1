//! The rules of `sayso check` and the layouts of `sayso export`, for the console to run in the browser. Structures
//! cross as JSON; `web/admin/desk.ts` has their types.

mod dataset;

use sayso_domain::{
    Time,
    media::Format,
    sheet::{Delimiter, Sheet},
};
use sayso_sitegen::{
    Checked, Entry, Tree,
    change::{self, Upload},
    check_content, external_ids, participants,
};
use wasm_bindgen::prelude::*;

#[wasm_bindgen]
pub fn read_participants(name: &str, bytes: &[u8]) -> Result<String, JsError> {
    Ok(serde_json::to_string(&participants::read(name, bytes))?)
}

#[wasm_bindgen]
pub fn read_external_ids(name: &str, bytes: &[u8]) -> Result<String, JsError> {
    Ok(serde_json::to_string(&external_ids::read(name, bytes))?)
}

#[wasm_bindgen]
pub fn to_csv(rows: &str, semicolons: bool) -> Result<Vec<u8>, JsError> {
    let mut sheet = Sheet::new(if semicolons { Delimiter::Semicolon } else { Delimiter::Comma });
    serde_json::from_str::<Vec<Vec<String>>>(rows)?.into_iter().for_each(|row| sheet.row(row));
    // As bytes, since a string would lose its byte-order mark on the way out.
    Ok(sheet.finish().into_bytes())
}

/// A program's files, as they arrive.
#[wasm_bindgen]
#[derive(Default)]
pub struct Files(Tree);

#[wasm_bindgen]
impl Files {
    #[wasm_bindgen(constructor)]
    pub fn new() -> Self {
        Self::default()
    }

    pub fn add(&mut self, path: String, bytes: &[u8]) {
        self.0.insert(path, Entry::Bytes(bytes.into()));
    }

    pub fn add_media(&mut self, path: String, sha256: &str, bytes: u32, ending: &str) -> Result<(), JsError> {
        let format = Format::of_ending(ending).ok_or_else(|| JsError::new("The format is not known."))?;
        self.0.insert(path, Entry::Media { sha256: sha256.parse()?, bytes, format });
        Ok(())
    }

    pub fn read(self, now: &str) -> Result<Program, JsError> {
        Ok(Program(check_content(&self.0, now.parse()?)))
    }
}

/// The program as it is deployed.
#[wasm_bindgen]
pub struct Program(Checked);

#[wasm_bindgen]
impl Program {
    /// What is not a task's ID is passed over.
    pub fn outline(&self, chosen_tasks: Vec<String>) -> Result<String, JsError> {
        let chosen = chosen_tasks.iter().filter_map(|id| id.parse().ok()).collect();
        Ok(serde_json::to_string(&change::outline(&self.0.program, &chosen))?)
    }

    pub fn propose(&self, change: &str, name: Option<String>, bytes: &[u8], now: &str) -> Result<String, JsError> {
        let upload = name.as_deref().map(|name| Upload { name, bytes });
        let proposal = change::propose(&self.0, &serde_json::from_str(change)?, upload, now.parse::<Time>()?);
        Ok(serde_json::to_string(&proposal)?)
    }
}
