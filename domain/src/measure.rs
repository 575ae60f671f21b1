//! Measures a recording from its bytes, piece by piece, so that none is ever whole in memory.

use crate::wav::Wav;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

/// What digital silence reads as, in decibels.
pub const SILENCE_DB: f32 = -120.0;
const WINDOWS_A_SECOND: u32 = 50;
/// A sound counts once it has lasted this many windows, so the click of the button does not.
const SHORTEST_SOUND: usize = 3;
const FULL_SCALE: f64 = 0.999;

/// Decibels are relative to full scale, at which a square wave reads 0.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct Measures {
    pub peak_db: f32,
    /// Of the sound, without its pauses.
    pub level_db: f32,
    /// Of the quietest twentieth. With no pause in the recording, that is not noise but its softest sound.
    pub noise_db: f32,
    /// The share of samples at full scale, from 0 to 1.
    pub clipped: f32,
    /// Before the first sound. With no sound, the whole recording.
    pub lead_ms: u32,
    /// From the first sound to the end of the last.
    pub sound_ms: u32,
    pub tail_ms: u32,
}

impl Measures {
    /// As it is stored, in under half the room. It reads back as it is.
    pub fn as_list(self) -> impl Serialize {
        (self.peak_db, self.level_db, self.noise_db, self.clipped, self.lead_ms, self.sound_ms, self.tail_ms)
    }
}

pub struct Meter {
    wav: Wav,
    /// How many bytes of the file have been given.
    position: u64,
    /// The start of a window that the last piece did not finish.
    pending: Vec<u8>,
    /// Each window's mean square.
    powers: Vec<f64>,
    peak: f64,
    clipped: u64,
}

impl Meter {
    pub fn new(wav: Wav) -> Self {
        Self { wav, position: 0, pending: Vec::new(), powers: Vec::new(), peak: 0.0, clipped: 0 }
    }

    /// Takes the whole file in order, its header too, in pieces of any size.
    pub fn add(&mut self, piece: &[u8]) {
        let samples = self.wav.samples();
        let within = |offset: u64| offset.saturating_sub(self.position).min(piece.len() as u64) as usize;
        let mut bytes = std::mem::take(&mut self.pending);
        bytes.extend_from_slice(&piece[within(samples.start)..within(samples.end)]);
        self.position += piece.len() as u64;
        let windows = bytes.chunks_exact(self.window_frames() as usize * self.wav.frame_bytes());
        self.pending = windows.remainder().to_vec();
        windows.for_each(|window| self.add_window(window));
    }

    fn window_frames(&self) -> u32 {
        self.wav.sample_rate / WINDOWS_A_SECOND
    }

    /// Each channel's mean is taken off, since a cheap microphone's constant offset is no sound.
    fn add_window(&mut self, window: &[u8]) {
        let (width, mut sums) = (usize::from(self.wav.bits / 8), [(0.0, 0.0); 8]);
        let highest = FULL_SCALE.min(1.0 - 0.5_f64.powi(i32::from(self.wav.bits) - 1));
        let frames = window.chunks_exact(self.wav.frame_bytes());
        let count = frames.len().max(1) as f64;
        if (width, self.wav.channels) == (2, 1) {
            sums[0] = self.add_plain(window, highest);
        } else {
            for frame in frames {
                for (sample, (sum, squares)) in frame.chunks_exact(width).map(crate::wav::sample).zip(&mut sums) {
                    let sample = f64::from(sample) / -f64::from(i32::MIN);
                    (*sum, *squares) = (*sum + sample, *squares + sample * sample);
                    self.peak = self.peak.max(sample.abs());
                    self.clipped += u64::from(sample.abs() >= highest);
                }
            }
        }
        let power: f64 = sums.iter().map(|(sum, squares)| squares / count - (sum / count).powi(2)).sum();
        self.powers.push(power.max(0.0) / f64::from(self.wav.channels));
    }

    /// The same sums for 16-bit mono, as the recorder makes it. Built for size, the loop above makes calls for each sample.
    fn add_plain(&mut self, mut window: &[u8], highest: f64) -> (f64, f64) {
        const SCALE: f64 = 32_768.0;
        let (mut sum, mut squares, mut peak, highest) = (0, 0, 0, (highest * SCALE).ceil() as i64);
        while let [low, high, rest @ ..] = window {
            let sample = i64::from(i16::from_le_bytes([*low, *high]));
            let size = sample.abs();
            (sum, squares, window) = (sum + sample, squares + sample * sample, rest);
            peak = if size > peak { size } else { peak };
            self.clipped += u64::from(size >= highest);
        }
        self.peak = self.peak.max(peak as f64 / SCALE);
        (sum as f64 / SCALE, squares as f64 / (SCALE * SCALE))
    }

    pub fn finish(mut self) -> Measures {
        let rest = std::mem::take(&mut self.pending);
        if !rest.is_empty() || self.powers.is_empty() {
            self.add_window(&rest);
        }
        let (noise_db, threshold_db) = floor_and_threshold(&self.powers);
        let is_sound = |power: &f64| decibels(*power) > threshold_db;
        let run = SHORTEST_SOUND.min(self.powers.len());
        let runs = || self.powers.windows(run).map(|windows| windows.iter().all(is_sound));
        let all = self.powers.len();
        let span = runs().position(|is| is).zip(runs().rposition(|is| is));
        let (start, end) = span.map_or((all, all), |(first, last)| (first, last + run));
        let heard: Vec<f64> = match span {
            Some(_) => self.powers[start..end].iter().copied().filter(is_sound).collect(),
            None => self.powers.clone(),
        };
        let ms = |windows: usize| {
            let frames = self.wav.frames.min(windows as u64 * u64::from(self.window_frames()));
            Wav { frames, ..self.wav }.duration_ms() as u32
        };
        let share = self.clipped as f64 / (self.wav.frames * u64::from(self.wav.channels)).max(1) as f64;
        Measures {
            peak_db: decibels(self.peak * self.peak),
            level_db: decibels(heard.iter().sum::<f64>() / heard.len() as f64),
            noise_db,
            clipped: ((share * 1e6).round() / 1e6) as f32,
            lead_ms: ms(start),
            sound_ms: ms(end) - ms(start),
            tail_ms: ms(all) - ms(end),
        }
    }
}

/// Both come from the recording itself, so a whisper in a quiet room is found as surely as a shout.
fn floor_and_threshold(powers: &[f64]) -> (f32, f32) {
    /// With less between its loudest and its quietest, a recording is one steady sound.
    const LEAST_RANGE_DB: f32 = 8.0;
    // Browsers and headsets insert exact zeros, which say nothing of the room.
    let mut levels: Vec<f32> = powers.iter().map(|&power| decibels(power)).filter(|&db| db > SILENCE_DB).collect();
    levels.sort_by(f32::total_cmp);
    let Some(&floor) = levels.get(levels.len() / 20) else { return (SILENCE_DB, SILENCE_DB) };
    let range = levels[levels.len().saturating_sub(2 * SHORTEST_SOUND)] - floor;
    (
        floor,
        if range < LEAST_RANGE_DB { (floor - LEAST_RANGE_DB).max(SILENCE_DB) } else { floor + (range / 4.0).max(5.0) },
    )
}

/// To a tenth.
fn decibels(power: f64) -> f32 {
    // Adding zero turns the -0 of full scale into 0.
    ((100.0 * power.log10()).round() as f32 / 10.0).max(SILENCE_DB) + 0.0
}
