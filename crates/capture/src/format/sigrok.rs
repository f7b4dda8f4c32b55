//! sigrok's session files: a zip archive of a `metadata` file and chunks of raw samples.

use std::collections::HashMap;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use super::archive::Archive;
use super::{
    Body, Declarations, Ending, MAX_UNPACKED, Opened, Sink, Source, head, past_unpacked_limit,
    refuse,
};
use crate::quantity::sample_rate;
use crate::timebase::{FileTiming, TimeAxis};
use crate::variable::Variable;
use lcdcosim_core::error::Result;

const MAX_METADATA: u64 = 1 << 20;
const MAX_SAMPLE_BYTES: usize = 128;
const SAMPLES_A_READ: usize = 1 << 16;

pub fn open(path: &Path, file: Source) -> Result<Opened> {
    let archive = Archive::open(file).map_err(|error| {
        refuse(path, format!("is truncated or damaged in the index at its end: {error}"))
    })?;
    if archive.unpacked_bytes() > MAX_UNPACKED {
        return Err(refuse(path, past_unpacked_limit()));
    }
    if !archive.has("metadata") {
        let why = "is an archive, but no sigrok session; unpack it, or export it as CSV or VCD";
        return Err(refuse(path, why));
    }
    let damaged = |why: &str| refuse(path, format!("is damaged in its `metadata`: {why}"));
    let metadata = (archive.read("metadata"))
        .and_then(|mut entry| head(&mut entry, MAX_METADATA))
        .map_err(|error| damaged(&error.to_string()))?;
    let metadata = String::from_utf8_lossy(&metadata);
    let settings: HashMap<_, _> = (metadata.lines())
        .filter_map(|line| line.split_once('='))
        .map(|(key, value)| (key.trim(), value.trim()))
        .collect();
    let setting = |key: &str| settings.get(key).copied();

    let stem = setting("capturefile").ok_or_else(|| refuse(path, "has no logic channels"))?;
    let sample_bytes = (setting("unitsize").and_then(|size| size.parse().ok()))
        .filter(|size| (1..=MAX_SAMPLE_BYTES).contains(size))
        .ok_or_else(|| damaged(&format!("expected a unitsize of 1 to {MAX_SAMPLE_BYTES}")))?;
    let mut timing = FileTiming::new(TimeAxis::Samples);
    if let Some(rate) = setting("samplerate").filter(|&rate| !matches!(rate, "0" | "0 Hz")) {
        timing.rate = Some(sample_rate(rate).map_err(|why| damaged(&why))?);
    }
    let nets = 8 * sample_bytes;
    let channel = |net: usize| {
        let name = setting(&format!("probe{}", net + 1))?;
        Some(Variable::new(&Rc::default(), &unescaped(name), 1, net))
    };
    let signals = (0..nets).filter_map(channel).collect();
    let chunks = chunks(&archive, stem).map_err(|why| refuse(path, why))?;
    let body = Session { path: path.to_owned(), archive, chunks, sample_bytes };
    Ok((Declarations { signals, nets, timing }, Box::new(body)))
}

/// A value of GLib's key files, which is what `metadata` is.
fn unescaped(value: &str) -> String {
    let spaced = |part: &str| {
        [r"\s", r"\t", r"\n", r"\r"]
            .iter()
            .fold(part.to_owned(), |part, escape| part.replace(escape, " "))
    };
    Vec::from_iter(value.split(r"\\").map(spaced)).join(r"\")
}

/// The entries that hold the samples, in order: `stem-1`, `stem-2` and so on, or in old files `stem`.
fn chunks(archive: &Archive, stem: &str) -> Result<Vec<String>, String> {
    if archive.has(stem) {
        return Ok(vec![stem.into()]);
    }
    let prefix = format!("{stem}-");
    let count = archive.names().filter(|name| name.starts_with(&prefix)).count();
    let present = |name: String| match archive.has(&name) {
        true => Ok(name),
        false => Err(format!("is damaged: its samples `{}` are missing", name.escape_debug())),
    };
    (1..=count.max(1)).map(|number| present(format!("{prefix}{number}"))).collect()
}

struct Session {
    path: PathBuf,
    archive: Archive,
    chunks: Vec<String>,
    sample_bytes: usize,
}

impl Body for Session {
    fn play(&mut self, sink: &mut dyn Sink) -> Result<Ending> {
        let size = self.sample_bytes;
        let watched: Vec<_> = (0..8 * size).filter(|&net| sink.watches(net)).collect();
        // The last sample of the read before, then the new ones.
        let mut samples = vec![0; size];
        let (mut count, mut budget) = (0_u64, MAX_UNPACKED);
        for name in &self.chunks {
            let damaged = |count: u64, why: &dyn std::fmt::Display| {
                refuse(&self.path, format!("is damaged in `{name}`, near sample {count}: {why}"))
            };
            let mut chunk = self.archive.read(name).map_err(|error| damaged(count, &error))?;
            loop {
                samples.drain(..samples.len() - size);
                let read =
                    (&mut chunk).take((SAMPLES_A_READ * size) as u64).read_to_end(&mut samples);
                let read = read.map_err(|error| damaged(count, &error))?;
                if read == 0 {
                    break;
                }
                // The sizes in the index may be wrong.
                budget = (budget.checked_sub(read as u64))
                    .ok_or_else(|| refuse(&self.path, past_unpacked_limit()))?;
                if read % size != 0 {
                    return Err(damaged(count, &"it ends inside a sample"));
                }
                play_samples(&samples, size, count, &watched, sink)?;
                count += (read / size) as u64;
            }
        }
        sink.advance(count.into())?;
        Ok(Ending::Whole)
    }
}

/// Plays all of `samples` but the first, which stands before sample number `first`.
fn play_samples(
    samples: &[u8],
    size: usize,
    first: u64,
    watched: &[usize],
    sink: &mut dyn Sink,
) -> Result<()> {
    let (old, new) = (&samples[..samples.len() - size], &samples[size..]);
    if first > 0 && old == new {
        return Ok(());
    }
    // The first sample has to set every net.
    if first > 0 && [1, 2, 4, 8].contains(&size) {
        let watched = watched.iter().map(|net| 1 << net).sum();
        return match size {
            1 => play_words::<1>(samples, first, watched, sink),
            2 => play_words::<2>(samples, first, watched, sink),
            4 => play_words::<4>(samples, first, watched, sink),
            _ => play_words::<8>(samples, first, watched, sink),
        };
    }
    for ((old, new), number) in old.chunks_exact(size).zip(new.chunks_exact(size)).zip(first..) {
        if number > 0 && old.iter().eq(new) {
            continue;
        }
        sink.advance(number.into())?;
        for &net in watched {
            let [was, is] = [old, new].map(|sample| sample[net / 8] >> (net % 8) & 1);
            if number == 0 || was != is {
                sink.change(net, &[b'0' + is]);
            }
        }
    }
    Ok(())
}

/// The same, more quickly, for the usual sizes of sample. `watched` has a bit for each net.
fn play_words<const SIZE: usize>(
    samples: &[u8],
    first: u64,
    watched: u64,
    sink: &mut dyn Sink,
) -> Result<()> {
    let mut words = samples.as_chunks::<SIZE>().0.iter().map(|sample| {
        let mut bytes = [0; 8];
        bytes[..SIZE].copy_from_slice(sample);
        u64::from_le_bytes(bytes) & watched
    });
    let mut last = words.next().unwrap_or(0);
    for (word, number) in words.zip(first..) {
        if word != last {
            sink.advance(number.into())?;
            sink.toggle(std::mem::replace(&mut last, word) ^ word, word);
        }
    }
    Ok(())
}
