//! A walk over an FST file's blocks, before the decoder sees them.
//!
//! The decoder allocates whatever size a block states, and a failed allocation cannot be caught. It
//! also does not notice a file that is cut short, and keeps the pauses of a recording to itself.

use std::io::{self, ErrorKind, Read, Seek, SeekFrom};

/// The most bytes or entries in one unpacked table.
const MAX_TABLE: u64 = 1 << 28;

/// Checks every block's sizes, and returns the times at which recording was switched off.
pub fn survey(file: &mut (impl Read + Seek)) -> Result<Vec<u64>, String> {
    let unreadable = |error: io::Error| format!("cannot be read: {error}");
    let size = file.seek(SeekFrom::End(0)).map_err(unreadable)?;
    let mut walk = Walk { file, pauses: Vec::new(), has_hierarchy: false };
    let mut start = 0;
    while start < size {
        start = walk.block(start, size).map_err(|error| match error.kind() {
            ErrorKind::UnexpectedEof => {
                format!("is truncated: it ends at byte {size}, inside the block at byte {start}")
            }
            ErrorKind::InvalidData => format!("is damaged in the block at byte {start}"),
            _ => unreadable(error),
        })?;
    }
    if !walk.has_hierarchy {
        return Err(format!(
            "is truncated: it ends at byte {size} with no list of signals. \
             Let the simulator finish and close its dump"
        ));
    }
    walk.file.rewind().map_err(unreadable)?;
    Ok(walk.pauses)
}

struct Walk<'a, R> {
    file: &'a mut R,
    pauses: Vec<u64>,
    has_hierarchy: bool,
}

impl<R: Read + Seek> Walk<'_, R> {
    /// Checks the block at `start`, and returns where the next begins.
    fn block(&mut self, start: u64, size: u64) -> io::Result<u64> {
        self.seek(start)?;
        let ([kind], length) = (self.bytes()?, self.word()?);
        if (kind, length) == (255, 0) {
            // A block that the writer began and never filled.
            return Ok(size);
        }
        let end = length.saturating_add(start + 1);
        if end > size {
            return Err(ErrorKind::UnexpectedEof.into());
        }
        require(length >= 8)?;
        // The header, values, pauses, widths, signals, and filler.
        match kind {
            0 => require(start == 0)?,
            1 | 5 | 8 => self.values(start, end)?,
            2 => self.blackouts(length)?,
            3 => require(length >= 24 && self.word()?.max(self.word()?) <= MAX_TABLE)?,
            4 | 6 | 7 => {
                require(length >= 16 && self.word()? <= MAX_TABLE)?;
                require(kind != 7 || self.varint()? <= MAX_TABLE)?;
                self.has_hierarchy = true;
            }
            _ => require(kind == 255)?,
        }
        Ok(end)
    }

    fn values(&mut self, start: u64, end: u64) -> io::Result<()> {
        let length = end - start;
        require(length >= 64)?;

        self.seek(start + 33)?;
        let (first_values, packed, nets) = (self.varint()?, self.varint()?, self.varint()?);
        require(first_values.max(nets) <= MAX_TABLE && packed < length)?;
        self.file.seek_relative(packed as i64)?;
        // nvc declares signals after the first time, so more may change than had a first value.
        require(self.varint()? <= MAX_TABLE)?;

        self.seek(end - 24)?;
        let (time_table, packed, times) = (self.word()?, self.word()?, self.word()?);
        require(times <= time_table && time_table <= MAX_TABLE && packed <= length - 32)?;
        self.seek(end - 32 - packed)?;
        require(self.word()? < length)
    }

    fn blackouts(&mut self, length: u64) -> io::Result<()> {
        let (count, mut time) = (self.varint()?, 0_u64);
        require(count < length)?;
        for _ in 0..count {
            let [recording] = self.bytes()?;
            time = time.saturating_add(self.varint()?);
            if recording == 0 {
                self.pauses.push(time);
            }
        }
        Ok(())
    }

    fn seek(&mut self, offset: u64) -> io::Result<()> {
        self.file.seek(SeekFrom::Start(offset)).map(drop)
    }

    fn bytes<const N: usize>(&mut self) -> io::Result<[u8; N]> {
        let mut bytes = [0; N];
        self.file.read_exact(&mut bytes).map(|()| bytes)
    }

    fn word(&mut self) -> io::Result<u64> {
        self.bytes().map(u64::from_be_bytes)
    }

    fn varint(&mut self) -> io::Result<u64> {
        let mut value = 0;
        for shift in (0..64).step_by(7) {
            let [byte] = self.bytes()?;
            value |= u64::from(byte & 0x7f) << shift;
            if byte < 0x80 {
                return Ok(value);
            }
        }
        Err(ErrorKind::InvalidData.into())
    }
}

fn require(sound: bool) -> io::Result<()> {
    if sound { Ok(()) } else { Err(ErrorKind::InvalidData.into()) }
}
