//! Bytes from files and zip archives, within the limits.

use crate::diagnostic::Code;
use crate::error::{Error, ErrorKind, Result};
use crate::limits::{self, within};
use std::io::{Cursor, Read};
use std::path::Path;

pub(super) fn read(path: &Path) -> Result<Vec<u8>> {
    let failed = |cause: std::io::Error| Error::new(ErrorKind::Io, format!("cannot be read: {cause}"));
    if path.is_dir() {
        return Err(Error::new(ErrorKind::Io, "is a folder; name a file in it"));
    }
    let file = std::fs::File::open(path).map_err(failed)?;
    let size = usize::try_from(file.metadata().map_err(failed)?.len()).unwrap_or(usize::MAX);
    check_size(size)?;
    // A pipe has no size to ask for.
    let mut bytes = Vec::with_capacity(size + 1);
    file.take(limits::FILE_BYTES as u64 + 1).read_to_end(&mut bytes).map_err(failed)?;
    check_size(bytes.len())?;
    Ok(bytes)
}

pub(super) fn check_size(bytes: usize) -> Result<()> {
    if bytes > limits::FILE_BYTES {
        let limit = limits::FILE_BYTES >> 20;
        return Err(Error::too_large(format!("is over the limit of {limit} MB; export only what is needed")));
    }
    Ok(())
}

/// The last part of a path that any system wrote.
pub(super) fn base_name(path: &str) -> &str {
    path.rsplit(['/', '\\']).next().unwrap_or(path)
}

pub(super) fn stem(path: &str) -> &str {
    let name = base_name(path);
    name.rsplit_once('.').map_or(name, |(stem, _)| stem)
}

/// Refuses, with the cure, formats that people try and that toolseq does not read.
pub(super) fn refuse_foreign(bytes: &[u8]) -> Result<()> {
    const FOREIGN: [(&[u8], &str); 8] = [
        (b"AC10", "is a DWG drawing; save it as DXF"),
        (b"\xd0\xcf\x11\xe0", "is an old or password-protected Office file; save it as .xlsx or CSV"),
        (b"%PDF", "is a PDF; export a drawing as DXF, or a tool list as CSV"),
        (b"SQLite format 3", "is a database, as Vectric's .vtdb is; export the tools as CSV"),
        (b"\x1f\x8b", "is compressed with gzip; unpack it first"),
        (b"\x89PNG", "is a picture; export a drawing as DXF, or a tool list as CSV"),
        (b"\xff\xd8\xff", "is a picture; export a drawing as DXF, or a tool list as CSV"),
        (b"version https://git-lfs", "is a Git LFS pointer; fetch the file itself with git lfs pull"),
    ];
    match FOREIGN.iter().find(|(opening, _)| bytes.starts_with(opening)) {
        Some((_, message)) => Err(Error::invalid(*message).with_code(Code::FORMAT_NOT_READ)),
        None => Ok(()),
    }
}

/// A zip archive, from which no more than the limit of one file is unpacked in all.
pub(super) struct Archive<'a> {
    zip: zip::ZipArchive<Cursor<&'a [u8]>>,
    unpacked: usize,
}

impl<'a> Archive<'a> {
    pub fn is_one(bytes: &[u8]) -> bool {
        bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"PK\x05\x06")
    }

    pub fn open(bytes: &'a [u8]) -> Result<Self> {
        // The directory is held in memory, at several times its size in the file.
        let members = bytes.windows(4).filter(|window| window == b"PK\x01\x02").count();
        within(members, limits::LIBRARY_ROWS, "files in it", "unpack it and name the library")?;
        Ok(Self { zip: zip::ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?, unpacked: 0 })
    }

    pub fn names(&self) -> Vec<String> {
        self.zip.file_names().flatten().map(|name| name.to_string()).collect()
    }

    /// The member of that name, if there is one.
    pub fn member(&mut self, name: &str) -> Result<Option<Vec<u8>>> {
        let member = match self.zip.by_name(name) {
            Err(zip::result::ZipError::FileNotFound) => return Ok(None),
            member => member.map_err(damaged)?,
        };
        let room = (limits::FILE_BYTES - self.unpacked) as u64;
        let mut bytes = Vec::new();
        // The size that the archive states may be false, so the bytes are counted too.
        let stated = member.size();
        if stated <= room {
            member.take(room + 1).read_to_end(&mut bytes).map_err(damaged)?;
        }
        if stated.max(bytes.len() as u64) > room {
            let limit = limits::FILE_BYTES >> 20;
            return Err(Error::too_large(format!("unzips to over the limit of {limit} MB; export fewer tools")));
        }
        self.unpacked += bytes.len();
        Ok(Some(bytes))
    }
}

fn damaged(cause: impl std::fmt::Display) -> Error {
    Error::invalid(format!("is a zip archive that cannot be unpacked ({cause}); export it again, without a password"))
}
