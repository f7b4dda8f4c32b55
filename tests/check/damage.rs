//! A truncated or damaged file is reported with the place, and never passes or panics.

use std::io::{Cursor, Write};

use zip::write::SimpleFileOptions;

use crate::real_dumps::sigrok;
use crate::support::check;
use crate::wave::{T6L79, bit_name, seconds};

#[test]
fn text_cut_inside_a_line_is_refused_with_its_number() {
    for text in [T6L79.wave().vcd(), T6L79.wave().split(1, bit_name).csv(seconds)] {
        let middle = text.len() / 2;
        for length in (middle..middle + 100).filter(|&length| !text[..length].ends_with('\n')) {
            let place = format!("wave:{}:", text[..length].lines().count());
            check(&text[..length], "t6l79").refused(&[&place, "truncated"]);
        }
    }
}

#[test]
fn a_vcd_cut_inside_its_header_is_refused() {
    let vcd = T6L79.wave().vcd();
    for length in (10..vcd.find("#0").unwrap() - 1).step_by(7) {
        check(&vcd[..length], "t6l79").refused(&["wave:", "truncated"]);
    }
}

#[test]
fn a_damaged_vcd_is_refused_at_its_line() {
    let vcd = T6L79.wave().vcd();
    let place = format!("wave:{}:", vcd[..vcd.find("#9000").unwrap()].lines().count() + 1);
    let too_wide = format!("b1{} n3", "0".repeat(36));
    for damage in
        ["#12", "#9x00", "#99999999999999999999", "1n9", "b012 n3", "\0\0\0", "$var", &too_wide]
    {
        for ending in ["\n", "\r\n"] {
            let text = vcd.replace("#9000", damage).replace('\n', ending);
            check(text, "t6l79").refused(&[&place, "damaged"]);
        }
    }
    check(vcd.replace("wire 36", "wire many"), "t6l79").refused(&["wave:6:"]);
    check(vcd.replace("1ns", "1 fortnight"), "t6l79").refused(&["wave:1:", "timescale"]);
    check(vcd.replace("cph $end", "cph"), "t6l79").refused(&["wave:4:", "$end"]);
    check(vcd.replace("#9000", &"0".repeat(1 << 21)), "t6l79").refused(&[&place, "1 MiB"]);
}

#[test]
fn a_damaged_csv_is_refused_at_its_line() {
    let csv = T6L79.wave().split(1, bit_name).csv(seconds);
    for (damage, words) in [
        ("0.000000200,7,", "found `7`"),
        ("0.000000200,,", "column 2"),
        ("0.000000200,", "expected 40 values"),
        ("0.000000100,1,", "a time after"),
        ("0.000000180,1,", "all their digits"),
        ("soon,1,", "found `soon`"),
    ] {
        check(csv.replace("0.000000200,1,", damage), "t6l79").refused(&["wave:12:", words]);
    }
    let no_time = csv.replace(',', ";").replace("0.000000200;", ";");
    check(no_time, "t6l79").refused(&["wave:12:", "expected a time"]);
    check(csv.split_once('\n').unwrap().1, "t6l79").refused(&["names the 40 columns"]);
}

#[test]
fn other_files_are_named_for_what_they_are() {
    check("", "t6l79").refused(&["is empty"]);
    check("Dear reader,\nhello.\n", "t6l79").refused(&["no VCD header"]);
    check(b"\x7fELF\x02\x01\x01\0\0\0", "t6l79").refused(&["is not FST"]);
    check(b"<SALEAE>\0\0\0\0", "t6l79").refused(&["export the raw data as CSV"]);
    check(archive(&[("meta.json", b"{}")]), "t6l79").refused(&["no sigrok session"]);
}

#[test]
fn packed_files_never_pass_when_cut_nor_crash_when_damaged() {
    let folder = sigrok("Groups=64 Frames=1");
    folder.tool("vvp", "sim -fst +dump=dump.fst");
    folder.tool("vvp", "sim -fst-space +dump=packed.fst");
    folder.tool("gzip", "dump.vcd");
    for name in ["dump.fst", "packed.fst", "dump.sr", "dump.vcd.gz"] {
        let file = folder.read(name);
        let sound = check(&file, "t6l79");
        assert_eq!(sound.status, Some(0));
        for place in (1..file.len()).rev().step_by(file.len() / 60) {
            check(&file[..place], "t6l79").refused(&["wave"]);
            let mut damaged = file.clone();
            damaged[place] ^= 0x55;
            let run = check(damaged, "t6l79");
            assert!(matches!(run.status, Some(0..=2)), "{name} at {place}: {}", run.stderr);
            // A plain FST file has no checksum over most of its bytes.
            assert!(name == "dump.fst" || run.status == Some(2) || run.picture == sound.picture);
        }
    }
}

