//! The checkpoints of one check: numbered manifests, and the parts that they name.
//!
//! No file is ever changed. A manifest is renamed into place once its parts are on the disk, and only then does
//! anything older go.

use std::fs::{self, File, TryLockError};
use std::io::{self, BufReader, Read, Write};
use std::path::{Path, PathBuf};

use super::sealed::{Frame, SealedReader, SealedWriter};

const MANIFEST: &str = ".manifest";
const PART: &str = ".part";
const LOCK: &str = "lock";
const DRAFT: &str = "draft";

/// It is locked for as long as this lives, and then goes if it has no checkpoint.
#[derive(Debug)]
pub struct Folder {
    path: PathBuf,
    _lock: File,
}

/// The file that holds one host's share of one search.
#[derive(Clone, Debug)]
pub struct Part(PathBuf);

impl Folder {
    /// The one under `root` for the check with this `fingerprint`. If the same check is running, its next one.
    pub fn claim(root: &Path, fingerprint: u128) -> io::Result<Self> {
        let mut twin = 0;
        loop {
            twin += 1;
            let path = std::path::absolute(root.join(format!("{fingerprint:032x}-{twin}")))?;
            fs::create_dir_all(&path)?;
            if let Some(folder) = Self::lock(path)? {
                return Ok(folder);
            }
        }
    }

    /// Deletes those under `root` that are not in use, and whose fingerprints are `unwanted`. Returns their size.
    pub fn sweep(root: &Path, unwanted: impl Fn(u128) -> bool) -> io::Result<u64> {
        let mut bytes = 0;
        for name in if root.exists() { names(root)? } else { Vec::new() } {
            let digits = name
                .split_once('-')
                .filter(|(digits, twin)| digits.len() == 32 && twin.parse::<u32>().is_ok());
            if digits.and_then(|(digits, _)| u128::from_str_radix(digits, 16).ok()).is_some_and(&unwanted)
                && let Some(folder) = Self::lock(root.join(name))?
            {
                bytes += names(&folder.path)?.iter().map(|name| folder.size(name)).sum::<u64>();
                folder.prune(&[], &[])?;
            }
        }
        Ok(bytes)
    }

    /// Where locks are not supported, two checks in one folder can only spoil each other's checkpoints, which shows.
    fn lock(path: PathBuf) -> io::Result<Option<Self>> {
        let lock = File::options().create(true).append(true).open(path.join(LOCK))?;
        Ok(match lock.try_lock() {
            Err(TryLockError::WouldBlock) => None,
            _ => Some(Self { path, _lock: lock }),
        })
    }

    /// Where it is.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Those of its manifests, newest first.
    pub(crate) fn serials(&self) -> Vec<u64> {
        let names = names(&self.path).unwrap_or_default();
        let mut serials: Vec<u64> =
            names.iter().filter_map(|name| name.strip_suffix(MANIFEST)?.parse().ok()).collect();
        serials.sort_unstable_by(|a, b| b.cmp(a));
        serials
    }

    pub(crate) fn read(&self, serial: u64) -> io::Result<Vec<u8>> {
        let mut reader = SealedReader::new(&self.seal(), File::open(self.manifest(serial))?)?;
        let frames: io::Result<Vec<_>> = std::iter::from_fn(|| reader.read().transpose()).collect();
        Ok(frames?.concat())
    }

    pub(crate) fn write(&self, serial: u64, manifest: &[u8]) -> io::Result<()> {
        let draft = File::create(self.path.join(DRAFT))?;
        let mut writer = SealedWriter::new(&self.seal(), &draft)?;
        writer.write(&Frame::of(manifest))?;
        writer.seal()?;
        draft.sync_all()?;
        fs::rename(self.path.join(DRAFT), self.manifest(serial))?;
        // Some file systems cannot do this, and need not.
        let _ = File::open(&self.path).and_then(|folder| folder.sync_all());
        Ok(())
    }

    /// One with a name that no host of an earlier try can still be writing to.
    pub(crate) fn new_part(&self) -> Part {
        self.part(&format!("{:032x}{PART}", fastrand::u128(..)))
    }

    pub(crate) fn part(&self, name: &str) -> Part {
        Part(self.path.join(name))
    }

    pub(crate) fn size(&self, name: &str) -> u64 {
        fs::metadata(self.path.join(name)).map_or(0, |file| file.len())
    }

    /// Deletes all manifests but those with these `serials`, and all but these `parts`.
    pub(crate) fn prune(&self, serials: &[u64], parts: &[&str]) -> io::Result<()> {
        let old = self.serials().into_iter().filter(|serial| !serials.contains(serial));
        old.rev().try_for_each(|serial| fs::remove_file(self.manifest(serial)))?;
        let is_garbage =
            |name: &String| name == DRAFT || Part::at(name).is_some() && !parts.contains(&name.as_str());
        names(&self.path)?
            .into_iter()
            .filter(is_garbage)
            .try_for_each(|name| fs::remove_file(self.path.join(name)))
    }

    fn manifest(&self, serial: u64) -> PathBuf {
        self.path.join(format!("{serial}{MANIFEST}"))
    }

    /// The fingerprint, so that a manifest is of no use in the folder of another check.
    fn seal(&self) -> String {
        self.path.file_name().unwrap_or_default().to_string_lossy().chars().take(32).collect()
    }
}

impl Drop for Folder {
    fn drop(&mut self) {
        if self.serials().is_empty() && self.prune(&[], &[]).is_ok() {
            let _ = fs::remove_file(self.path.join(LOCK)).and_then(|()| fs::remove_dir(&self.path));
        }
    }
}

impl Part {
    /// The part at `path`, if that is a part's.
    pub fn at(path: impl Into<PathBuf>) -> Option<Self> {
        Some(Self(path.into()))
            .filter(|part| part.name().len() == 32 + PART.len() && part.name().ends_with(PART))
    }

    /// Where it is.
    pub fn path(&self) -> &Path {
        &self.0
    }

    /// What seals it.
    pub fn name(&self) -> &str {
        self.0.file_name().and_then(|name| name.to_str()).unwrap_or_default()
    }

    /// Whether this process sees the folder of checkpoints that it belongs in.
    pub fn is_within_reach(&self) -> bool {
        self.0.with_file_name(LOCK).exists()
    }

    /// Makes it, has `write` fill it, and returns once even a power cut could not lose that.
    pub fn fill(&self, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
        let mut file = File::create_new(&self.0)?;
        write(&mut file)?;
        file.sync_all()
    }

    /// Opens it for reading. The inner error says that it is lost; the outer one may well pass.
    pub fn open(&self) -> Result<io::Result<impl Read + use<>>, String> {
        match File::open(&self.0) {
            Err(error) if error.kind() != io::ErrorKind::NotFound => {
                Err(format!("cannot open {}: {error}", self.0.display()))
            }
            Err(_) => Ok(Err(io::Error::new(io::ErrorKind::NotFound, format!("{} is missing", self.name())))),
            Ok(file) => Ok(Ok(BufReader::new(file))),
        }
    }

    /// If it is there.
    pub fn delete(&self) {
        let _ = fs::remove_file(&self.0);
    }
}

fn names(folder: &Path) -> io::Result<Vec<String>> {
    fs::read_dir(folder)?.map(|entry| Ok(entry?.file_name().to_string_lossy().into_owned())).collect()
}
