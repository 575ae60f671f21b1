//! The Node.js process that keeps workerd running. `cli/runner/main.ts` describes how they talk.

use super::{Event, state::State};
use crate::home;
use anyhow::{Context, Result};
use std::{
    io::{BufRead, BufReader, Write},
    path::Path,
    process::{ChildStdin, Stdio},
    sync::mpsc::{self, Receiver, Sender},
    thread,
};

pub const STOPPED: &str = "The local server has stopped.";

pub struct Runner {
    sites: ChildStdin,
    addresses: Receiver<String>,
}

impl Runner {
    pub fn start(state: &State, port: u16, owner_secret: &str, events: Sender<Event>) -> Result<Self> {
        let mut child = home::node()
            .arg(home::script("main")?)
            .arg(&state.folder)
            .arg(port.to_string())
            .envs(state.keys()?)
            .env("OWNER_SECRET", owner_secret)
            .envs([("WRANGLER_SEND_METRICS", "false"), ("WRANGLER_WRITE_LOGS", "false")])
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .context(home::NO_NODE)?;
        let (sites, output) = child.stdin.take().zip(child.stdout.take()).context(STOPPED)?;
        let (found, addresses) = mpsc::channel();
        thread::spawn(move || {
            for line in BufReader::new(output).lines().map_while(Result::ok) {
                if line.starts_with("http://") {
                    let _ = found.send(line);
                } else {
                    eprintln!("{line}");
                }
            }
            let _ = child.wait();
            let _ = events.send(Event::RunnerStopped);
        });
        Ok(Self { sites, addresses })
    }

    /// Gives the server's address, once it serves the site.
    pub fn serve(&mut self, site: &Path) -> Result<String> {
        writeln!(self.sites, "{}", site.display()).ok().and_then(|()| self.addresses.recv().ok()).context(STOPPED)
    }
}
