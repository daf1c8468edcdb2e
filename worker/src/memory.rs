//! How much memory this process has, and how much more it can get before the kernel kills it.

use std::fs::read_to_string;
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::{LazyLock, OnceLock};
use std::time::{Duration, Instant};

use driftzone_engine::Memory;
use parking_lot::Mutex;
use rustix::process::{Resource, getrlimit};

use crate::machine::kilobytes;

/// A reading is reused for so long.
const FRESH: Duration = Duration::from_millis(5);

pub(crate) const LARGE_BLOCK_SETTING: &str = "MALLOC_MMAP_THRESHOLD_";
/// More than a batch takes, and less than a chunk of zones.
const LARGE_BLOCK: u64 = 384 << 10;

static OWN_LIMIT: OnceLock<u64> = OnceLock::new();

/// The names in one version of control groups.
struct Version {
    mount: &'static str,
    controller: &'static str,
    limit: &'static str,
    usage: &'static str,
    /// The fields of memory.stat that count as used, but that the kernel can take back.
    cache: [&'static str; 2],
}

const VERSIONS: [Version; 2] = [
    Version {
        mount: "",
        controller: "",
        limit: "memory.max",
        usage: "memory.current",
        cache: ["active_file", "inactive_file"],
    },
    Version {
        mount: "memory",
        controller: "memory",
        limit: "memory.limit_in_bytes",
        usage: "memory.usage_in_bytes",
        cache: ["total_active_file", "total_inactive_file"],
    },
];

/// A control group that has a limit.
struct Group {
    folder: PathBuf,
    version: &'static Version,
    limit: u64,
}

/// The memory of this process. `None` on a system without /proc.
pub fn gauge() -> Option<Memory> {
    static LAST: Mutex<Option<(Instant, Option<Memory>)>> = Mutex::new(None);
    let mut last = LAST.lock();
    last.take_if(|(when, _)| when.elapsed() > FRESH);
    last.get_or_insert_with(|| (Instant::now(), read())).1
}

/// Has [`gauge`] take so many `bytes` for all that this process can get. Only the first call counts.
pub fn confine(bytes: u64) {
    let _ = OWN_LIMIT.set(bytes);
}

fn read() -> Option<Memory> {
    static GROUPS: LazyLock<Vec<Group>> = LazyLock::new(|| {
        groups(Path::new("/sys/fs/cgroup"), &read_to_string("/proc/self/cgroup").unwrap_or_default())
    });
    let own = |name| kilobytes(Path::new("/proc/self/status"), name);
    let (machine, resident) =
        (["MemAvailable", "MemTotal"].map(|name| kilobytes(Path::new("/proc/meminfo"), name)), own("VmRSS"));
    // Going past these is an abort at once. A list that doubles takes addresses that it does not touch yet.
    let spaces =
        address_limits().map(|(limit, field)| [limit.saturating_sub(own(field) + resident / 2), limit]);
    let confined = OWN_LIMIT.get().map(|&limit| [limit.saturating_sub(resident), limit]);
    let [available, capacity] = GROUPS
        .iter()
        .map(|group| [group.available(), group.limit])
        .chain(spaces)
        .chain(confined)
        .fold(machine, Ord::min);
    (machine[1] > 0).then_some(Memory { resident, capacity, available })
}

/// `ulimit -v` and `-d`, where they are set, each with the field of /proc/self/status that it bounds.
fn address_limits() -> impl Iterator<Item = (u64, &'static str)> {
    [(Resource::As, "VmSize"), (Resource::Data, "VmData")]
        .into_iter()
        .filter_map(|(resource, field)| Some((getrlimit(resource).current?, field)))
}

/// How many threads leave most of `ulimit -v` and `-d` to the states.
pub fn most_threads() -> usize {
    address_limits().map(|(limit, _)| (limit >> 25).max(1) as usize).min().unwrap_or(usize::MAX)
}

/// Starts this program over, if glibc's allocator needs settings that it does not have.
/// To be called before any thread starts or any input is read.
///
/// - Under `ulimit -v` it gets few arenas, for each reserves 64 MiB of addresses.
/// - If the process `may_spill`, large blocks go back to the system when they are freed. They would otherwise stay with
///   the arena of a thread that may have no more use for them, and count against the limit.
pub fn tune_allocator(may_spill: bool) {
    let arenas = getrlimit(Resource::As).current.map(|limit| ("MALLOC_ARENA_MAX", (limit >> 30).max(1)));
    let settings = arenas.into_iter().chain(may_spill.then_some((LARGE_BLOCK_SETTING, LARGE_BLOCK)));
    let missing: Vec<_> = settings.filter(|(name, _)| std::env::var_os(name).is_none()).collect();
    if let (false, Ok(program)) = (missing.is_empty(), std::env::current_exe()) {
        let mut words = std::env::args_os();
        // This returns only if it fails, and then the program runs as it is.
        let _ = Command::new(program)
            .arg0(words.next().unwrap_or_default())
            .args(words)
            .envs(missing.into_iter().map(|(name, value)| (name, value.to_string())))
            .exec();
    }
}

/// The groups with limits, among those that `membership` names and their ancestors.
fn groups(root: &Path, membership: &str) -> Vec<Group> {
    let mut groups = Vec::new();
    for (controllers, path) in membership.lines().filter_map(|line| line.split_once(':')?.1.split_once(':')) {
        for version in
            VERSIONS.iter().filter(|version| controllers.split(',').any(|name| name == version.controller))
        {
            // In a container the path is often the host's, and only the root of the mount is there.
            let ancestors = Path::new(path.trim_start_matches('/')).ancestors();
            groups.extend(ancestors.map(|path| root.join(version.mount).join(path)).filter_map(|folder| {
                // Version 1 writes "no limit" as a huge number.
                let limit = number(&folder.join(version.limit)).filter(|&limit| limit < 1 << 62)?;
                Some(Group { folder, version, limit })
            }));
        }
    }
    groups
}

impl Group {
    fn available(&self) -> u64 {
        let statistics = read_to_string(self.folder.join("memory.stat")).unwrap_or_default();
        let fields = statistics.lines().filter_map(|line| line.split_once(' '));
        let cache = fields.filter(|(name, _)| self.version.cache.contains(name));
        let cache: u64 = cache.filter_map(|(_, bytes)| bytes.parse::<u64>().ok()).sum();
        self.limit
            .saturating_sub(number(&self.folder.join(self.version.usage)).unwrap_or(0).saturating_sub(cache))
    }
}

fn number(file: &Path) -> Option<u64> {
    read_to_string(file).ok()?.trim().parse().ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_limits_of_ancestors_count_and_the_page_cache_does_not() {
        let root = tempfile::tempdir().unwrap();
        for (file, text) in [
            ("job/step/memory.max", "max\n"),
            ("job/memory.max", "1000\n"),
            ("job/memory.current", "700\n"),
            ("job/memory.stat", "anon 400\nactive_file 100\ninactive_file 200\n"),
            ("memory/memory.limit_in_bytes", "50\n"),
            ("memory/memory.usage_in_bytes", "60\n"),
        ] {
            let file = root.path().join(file);
            std::fs::create_dir_all(file.parent().unwrap()).unwrap();
            std::fs::write(file, text).unwrap();
        }
        let found = |membership| -> Vec<_> {
            groups(root.path(), membership).iter().map(|group| (group.limit, group.available())).collect()
        };
        assert_eq!(found("0::/job/step\n"), [(1000, 600)]);
        assert_eq!(found("5:cpu,cpuacct:/job\n4:memory:/docker/abc\n"), [(50, 0)]);
    }
}
