//! What /proc says of this machine, and of this process.

use std::path::Path;
use std::sync::OnceLock;
use std::time::Duration;

use driftzone_proto::v1;

/// What this process has taken. All is 0 on a system without /proc.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Usage {
    /// The processor time of all its threads, outside the kernel.
    pub user_time: Duration,
    /// The most address space that it has had.
    pub virtual_bytes: u64,
    /// The most memory that it has held.
    pub resident_bytes: u64,
}

/// Up to now.
pub fn usage() -> Usage {
    let stat = std::fs::read_to_string("/proc/self/stat").unwrap_or_default();
    // The twelfth field after the program's name, in hundredths of a second.
    let ticks = stat.rsplit(')').next().and_then(|fields| fields.split_whitespace().nth(11)?.parse().ok());
    let [virtual_bytes, resident_bytes] =
        ["VmPeak", "VmHWM"].map(|name| kilobytes(Path::new("/proc/self/status"), name));
    Usage { user_time: Duration::from_millis(10 * ticks.unwrap_or(0)), virtual_bytes, resident_bytes }
}

pub(crate) fn describe() -> &'static v1::Machine {
    static MACHINE: OnceLock<v1::Machine> = OnceLock::new();
    MACHINE.get_or_init(|| {
        let system = rustix::system::uname();
        let [name, kind, release, architecture] =
            [system.nodename(), system.sysname(), system.release(), system.machine()]
                .map(|text| text.to_string_lossy().into_owned());
        v1::Machine {
            name,
            processor: field(Path::new("/proc/cpuinfo"), "model name").unwrap_or(architecture),
            cores: std::thread::available_parallelism().map_or(1, |cores| cores.get() as u32),
            memory_bytes: kilobytes(Path::new("/proc/meminfo"), "MemTotal"),
            system: format!("{kind} {release}"),
            version: driftzone_proto::VERSION.to_owned(),
        }
    })
}

/// In bytes, a field that a file of /proc gives in kB; 0 if there is none.
pub(crate) fn kilobytes(file: &Path, name: &str) -> u64 {
    field(file, name).and_then(|value| value.trim_end_matches("kB").trim().parse::<u64>().ok()).unwrap_or(0)
        << 10
}

fn field(file: &Path, name: &str) -> Option<String> {
    let text = std::fs::read_to_string(file).ok()?;
    text.lines()
        .filter_map(|line| line.split_once(':'))
        .find(|(key, _)| key.trim() == name)
        .map(|(_, value)| value.trim().to_owned())
}
