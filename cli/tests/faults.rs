//! Kills, freezes, restarts and joins at seeded random moments, while checks and campaigns run.
//!
//! Under deploy/tests/network.sh each server has a network namespace of its own, and links are cut and slowed as well.
//! `DRIFTZONE_ROUNDS=0..1000` chooses the seeds.
#![allow(clippy::unwrap_used)]

mod support;

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;
use std::process::Command;
use std::time::{Duration, Instant};

use fastrand::Rng;
use serde_json::{Value, json};
use support::{Daemon, Run, Scratch, command, eventually, lasting_address, run};

/// The last one comes and goes.
const WORKERS: usize = 4;
/// Some freezes and partitions are shorter than the heartbeat's timeout, and some longer.
const HEARTBEAT: &str = "700ms";
const LONGEST_OUTAGE: u64 = 1400;
const TOKEN: &str = "a-token-for-the-test";

struct Cluster {
    /// The coordinator, and then the workers.
    servers: [Option<Daemon>; WORKERS + 1],
    address: String,
    has_namespaces: bool,
    scratch: Scratch,
}

impl Cluster {
    fn new() -> Self {
        let has_namespaces = std::env::var_os("DRIFTZONE_NAMESPACES").is_some();
        let address = if has_namespaces { "10.77.0.10:7411".to_owned() } else { lasting_address() };
        let scratch = Scratch::new();
        scratch.write("token", TOKEN);
        let mut cluster = Self { servers: Default::default(), address, has_namespaces, scratch };
        (0..WORKERS).for_each(|server| cluster.start(server, &mut Rng::with_seed(0)));
        cluster
    }

    fn start(&mut self, server: usize, rng: &mut Rng) {
        let (state, checkpoints) = (self.scratch.path("state"), self.scratch.path("state/checkpoints"));
        let coordinator = format!("coordinator --max-tries 1000 --checkpoint-every 100ms --state {state}");
        let host = if self.has_namespaces { "0.0.0.0" } else { "127.0.0.1" };
        let arguments = match server {
            0 if rng.bool() => format!("{coordinator} --shared {checkpoints} --listen"),
            0 => format!("{coordinator} --listen"),
            _ => format!("worker --threads {} --listen {host}:0 --coordinator", rng.u8(1..=2)),
        };
        let options = format!(
            "--heartbeat-timeout {HEARTBEAT} --drain-timeout 1s --token-file {}",
            self.scratch.path("token")
        );
        let mut command = command(&format!("{arguments} {} {options}", self.address));
        if self.has_namespaces {
            let inner = std::mem::replace(&mut command, Command::new("ip"));
            command
                .args(["netns", "exec", &format!("host{server}")])
                .arg(inner.get_program())
                .args(inner.get_args());
        }
        let log = std::fs::File::options().create(true).append(true).open(self.scratch.file("log")).unwrap();
        self.servers[server] =
            Some(Daemon(command.stdout(log.try_clone().unwrap()).stderr(log).spawn().unwrap()));
    }

    fn run(&self, arguments: &str) -> Run {
        run(&format!(
            "{arguments} --coordinator {} --token-file {}",
            self.address,
            self.scratch.path("token")
        ))
    }

