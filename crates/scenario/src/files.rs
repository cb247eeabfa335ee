//! Reading the files that a user names.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use flate2::read::MultiGzDecoder;

use crate::encoding;

const GZIP_SIGNATURE: [u8; 2] = [0x1f, 0x8b];

/// A file beside the scenario or else, as suits a `--set`, in the current folder.
pub(crate) fn locate(folder: &Path, name: &str) -> PathBuf {
    let beside = folder.join(name);
    if !beside.is_file() && Path::new(name).is_file() {
        name.into()
    } else {
        beside
    }
}

/// Robots run in folders of their own, where a relative path would lead nowhere. As in a shell, an
/// executable's name with no slash is looked for on the PATH.
pub(crate) fn absolute_if_file(word: &str, folder: &Path, is_executable: bool) -> String {
    match std::path::absolute(locate(folder, word)) {
        Ok(path) if path.is_file() && (!is_executable || word.contains('/')) => {
            path.to_string_lossy().into_owned()
        }
        _ => word.to_owned(),
    }
}

/// A text file, however it was saved, and even if it was then compressed by gzip.
pub(crate) fn read_text(path: &Path, megabytes: u64) -> io::Result<String> {
    let mut bytes = read_bytes(path, |_| megabytes)?;
    if bytes.starts_with(&GZIP_SIGNATURE) {
        bytes = read_limited(MultiGzDecoder::new(&*bytes), |_| megabytes)?;
    }
    let text = encoding::decode(&bytes).ok_or_else(|| io::Error::other("it is not text"))?;
    Ok(encoding::normalise(&text))
}

/// Refuses a file that is over the limit, which `megabytes` gives from the file's first bytes.
pub(crate) fn read_bytes(path: &Path, megabytes: impl Fn(&[u8]) -> u64) -> io::Result<Vec<u8>> {
    read_limited(File::open(path)?, megabytes)
}

fn read_limited(source: impl Read, megabytes: impl Fn(&[u8]) -> u64) -> io::Result<Vec<u8>> {
    const START: u64 = 64;
    let mut bytes = Vec::new();
    let mut file = source.take(START);
    file.read_to_end(&mut bytes)?;
    let megabytes = megabytes(&bytes);
    file.set_limit(megabytes << 20);
    file.read_to_end(&mut bytes)?;
    if bytes.len() as u64 > megabytes << 20 {
        let cause = format!("it is too large; the limit is {megabytes} MB");
        return Err(io::Error::other(cause));
    }
    Ok(bytes)
}
