use super::mutate::damaged;
use crate::seeded;
use proptest::{
    collection::vec,
    prelude::*,
    sample::{Index, select},
};
use sayso_domain::{
    measure::{Measures, Meter, SILENCE_DB},
    wav::{MAX_BYTES, MAX_SECONDS, Wav, inspect},
};

const TOKENS: &[&str] = &["RIFF", "WAVE", "fmt ", "data", "data\x02\0\0\0", "LIST\0\0\0\0", "LIST\x01\0\0\0"];
const FIGURES: [u32; 12] = [0, 1, 2, 9, 16, 7999, 384_001, 0xFFFE, 0xFFFF, 95_999_992, u32::MAX - 8, u32::MAX];
const PCM_GUID: &[u8] = b"\x01\0\0\0\0\0\x10\0\x80\0\0\xaa\0\x38\x9b\x71";

fn chunk(name: &[u8], body: &[u8]) -> Vec<u8> {
    [name, &(body.len() as u32).to_le_bytes(), body, &[0][..body.len() % 2]].concat()
}

prop_compose! {
    /// With other chunks before, between and after the two that count.
    fn sound()(
        (channels, width, is_extensible) in (1..=8u16, 1..=4u16, any::<bool>()),
        rate in prop_oneof![Just(8000), 8000..=384_000u32],
        frames in prop_oneof![1..4usize, 1..700usize],
        pattern in vec(prop_oneof![select(&[0, 0x7f, 0x80, 0xff][..]), any::<u8>()], 1..40),
        others in vec(proptest::option::weighted(0.3, 0..9usize), 3),
    ) -> (Vec<u8>, Wav) {
        let (frame, bits) = (channels * width, width * 8);
        let tag: u16 = if is_extensible { 0xFFFE } else { 1 };
        let mut format = [tag, channels].map(u16::to_le_bytes).concat();
        format.extend([rate, rate * u32::from(frame)].map(u32::to_le_bytes).concat());
        format.extend([frame, bits].map(u16::to_le_bytes).concat());
        if is_extensible {
            format.extend([&[22, bits, 0, 0].map(u16::to_le_bytes).concat(), PCM_GUID].concat());
        }
        let other = |at: usize| others[at].map(|length| chunk(b"LIST", &vec![b'x'; length])).unwrap_or_default();
        let header = [b"WAVE".to_vec(), other(0), chunk(b"fmt ", &format), other(1)].concat();
        let samples = Vec::from_iter(pattern.into_iter().cycle().take(frames * usize::from(frame)));
        let file = chunk(b"RIFF", &[&header[..], &chunk(b"data", &samples), &other(2)].concat());
        let (bytes, header_bytes) = (file.len() as u64, header.len() as u64 + 16);
        (file, Wav { bytes, sample_rate: rate, channels, bits, frames: frames as u64, header_bytes })
    }
}

/// The damage is kept to the header, where it would otherwise seldom fall.
fn unsound() -> impl Strategy<Value = Vec<u8>> {
    let moved = sound().prop_flat_map(|(mut header, wav)| {
        let samples = header.split_off(wav.header_bytes as usize);
        damaged(Just(header), TOKENS).prop_map(move |header| [header, samples.clone()].concat())
    });
    let figures = vec((any::<Index>(), select(&FIGURES[..]), select(&[2, 4][..])), 1..3);
    let overwritten = (sound(), figures).prop_map(|((mut file, wav), figures)| {
        for (at, figure, width) in figures {
            let at = at.index(wav.header_bytes as usize / 2) * 2;
            file[at..at + width].copy_from_slice(&figure.to_le_bytes()[..width]);
        }
        file
    });
    prop_oneof![moved, overwritten]
}

fn measured(wav: Wav, file: &[u8], piece: usize) -> Measures {
    let mut meter = Meter::new(wav);
    file.chunks(piece).for_each(|piece| meter.add(piece));
    meter.finish()
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn a_sound_file_is_read_as_it_was_made_and_peaks_where_hound_says((file, wav) in sound()) {
        prop_assert_eq!(inspect(&file), Ok(wav));
        prop_assert_eq!(inspect(&file[..wav.header_bytes as usize]), Ok(wav));
        // hound does not pass over the byte that pads a chunk.
        if let Ok(reader) = hound::WavReader::new(&file[..]) {
            let peak = reader.into_samples::<i32>().map(|sample| sample.unwrap().unsigned_abs()).max().unwrap();
            let db = 20.0 * (f64::from(peak) / 2f64.powi(i32::from(wav.bits) - 1)).log10();
            prop_assert!((measured(wav, &file, file.len()).peak_db - (db as f32).max(SILENCE_DB)).abs() < 0.051);
        }
    }

    #[test]
    fn a_damaged_file_is_refused_or_within_every_limit_and_read_as_hound_reads_it(file in unsound(), piece in 1..3000usize) {
        let Ok(wav) = inspect(&file) else { return Ok(()) };
        prop_assert!(!wav.samples().is_empty() && wav.samples().end <= wav.bytes && wav.bytes <= MAX_BYTES);
        prop_assert!(wav.duration_ms() <= MAX_SECONDS * 1000);
        prop_assert_eq!(&file[wav.header_bytes as usize - 8..][..4], b"data");
        if let Ok(reader) = hound::WavReader::new(&file[..]) {
            let (spec, frames) = (reader.spec(), u64::from(reader.duration()));
            prop_assert_eq!((spec.channels, spec.sample_rate, frames), (wav.channels, wav.sample_rate, wav.frames));
        }
        let found = measured(wav, &file, piece);
        prop_assert_eq!(found, measured(wav, &file, file.len()));
        prop_assert!([found.level_db, found.noise_db].iter().all(|db| (SILENCE_DB..=found.peak_db).contains(db)));
        prop_assert!(found.peak_db <= 0.0 && (0.0..=1.0).contains(&found.clipped));
        let ms = u64::from(found.lead_ms + found.sound_ms + found.tail_ms);
        let is_whole = file.len() as u64 >= wav.samples().end;
        prop_assert!(ms == wav.duration_ms() || (!is_whole && ms < wav.duration_ms()));
    }
}
