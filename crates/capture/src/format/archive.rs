//! The files of a zip archive, by name.

use std::cell::RefCell;
use std::collections::HashMap;
use std::io::{self, Read, Seek, SeekFrom};

use flate2::read::DeflateDecoder;
use rawzip::{CompressionMethod, ReaderAt, ZipArchive, ZipArchiveEntryWayfinder, ZipLocator};

use super::Source;

pub struct Archive {
    zip: ZipArchive<SharedSource>,
    entries: HashMap<String, Entry>,
}

struct Entry {
    place: ZipArchiveEntryWayfinder,
    method: CompressionMethod,
    is_encrypted: bool,
}

/// `rawzip` reads through a shared reference, and its own type for a `Seek` has no public name.
struct SharedSource(RefCell<Source>);

impl ReaderAt for SharedSource {
    fn read_at(&self, buffer: &mut [u8], offset: u64) -> io::Result<usize> {
        let mut file = self.0.borrow_mut();
        file.seek(SeekFrom::Start(offset))?;
        file.read(buffer)
    }
}

impl Archive {
    pub fn open(mut file: Source) -> io::Result<Self> {
        let end = file.seek(SeekFrom::End(0))?;
        let mut buffer = vec![0; rawzip::MAX_CENTRAL_DIRECTORY_RECORD_SIZE];
        let zip = ZipLocator::new()
            .locate_in_reader(SharedSource(file.into()), &mut buffer, end)
            .map_err(|(_, error)| io::Error::other(error))?;
        let (mut index, mut entries) = (zip.entries(&mut buffer), HashMap::new());
        // An index that ends early would pass for a shorter recording.
        for _ in 0..zip.entries_hint() {
            let record = index.next_entry().map_err(io::Error::other)?;
            let record = record.ok_or_else(|| io::Error::other("some entries are missing"))?;
            let entry = Entry {
                place: record.wayfinder(),
                method: record.compression_method(),
                is_encrypted: record.flags().is_encrypted(),
            };
            let name = String::from_utf8_lossy(record.file_path().as_ref()).into_owned();
            entries.insert(name, entry);
        }
        if !matches!(index.next_entry(), Ok(None)) {
            return Err(io::Error::other("it has more entries than it says"));
        }
        Ok(Self { zip, entries })
    }

    pub fn has(&self, name: &str) -> bool {
        self.entries.contains_key(name)
    }

    pub fn names(&self) -> impl Iterator<Item = &String> {
        self.entries.keys()
    }

    /// The size of all files, as the index gives it.
    pub fn unpacked_bytes(&self) -> u64 {
        let sizes = self.entries.values().map(|entry| entry.place.uncompressed_size_hint());
        sizes.fold(0, u64::saturating_add)
    }

    /// A file's contents. The read that reaches their end fails if their size or checksum is wrong.
    pub fn read(&self, name: &str) -> io::Result<impl Read + '_> {
        let entry = self.entries.get(name).ok_or(io::ErrorKind::NotFound)?;
        let packed = self.zip.get_entry(entry.place).map_err(io::Error::other)?;
        let unpacked: Box<dyn Read> = match entry.method {
            _ if entry.is_encrypted => return Err(io::Error::other("it is encrypted")),
            CompressionMethod::STORE => Box::new(packed.reader()),
            CompressionMethod::DEFLATE => Box::new(DeflateDecoder::new(packed.reader())),
            method => {
                let why = format!("it is packed with {method}; save it again with sigrok");
                return Err(io::Error::other(why));
            }
        };
        Ok(packed.verifying_reader(unpacked))
    }
}