    /// Returns the name of what it did.
    fn strike(&mut self, rng: &mut Rng) -> &'static str {
        let server = if rng.u8(..3) == 0 { 0 } else { rng.usize(1..WORKERS) };
        let other = (server + rng.usize(1..WORKERS)) % WORKERS;
        match rng.u8(..if self.has_namespaces { 12 } else { 8 }) {
            0 => {
                self.restart(&[server], "KILL", rng);
                "kill"
            }
            1 => {
                self.restart(&[server], "TERM", rng);
                "drain"
            }
            2 => {
                self.restart(&[0, 1, 2, 3], "KILL", rng);
                "kill of everything"
            }
            3 => {
                self.signal(server, "STOP");
                pause(rng, LONGEST_OUTAGE);
                self.signal(server, "CONT");
                "freeze"
            }
            4 | 5 => {
                let is_saving = self.await_a_part();
                self.restart(&[server], "KILL", rng);
                if is_saving { "kill in a checkpoint" } else { "kill" }
            }
            6 => {
                let leaver = rng.usize(1..WORKERS);
                self.signal(leaver, "TERM");
                let is_saving = self.await_a_part();
                pause(rng, 60);
                self.restart(&BTreeSet::from([server, leaver]).into_iter().collect::<Vec<_>>(), "KILL", rng);
                if is_saving { "kill in a handover" } else { "kill" }
            }
            7 => {
                self.start(WORKERS, rng);
                "join"
            }
            8 => outage(
                rng,
                &[format!("ip link set link{server} nomaster")],
                &[format!("ip link set link{server} master hub")],
                "partition",
            ),
            9 => {
                let isolate = |state| {
                    [server, other].map(|end| format!("bridge link set dev link{end} isolated {state}"))
                };
                outage(rng, &isolate("on"), &isolate("off"), "partition of a pair")
            }
            _ => {
                let ends =
                    [format!("-n host{server} qdisc VERB dev eth0"), format!("qdisc VERB dev link{server}")];
                let rate = format!("root tbf rate {}mbit burst 16kb latency 100ms", rng.u8(1..=10));
                let tc = |verb, rest: &str| {
                    ends.clone().map(|end| format!("tc {} {rest}", end.replace("VERB", verb)))
                };
                outage(rng, &tc("add", &rate), &tc("del", "root"), "slow link")
            }
        }
    }

    fn signal(&self, server: usize, name: &str) {
        self.servers[server].as_ref().unwrap().signal(name);
    }

    fn restart(&mut self, servers: &[usize], signal: &str, rng: &mut Rng) {
        servers.iter().for_each(|&server| self.signal(server, signal));
        servers.iter().for_each(|&server| _ = self.servers[server].take().unwrap().0.wait());
        pause(rng, 200);
        servers.iter().for_each(|&server| self.start(server, rng));
    }

    /// Returns as soon as a checkpoint is being written, and whether one is.
    fn await_a_part(&self) -> bool {
        let list =
            |folder: PathBuf| folder.read_dir().into_iter().flatten().flatten().map(|entry| entry.path());
        let parts = || -> BTreeSet<_> {
            let files = list(self.scratch.file("state/checkpoints")).flat_map(list);
            files.filter(|file| file.extension().is_some_and(|extension| extension == "part")).collect()
        };
        let (known, began) = (parts(), Instant::now());
        let mut looks = std::iter::repeat_with(|| std::thread::sleep(Duration::from_millis(1)));
        looks
            .by_ref()
            .take_while(|()| began.elapsed() < Duration::from_millis(700))
            .any(|()| !parts().is_subset(&known))
    }
}

