//! Users' text files, however they were saved.

use std::io::{BufRead, BufReader, Read};
use std::path::Path;

use encoding_rs_io::DecodeReaderBytesBuilder;

use crate::error::{Error, Result};

/// Turns UTF-16 into UTF-8, and drops a byte-order mark. Other bytes pass unchanged.
pub fn decode(source: impl Read) -> std::io::Result<impl Read> {
    let mut source = BufReader::new(source);
    // Without a mark, UTF-16 shows by the zero bytes of its ASCII letters.
    let mark: &[u8] = match source.fill_buf()? {
        [1..0x80, 0, 1..0x80, 0, ..] => &[0xff, 0xfe],
        [0, 1..0x80, 0, 1..0x80, ..] => &[0xfe, 0xff],
        _ => &[],
    };
    Ok(DecodeReaderBytesBuilder::new()
        .utf8_passthru(true)
        .strip_bom(true)
        .build(mark.chain(source)))
}

/// Reads a whole file of at most `limit_mib` MiB, with every line ending as `\n`.
///
/// Bytes that are not UTF-8 become U+FFFD, so a comment in a legacy code page does no harm.
pub fn read(path: &Path, limit_mib: u64) -> Result<String> {
    let limit = limit_mib << 20;
    let mut bytes = Vec::new();
    std::fs::File::open(path)
        .and_then(decode)
        .and_then(|text| text.take(limit + 1).read_to_end(&mut bytes))
        .map_err(Error::io("read", path))?;
    let refuse = |why: String| Err(Error::Invalid(format!("{} {why}", path.display())));
    if bytes.len() as u64 > limit {
        return refuse(format!("is over the limit of {limit_mib} MiB for this kind of file"));
    }
    if bytes.contains(&0) {
        return refuse("is not a text file; save it as UTF-8 or UTF-16".into());
    }
    let text = String::from_utf8_lossy(&bytes);
    Ok(text.trim_end_matches('\x1a').replace("\r\n", "\n").replace('\r', "\n"))
}

/// The lines that hold something, numbered from 1, trimmed, without `#` or `//` comments.
pub fn statements(text: &str) -> impl Iterator<Item = (usize, &str)> {
    text.lines().zip(1..).filter_map(|(line, number)| {
        let end = [line.find('#'), line.find("//")].into_iter().flatten().min();
        let statement = line[..end.unwrap_or(line.len())].trim();
        (!statement.is_empty()).then_some((number, statement))
    })
}

/// A decimal, `0x` hexadecimal or `0b` binary number, with `_` allowed between digits.
pub fn number(text: &str) -> Option<u64> {
    let text = text.replace('_', "").to_ascii_lowercase();
    match (text.strip_prefix("0x"), text.strip_prefix("0b")) {
        (Some(digits), _) => u64::from_str_radix(digits, 16).ok(),
        (_, Some(digits)) => u64::from_str_radix(digits, 2).ok(),
        _ => text.parse().ok(),
    }
}
