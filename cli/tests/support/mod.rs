//! Running the binary.
#![allow(dead_code, clippy::unwrap_used, reason = "each test file uses its own part")]

mod lab;

use std::io::{BufRead, BufReader, Read, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Output, Stdio};

#[allow(unused_imports, reason = "each test file uses its own part")]
pub use lab::Lab;
use serde_json::Value;

/// The binary, or `$DRIFTZONE`, in the project's root. `arguments` are split at spaces, except within single quotes.
pub fn command(arguments: &str) -> Command {
    let mut command =
        Command::new(std::env::var("DRIFTZONE").unwrap_or(env!("CARGO_BIN_EXE_driftzone").to_owned()));
    for (index, piece) in arguments.split('\'').enumerate() {
        if index % 2 == 1 {
            command.arg(piece)
        } else {
            command.args(piece.split_whitespace())
        };
    }
    command.current_dir(Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap());
    for (name, _) in std::env::vars().filter(|(name, _)| name.starts_with("DRIFTZONE_")) {
        command.env_remove(name);
    }
    command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped());
    command
}

pub struct Run {
    pub status: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl From<Output> for Run {
    fn from(output: Output) -> Self {
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Self { status: output.status.code(), stdout: text(output.stdout), stderr: text(output.stderr) }
    }
}

impl Run {
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.stdout).unwrap_or_else(|_| panic!("{}{}", self.stdout, self.stderr))
    }

    pub fn results(&self) -> Vec<Value> {
        self.json()["results"].as_array().unwrap().clone()
    }

    #[track_caller]
    pub fn assert_fails(&self, status: i32, cause: &str) {
        assert!(
            self.status == Some(status) && self.stderr.contains(cause),
            "{:?}: {}",
            self.status,
            self.stderr
        );
    }

    /// Standard output, with each number of seconds replaced by `_`.
    pub fn timeless(&self) -> String {
        let line = |line: &str| match line.strip_suffix(" s").and_then(|rest| rest.rsplit_once(' ')) {
            Some((before, _)) => format!("{before} _ s\n"),
            None => format!("{line}\n"),
        };
        self.stdout.lines().map(line).collect()
    }
}

pub fn run(arguments: &str) -> Run {
    command(arguments).output().unwrap().into()
}

/// A folder of files that goes away with the test.
pub struct Scratch(tempfile::TempDir);

impl Scratch {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    /// The path of `name`, quoted for [`command`].
    pub fn path(&self, name: &str) -> String {
        format!("'{}'", self.0.path().join(name).display())
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> String {
        std::fs::write(self.0.path().join(name), contents).unwrap();
        self.path(name)
    }

    pub fn file(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn has(&self, name: &str) -> bool {
        self.0.path().join(name).exists()
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.0.path().join(name)).unwrap()
    }
}

/// A process that is killed when the test ends.
pub struct Daemon(pub Child);

impl Daemon {
    pub fn start(arguments: &str) -> Self {
        Self(command(arguments).envs([("DRIFTZONE_LOG", "info"), ("IS_DAEMON", "1")]).spawn().unwrap())
    }

    /// Such as `TERM` or `STOP`.
    pub fn signal(&self, name: &str) {
        assert!(
            Command::new("kill").args(["-s", name, &self.0.id().to_string()]).status().unwrap().success()
        );
    }

    /// Reads its log up to a line that contains `text`, and returns that line.
    pub fn await_log(&mut self, text: &str) -> String {
        // Unbuffered, so that the next call goes on where this one stopped.
        let mut lines =
            BufReader::with_capacity(1, self.0.stderr.as_mut().unwrap()).lines().map(Result::unwrap);
        lines.find(|line| line.contains(text)).unwrap_or_else(|| panic!("the log ended without {text:?}"))
    }
}

impl Drop for Daemon {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

/// What a server at `address` answers to `GET path` with these `headers`, each of which ends in a line break.
pub fn http_get(address: &str, path: &str, headers: &str) -> String {
    let (mut stream, mut reply) = (std::net::TcpStream::connect(address).unwrap(), String::new());
    write!(stream, "GET {path} HTTP/1.0\r\n{headers}\r\n").unwrap();
    stream.read_to_string(&mut reply).unwrap();
    reply
}

/// A coordinator on a free port, and its URL.
pub fn coordinator() -> (Daemon, String) {
    let address = lasting_address();
    (coordinator_at(&address), format!("http://{address}"))
}

/// A coordinator that listens at `address`, which further options may follow.
pub fn coordinator_at(address: &str) -> Daemon {
    let mut coordinator = Daemon::start(&format!("coordinator --listen {address}"));
    coordinator.await_log("listening");
    coordinator
}

/// A worker with one thread that has joined the coordinator at `url`, which further options may follow.
pub fn worker(url: &str) -> Daemon {
    let mut worker = Daemon::start(&format!("worker --threads 1 --coordinator {url}"));
    worker.await_log("joined");
    worker
}

/// A coordinator that keeps its jobs in `scratch` and one worker, and their URL.
pub fn cluster_with_jobs(scratch: &Scratch) -> ([Daemon; 2], String) {
    let address = lasting_address();
    let url = format!("http://{address}");
    ([coordinator_at(&format!("{address} --state {}", scratch.path("state"))), worker(&url)], url)
}

/// An address for a coordinator that is to come back on it. Its port is below those that the system hands out.
pub fn lasting_address() -> String {
    let candidates = std::iter::repeat_with(|| format!("127.0.0.1:{}", fastrand::u16(10_000..30_000)));
    candidates.take(100).find(|address| std::net::TcpListener::bind(address).is_ok()).unwrap()
}

/// A campaign's tool that is any shell script, and gets the query as its first argument.
pub fn script(name: &str, script: &str) -> String {
    format!(
        "[tools.{name}]\ncommand = ['sh', '-c', '{script}', 'sh', '{{query}}']\nsatisfied = 'holds'\nnot_satisfied = 'holds not'\n"
    )
}

/// Far more states than any test lets it finish.
pub const ENDLESS: &str =
    "int[0,2000000000] n; process P() { state a; init a; trans a -> a { assign n++; }; } system P;";

/// Waits for `condition`, but not for ever.
pub fn eventually(mut condition: impl FnMut() -> bool) -> bool {
    (0..3000).any(|_| {
        std::thread::sleep(std::time::Duration::from_millis(10));
        condition()
    })
}

pub fn example(name: &str) -> String {
    std::fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join("../examples").join(name)).unwrap()
}

pub const MARKUP: &str = "<img src=x onerror=document.title=1><b>";

/// The sampler with markup in its file's name, a location's id, a comment and a label. Gives the arguments of a check
/// with more in its query.
pub fn write_markup_model(scratch: &Scratch) -> String {
    let escaped = format!("{MARKUP}&#9;&quot;</script>").replace('<', "&lt;");
    let remark = format!(r#"<label kind="comments" x="0" y="60">{escaped}</label>"#);
    let model = example("sampler.xml")
        .replace(r#"<name x="215" y="20">polling</name>"#, &remark)
        .replace("\"id2\"", &format!("\"{escaped}\""))
        .replace("unread++", &format!("unread++ /* {escaped} */"));
    format!("{} -q 'A[] unread <= 1 /* {MARKUP}</script> */'", scratch.write(&format!("{MARKUP}.xml"), model))
}
