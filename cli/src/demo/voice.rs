//! A hum with the rhythm of a prompt's syllables. It has a speech-like waveform, and says nothing.

use anyhow::Result;
use hound::{SampleFormat, WavSpec, WavWriter};
use rand::Rng;
use std::{f32::consts::TAU, io::Cursor, iter};

const RATE: u32 = 16_000;
const MOST_SYLLABLES: usize = 24;

pub struct Voice {
    pitch: f32,
    syllable_seconds: f32,
    loudness: f32,
}

impl Voice {
    pub fn random(rng: &mut impl Rng) -> Self {
        Self {
            pitch: rng.gen_range(95.0..230.0),
            syllable_seconds: rng.gen_range(0.18..0.4),
            loudness: rng.gen_range(0.2..0.6),
        }
    }

    /// A WAV file.
    pub fn say(&self, text: &str, rng: &mut impl Rng) -> Result<Vec<u8>> {
        let pause = |seconds: f32| iter::repeat_n(0.0, (seconds * RATE as f32) as usize);
        let syllables = text.split_whitespace().flat_map(|word| (0..word.chars().count().div_ceil(3)).rev());
        let mut samples = Vec::from_iter(pause(0.35));
        for left_in_word in syllables.take(MOST_SYLLABLES) {
            samples.extend(self.syllable(rng));
            samples.extend(pause(if left_in_word == 0 { self.syllable_seconds / 2.0 } else { 0.0 }));
        }
        samples.extend(pause(0.4));

        let mut file = Cursor::new(Vec::new());
        let spec = WavSpec { channels: 1, sample_rate: RATE, bits_per_sample: 16, sample_format: SampleFormat::Int };
        let mut writer = WavWriter::new(&mut file, spec)?;
        samples
            .into_iter()
            .try_for_each(|sample| writer.write_sample((sample * 32_000.0) as i16 + rng.gen_range(-20..=20)))?;
        writer.finalize()?;
        Ok(file.into_inner())
    }

    fn syllable(&self, rng: &mut impl Rng) -> Vec<f32> {
        let length = (self.syllable_seconds * rng.gen_range(0.7..1.4) * RATE as f32) as usize;
        let (pitch, stress, overtone) =
            (self.pitch * rng.gen_range(0.9..1.15), rng.gen_range(0.4..1.0), f32::from(rng.gen_range(2..6_u8)));
        let sample = |at: usize| {
            let (phase, swell) = (TAU * pitch * at as f32 / RATE as f32, (TAU / 2.0 * at as f32 / length as f32).sin());
            self.loudness * stress * swell * (0.6 * phase.sin() + 0.4 * (overtone * phase).sin())
        };
        (0..length).map(sample).collect()
    }
}
