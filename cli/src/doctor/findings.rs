//! Prints each finding as it is made, since asking Cloudflare takes a while.

use crate::content::counted;
use anyhow::{Result, ensure};
use std::fmt::Display;

#[derive(Default)]
pub struct Findings {
    is_quiet: bool,
    pub failures: usize,
    warnings: usize,
}

impl Findings {
    pub fn only_faults() -> Self {
        Self { is_quiet: true, ..Self::default() }
    }

    pub fn section(&self, title: &str) {
        println!("\n{title}");
    }

    pub fn ok(&self, fact: impl Display) {
        if !self.is_quiet {
            self.print("ok", fact, "");
        }
    }

    pub fn warn(&mut self, problem: impl Display, remedy: impl Display) {
        self.warnings += 1;
        self.print("warning", problem, remedy);
    }

    pub fn fail(&mut self, problem: impl Display, remedy: impl Display) {
        self.failures += 1;
        self.print("failed", problem, remedy);
    }

    pub fn has_failures(&self) -> bool {
        self.failures > 0
    }

    pub fn conclude(self) -> Result<()> {
        let warnings = counted(self.warnings, "warning");
        ensure!(!self.has_failures(), "\nFound {} and {warnings}.", counted(self.failures, "failure"));
        println!("\nFound no failure and {warnings}.");
        Ok(())
    }

    fn print(&self, state: &str, finding: impl Display, remedy: impl Display) {
        let remedy = Some(remedy.to_string()).filter(|remedy| !remedy.is_empty());
        let text = format!("{finding:#}{}", remedy.map(|remedy| format!("\nfix: {remedy}")).unwrap_or_default());
        let line = format!("  {state:<9}{}", text.replace('\n', "\n           "));
        if self.is_quiet { eprintln!("{line}") } else { println!("{line}") }
    }
}
