//! The words or lines of a text of any length, in fixed memory, with their line numbers.

use std::io::{ErrorKind, Read};
use std::path::{Path, PathBuf};

use super::Ending;
use lcdcosim_core::error::{Error, Result};

/// The longest word or line.
const BUFFER: usize = 1 << 20;
/// DOS tools end a file with Ctrl-Z.
const END_MARK: u8 = 0x1a;

pub struct TextReader {
    path: PathBuf,
    source: Box<dyn Read>,
    buffer: Box<[u8]>,
    /// The token is `start..end`, and the buffer holds text up to `filled`.
    start: usize,
    end: usize,
    filled: usize,
    /// The line of the token.
    line: usize,
    ended_with_line_break: bool,
}

impl TextReader {
    pub fn new(path: &Path, source: Box<dyn Read>) -> Self {
        Self {
            path: path.to_owned(),
            source,
            buffer: vec![0; BUFFER].into(),
            start: 0,
            end: 0,
            filled: 0,
            line: 1,
            ended_with_line_break: false,
        }
    }

    /// Moves to the next word. False at the end of the text.
    #[inline]
    pub fn next_word(&mut self) -> Result<bool> {
        self.next(|byte| byte <= b' ' && matches!(byte, b' ' | b'\t'..=b'\r' | END_MARK))
    }

    /// Moves to the next line that is not empty. False at the end of the text.
    pub fn next_line(&mut self) -> Result<bool> {
        self.next(|byte| matches!(byte, b'\n' | b'\r' | END_MARK))
    }

    #[inline]
    pub fn token(&self) -> &[u8] {
        &self.buffer[self.start..self.end]
    }

    pub fn line(&self) -> usize {
        self.line
    }

    /// An error at the token.
    #[cold]
    pub fn error(&self, message: impl Into<String>) -> Error {
        self.error_at(self.line, message)
    }

    pub fn error_at(&self, line: usize, message: impl Into<String>) -> Error {
        Error::Syntax { path: self.path.clone(), line, message: message.into() }
    }

    pub fn ending(&self) -> Ending {
        if self.ended_with_line_break {
            return Ending::Whole;
        }
        Ending::Open(format!("{}:{}", self.path.display(), self.line))
    }

    #[inline(always)]
    fn next(&mut self, separates: impl Fn(u8) -> bool) -> Result<bool> {
        let (mut breaks, mut previous) = (0, 0);
        loop {
            if self.end == self.filled {
                self.start = self.end;
                if !self.refill()? {
                    self.ended_with_line_break |= breaks > 0;
                    return Ok(false);
                }
            }
            let byte = self.buffer[self.end];
            if !separates(byte) {
                break;
            }
            breaks += usize::from(byte == b'\r' || (byte == b'\n' && previous != b'\r'));
            previous = byte;
            self.end += 1;
        }
        self.line += breaks;
        self.start = self.end;
        loop {
            let rest = &self.buffer[self.end..self.filled];
            let plain = printable_prefix(rest);
            let length = rest[plain..].iter().position(|&byte| separates(byte));
            self.end += length.map_or(rest.len(), |length| plain + length);
            if self.end < self.filled || !self.refill()? {
                return Ok(true);
            }
        }
    }

    /// Moves the unfinished token to the front, and reads on behind it.
    #[cold]
    fn refill(&mut self) -> Result<bool> {
        if self.start > 0 {
            self.buffer.copy_within(self.start..self.end, 0);
            (self.start, self.end) = (0, self.end - self.start);
        }
        if self.end == BUFFER {
            return Err(self.error("this line is past the limit of 1 MiB; the file is damaged"));
        }
        let count = loop {
            match self.source.read(&mut self.buffer[self.end..]) {
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) => return Err(self.error(format!("cannot read further: {error}"))),
                Ok(count) => break count,
            }
        };
        self.filled = self.end + count;
        Ok(count > 0)
    }
}

/// A number of bytes at the start that are all above the space, found eight at a time.
#[inline(always)]
fn printable_prefix(bytes: &[u8]) -> usize {
    let mut length = 0;
    for eight in bytes.as_chunks().0 {
        let word = u64::from_le_bytes(*eight);
        let below = word.wrapping_sub(u64::from_le_bytes([b'!'; 8])) & !word;
        match below & u64::from_le_bytes([0x80; 8]) {
            0 => length += 8,
            marks => return length + marks.trailing_zeros() as usize / 8,
        }
    }
    length
}