fn archive(entries: &[(&str, &[u8])]) -> Vec<u8> {
    archive_with(SimpleFileOptions::default(), entries)
}

fn archive_with(options: SimpleFileOptions, entries: &[(&str, &[u8])]) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in entries {
        zip.start_file(*name, options).unwrap();
        zip.write_all(content).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

const METADATA: &[u8] =
    b"[device 1]\ncapturefile=logic-1\nunitsize=2\nprobe1=cph\nprobe2=load\nprobe9=dio\n";

#[test]
fn a_session_with_samples_missing_is_refused() {
    let run = |entries: &[(&str, &[u8])]| {
        check(archive(&[&[("metadata", METADATA)], entries].concat()), "t6l79 --pin d=0")
    };
    run(&[("logic-1-1", &[0; 4]), ("logic-1-3", &[0; 4])]).refused(&["`logic-1-2` are missing"]);
    run(&[("logic-1-1", &[0; 5])]).refused(&["`logic-1-1`", "inside a sample"]);
}

#[test]
fn session_chunks_play_in_the_order_of_their_numbers_however_they_are_packed() {
    let folder = sigrok("Groups=64 Frames=1");
    let mut session = zip::ZipArchive::new(Cursor::new(folder.read("dump.sr"))).unwrap();
    let [metadata, samples] = ["metadata", "logic-1-1"].map(|name| {
        let mut bytes = Vec::new();
        std::io::copy(&mut session.by_name(name).unwrap(), &mut bytes).unwrap();
        bytes
    });
    // 41 channels take 6 bytes a sample.
    let chunks: Vec<_> =
        (1..).map(|n| format!("logic-1-{n}")).zip(samples.chunks(6 * 101)).collect();
    let mut entries: Vec<_> = chunks.iter().map(|(name, chunk)| (&**name, *chunk)).collect();
    entries.push(("metadata", &metadata));
    entries.sort();
    assert!(entries.len() > 11);
    let picture = folder.check("t6l79 dump.sr").picture.unwrap();
    let packed = SimpleFileOptions::default();
    let stored = packed.compression_method(zip::CompressionMethod::Stored);
    for options in [packed, stored, packed.large_file(true)] {
        check(archive_with(options, &entries), "t6l79").shows(&picture);
    }
}

/// The marks that open an entry of an archive's index, and the record that ends the index.
const INDEX_ENTRY: &[u8] = b"PK\x01\x02";
const INDEX_END: &[u8] = b"PK\x05\x06";

/// A session of two chunks, with `bytes` at `offset` in the last record that opens with `mark`.
fn session_with(mark: &[u8], offset: usize, bytes: &[u8]) -> Vec<u8> {
    let mut file =
        archive(&[("metadata", METADATA), ("logic-1-1", &[0; 64]), ("logic-1-2", &[0; 64])]);
    let record = (0..file.len()).rfind(|&at| file[at..].starts_with(mark)).unwrap();
    file[record + offset..][..bytes.len()].copy_from_slice(bytes);
    file
}

#[test]
fn an_archive_that_would_unpack_past_the_limit_is_refused() {
    let file = session_with(INDEX_ENTRY, 24, &(u32::MAX - 1).to_le_bytes());
    check(file, "t6l79 --pin d=0").refused(&["limit of 4 GiB"]);
}

#[test]
fn a_last_chunk_that_cannot_be_read_is_not_left_out() {
    for (mark, offset, bytes, why) in [
        (INDEX_ENTRY, 8, &[1][..], "encrypted"),
        (INDEX_ENTRY, 10, &[12], "packed with"),
        (INDEX_ENTRY, 16, &[1, 2, 3, 4], "damaged in `logic-1-2`"),
        (INDEX_ENTRY, 24, &[62], "damaged in `logic-1-2`"),
        (INDEX_ENTRY, 3, &[0], "in the index"),
        (INDEX_END, 8, &[2, 0, 2, 0], "in the index"),
        (INDEX_END, 8, &[4, 0, 4, 0], "in the index"),
    ] {
        check(session_with(mark, offset, bytes), "t6l79 --pin d=0").refused(&[why]);
    }
}
