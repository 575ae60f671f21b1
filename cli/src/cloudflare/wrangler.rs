//! Runs the wrangler that Sayso pins, whose output is what this folder knows how to read.

use super::{Config, config::FILE};
use crate::home;
use anyhow::{Context, Result, ensure};
use serde::de::DeserializeOwned;
use std::{
    io::Write,
    path::PathBuf,
    process::{Command, Stdio},
};

const SETTINGS: [(&str, &str); 8] = [
    ("WRANGLER_SEND_METRICS", "false"),
    ("WRANGLER_SEND_ERROR_REPORTS", "false"),
    // The banner looks for a newer version.
    ("WRANGLER_HIDE_BANNER", "true"),
    ("WRANGLER_NO_SKILLS_UPDATE_PROMPTS", "true"),
    // Another level would hide the answers or mix other lines into them.
    ("WRANGLER_LOG", "log"),
    // So that no secret reaches a log.
    ("WRANGLER_LOG_SANITIZE", "true"),
    ("WRANGLER_WRITE_LOGS", "false"),
    ("FORCE_COLOR", "0"),
];

pub struct Wrangler {
    dir: PathBuf,
    env: String,
}

pub struct Reply {
    command: String,
    succeeded: bool,
    output: String,
    errors: String,
}

impl Wrangler {
    pub fn new(config: &Config) -> Self {
        Self { dir: config.dir.clone(), env: config.env.clone().unwrap_or_default() }
    }

    /// The environment is always named, if only as empty, since CLOUDFLARE_ENV would otherwise choose one.
    pub fn command(&self, words: &[&str]) -> Result<Command> {
        let mut command = home::node();
        // What wrangler's own launcher would start, in a second process.
        command.arg("--no-warnings").arg(home::installed("wrangler/wrangler-dist/cli.js")?).args(words);
        command.args(["--config", FILE, "--env", &self.env]).current_dir(&self.dir).envs(SETTINGS);
        Ok(command)
    }

    pub fn ask(&self, words: &[&str]) -> Result<Reply> {
        self.tell(words, "")
    }

    /// With no terminal, wrangler asks no questions.
    pub fn tell(&self, words: &[&str], input: &str) -> Result<Reply> {
        let mut command = self.command(words)?;
        let piped = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut child = piped.spawn().context(home::NO_NODE)?;
        // If it has stopped before reading, its own message says why.
        let _ = child.stdin.take().map(|mut pipe| pipe.write_all(input.as_bytes()));
        let result = child.wait_with_output()?;
        let [output, errors] = [result.stdout, result.stderr].map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
        let named: Vec<_> = words.iter().copied().take_while(|word| !word.starts_with("--")).collect();
        Ok(Reply { command: named.join(" "), succeeded: result.status.success(), output, errors })
    }
}

impl Reply {
    pub fn failed_with(&self, words: &str) -> bool {
        !self.succeeded && (self.errors.contains(words) || self.output.contains(words))
    }

    pub fn text(&self) -> Result<&str> {
        let hint = match self.failed_with("set a CLOUDFLARE_API_TOKEN") {
            true => "\nOn your own machine, run `npx wrangler login` instead.",
            false => "",
        };
        ensure!(self.succeeded, "`wrangler {}` failed:\n{}{hint}", self.command, self.all());
        Ok(&self.output)
    }

    /// A list in JSON. Notices may come before it.
    pub fn list<T: DeserializeOwned>(&self) -> Result<Vec<T>> {
        let json: Vec<_> = self.text()?.lines().skip_while(|line| !line.starts_with('[')).collect();
        serde_json::from_str(&json.join("\n")).with_context(|| self.not_understood())
    }

    pub fn not_understood(&self) -> String {
        format!("Could not make sense of what `wrangler {}` printed:\n{}", self.command, self.all())
    }

    fn all(&self) -> String {
        format!("{}\n{}", self.output.trim(), self.errors.trim()).trim().to_owned()
    }
}
