//! What is wrong with a program, where, and what to do about it.

use serde::Serialize;
use std::{cell::RefCell, fmt};

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Severity {
    /// Stops the build.
    Error,
    Warning,
}

#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Serialize)]
pub struct Fault {
    /// Below the program's folder, with forward slashes.
    pub file: String,
    pub line: usize,
    pub severity: Severity,
    pub problem: String,
    pub remedy: String,
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let severity = if self.severity == Severity::Error { "error" } else { "warning" };
        write!(f, "{}:{}: {severity}: {}\n  fix: {}", self.file, self.line, self.problem, self.remedy)
    }
}

/// Collects faults, so that reading can go on past each one.
#[derive(Debug, Default)]
pub struct Report(RefCell<Vec<Fault>>);

impl Report {
    pub fn at(&self, file: &str, line: usize) -> Place<'_> {
        Place { report: self, file: file.to_owned(), line }
    }

    pub fn add(&self, fault: Fault) {
        self.0.borrow_mut().push(fault);
    }

    pub fn into_faults(self) -> Vec<Fault> {
        let mut faults = self.0.into_inner();
        faults.sort();
        faults.dedup();
        faults
    }
}

/// A line of a file, about which a fault can be reported.
#[derive(Debug, Clone)]
pub struct Place<'r> {
    report: &'r Report,
    file: String,
    pub line: usize,
}

impl Place<'_> {
    /// Another line of the same file.
    pub fn on(&self, line: usize) -> Self {
        Self { line, ..self.clone() }
    }

    pub fn error(&self, problem: impl Into<String>, remedy: impl Into<String>) {
        self.add(Severity::Error, problem.into(), remedy.into());
    }

    pub fn warn(&self, problem: impl Into<String>, remedy: impl Into<String>) {
        self.add(Severity::Warning, problem.into(), remedy.into());
    }

    fn add(&self, severity: Severity, problem: String, remedy: String) {
        self.report.add(Fault { file: self.file.clone(), line: self.line, severity, problem, remedy });
    }
}

/// The remedy for a word that is not among the `known` ones.
pub fn suggest<'a>(word: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    let known: Vec<&str> = known.into_iter().collect();
    let distance = |other: &&str| strsim::damerau_levenshtein(&word.to_lowercase(), &other.to_lowercase());
    match known.iter().copied().min_by_key(distance) {
        Some(nearest) if distance(&nearest) <= (word.len() / 3).max(1) => format!("Did you mean `{nearest}`?"),
        Some(_) => format!("Use one of `{}`.", known.join("`, `")),
        None => "Remove it.".to_owned(),
    }
}