fn outage(rng: &mut Rng, begin: &[String], end: &[String], name: &'static str) -> &'static str {
    let execute = |line: &String| {
        let mut words = line.split(' ');
        assert!(Command::new(words.next().unwrap()).args(words).status().unwrap().success(), "{line}");
    };
    begin.iter().for_each(execute);
    pause(rng, LONGEST_OUTAGE);
    end.iter().for_each(execute);
    name
}

fn pause(rng: &mut Rng, longest_millis: u64) {
    std::thread::sleep(Duration::from_millis(rng.u64(..longest_millis)));
}

/// What must not depend on the cluster. A search that finds its goal stops with any number of states, and which widened
/// zones are joined is a matter of timing.
fn essentials(results: &Value) -> Vec<Value> {
    let essence = |result: &Value| {
        let is_complete = result["verdict"] == "not-satisfied" && result["trace"].is_null();
        let stored = (result["semantics"] == "standard" && result["query"] == "E<> false")
            .then_some(&result["stored_states"]);
        let counts = is_complete.then_some((&result["discrete_states"], stored));
        json!([result["verdict"], result["standard_verdict"], result["trace"].is_null(), counts])
    };
    results.as_array().unwrap().iter().map(essence).collect()
}

#[test]
fn no_fault_changes_an_answer_or_loses_a_job() {
    let rounds = std::env::var("DRIFTZONE_ROUNDS").unwrap_or("0..5".to_owned());
    let (first, end) = rounds.split_once("..").unwrap_or(("0", &rounds));
    let (rounds, mut cluster) = (first.parse::<u64>().unwrap()..end.parse().unwrap(), Cluster::new());

    let late = "-q 'E<> P9.critical && P1.waiting && P2.waiting && P3.waiting && P4.waiting && P5.waiting && P6.waiting'";
    let checks = [
        ("fischer 40", String::new()),
        ("csma 10", "--reduce none".to_owned()),
        ("lipsync 0.3", String::new()),
        ("fischer 9", format!("--reduce none --semantics standard --trace -q 'E<> false' {late}")),
        ("fischer 8", "--reduce none -q 'P1.writing --> P1.waiting'".to_owned()),
    ];
    let checks = checks.map(|(model, options)| {
        let file = cluster.scratch.write(&format!("{model}.xml"), run(&format!("generate {model}")).stdout);
        let expected = essentials(&run(&format!("check {file} {options} --json")).json()["results"]);
        (format!("{file} {options}"), expected)
    });
    let campaign = cluster
        .scratch
        .write("c.toml", "repetitions = 2\n[[runs]]\ngenerate = 'csma'\nsizes = '2..9'\nreduce = 'none'");
    let out = cluster.scratch.path("out");
    let runs = |cluster: &Cluster| {
        essentials(&serde_json::from_str::<Value>(&cluster.scratch.read("out/results.json")).unwrap()["runs"])
    };
    run(&format!("campaign run {campaign} --out {out}"));
    let (expected_runs, mut strikes) = (runs(&cluster), BTreeMap::<&str, u32>::new());

    for round in rounds.clone() {
        let rng = &mut Rng::with_seed(round);
        let (model, expected) = &checks[round as usize % checks.len()];
        let submit = |work: String| {
            let submission = format!("submit {work} --key '{round} {}' --json", &work[..5]);
            assert!(eventually(|| cluster.run(&submission).status == Some(0)), "round {round}");
            cluster.run(&submission).json()["id"].clone()
        };
        let (check, campaign) = (
            submit(format!("check {model}")),
            (round % 4 == 0).then(|| submit(format!("campaign {campaign}"))),
        );
        assert!(eventually(
            || !cluster.run(&format!("status {check} --json")).json()["elapsed_seconds"].is_null()
        ));
        for _ in 0..rng.u8(1..=3) {
            pause(rng, 250);
            *strikes.entry(cluster.strike(rng)).or_default() += 1;
        }
        let answered = cluster.run(&format!("wait {check} --json"));
        assert_eq!(&essentials(&answered.json()["results"]), expected, "round {round}: {}", answered.stderr);
        if let Some(campaign) = campaign {
            // It has only now got the slots.
            *strikes.entry(cluster.strike(rng)).or_default() += 1;
            let reported = cluster.run(&format!("wait {campaign} --out {out}"));
            assert_eq!(
                (reported.status, &runs(&cluster)),
                (Some(0), &expected_runs),
                "round {round}: {}",
                reported.stderr
            );
        }
        cluster.servers[WORKERS] = None;
    }

    let log = cluster.scratch.read("log");
    let signs = [
        "wrote a checkpoint",
        "states from a checkpoint",
        "going back to the last checkpoint",
        "starting the query over",
        "hands its shards on",
        "handing shards to more workers",
        "a run was interrupted",
    ];
    let seen = BTreeMap::from(signs.map(|sign| (sign, log.matches(sign).count())));
    println!("rounds {rounds:?}\n{strikes:#?}\n{seen:#?}");
    assert!(signs[1..].iter().any(|sign| seen[sign] > 0), "no fault struck while anything was running");
    assert!(!log.contains("panicked"), "{log}");
}
