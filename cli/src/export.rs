//! `sayso export`: the recordings that may be used, as a folder that Hugging Face's `datasets` loads.

use crate::{client::Client, content::counted};
use anyhow::{Context, Result, ensure};
use indicatif::ProgressBar;
use sayso_domain::{
    Time,
    api::{consents::ConsentVersion, recordings::Recording},
    ids::{Checksum, Language, RecordingId, SpeakerId, TasksetId},
    task::{TaskId, TaskType},
};
use serde::Serialize;
use sha2::{Digest, Sha256};
use std::{
    collections::HashSet,
    fs::{self, File},
    io::{self, BufWriter, Write},
    path::Path,
    thread,
};

const PARALLEL_DOWNLOADS: usize = 6;
/// Shows that the folder's `audio` and `metadata.jsonl` are Sayso's to replace.
const MARK: &str = ".sayso-export";

#[derive(Clone, Copy, clap::ValueEnum)]
pub enum Format {
    /// WAV files and a metadata.jsonl
    Audiofolder,
}

#[derive(Serialize)]
struct Line<'a> {
    file_name: String,
    id: &'a RecordingId,
    speaker_id: &'a SpeakerId,
    /// Empty unless the speaker was given the words.
    text: &'a str,
    #[serde(rename = "type")]
    kind: TaskType,
    prompt: &'a str,
    read_aloud: bool,
    language: &'a Language,
    consents: Vec<&'a ConsentVersion>,
    taskset: &'a TasksetId,
    task: TaskId,
    recorded_at: Time,
    duration_ms: u64,
    sample_rate: u32,
    sha256: &'a Checksum,
}

pub fn run(client: &Client, Format::Audiofolder: Format, out: &Path) -> Result<()> {
    let all: Vec<Recording> = client.list("/recordings")?;
    let usable: Vec<_> = all.iter().filter(|recording| why_left_out(recording).is_none()).collect();
    claim(out)?;
    let removed = remove_others(out, &usable)?;
    download_all(client, out, &usable)?;
    write_metadata(out, &usable)?;

    let speakers: HashSet<_> = usable.iter().map(|recording| &recording.speaker_id).collect();
    println!(
        "Wrote {} of {} to {}",
        counted(usable.len(), "recording"),
        counted(speakers.len(), "speaker"),
        out.display()
    );
    let mut reasons: Vec<_> = all.iter().filter_map(why_left_out).collect();
    reasons.sort_unstable();
    reasons
        .chunk_by(PartialEq::eq)
        .for_each(|same| println!("Left out {} {}", counted(same.len(), "recording"), same[0]));
    if removed > 0 {
        println!("Removed {} of an earlier export", counted(removed, "file"));
    }
    Ok(())
}

fn why_left_out(recording: &Recording) -> Option<&'static str> {
    let reasons = [
        (recording.excluded, "whose consent was withdrawn"),
        (recording.held, "spoken more than 8 hours after the consent check"),
        (recording.superseded, "that the speaker redid"),
    ];
    reasons.into_iter().find_map(|(applies, reason)| applies.then_some(reason))
}

fn file_name(recording: &Recording) -> String {
    format!("audio/{}/{}.wav", recording.speaker_id, recording.id)
}

/// Until the export is whole the folder has no metadata, so a broken one cannot pass for a dataset.
fn claim(out: &Path) -> Result<()> {
    let in_the_way = ["metadata.jsonl", "audio"].iter().any(|name| out.join(name).exists());
    ensure!(
        !in_the_way || out.join(MARK).exists(),
        "{} holds a dataset that Sayso did not write. Choose another folder.",
        out.display()
    );
    let claimed = fs::create_dir_all(out.join("audio")).and_then(|()| fs::write(out.join(MARK), ""));
    claimed.with_context(|| format!("Could not write to {}", out.display()))?;
    if out.join("metadata.jsonl").exists() {
        fs::remove_file(out.join("metadata.jsonl"))?;
    }
    Ok(())
}

/// What was withdrawn or redone since an earlier export must not stay behind.
fn remove_others(out: &Path, usable: &[&Recording]) -> Result<usize> {
    let wanted: HashSet<_> = usable.iter().map(|recording| out.join(file_name(recording))).collect();
    let mut removed = 0;
    for folder in fs::read_dir(out.join("audio"))?.flatten().map(|entry| entry.path()).filter(|path| path.is_dir()) {
        for file in fs::read_dir(&folder)?.flatten().map(|entry| entry.path()) {
            let is_named_for_a_recording =
                file.file_stem().is_some_and(|stem| stem.to_string_lossy().parse::<RecordingId>().is_ok());
            if is_named_for_a_recording
                && file.extension().is_some_and(|end| end == "wav" || end == "part")
                && !wanted.contains(&file)
            {
                fs::remove_file(&file)?;
                removed += 1;
            }
        }
        // This succeeds only if the folder is now empty.
        let _ = fs::remove_dir(&folder);
    }
    Ok(removed)
}

fn download_all(client: &Client, out: &Path, usable: &[&Recording]) -> Result<()> {
    let progress = ProgressBar::new(usable.len() as u64);
    let download_share = |share: &[&Recording]| {
        share.iter().try_for_each(|recording| {
            let stopped = || format!("The export stopped at {}. Run it again to go on from there", recording.id);
            download(client, out, recording).with_context(stopped).inspect(|()| progress.inc(1))
        })
    };
    let outcome = thread::scope(|scope| {
        let shares = usable.chunks(usable.len().div_ceil(PARALLEL_DOWNLOADS).max(1));
        let threads: Vec<_> = shares.map(|share| scope.spawn(|| download_share(share))).collect();
        threads
            .into_iter()
            .try_for_each(|thread| thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
    });
    progress.finish_and_clear();
    outcome
}

fn download(client: &Client, out: &Path, recording: &Recording) -> Result<()> {
    let path = out.join(file_name(recording));
    if checksum(&path).is_ok_and(|found| found == recording.sha256) {
        return Ok(());
    }
    let part = path.with_extension("part");
    fs::create_dir_all(path.parent().unwrap_or(out))?;
    io::copy(&mut client.download(&format!("/recordings/{}/audio", recording.id))?, &mut File::create(&part)?)?;
    ensure!(checksum(&part)? == recording.sha256, "its audio does not match its SHA-256");
    Ok(fs::rename(part, path)?)
}

fn checksum(path: &Path) -> io::Result<Checksum> {
    let mut hash = Sha256::new();
    io::copy(&mut File::open(path)?, &mut hash)?;
    Ok(Checksum::from_digest(hash.finalize().into()))
}

fn write_metadata(out: &Path, usable: &[&Recording]) -> Result<()> {
    let part = out.join(".metadata.part");
    let mut file = BufWriter::new(File::create(&part)?);
    for recording in usable {
        let line = Line {
            file_name: file_name(recording),
            id: &recording.id,
            speaker_id: &recording.speaker_id,
            text: if recording.kind.is_scripted() { &recording.text } else { "" },
            kind: recording.kind,
            prompt: &recording.text,
            read_aloud: recording.read_aloud,
            language: &recording.language,
            consents: recording.consents.iter().filter(|consent| !recording.withdrawn.contains(&consent.id)).collect(),
            taskset: &recording.taskset,
            task: recording.task,
            recorded_at: recording.recorded_at,
            duration_ms: recording.duration_ms,
            sample_rate: recording.sample_rate,
            sha256: &recording.sha256,
        };
        serde_json::to_writer(&mut file, &line)?;
        writeln!(file)?;
    }
    file.flush()?;
    Ok(fs::rename(part, out.join("metadata.jsonl"))?)
}
