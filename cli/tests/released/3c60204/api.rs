//! Written by write_api.py. What compiles here must go on compiling, so never edit it.
#![allow(warnings, clippy::all)]

fn f0(a0: &str) -> std::result::Result<std::time::Duration, std::string::String> { driftzone_bench_suite::campaign::parse_duration(a0) }
fn f1(a: &driftzone_bench_suite::campaign::Plan) { match a { driftzone_bench_suite::campaign::Plan { warnings: a0, .. } => { let _: (&std::vec::Vec<std::string::String>, ) = (a0, ); } } }
fn f2(a0: &driftzone_model::Source, a1: &std::path::Path) -> std::result::Result<driftzone_bench_suite::campaign::Plan, driftzone_bench_suite::Error> { <driftzone_bench_suite::campaign::Plan>::new(a0, a1) }
fn f3<'s>(a0: &'s driftzone_bench_suite::campaign::Plan) -> usize { <driftzone_bench_suite::campaign::Plan>::runs(a0) }
fn f4<'s>(a0: &'s driftzone_bench_suite::campaign::Plan, a1: std::vec::Vec<std::string::String>) -> std::result::Result<driftzone_proto::v1::Campaign, driftzone_bench_suite::Error> { <driftzone_bench_suite::campaign::Plan>::submission(a0, a1) }
fn f5(a0: &std::path::Path) -> std::result::Result<driftzone_bench_suite::campaign::Plan, driftzone_bench_suite::Error> { <driftzone_bench_suite::campaign::Plan>::read(a0) }
fn f6() where driftzone_bench_suite::campaign::Plan: std::marker::Send + std::marker::Sync {}
fn f7(a: &driftzone_bench_suite::campaign::Settings) { match a { driftzone_bench_suite::campaign::Settings { out: a0, executable: a1, slots: a2, cluster: a3, credentials: a4, command: a5, .. } => { let _: (&std::path::PathBuf, &std::path::PathBuf, &u32, &std::option::Option<driftzone_coordinator::client::Client>, &std::vec::Vec<std::string::String>, &std::vec::Vec<std::string::String>, ) = (a0, a1, a2, a3, a4, a5, ); } } }
fn f8(a0: std::path::PathBuf, a1: std::path::PathBuf) -> driftzone_bench_suite::campaign::Settings { <driftzone_bench_suite::campaign::Settings>::new(a0, a1) }
fn f9() where driftzone_bench_suite::campaign::Settings: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug {}
async fn f10(a0: &driftzone_bench_suite::campaign::Plan, a1: &driftzone_bench_suite::campaign::Settings, a2: impl std::future::Future<Output = ()>, a3: impl std::ops::Fn(driftzone_bench_suite::campaign::Tally)) -> std::result::Result<(driftzone_bench_suite::results::Results, std::result::Result<driftzone_bench_suite::campaign::Tally, driftzone_bench_suite::Error>), driftzone_bench_suite::Error> { driftzone_bench_suite::campaign::run(a0, a1, a2, a3).await }
fn f11(a: &driftzone_bench_suite::campaign::Collector) { match a { driftzone_bench_suite::campaign::Collector { .. } => {  } } }
fn f12(a0: &driftzone_proto::v1::Campaign, a1: usize) -> std::result::Result<driftzone_bench_suite::campaign::Collector, driftzone_bench_suite::Error> { <driftzone_bench_suite::campaign::Collector>::new(a0, a1) }
fn f13<'s>(a0: &'s mut driftzone_bench_suite::campaign::Collector, a1: u32, a2: driftzone_proto::v1::Measurement) -> driftzone_bench_suite::campaign::Tally { <driftzone_bench_suite::campaign::Collector>::add(a0, a1, a2) }
fn f14(a0: driftzone_bench_suite::campaign::Collector, a1: bool) -> (driftzone_bench_suite::results::Results, driftzone_bench_suite::campaign::Tally) { <driftzone_bench_suite::campaign::Collector>::finish(a0, a1) }
fn f15() where driftzone_bench_suite::campaign::Collector: std::marker::Send + std::marker::Sync {}
fn f16(a: &driftzone_bench_suite::campaign::Tally) { match a { driftzone_bench_suite::campaign::Tally { total: a0, done: a1, resumed: a2, failed: a3, unanswered: a4, time_left: a5, .. } => { let _: (&usize, &usize, &usize, &usize, &usize, &std::option::Option<std::time::Duration>, ) = (a0, a1, a2, a3, a4, a5, ); } } }
fn f17() where driftzone_bench_suite::campaign::Tally: std::marker::Send + std::marker::Sync + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::default::Default {}
const fn f18() -> &'static [(&'static str, &'static str)] { driftzone_bench_suite::campaign::BUILT_IN }
fn f19(a: &driftzone_bench_suite::compare::Comparison) { match a { driftzone_bench_suite::compare::Comparison { compared: a0, time_ratio: a1, changes: a2, .. } => { let _: (&usize, &std::option::Option<f64>, &std::vec::Vec<driftzone_bench_suite::compare::Change>, ) = (a0, a1, a2, ); } } }
fn f20() where driftzone_bench_suite::compare::Comparison: std::marker::Send + std::marker::Sync + std::fmt::Debug + serde::Serialize {}
fn f21(a: &driftzone_bench_suite::compare::Change) { match a { driftzone_bench_suite::compare::Change { kind: a0, model: a1, query: a2, setup: a3, before: a4, after: a5, .. } => { let _: (&driftzone_bench_suite::compare::Kind, &std::string::String, &std::string::String, &std::string::String, &std::option::Option<std::string::String>, &std::option::Option<std::string::String>, ) = (a0, a1, a2, a3, a4, a5, ); } } }
fn f22() where driftzone_bench_suite::compare::Change: std::marker::Send + std::marker::Sync + std::fmt::Debug + serde::Serialize {}
fn f23(a: &driftzone_bench_suite::compare::Kind) { match a { driftzone_bench_suite::compare::Kind::Verdict {  } => {  } driftzone_bench_suite::compare::Kind::Status {  } => {  } driftzone_bench_suite::compare::Kind::Slower {  } => {  } driftzone_bench_suite::compare::Kind::MoreMemory {  } => {  } driftzone_bench_suite::compare::Kind::Faster {  } => {  } driftzone_bench_suite::compare::Kind::LessMemory {  } => {  } driftzone_bench_suite::compare::Kind::Removed {  } => {  } driftzone_bench_suite::compare::Kind::Added {  } => {  } } }
fn f24() where driftzone_bench_suite::compare::Kind: std::marker::Send + std::marker::Sync + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq + std::cmp::PartialOrd + std::cmp::Ord + serde::Serialize {}
fn f25(a0: &driftzone_bench_suite::results::Results, a1: &driftzone_bench_suite::results::Results) -> driftzone_bench_suite::compare::Comparison { driftzone_bench_suite::compare::compare(a0, a1) }
fn f26(a: &driftzone_bench_suite::generate::Video) { match a { driftzone_bench_suite::generate::Video::Ideal {  } => {  } driftzone_bench_suite::generate::Video::Anchored {  } => {  } driftzone_bench_suite::generate::Video::NonAnchored {  } => {  } } }
fn f27<'de>() { fn has<'de, T: serde::Deserialize<'de>>() {} has::<driftzone_bench_suite::generate::Video>() }
fn f28() where driftzone_bench_suite::generate::Video: std::marker::Send + std::marker::Sync + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::default::Default + std::cmp::PartialEq + std::cmp::Eq {}
fn f29(a: &driftzone_bench_suite::generate::Sketch) { match a { driftzone_bench_suite::generate::Sketch { .. } => {  } } }
fn f30<'s>(a0: &'s driftzone_bench_suite::generate::Sketch) -> std::string::String { <driftzone_bench_suite::generate::Sketch>::query(a0) }
fn f31<'s>(a0: &'s driftzone_bench_suite::generate::Sketch) -> std::vec::Vec<std::string::String> { <driftzone_bench_suite::generate::Sketch>::labels(a0) }
fn f32<'s>(a0: &'s driftzone_bench_suite::generate::Sketch) -> std::string::String { <driftzone_bench_suite::generate::Sketch>::tck(a0) }
fn f33<'s>(a0: &'s driftzone_bench_suite::generate::Sketch) -> std::string::String { <driftzone_bench_suite::generate::Sketch>::xml(a0) }
fn f34() where driftzone_bench_suite::generate::Sketch: std::marker::Send + std::marker::Sync + std::fmt::Debug + std::default::Default {}
fn f35(a: &driftzone_bench_suite::generate::Family) { match a { driftzone_bench_suite::generate::Family::Csma {  } => {  } driftzone_bench_suite::generate::Family::Fischer {  } => {  } driftzone_bench_suite::generate::Family::Fddi {  } => {  } driftzone_bench_suite::generate::Family::Mutex {  } => {  } driftzone_bench_suite::generate::Family::Lipsync {  } => {  } driftzone_bench_suite::generate::Family::Cell {  } => {  } driftzone_bench_suite::generate::Family::CellDeadline {  } => {  } } }
fn f36(a0: driftzone_bench_suite::generate::Family) -> std::string::String { <driftzone_bench_suite::generate::Family>::name(a0) }
fn f37(a0: driftzone_bench_suite::generate::Family, a1: f64, a2: driftzone_bench_suite::generate::Video) -> std::result::Result<driftzone_bench_suite::generate::Sketch, std::string::String> { <driftzone_bench_suite::generate::Family>::generate(a0, a1, a2) }
fn f38<'de>() { fn has<'de, T: serde::Deserialize<'de>>() {} has::<driftzone_bench_suite::generate::Family>() }
fn f39() where driftzone_bench_suite::generate::Family: std::marker::Send + std::marker::Sync + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq {}
fn f40(a0: &driftzone_bench_suite::results::Results, a1: &std::path::Path) -> std::result::Result<(), driftzone_bench_suite::Error> { driftzone_bench_suite::report::write(a0, a1) }
fn f41<'a>(a: &driftzone_bench_suite::results::Cell<'a>) { match a { driftzone_bench_suite::results::Cell { records: a0 } => { let _: (&std::vec::Vec<&'a driftzone_bench_suite::results::Record>, ) = (a0, ); } } }
fn f42<'s, 'a>(a0: &'s driftzone_bench_suite::results::Cell<'a>) -> &'a driftzone_bench_suite::results::Record { <driftzone_bench_suite::results::Cell<'a>>::median(a0) }
fn f43<'s, 'a>(a0: &'s driftzone_bench_suite::results::Cell<'a>) -> std::option::Option<f64> { <driftzone_bench_suite::results::Cell<'a>>::seconds(a0) }
fn f44<'s, 'a>(a0: &'s driftzone_bench_suite::results::Cell<'a>) -> std::option::Option<(f64, f64)> { <driftzone_bench_suite::results::Cell<'a>>::range(a0) }
fn f45<'s, 'a>(a0: &'s driftzone_bench_suite::results::Cell<'a>) -> (&'a str, &'a str) { <driftzone_bench_suite::results::Cell<'a>>::instance(a0) }
fn f46<'a>() { fn has<T: std::marker::Send>() {} has::<driftzone_bench_suite::results::Cell<'a>>() }
fn f47<'a>() { fn has<T: std::marker::Sync>() {} has::<driftzone_bench_suite::results::Cell<'a>>() }
fn f48<'a>() { fn has<T: std::fmt::Debug>() {} has::<driftzone_bench_suite::results::Cell<'a>>() }
fn f49(a: &driftzone_bench_suite::results::Figures) { match a { driftzone_bench_suite::results::Figures { status: a0, verdict: a1, standard_verdict: a2, margin: a3, seconds: a4, cpu_seconds: a5, peak_memory_bytes: a6, discrete_states: a7, stored_states: a8, generated_states: a9, stable_zones_added: a10, message: a11 } => { let _: (&driftzone_bench_suite::results::Status, &std::option::Option<driftzone_bench_suite::results::Verdict>, &std::option::Option<driftzone_bench_suite::results::Verdict>, &std::option::Option<std::string::String>, &f64, &std::option::Option<f64>, &std::option::Option<u64>, &std::option::Option<u64>, &std::option::Option<u64>, &std::option::Option<u64>, &std::option::Option<u64>, &std::option::Option<std::string::String>, ) = (a0, a1, a2, a3, a4, a5, a6, a7, a8, a9, a10, a11, ); } } }
fn f50<'s>(a0: &'s driftzone_bench_suite::results::Figures) -> &'s str { <driftzone_bench_suite::results::Figures>::answer(a0) }
fn f51<'de>() { fn has<'de, T: serde::Deserialize<'de>>() {} has::<driftzone_bench_suite::results::Figures>() }
fn f52() where driftzone_bench_suite::results::Figures: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug + serde::Serialize {}
fn f53(a: &driftzone_bench_suite::results::Status) { match a { driftzone_bench_suite::results::Status::Solved {  } => {  } driftzone_bench_suite::results::Status::Timeout {  } => {  } driftzone_bench_suite::results::Status::OutOfMemory {  } => {  } driftzone_bench_suite::results::Status::Unknown {  } => {  } driftzone_bench_suite::results::Status::Unsupported {  } => {  } driftzone_bench_suite::results::Status::Error {  } => {  } } }
fn f54(a0: driftzone_bench_suite::results::Status) -> &'static str { <driftzone_bench_suite::results::Status>::name(a0) }
fn f55<'de>() { fn has<'de, T: serde::Deserialize<'de>>() {} has::<driftzone_bench_suite::results::Status>() }
fn f56() where driftzone_bench_suite::results::Status: std::marker::Send + std::marker::Sync + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq + std::cmp::PartialOrd + std::cmp::Ord + serde::Serialize {}
fn f57(a: &driftzone_bench_suite::results::Verdict) { match a { driftzone_bench_suite::results::Verdict::Satisfied {  } => {  } driftzone_bench_suite::results::Verdict::NotSatisfied {  } => {  } driftzone_bench_suite::results::Verdict::Preserved {  } => {  } driftzone_bench_suite::results::Verdict::NotPreserved {  } => {  } driftzone_bench_suite::results::Verdict::Inconclusive {  } => {  } } }
fn f58(a0: driftzone_bench_suite::results::Verdict) -> &'static str { <driftzone_bench_suite::results::Verdict>::name(a0) }
fn f59<'de>() { fn has<'de, T: serde::Deserialize<'de>>() {} has::<driftzone_bench_suite::results::Verdict>() }
fn f60() where driftzone_bench_suite::results::Verdict: std::marker::Send + std::marker::Sync + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq + std::hash::Hash + serde::Serialize {}
fn f61(a: &driftzone_bench_suite::results::Kind) { match a { driftzone_bench_suite::results::Kind::Check {  } => {  } driftzone_bench_suite::results::Kind::Margin {  } => {  } driftzone_bench_suite::results::Kind::Integrate {  } => {  } } }
fn f62<'de>() { fn has<'de, T: serde::Deserialize<'de>>() {} has::<driftzone_bench_suite::results::Kind>() }
fn f63() where driftzone_bench_suite::results::Kind: std::marker::Send + std::marker::Sync + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::default::Default + std::cmp::PartialEq + std::cmp::Eq + std::hash::Hash + serde::Serialize {}
fn f64(a: &driftzone_bench_suite::results::Setup) { match a { driftzone_bench_suite::results::Setup { tool: a0, kind: a1, component: a2, semantics: a3, delta: a4, order: a5, stable_zones: a6, threads: a7, workers: a8 } => { let _: (&std::string::String, &driftzone_bench_suite::results::Kind, &std::option::Option<std::string::String>, &std::string::String, &std::option::Option<std::string::String>, &std::string::String, &std::string::String, &u32, &u32, ) = (a0, a1, a2, a3, a4, a5, a6, a7, a8, ); } } }
fn f65<'s>(a0: &'s driftzone_bench_suite::results::Setup) -> std::string::String { <driftzone_bench_suite::results::Setup>::label(a0) }
fn f66<'de>() { fn has<'de, T: serde::Deserialize<'de>>() {} has::<driftzone_bench_suite::results::Setup>() }
fn f67() where driftzone_bench_suite::results::Setup: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq + std::hash::Hash + serde::Serialize {}
const fn f68() -> u32 { driftzone_bench_suite::results::FORMAT }
fn f69(a: &driftzone_bench_suite::results::Results) { match a { driftzone_bench_suite::results::Results { format: a0, title: a1, notes: a2, command: a3, is_complete: a4, machines: a5, runs: a6, published: a7, .. } => { let _: (&u32, &std::string::String, &std::vec::Vec<std::string::String>, &std::vec::Vec<std::string::String>, &bool, &std::vec::Vec<driftzone_bench_suite::results::Machine>, &std::vec::Vec<driftzone_bench_suite::results::Record>, &std::vec::Vec<driftzone_bench_suite::results::Published>, ) = (a0, a1, a2, a3, a4, a5, a6, a7, ); } } }
fn f70<'s>(a0: &'s driftzone_bench_suite::results::Results) -> std::vec::Vec<driftzone_bench_suite::results::Cell<'s>> { <driftzone_bench_suite::results::Results>::cells(a0) }
fn f71<'s>(a0: &'s driftzone_bench_suite::results::Results) -> std::vec::Vec<std::vec::Vec<&'s driftzone_bench_suite::results::Record>> { <driftzone_bench_suite::results::Results>::disagreements(a0) }
fn f72(a0: &std::path::Path) -> std::result::Result<driftzone_bench_suite::results::Results, driftzone_bench_suite::Error> { <driftzone_bench_suite::results::Results>::read(a0) }
fn f73<'de>() { fn has<'de, T: serde::Deserialize<'de>>() {} has::<driftzone_bench_suite::results::Results>() }
fn f74() where driftzone_bench_suite::results::Results: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug + serde::Serialize {}
fn f75(a: &driftzone_bench_suite::results::Record) { match a { driftzone_bench_suite::results::Record { id: a0, model: a1, family: a2, size: a3, query: a4, setup: a5, repetition: a6, expected: a7, figures: a8, machine: a9, command: a10 } => { let _: (&std::string::String, &std::string::String, &std::string::String, &std::option::Option<f64>, &std::string::String, &driftzone_bench_suite::results::Setup, &u32, &std::option::Option<std::string::String>, &driftzone_bench_suite::results::Figures, &std::string::String, &std::vec::Vec<std::string::String>, ) = (a0, a1, a2, a3, a4, a5, a6, a7, a8, a9, a10, ); } } }
fn f76<'s>(a0: &'s driftzone_bench_suite::results::Record) -> bool { <driftzone_bench_suite::results::Record>::is_wrong(a0) }
fn f77<'de>() { fn has<'de, T: serde::Deserialize<'de>>() {} has::<driftzone_bench_suite::results::Record>() }
fn f78() where driftzone_bench_suite::results::Record: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug + serde::Serialize {}
fn f79(a: &driftzone_bench_suite::results::Machine) { match a { driftzone_bench_suite::results::Machine { name: a0, processor: a1, cores: a2, memory_bytes: a3, system: a4, version: a5 } => { let _: (&std::string::String, &std::string::String, &u32, &u64, &std::string::String, &std::string::String, ) = (a0, a1, a2, a3, a4, a5, ); } } }
fn f80<'de>() { fn has<'de, T: serde::Deserialize<'de>>() {} has::<driftzone_bench_suite::results::Machine>() }
fn f81() where driftzone_bench_suite::results::Machine: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq + serde::Serialize + std::convert::From<driftzone_proto::v1::Machine> {}
fn f82(a: &driftzone_bench_suite::results::Published) { match a { driftzone_bench_suite::results::Published { column: a0, source: a1, seconds: a2 } => { let _: (&std::string::String, &std::string::String, &std::collections::BTreeMap<std::string::String, f64>, ) = (a0, a1, a2, ); } } }
fn f83<'de>() { fn has<'de, T: serde::Deserialize<'de>>() {} has::<driftzone_bench_suite::results::Published>() }
fn f84() where driftzone_bench_suite::results::Published: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug + serde::Serialize {}
fn f85(a: &driftzone_bench_suite::Error) { match a { driftzone_bench_suite::Error::File { 0: a0 } => { let _: (&std::string::String, ) = (a0, ); } driftzone_bench_suite::Error::Cluster { 0: a0 } => { let _: (&std::string::String, ) = (a0, ); } } }
fn f86() where driftzone_bench_suite::Error: std::marker::Send + std::marker::Sync + std::fmt::Debug + std::error::Error + std::fmt::Display {}
fn f87(a: &driftzone_coordinator::client::Check) { match a { driftzone_coordinator::client::Check { model: a0, queries: a1, options: a2, min_workers: a3, max_workers: a4, max_threads: a5, .. } => { let _: (&driftzone_model::Source, &std::vec::Vec<driftzone_model::Excerpt>, &driftzone_engine::Options, &usize, &std::option::Option<usize>, &std::option::Option<usize>, ) = (a0, a1, a2, a3, a4, a5, ); } } }
fn f88(a0: driftzone_model::Source, a1: std::vec::Vec<driftzone_model::Excerpt>, a2: driftzone_engine::Options) -> driftzone_coordinator::client::Check { <driftzone_coordinator::client::Check>::new(a0, a1, a2) }
fn f89() { fn has<T: std::convert::From<driftzone_coordinator::client::Check>>() {} has::<driftzone_proto::v1::CheckRequest>() }
fn f90() where driftzone_coordinator::client::Check: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug {}
fn f91(a: &driftzone_coordinator::client::Event) { match a { driftzone_coordinator::client::Event::Progress { 0: a0 } => { let _: (&driftzone_engine::Progress, ) = (a0, ); } driftzone_coordinator::client::Event::Outcome { 0: a0 } => { let _: (&std::boxed::Box<driftzone_engine::Outcome>, ) = (a0, ); } driftzone_coordinator::client::Event::Notice { 0: a0 } => { let _: (&std::string::String, ) = (a0, ); } } }
fn f92() where driftzone_coordinator::client::Event: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug {}
fn f93(a: &driftzone_coordinator::client::Client) { match a { driftzone_coordinator::client::Client { owner: a0, .. } => { let _: (&std::string::String, ) = (a0, ); } } }
async fn f94<'s>(a0: &'s driftzone_coordinator::client::Client, a1: driftzone_coordinator::client::Check, a2: impl std::ops::FnMut(driftzone_coordinator::client::Event)) -> std::result::Result<(), driftzone_engine::Error> { <driftzone_coordinator::client::Client>::check(a0, a1, a2).await }
async fn f95<'s>(a0: &'s driftzone_coordinator::client::Client, a1: &str, a2: driftzone_proto::v1::job_spec::Kind) -> std::result::Result<driftzone_proto::v1::Job, driftzone_engine::Error> { <driftzone_coordinator::client::Client>::submit(a0, a1, a2).await }
async fn f96<'s>(a0: &'s driftzone_coordinator::client::Client) -> std::result::Result<std::vec::Vec<driftzone_proto::v1::Job>, driftzone_engine::Error> { <driftzone_coordinator::client::Client>::jobs(a0).await }
async fn f97<'s>(a0: &'s driftzone_coordinator::client::Client, a1: u64) -> std::result::Result<driftzone_proto::v1::Job, driftzone_engine::Error> { <driftzone_coordinator::client::Client>::job(a0, a1).await }
async fn f98<'s>(a0: &'s driftzone_coordinator::client::Client, a1: u64) -> std::result::Result<driftzone_proto::v1::JobSpec, driftzone_engine::Error> { <driftzone_coordinator::client::Client>::spec(a0, a1).await }
async fn f99<'s>(a0: &'s driftzone_coordinator::client::Client, a1: u64) -> std::result::Result<driftzone_proto::v1::Job, driftzone_engine::Error> { <driftzone_coordinator::client::Client>::cancel(a0, a1).await }
async fn f100<'s>(a0: &'s driftzone_coordinator::client::Client, a1: u64, a2: u32, a3: impl std::ops::FnMut(driftzone_proto::v1::job_event::Event)) -> std::result::Result<driftzone_proto::v1::Job, driftzone_engine::Error> { <driftzone_coordinator::client::Client>::watch(a0, a1, a2, a3).await }
fn f101(a0: &str, a1: &driftzone_proto::net::Transport) -> std::result::Result<driftzone_coordinator::client::Client, driftzone_proto::Malformed> { <driftzone_coordinator::client::Client>::new(a0, a1) }
fn f102<'s>(a0: &'s driftzone_coordinator::client::Client) -> &'s str { <driftzone_coordinator::client::Client>::url(a0) }
async fn f103<'s>(a0: &'s driftzone_coordinator::client::Client, a1: usize) -> std::result::Result<std::vec::Vec<driftzone_proto::v1::worker_list::Entry>, driftzone_engine::Error> { <driftzone_coordinator::client::Client>::workers(a0, a1).await }
async fn f104<'s>(a0: &'s driftzone_coordinator::client::Client, a1: driftzone_proto::v1::Run) -> std::result::Result<driftzone_proto::v1::Measurement, driftzone_engine::Error> { <driftzone_coordinator::client::Client>::execute(a0, a1).await }
fn f105() where driftzone_coordinator::client::Client: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug {}
fn f106(a: &driftzone_coordinator::Settings) { match a { driftzone_coordinator::Settings { transport: a0, state: a1, max_tries: a2, max_queue: a3, .. } => { let _: (&driftzone_proto::net::Transport, &std::option::Option<std::path::PathBuf>, &usize, &usize, ) = (a0, a1, a2, a3, ); } } }
fn f107() where driftzone_coordinator::Settings: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug + std::default::Default {}
fn f108(a: &driftzone_coordinator::Error) { match a { driftzone_coordinator::Error { .. } => {  } } }
fn f109() where driftzone_coordinator::Error: std::marker::Send + std::marker::Sync + std::fmt::Debug + std::error::Error + std::fmt::Display {}
fn f110(a: &driftzone_coordinator::Coordinator) { match a { driftzone_coordinator::Coordinator { .. } => {  } } }
fn f111(a0: driftzone_coordinator::Settings, a1: tokio::sync::watch::Receiver<bool>) -> std::result::Result<driftzone_coordinator::Coordinator, driftzone_coordinator::Error> { <driftzone_coordinator::Coordinator>::open(a0, a1) }
async fn f112(a0: driftzone_coordinator::Coordinator, a1: tokio::net::TcpListener) -> std::result::Result<(), driftzone_coordinator::Error> { <driftzone_coordinator::Coordinator>::serve(a0, a1).await }
fn f113() where driftzone_coordinator::Coordinator: std::marker::Send + std::marker::Sync {}
fn f114(a: &driftzone_dbm::Block) { match a { driftzone_dbm::Block { .. } => {  } } }
fn f115() where driftzone_dbm::Block: std::marker::Send + std::marker::Sync + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq + std::hash::Hash + bytemuck::Pod + bytemuck::Zeroable {}
fn f116(a: &driftzone_dbm::Bound) { match a { driftzone_dbm::Bound { .. } => {  } } }
const fn f117() -> driftzone_dbm::Bound { <driftzone_dbm::Bound>::INFINITY }
const fn f118() -> driftzone_dbm::Bound { <driftzone_dbm::Bound>::ZERO }
const fn f119(a0: i64) -> driftzone_dbm::Bound { <driftzone_dbm::Bound>::at_most(a0) }
const fn f120(a0: i64) -> driftzone_dbm::Bound { <driftzone_dbm::Bound>::below(a0) }
fn f121(a0: driftzone_dbm::Bound) -> std::option::Option<i64> { <driftzone_dbm::Bound>::constant(a0) }
fn f122(a0: driftzone_dbm::Bound) -> bool { <driftzone_dbm::Bound>::is_strict(a0) }
fn f123() where driftzone_dbm::Bound: std::marker::Send + std::marker::Sync + std::clone::Clone + std::marker::Copy + std::cmp::PartialEq + std::cmp::Eq + std::cmp::PartialOrd + std::cmp::Ord + std::hash::Hash + std::ops::Add + std::fmt::Debug {}
fn f124(a: &driftzone_dbm::Clock) { match a { driftzone_dbm::Clock { 0: a0 } => { let _: (&u32, ) = (a0, ); } } }
const fn f125() -> driftzone_dbm::Clock { <driftzone_dbm::Clock>::ZERO }
fn f126() where driftzone_dbm::Clock: std::marker::Send + std::marker::Sync + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq + std::cmp::PartialOrd + std::cmp::Ord + std::hash::Hash {}
fn f127(a: &driftzone_dbm::Constraint) { match a { driftzone_dbm::Constraint { left: a0, right: a1, bound: a2 } => { let _: (&driftzone_dbm::Clock, &driftzone_dbm::Clock, &driftzone_dbm::Bound, ) = (a0, a1, a2, ); } } }
fn f128(a0: driftzone_dbm::Clock, a1: driftzone_dbm::Bound) -> driftzone_dbm::Constraint { <driftzone_dbm::Constraint>::upper(a0, a1) }
fn f129(a0: driftzone_dbm::Clock, a1: driftzone_dbm::Bound) -> driftzone_dbm::Constraint { <driftzone_dbm::Constraint>::lower(a0, a1) }
fn f130(a0: driftzone_dbm::Constraint) -> driftzone_dbm::Constraint { <driftzone_dbm::Constraint>::negated(a0) }
fn f131() where driftzone_dbm::Constraint: std::marker::Send + std::marker::Sync + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq {}
const fn f132<S: driftzone_dbm::Entry>() -> i64 { <S as driftzone_dbm::Entry>::LIMIT }
const fn f133<S: driftzone_dbm::Entry>() -> S { <S as driftzone_dbm::Entry>::INFINITY }
const fn f134<S: driftzone_dbm::Entry>() -> S { <S as driftzone_dbm::Entry>::BOTTOM }
fn f135<S: driftzone_dbm::Entry>(a0: i64) -> S { <S as driftzone_dbm::Entry>::from_raw(a0) }
fn f136<S: driftzone_dbm::Entry>(a0: S, a1: S) -> S { <S as driftzone_dbm::Entry>::plus(a0, a1) }
fn f137<S: driftzone_dbm::Entry>(a0: S, a1: S) -> S { <S as driftzone_dbm::Entry>::distance(a0, a1) }
fn f138<S: driftzone_dbm::Entry>(a0: driftzone_dbm::Bound) -> S { <S as driftzone_dbm::Entry>::encode(a0) }
fn f139<S: driftzone_dbm::Entry>(a0: S) -> driftzone_dbm::Bound { <S as driftzone_dbm::Entry>::decode(a0) }
fn f140(a: &driftzone_dbm::Digest) { match a { driftzone_dbm::Digest { .. } => {  } } }
fn f141<E: driftzone_dbm::Entry>(a0: &[driftzone_dbm::Block]) -> driftzone_dbm::Digest { <driftzone_dbm::Digest>::of::<E>(a0) }
fn f142(a0: driftzone_dbm::Digest, a1: &[driftzone_dbm::Digest]) -> std::option::Option<usize> { <driftzone_dbm::Digest>::last_comparable(a0, a1) }
fn f143() where driftzone_dbm::Digest: std::marker::Send + std::marker::Sync + std::clone::Clone + std::marker::Copy + std::fmt::Debug + bytemuck::Pod + bytemuck::Zeroable {}
fn f144<T>(a0: &T) { driftzone_dbm::prefetch::<T>(a0) }
fn f145<E>(a: &driftzone_dbm::ClockBounds<E>) { match a { driftzone_dbm::ClockBounds { .. } => {  } } }
fn f146<E: driftzone_dbm::Entry>(a0: i64, a1: i64) -> driftzone_dbm::ClockBounds<E> { <driftzone_dbm::ClockBounds<E>>::new(a0, a1) }
fn f147<E: driftzone_dbm::Entry>(a0: driftzone_dbm::ClockBounds<E>, a1: driftzone_dbm::ClockBounds<E>) -> driftzone_dbm::ClockBounds<E> { <driftzone_dbm::ClockBounds<E>>::max(a0, a1) }
fn f148<E: driftzone_dbm::Entry>(a0: driftzone_dbm::ClockBounds<E>) -> bool { <driftzone_dbm::ClockBounds<E>>::has_lower(a0) }
fn f149<E: driftzone_dbm::Entry>(a0: driftzone_dbm::ClockBounds<E>) -> bool { <driftzone_dbm::ClockBounds<E>>::has_upper(a0) }
fn f150<E>() where E: std::marker::Send { fn has<T: std::marker::Send>() {} has::<driftzone_dbm::ClockBounds<E>>() }
fn f151<E>() where E: std::marker::Sync { fn has<T: std::marker::Sync>() {} has::<driftzone_dbm::ClockBounds<E>>() }
fn f152<E: std::clone::Clone>() { fn has<T: std::clone::Clone>() {} has::<driftzone_dbm::ClockBounds<E>>() }
fn f153<E: std::marker::Copy>() { fn has<T: std::marker::Copy>() {} has::<driftzone_dbm::ClockBounds<E>>() }
fn f154<E: std::fmt::Debug>() { fn has<T: std::fmt::Debug>() {} has::<driftzone_dbm::ClockBounds<E>>() }
fn f155(a: &driftzone_dbm::Inclusion) { match a { driftzone_dbm::Inclusion { is_subset: a0, is_superset: a1 } => { let _: (&bool, &bool, ) = (a0, a1, ); } } }
fn f156() where driftzone_dbm::Inclusion: std::marker::Send + std::marker::Sync + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq {}
fn f157<E>(a: &driftzone_dbm::LuBounds<E>) { match a { driftzone_dbm::LuBounds { .. } => {  } } }
fn f158<E: driftzone_dbm::Entry>(a0: impl std::iter::ExactSizeIterator<Item = driftzone_dbm::ClockBounds<E>>) -> driftzone_dbm::LuBounds<E> { <driftzone_dbm::LuBounds<E>>::new(a0) }
fn f159<'s, E: driftzone_dbm::Entry>(a0: &'s mut driftzone_dbm::LuBounds<E>, a1: impl std::iter::ExactSizeIterator<Item = driftzone_dbm::ClockBounds<E>>) { <driftzone_dbm::LuBounds<E>>::set(a0, a1) }
fn f160<'s, E: driftzone_dbm::Entry>(a0: &'s driftzone_dbm::LuBounds<E>) -> usize { <driftzone_dbm::LuBounds<E>>::signature_entries(a0) }
fn f161<'s, E: driftzone_dbm::Entry>(a0: &'s driftzone_dbm::LuBounds<E>, a1: &driftzone_dbm::Zone<E>, a2: &mut driftzone_dbm::Signature<E>) { <driftzone_dbm::LuBounds<E>>::sign(a0, a1, a2) }
fn f162<'s, E: driftzone_dbm::Entry>(a0: &'s driftzone_dbm::LuBounds<E>, a1: &[driftzone_dbm::Block], a2: &mut driftzone_dbm::Zone<E>) { <driftzone_dbm::LuBounds<E>>::extrapolate(a0, a1, a2) }
fn f163<E>() where E: std::marker::Send { fn has<T: std::marker::Send>() {} has::<driftzone_dbm::LuBounds<E>>() }
fn f164<E>() where E: std::marker::Sync { fn has<T: std::marker::Sync>() {} has::<driftzone_dbm::LuBounds<E>>() }
fn f165<E: std::clone::Clone>() { fn has<T: std::clone::Clone>() {} has::<driftzone_dbm::LuBounds<E>>() }
fn f166<E: std::fmt::Debug>() { fn has<T: std::fmt::Debug>() {} has::<driftzone_dbm::LuBounds<E>>() }
fn f167<E>(a: &driftzone_dbm::Signature<E>) { match a { driftzone_dbm::Signature { .. } => {  } } }
fn f168<'s, E: driftzone_dbm::Entry>(a0: &'s driftzone_dbm::Signature<E>) -> &'s [driftzone_dbm::Block] { <driftzone_dbm::Signature<E>>::blocks(a0) }
fn f169<'s, E: driftzone_dbm::Entry>(a0: &'s mut driftzone_dbm::Signature<E>, a1: &[driftzone_dbm::Block], a2: usize) { <driftzone_dbm::Signature<E>>::restore(a0, a1, a2) }
fn f170<'s, E: driftzone_dbm::Entry>(a0: &'s driftzone_dbm::Signature<E>, a1: &[driftzone_dbm::Block]) -> driftzone_dbm::Inclusion { <driftzone_dbm::Signature<E>>::compare(a0, a1) }
fn f171<'s, E: driftzone_dbm::Entry>(a0: &'s mut driftzone_dbm::Signature<E>, a1: driftzone_dbm::Bound) { <driftzone_dbm::Signature<E>>::push(a0, a1) }
fn f172<'s, E: driftzone_dbm::Entry>(a0: &'s driftzone_dbm::Signature<E>) -> std::borrow::Cow<'s, [u8]> { <driftzone_dbm::Signature<E>>::to_bytes(a0) }
fn f173<'s, E: driftzone_dbm::Entry>(a0: &'s mut driftzone_dbm::Signature<E>, a1: &[u8]) { <driftzone_dbm::Signature<E>>::read(a0, a1) }
fn f174<'s, E: driftzone_dbm::Entry>(a0: &'s driftzone_dbm::Signature<E>) -> usize { <driftzone_dbm::Signature<E>>::entry_count(a0) }
fn f175<E>() where E: std::marker::Send { fn has<T: std::marker::Send>() {} has::<driftzone_dbm::Signature<E>>() }
fn f176<E>() where E: std::marker::Sync { fn has<T: std::marker::Sync>() {} has::<driftzone_dbm::Signature<E>>() }
fn f177<E: std::clone::Clone>() { fn has<T: std::clone::Clone>() {} has::<driftzone_dbm::Signature<E>>() }
fn f178<E: std::fmt::Debug>() { fn has<T: std::fmt::Debug>() {} has::<driftzone_dbm::Signature<E>>() }
fn f179<E: std::cmp::PartialEq>() { fn has<T: std::cmp::PartialEq>() {} has::<driftzone_dbm::Signature<E>>() }
fn f180<E: std::cmp::Eq>() { fn has<T: std::cmp::Eq>() {} has::<driftzone_dbm::Signature<E>>() }
fn f181<E>() { fn has<T: std::default::Default>() {} has::<driftzone_dbm::Signature<E>>() }
fn f182<E: driftzone_dbm::Entry>(a0: &[driftzone_dbm::Block], a1: usize) -> driftzone_dbm::Bound { driftzone_dbm::entry_at::<E>(a0, a1) }
fn f183<E: driftzone_dbm::Entry>(a0: &[driftzone_dbm::Block], a1: i64) -> i64 { driftzone_dbm::width::<E>(a0, a1) }
fn f184<E>(a: &driftzone_dbm::Ceilings<E>) { match a { driftzone_dbm::Ceilings { .. } => {  } } }
fn f185<E: driftzone_dbm::Entry>(a0: usize) -> driftzone_dbm::Ceilings<E> { <driftzone_dbm::Ceilings<E>>::new(a0) }
fn f186<'s, E: driftzone_dbm::Entry>(a0: &'s mut driftzone_dbm::Ceilings<E>, a1: impl std::iter::ExactSizeIterator<Item = E>) { <driftzone_dbm::Ceilings<E>>::set(a0, a1) }
fn f187<'s, E: driftzone_dbm::Entry>(a0: &'s mut driftzone_dbm::Ceilings<E>, a1: driftzone_dbm::Clock, a2: driftzone_dbm::Bound) { <driftzone_dbm::Ceilings<E>>::add(a0, a1, a2) }
fn f188<E>() where E: std::marker::Send { fn has<T: std::marker::Send>() {} has::<driftzone_dbm::Ceilings<E>>() }
fn f189<E>() where E: std::marker::Sync { fn has<T: std::marker::Sync>() {} has::<driftzone_dbm::Ceilings<E>>() }
fn f190<E: std::clone::Clone>() { fn has<T: std::clone::Clone>() {} has::<driftzone_dbm::Ceilings<E>>() }
fn f191<E: std::fmt::Debug>() { fn has<T: std::fmt::Debug>() {} has::<driftzone_dbm::Ceilings<E>>() }
fn f192<E>(a: &driftzone_dbm::Origins<E>) { match a { driftzone_dbm::Origins { .. } => {  } } }
fn f193<E: driftzone_dbm::Entry>(a0: impl std::iter::ExactSizeIterator<Item = driftzone_dbm::Clock>) -> driftzone_dbm::Origins<E> { <driftzone_dbm::Origins<E>>::new(a0) }
fn f194<'s, E: driftzone_dbm::Entry>(a0: &'s mut driftzone_dbm::Origins<E>, a1: impl std::iter::ExactSizeIterator<Item = driftzone_dbm::Clock>) { <driftzone_dbm::Origins<E>>::set(a0, a1) }
fn f195<'s, E: driftzone_dbm::Entry>(a0: &'s mut driftzone_dbm::Origins<E>, a1: driftzone_dbm::Clock, a2: driftzone_dbm::Clock, a3: i64) { <driftzone_dbm::Origins<E>>::reset(a0, a1, a2, a3) }
fn f196<E>() where E: std::marker::Send { fn has<T: std::marker::Send>() {} has::<driftzone_dbm::Origins<E>>() }
fn f197<E>() where E: std::marker::Sync { fn has<T: std::marker::Sync>() {} has::<driftzone_dbm::Origins<E>>() }
fn f198<E: std::clone::Clone>() { fn has<T: std::clone::Clone>() {} has::<driftzone_dbm::Origins<E>>() }
fn f199<E: std::fmt::Debug>() { fn has<T: std::fmt::Debug>() {} has::<driftzone_dbm::Origins<E>>() }
fn f200<E>(a: &driftzone_dbm::Zone<E>) { match a { driftzone_dbm::Zone { .. } => {  } } }
fn f201<E: driftzone_dbm::Entry>(a0: usize) -> driftzone_dbm::Zone<E> { <driftzone_dbm::Zone<E>>::zero(a0) }
fn f202<E: driftzone_dbm::Entry>(a0: usize) -> driftzone_dbm::Zone<E> { <driftzone_dbm::Zone<E>>::universe(a0) }
fn f203<'s, E: driftzone_dbm::Entry>(a0: &'s driftzone_dbm::Zone<E>) -> impl std::iter::ExactSizeIterator<Item = driftzone_dbm::Clock> { <driftzone_dbm::Zone<E>>::clocks(a0) }
fn f204<'s, E: driftzone_dbm::Entry>(a0: &'s driftzone_dbm::Zone<E>, a1: driftzone_dbm::Clock, a2: driftzone_dbm::Clock) -> driftzone_dbm::Bound { <driftzone_dbm::Zone<E>>::bound(a0, a1, a2) }
fn f205<'s, E: driftzone_dbm::Entry>(a0: &'s driftzone_dbm::Zone<E>) -> impl std::iter::Iterator<Item = driftzone_dbm::Constraint> { <driftzone_dbm::Zone<E>>::constraints(a0) }
fn f206<'s, E: driftzone_dbm::Entry>(a0: &'s driftzone_dbm::Zone<E>, a1: driftzone_dbm::Constraint) -> bool { <driftzone_dbm::Zone<E>>::admits(a0, a1) }
fn f207<'s, E: driftzone_dbm::Entry>(a0: &'s driftzone_dbm::Zone<E>, a1: driftzone_dbm::Constraint) -> bool { <driftzone_dbm::Zone<E>>::implies(a0, a1) }
fn f208<'s, E: driftzone_dbm::Entry>(a0: &'s driftzone_dbm::Zone<E>, a1: &driftzone_dbm::Zone<E>) -> bool { <driftzone_dbm::Zone<E>>::includes(a0, a1) }
fn f209<'s, E: driftzone_dbm::Entry>(a0: &'s mut driftzone_dbm::Zone<E>, a1: driftzone_dbm::Constraint) -> bool { <driftzone_dbm::Zone<E>>::constrain(a0, a1) }
fn f210<'s, E: driftzone_dbm::Entry>(a0: &'s driftzone_dbm::Zone<E>, a1: &driftzone_dbm::Zone<E>) -> std::option::Option<driftzone_dbm::Zone<E>> { <driftzone_dbm::Zone<E>>::intersect(a0, a1) }
fn f211<'s, E: driftzone_dbm::Entry>(a0: &'s driftzone_dbm::Zone<E>, a1: impl std::iter::IntoIterator<Item = driftzone_dbm::Constraint>) -> std::option::Option<driftzone_dbm::Zone<E>> { <driftzone_dbm::Zone<E>>::restrict(a0, a1) }
fn f212<'s, E: driftzone_dbm::Entry>(a0: &'s mut driftzone_dbm::Zone<E>) { <driftzone_dbm::Zone<E>>::up(a0) }
fn f213<'s, E: driftzone_dbm::Entry>(a0: &'s mut driftzone_dbm::Zone<E>) { <driftzone_dbm::Zone<E>>::down(a0) }
fn f214<'s, E: driftzone_dbm::Entry>(a0: &'s mut driftzone_dbm::Zone<E>, a1: impl std::ops::Fn(driftzone_dbm::Clock) -> bool) { <driftzone_dbm::Zone<E>>::up_only(a0, a1) }
fn f215<'s, E: driftzone_dbm::Entry>(a0: &'s mut driftzone_dbm::Zone<E>, a1: &driftzone_dbm::Ceilings<E>, a2: bool) -> bool { <driftzone_dbm::Zone<E>>::cap(a0, a1, a2) }
fn f216<'s, E: driftzone_dbm::Entry>(a0: &'s mut driftzone_dbm::Zone<E>, a1: driftzone_dbm::Clock, a2: i64) { <driftzone_dbm::Zone<E>>::reset(a0, a1, a2) }
fn f217<'s, E: driftzone_dbm::Entry>(a0: &'s mut driftzone_dbm::Zone<E>, a1: driftzone_dbm::Clock) { <driftzone_dbm::Zone<E>>::free(a0, a1) }
fn f218<'s, E: driftzone_dbm::Entry>(a0: &'s mut driftzone_dbm::Zone<E>, a1: &driftzone_dbm::Zone<E>, a2: &driftzone_dbm::Origins<E>) { <driftzone_dbm::Zone<E>>::assign(a0, a1, a2) }
fn f219<E>() where E: std::marker::Send { fn has<T: std::marker::Send>() {} has::<driftzone_dbm::Zone<E>>() }
fn f220<E>() where E: std::marker::Sync { fn has<T: std::marker::Sync>() {} has::<driftzone_dbm::Zone<E>>() }
fn f221<E: std::cmp::PartialEq>() { fn has<T: std::cmp::PartialEq>() {} has::<driftzone_dbm::Zone<E>>() }
fn f222<E: std::cmp::Eq>() { fn has<T: std::cmp::Eq>() {} has::<driftzone_dbm::Zone<E>>() }
fn f223<E: std::hash::Hash>() { fn has<T: std::hash::Hash>() {} has::<driftzone_dbm::Zone<E>>() }
fn f224<E>() { fn has<T: std::clone::Clone>() {} has::<driftzone_dbm::Zone<E>>() }
fn f225<E: driftzone_dbm::Entry>() { fn has<T: std::fmt::Debug>() {} has::<driftzone_dbm::Zone<E>>() }
fn f226(a0: &std::sync::Arc<driftzone_model::Network>, a1: &driftzone_model::Query, a2: &driftzone_engine::Options, a3: &mut dyn driftzone_engine::Cluster, a4: driftzone_engine::Observer<'_>) -> std::result::Result<driftzone_engine::Outcome, driftzone_engine::Error> { driftzone_engine::check(a0, a1, a2, a3, a4) }
fn f227<'s, S: driftzone_engine::Cluster>(a0: &'s S) -> std::vec::Vec<usize> { <S as driftzone_engine::Cluster>::threads(a0) }
fn f228<'s, S: driftzone_engine::Cluster>(a0: &'s mut S, a1: &driftzone_engine::Problem, a2: &driftzone_engine::Plan) -> std::result::Result<(), driftzone_engine::Error> { <S as driftzone_engine::Cluster>::start(a0, a1, a2) }
fn f229<'s, S: driftzone_engine::Cluster>(a0: &'s mut S, a1: driftzone_engine::Directive) -> std::result::Result<(), driftzone_engine::Error> { <S as driftzone_engine::Cluster>::direct(a0, a1) }
fn f230<'s, S: driftzone_engine::Cluster>(a0: &'s mut S, a1: std::time::Duration) -> std::result::Result<std::vec::Vec<driftzone_engine::Status>, driftzone_engine::Error> { <S as driftzone_engine::Cluster>::status(a0, a1) }
fn f231<'s, S: driftzone_engine::Cluster>(a0: &'s mut S, a1: &[std::vec::Vec<driftzone_engine::Link>]) -> std::result::Result<std::vec::Vec<driftzone_engine::Trail>, driftzone_engine::Error> { <S as driftzone_engine::Cluster>::follow(a0, a1) }
fn f232<'s, S: driftzone_engine::Cluster>(a0: &'s mut S, a1: std::vec::Vec<std::vec::Vec<driftzone_engine::Call>>) -> std::result::Result<std::vec::Vec<driftzone_engine::StableZone>, driftzone_engine::Error> { <S as driftzone_engine::Cluster>::all_stable_zones(a0, a1) }
fn f233<'s, S: driftzone_engine::Cluster>(a0: &'s mut S, a1: &[driftzone_engine::Probe], a2: &driftzone_engine::Options) -> std::result::Result<std::vec::Vec<driftzone_engine::Probed>, driftzone_engine::Error> { <S as driftzone_engine::Cluster>::probe_apart(a0, a1, a2) }
fn f234(a: &dyn driftzone_engine::Cluster) { struct Own; impl driftzone_engine::Cluster for Own { fn threads(self: &Self) -> std::vec::Vec<usize> { loop {} } fn start(self: &mut Self, a1: &driftzone_engine::Problem, a2: &driftzone_engine::Plan) -> std::result::Result<(), driftzone_engine::Error> { loop {} } fn direct(self: &mut Self, a1: driftzone_engine::Directive) -> std::result::Result<(), driftzone_engine::Error> { loop {} } fn status(self: &mut Self, a1: std::time::Duration) -> std::result::Result<std::vec::Vec<driftzone_engine::Status>, driftzone_engine::Error> { loop {} } fn follow(self: &mut Self, a1: &[std::vec::Vec<driftzone_engine::Link>]) -> std::result::Result<std::vec::Vec<driftzone_engine::Trail>, driftzone_engine::Error> { loop {} } fn all_stable_zones(self: &mut Self, a1: std::vec::Vec<std::vec::Vec<driftzone_engine::Call>>) -> std::result::Result<std::vec::Vec<driftzone_engine::StableZone>, driftzone_engine::Error> { loop {} } } }
fn f235(a: &driftzone_engine::InProcess) { match a { driftzone_engine::InProcess { .. } => {  } } }
fn f236(a0: usize) -> driftzone_engine::InProcess { <driftzone_engine::InProcess>::new(a0) }
fn f237() where driftzone_engine::InProcess: std::marker::Send + std::marker::Sync + driftzone_engine::Cluster {}
fn f238(a: &driftzone_engine::RunError) { match a { driftzone_engine::RunError { .. } => {  } } }
fn f239(a0: std::string::String) -> driftzone_engine::RunError { <driftzone_engine::RunError>::new(a0) }
fn f240(a0: driftzone_engine::RunError, a1: std::option::Option<driftzone_engine::Trace>) -> driftzone_engine::RunError { <driftzone_engine::RunError>::with_trace(a0, a1) }
fn f241<'s>(a0: &'s driftzone_engine::RunError) -> std::option::Option<&'s driftzone_engine::Trace> { <driftzone_engine::RunError>::trace(a0) }
fn f242() { fn has<T: std::convert::From<driftzone_engine::RunError>>() {} has::<driftzone_engine::Error>() }
fn f243() where driftzone_engine::RunError: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq + std::error::Error + std::fmt::Display {}
fn f244(a: &driftzone_engine::Breach) { match a { driftzone_engine::Breach { clause: a0, explanation: a1, component_trace: a2 } => { let _: (&driftzone_engine::Clause, &std::string::String, &std::option::Option<driftzone_engine::Trace>, ) = (a0, a1, a2, ); } } }
fn f245() where driftzone_engine::Breach: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq {}
fn f246(a: &driftzone_engine::Clause) { match a { driftzone_engine::Clause::Simulation {  } => {  } driftzone_engine::Clause::Delays {  } => {  } driftzone_engine::Clause::Stability {  } => {  } driftzone_engine::Clause::Divergence {  } => {  } } }
fn f247(a0: driftzone_engine::Clause) -> &'static str { <driftzone_engine::Clause>::name(a0) }
fn f248() where driftzone_engine::Clause: std::marker::Send + std::marker::Sync + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq {}
fn f249(a: &driftzone_engine::Concern) { match a { driftzone_engine::Concern::Everything {  } => {  } driftzone_engine::Concern::Response {  } => {  } driftzone_engine::Concern::Check {  } => {  } } }
const fn f250() -> &'static str { <driftzone_engine::Concern>::NO_QUERY }
const fn f251() -> &'static str { <driftzone_engine::Concern>::EVERYTHING }
fn f252() where driftzone_engine::Concern: std::marker::Send + std::marker::Sync + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::default::Default + std::cmp::PartialEq + std::cmp::Eq {}
fn f253(a: &driftzone_engine::Integration) { match a { driftzone_engine::Integration { component_verdict: a0, counterexample: a1, breach: a2, .. } => { let _: (&std::option::Option<driftzone_engine::Verdict>, &std::option::Option<driftzone_engine::Trace>, &std::option::Option<driftzone_engine::Breach>, ) = (a0, a1, a2, ); } } }
fn f254() where driftzone_engine::Integration: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug + std::default::Default + std::cmp::PartialEq + std::cmp::Eq {}
fn f255(a: &driftzone_engine::IntegrationOptions) { match a { driftzone_engine::IntegrationOptions { component: a0, concern: a1, .. } => { let _: (&std::vec::Vec<std::string::String>, &driftzone_engine::Concern, ) = (a0, a1, ); } } }
fn f256(a0: std::vec::Vec<std::string::String>, a1: driftzone_engine::Concern) -> driftzone_engine::IntegrationOptions { <driftzone_engine::IntegrationOptions>::new(a0, a1) }
fn f257<'s>(a0: &'s driftzone_engine::IntegrationOptions, a1: &std::sync::Arc<driftzone_model::Network>, a2: &[driftzone_model::Query]) -> std::result::Result<driftzone_model::Component, std::string::String> { <driftzone_engine::IntegrationOptions>::admit(a0, a1, a2) }
fn f258() where driftzone_engine::IntegrationOptions: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq {}
fn f259(a: &driftzone_engine::Affine) { match a { driftzone_engine::Affine { constant: a0, slope: a1 } => { let _: (&i64, &i64, ) = (a0, a1, ); } } }
fn f260() where driftzone_engine::Affine: std::marker::Send + std::marker::Sync + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq {}
fn f261(a: &driftzone_engine::ParametricBound) { match a { driftzone_engine::ParametricBound { left: a0, right: a1, bound: a2 } => { let _: (&driftzone_model::ClockId, &driftzone_model::ClockId, &driftzone_engine::Affine, ) = (a0, a1, a2, ); } } }
fn f262() where driftzone_engine::ParametricBound: std::marker::Send + std::marker::Sync + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq {}
fn f263(a: &driftzone_engine::ParametricZone) { match a { driftzone_engine::ParametricZone { state: a0, from: a1, to: a2, bounds: a3 } => { let _: (&std::vec::Vec<i32>, &(driftzone_engine::Delta, bool), &std::option::Option<(driftzone_engine::Delta, bool)>, &std::vec::Vec<driftzone_engine::ParametricBound>, ) = (a0, a1, a2, a3, ); } } }
fn f264() where driftzone_engine::ParametricZone: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq {}
fn f265(a0: &driftzone_model::Network) -> std::result::Result<std::vec::Vec<driftzone_engine::ParametricZone>, std::string::String> { driftzone_engine::parametric_zones(a0) }
fn f266(a: &driftzone_engine::Culprit) { match a { driftzone_engine::Culprit { bound: a0, place: a1, line: a2, uses: a3 } => { let _: (&std::string::String, &std::string::String, &u32, &u32, ) = (a0, a1, a2, a3, ); } } }
fn f267() where driftzone_engine::Culprit: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq {}
fn f268(a: &driftzone_engine::Extent) { match a { driftzone_engine::Extent::Nothing {  } => {  } driftzone_engine::Extent::UpTo { margin: a0, is_safe: a1 } => { let _: (&driftzone_engine::Delta, &bool, ) = (a0, a1, ); } driftzone_engine::Extent::Everything {  } => {  } driftzone_engine::Extent::Between { at_least: a0, at_most: a1 } => { let _: (&std::option::Option<driftzone_engine::Delta>, &std::option::Option<driftzone_engine::Delta>, ) = (a0, a1, ); } } }
fn f269() where driftzone_engine::Extent: std::marker::Send + std::marker::Sync + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq {}
fn f270(a: &driftzone_engine::Finding) { match a { driftzone_engine::Finding::Safe {  } => {  } driftzone_engine::Finding::Run { 0: a0 } => { let _: (&driftzone_engine::Run, ) = (a0, ); } driftzone_engine::Finding::Accumulation { 0: a0 } => { let _: (&std::option::Option<driftzone_engine::Run>, ) = (a0, ); } driftzone_engine::Finding::Nothing {  } => {  } driftzone_engine::Finding::Stopped { 0: a0 } => { let _: (&std::string::String, ) = (a0, ); } } }
fn f271() where driftzone_engine::Finding: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug {}
fn f272(a: &driftzone_engine::Margin) { match a { driftzone_engine::Margin { extent: a0, largest_constant: a1, witness_delta: a2, culprits: a3, fault: a4, .. } => { let _: (&driftzone_engine::Extent, &std::option::Option<u64>, &std::option::Option<driftzone_engine::Delta>, &std::vec::Vec<driftzone_engine::Culprit>, &std::option::Option<std::string::String>, ) = (a0, a1, a2, a3, a4, ); } } }
fn f273(a0: driftzone_engine::Extent, a1: std::option::Option<u64>) -> driftzone_engine::Margin { <driftzone_engine::Margin>::new(a0, a1) }
fn f274<'s>(a0: &'s driftzone_engine::Margin) -> std::option::Option<f64> { <driftzone_engine::Margin>::drift(a0) }
fn f275<'s>(a0: &'s driftzone_engine::Margin, a1: num_rational::Ratio<u128>) -> std::option::Option<bool> { <driftzone_engine::Margin>::exceeds(a0, a1) }
fn f276() where driftzone_engine::Margin: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq {}
fn f277(a: &driftzone_engine::Probe) { match a { driftzone_engine::Probe { delta: a0, reading: a1, only: a2 } => { let _: (&driftzone_engine::Delta, &driftzone_engine::Reading, &std::vec::Vec<driftzone_model::ProcessId>, ) = (a0, a1, a2, ); } } }
fn f278() where driftzone_engine::Probe: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq {}
fn f279(a: &driftzone_engine::Probed) { match a { driftzone_engine::Probed { finding: a0, generated: a1 } => { let _: (&driftzone_engine::Finding, &u64, ) = (a0, a1, ); } } }
fn f280() where driftzone_engine::Probed: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug {}
fn f281(a: &driftzone_engine::Reading) { match a { driftzone_engine::Reading::Anywhere {  } => {  } driftzone_engine::Reading::Below {  } => {  } driftzone_engine::Reading::At {  } => {  } driftzone_engine::Reading::Above {  } => {  } } }
fn f282() where driftzone_engine::Reading: std::marker::Send + std::marker::Sync + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq {}
fn f283(a: &driftzone_engine::Run) { match a { driftzone_engine::Run { start: a0, choices: a1, cycles: a2 } => { let _: (&std::vec::Vec<i32>, &std::vec::Vec<u32>, &std::vec::Vec<driftzone_engine::Repetition>, ) = (a0, a1, a2, ); } } }
fn f284() where driftzone_engine::Run: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug {}
fn f285(a0: &driftzone_engine::Problem, a1: &driftzone_engine::Probe, a2: &driftzone_engine::Options, a3: &mut dyn driftzone_engine::Cluster, a4: driftzone_engine::Observer<'_>) -> std::result::Result<driftzone_engine::Probed, driftzone_engine::Error> { driftzone_engine::probe(a0, a1, a2, a3, a4) }
fn f286(a: &driftzone_engine::Memory) { match a { driftzone_engine::Memory { resident: a0, capacity: a1, available: a2 } => { let _: (&u64, &u64, &u64, ) = (a0, a1, a2, ); } } }
fn f287() where driftzone_engine::Memory: std::marker::Send + std::marker::Sync + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq {}
fn f288(a: driftzone_engine::Delta) -> num_rational::Ratio<u32> { a }
fn f289(a: &driftzone_engine::Engine) { match a { driftzone_engine::Engine::Zones {  } => {  } driftzone_engine::Engine::Regions {  } => {  } } }
fn f290() where driftzone_engine::Engine: std::marker::Send + std::marker::Sync + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::default::Default + std::cmp::PartialEq + std::cmp::Eq {}
fn f291(a: &driftzone_engine::MarginOptions) { match a { driftzone_engine::MarginOptions { tolerance: a0, only: a1, .. } => { let _: (&driftzone_engine::Delta, &std::vec::Vec<driftzone_model::ProcessId>, ) = (a0, a1, ); } } }
fn f292() where driftzone_engine::MarginOptions: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq + std::default::Default {}
fn f293(a: &driftzone_engine::Options) { match a { driftzone_engine::Options { semantics: a0, engine: a1, stable_zones: a2, order: a3, margin: a4, integration: a5, trace: a6, time_limit: a7, memory_limit: a8, gauge: a9, .. } => { let _: (&driftzone_engine::Semantics, &driftzone_engine::Engine, &driftzone_engine::StableZones, &driftzone_engine::Order, &std::option::Option<driftzone_engine::MarginOptions>, &std::option::Option<driftzone_engine::IntegrationOptions>, &bool, &std::option::Option<std::time::Duration>, &std::option::Option<u64>, &std::option::Option<fn() -> std::option::Option<driftzone_engine::Memory>>, ) = (a0, a1, a2, a3, a4, a5, a6, a7, a8, a9, ); } } }
fn f294<'s>(a0: &'s driftzone_engine::Options) -> &'static str { <driftzone_engine::Options>::command(a0) }
fn f295() where driftzone_engine::Options: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug + std::default::Default {}
fn f296(a: &driftzone_engine::Semantics) { match a { driftzone_engine::Semantics::Standard {  } => {  } driftzone_engine::Semantics::Drift {  } => {  } driftzone_engine::Semantics::Guards {  } => {  } driftzone_engine::Semantics::Enlarged { 0: a0 } => { let _: (&driftzone_engine::Delta, ) = (a0, ); } } }
fn f297(a0: driftzone_engine::Semantics) -> &'static str { <driftzone_engine::Semantics>::name(a0) }
fn f298() where driftzone_engine::Semantics: std::marker::Send + std::marker::Sync + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::default::Default + std::cmp::PartialEq + std::cmp::Eq {}
fn f299(a: &driftzone_engine::StableZones) { match a { driftzone_engine::StableZones::OnDemand {  } => {  } driftzone_engine::StableZones::Exhaustive {  } => {  } } }
fn f300(a0: driftzone_engine::StableZones) -> &'static str { <driftzone_engine::StableZones>::name(a0) }
fn f301() where driftzone_engine::StableZones: std::marker::Send + std::marker::Sync + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::default::Default + std::cmp::PartialEq + std::cmp::Eq {}
fn f302(a0: &str) -> std::result::Result<driftzone_engine::Delta, &'static str> { driftzone_engine::parse_delta(a0) }
fn f303(a: &driftzone_engine::Error) { match a { driftzone_engine::Error::Model { 0: a0 } => { let _: (&driftzone_engine::RunError, ) = (a0, ); } driftzone_engine::Error::TooLarge { 0: a0 } => { let _: (&std::string::String, ) = (a0, ); } driftzone_engine::Error::Cluster { 0: a0 } => { let _: (&std::string::String, ) = (a0, ); } } }
fn f304() where driftzone_engine::Error: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq + std::error::Error + std::fmt::Display + std::convert::From<driftzone_engine::RunError> {}
fn f305(a: &driftzone_engine::Extreme) { match a { driftzone_engine::Extreme::NoState {  } => {  } driftzone_engine::Extreme::Finite { value: a0, is_attained: a1 } => { let _: (&i64, &bool, ) = (a0, a1, ); } driftzone_engine::Extreme::Unbounded {  } => {  } } }
fn f306() where driftzone_engine::Extreme: std::marker::Send + std::marker::Sync + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq {}
fn f307(a: &driftzone_engine::HostStatistics) { match a { driftzone_engine::HostStatistics { stored_states: a0, allszones_calls: a1, probes: a2, bytes_sent: a3 } => { let _: (&u64, &u64, &u64, &u64, ) = (a0, a1, a2, a3, ); } } }
fn f308() where driftzone_engine::HostStatistics: std::marker::Send + std::marker::Sync + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::default::Default + std::cmp::PartialEq + std::cmp::Eq {}
fn f309(a: &driftzone_engine::Outcome) { match a { driftzone_engine::Outcome { verdict: a0, standard_verdict: a1, safe_delta: a2, needs_closed_bounds: a3, extremes: a4, margin: a5, integration: a6, trace: a7, is_trace_too_long: a8, statistics: a9, .. } => { let _: (&driftzone_engine::Verdict, &driftzone_engine::Verdict, &std::option::Option<driftzone_engine::Delta>, &bool, &std::vec::Vec<driftzone_engine::Extreme>, &std::option::Option<driftzone_engine::Margin>, &std::option::Option<driftzone_engine::Integration>, &std::option::Option<driftzone_engine::Trace>, &bool, &driftzone_engine::Statistics, ) = (a0, a1, a2, a3, a4, a5, a6, a7, a8, a9, ); } } }
fn f310<'s>(a0: &'s driftzone_engine::Outcome) -> std::option::Option<bool> { <driftzone_engine::Outcome>::is_concluded(a0) }
fn f311(a0: driftzone_engine::Verdict, a1: driftzone_engine::Verdict) -> driftzone_engine::Outcome { <driftzone_engine::Outcome>::new(a0, a1) }
fn f312<'s>(a0: &'s driftzone_engine::Outcome) -> std::option::Option<bool> { <driftzone_engine::Outcome>::is_robust(a0) }
fn f313() where driftzone_engine::Outcome: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug {}
fn f314(a: &driftzone_engine::Statistics) { match a { driftzone_engine::Statistics { discrete_states: a0, stored_states: a1, generated_states: a2, stable_zones: a3, hosts: a4, elapsed: a5, .. } => { let _: (&u64, &u64, &u64, &u64, &std::vec::Vec<driftzone_engine::HostStatistics>, &std::time::Duration, ) = (a0, a1, a2, a3, a4, a5, ); } } }
fn f315() where driftzone_engine::Statistics: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug + std::default::Default {}
fn f316(a: &driftzone_engine::Verdict) { match a { driftzone_engine::Verdict::Satisfied {  } => {  } driftzone_engine::Verdict::NotSatisfied {  } => {  } driftzone_engine::Verdict::Unknown { 0: a0 } => { let _: (&std::string::String, ) = (a0, ); } driftzone_engine::Verdict::Unsupported { 0: a0 } => { let _: (&std::string::String, ) = (a0, ); } } }
fn f317() where driftzone_engine::Verdict: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq {}
fn f318(a: &driftzone_engine::Problem) { match a { driftzone_engine::Problem { .. } => {  } } }
fn f319(a0: &std::sync::Arc<driftzone_model::Network>, a1: &driftzone_model::Query) -> std::option::Option<driftzone_engine::Problem> { <driftzone_engine::Problem>::of(a0, a1) }
fn f320<'s>(a0: &'s driftzone_engine::Problem, a1: &driftzone_model::Loosening) -> std::option::Option<driftzone_engine::Problem> { <driftzone_engine::Problem>::loosened(a0, a1) }
fn f321<'s>(a0: &'s driftzone_engine::Problem) -> bool { <driftzone_engine::Problem>::is_sharded(a0) }
fn f322<'s>(a0: &'s driftzone_engine::Problem, a1: driftzone_engine::Semantics) -> std::option::Option<std::string::String> { <driftzone_engine::Problem>::obstacle(a0, a1) }
fn f323() where driftzone_engine::Problem: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug {}
fn f324(a: &driftzone_engine::Seed) { match a { driftzone_engine::Seed { state: a0, zone: a1 } => { let _: (&std::vec::Vec<i32>, &std::vec::Vec<driftzone_dbm::Constraint>, ) = (a0, a1, ); } } }
fn f325() where driftzone_engine::Seed: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq {}
fn f326(a: &driftzone_engine::Call) { match a { driftzone_engine::Call { histories: a0, most_cycles: a1, sweep: a2 } => { let _: (&std::vec::Vec<driftzone_engine::History>, &usize, &std::option::Option<driftzone_engine::Sweep>, ) = (a0, a1, a2, ); } } }
fn f327() where driftzone_engine::Call: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug {}
fn f328(a: &driftzone_engine::History) { match a { driftzone_engine::History { id: a0, seed: a1, choices: a2 } => { let _: (&usize, &driftzone_engine::Seed, &std::vec::Vec<u32>, ) = (a0, a1, a2, ); } } }
fn f329() where driftzone_engine::History: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug {}
fn f330(a: &driftzone_engine::StableZone) { match a { driftzone_engine::StableZone { history: a0, extension: a1, cycle_length: a2, seed: a3 } => { let _: (&usize, &std::vec::Vec<u32>, &usize, &driftzone_engine::Seed, ) = (a0, a1, a2, a3, ); } } }
fn f331() where driftzone_engine::StableZone: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug {}
fn f332(a: &driftzone_engine::Sweep) { match a { driftzone_engine::Sweep { states: a0, patience: a1 } => { let _: (&std::vec::Vec<std::vec::Vec<i32>>, &std::time::Duration, ) = (a0, a1, ); } } }
fn f333() where driftzone_engine::Sweep: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug {}
fn f334(a: &driftzone_engine::Scale) { match a { driftzone_engine::Scale { unit: a0, slack: a1, loosens_zero: a2, is_closed: a3, is_limit: a4 } => { let _: (&i64, &i64, &bool, &bool, &bool, ) = (a0, a1, a2, a3, a4, ); } } }
const fn f335() -> driftzone_engine::Scale { <driftzone_engine::Scale>::EXACT }
fn f336() where driftzone_engine::Scale: std::marker::Send + std::marker::Sync + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq {}
fn f337(a: &driftzone_engine::Batch) { match a { driftzone_engine::Batch { to: a0, bytes: a1 } => { let _: (&driftzone_engine::SearcherId, &std::vec::Vec<u8>, ) = (a0, a1, ); } } }
fn f338() where driftzone_engine::Batch: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug {}
fn f339(a: &driftzone_engine::Counts) { match a { driftzone_engine::Counts { discrete: a0, stored: a1, generated: a2, waiting: a3, parked: a4, bytes: a5, growth: a6, bytes_sent: a7 } => { let _: (&u64, &u64, &u64, &u64, &u64, &u64, &u64, &u64, ) = (a0, a1, a2, a3, a4, a5, a6, a7, ); } } }
fn f340() where driftzone_engine::Counts: std::marker::Send + std::marker::Sync + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::default::Default + std::cmp::PartialEq + std::cmp::Eq + std::iter::Sum {}
fn f341(a: &driftzone_engine::Directive) { match a { driftzone_engine::Directive { seeds: a0, first_seed: a1, width_limit: a2, quota: a3 } => { let _: (&std::vec::Vec<driftzone_engine::Seed>, &usize, &std::option::Option<i64>, &u64, ) = (a0, a1, a2, a3, ); } } }
fn f342() where driftzone_engine::Directive: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug + std::default::Default {}
fn f343(a: &driftzone_engine::Host) { match a { driftzone_engine::Host { .. } => {  } } }
fn f344(a0: &driftzone_engine::Problem, a1: &driftzone_engine::Plan, a2: usize, a3: std::option::Option<std::boxed::Box<dyn driftzone_engine::Uplink>>) -> std::result::Result<driftzone_engine::Host, driftzone_engine::Error> { <driftzone_engine::Host>::start(a0, a1, a2, a3) }
fn f345<'s>(a0: &'s driftzone_engine::Host, a1: driftzone_engine::Directive) { <driftzone_engine::Host>::direct(a0, a1) }
fn f346<'s>(a0: &'s driftzone_engine::Host, a1: driftzone_engine::Batch) -> std::result::Result<(), driftzone_engine::Batch> { <driftzone_engine::Host>::try_receive(a0, a1) }
fn f347<'s>(a0: &'s driftzone_engine::Host, a1: &str) { <driftzone_engine::Host>::fail(a0, a1) }
fn f348<'s>(a0: &'s driftzone_engine::Host, a1: std::time::Duration) -> driftzone_engine::Status { <driftzone_engine::Host>::status(a0, a1) }
fn f349<'s>(a0: &'s driftzone_engine::Host, a1: &[driftzone_engine::Link]) -> std::result::Result<std::vec::Vec<driftzone_engine::Trail>, driftzone_engine::Error> { <driftzone_engine::Host>::follow(a0, a1) }
fn f350<'s>(a0: &'s driftzone_engine::Host, a1: &[driftzone_engine::Call]) -> std::result::Result<std::vec::Vec<driftzone_engine::StableZone>, driftzone_engine::Error> { <driftzone_engine::Host>::all_stable_zones(a0, a1) }
fn f351() where driftzone_engine::Host: std::marker::Send + std::marker::Sync + std::ops::Drop {}
fn f352(a: &driftzone_engine::Link) { match a { driftzone_engine::Link { searcher: a0, index: a1 } => { let _: (&driftzone_engine::SearcherId, &u64, ) = (a0, a1, ); } } }
fn f353() where driftzone_engine::Link: std::marker::Send + std::marker::Sync + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq + std::hash::Hash + std::cmp::PartialOrd + std::cmp::Ord {}
fn f354(a: &driftzone_engine::Order) { match a { driftzone_engine::Order::Auto {  } => {  } driftzone_engine::Order::BreadthFirst {  } => {  } driftzone_engine::Order::DepthFirst {  } => {  } } }
fn f355(a0: driftzone_engine::Order) -> &'static str { <driftzone_engine::Order>::name(a0) }
fn f356() where driftzone_engine::Order: std::marker::Send + std::marker::Sync + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::default::Default + std::cmp::PartialEq + std::cmp::Eq {}
fn f357(a: &driftzone_engine::Plan) { match a { driftzone_engine::Plan { scale: a0, precision: a1, order: a2, horizon: a3, loosening: a4, shards: a5 } => { let _: (&driftzone_engine::Scale, &driftzone_engine::Precision, &driftzone_engine::Order, &i64, &std::option::Option<driftzone_model::Loosening>, &driftzone_engine::ShardMap, ) = (a0, a1, a2, a3, a4, a5, ); } } }
fn f358() where driftzone_engine::Plan: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug {}
fn f359(a: &driftzone_engine::Precision) { match a { driftzone_engine::Precision::Bits16 {  } => {  } driftzone_engine::Precision::Bits32 {  } => {  } driftzone_engine::Precision::Bits64 {  } => {  } } }
const fn f360() -> [driftzone_engine::Precision; 3] { <driftzone_engine::Precision>::ALL }
fn f361(a0: driftzone_engine::Precision) -> u32 { <driftzone_engine::Precision>::bits(a0) }
fn f362() where driftzone_engine::Precision: std::marker::Send + std::marker::Sync + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq {}
fn f363(a: &driftzone_engine::Record) { match a { driftzone_engine::Record { measure: a0, score: a1, trail: a2 } => { let _: (&usize, &driftzone_dbm::Bound, &driftzone_engine::Trail, ) = (a0, a1, a2, ); } } }
fn f364() where driftzone_engine::Record: std::marker::Send + std::marker::Sync + std::clone::Clone + std::marker::Copy + std::fmt::Debug {}
fn f365(a: &driftzone_engine::SearcherId) { match a { driftzone_engine::SearcherId { 0: a0 } => { let _: (&u16, ) = (a0, ); } } }
fn f366() where driftzone_engine::SearcherId: std::marker::Send + std::marker::Sync + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq + std::hash::Hash + std::cmp::PartialOrd + std::cmp::Ord {}
fn f367(a: &driftzone_engine::ShardMap) { match a { driftzone_engine::ShardMap { .. } => {  } } }
const fn f368() -> usize { <driftzone_engine::ShardMap>::MOST_SEARCHERS }
fn f369(a0: std::vec::Vec<usize>) -> std::option::Option<driftzone_engine::ShardMap> { <driftzone_engine::ShardMap>::even(a0) }
fn f370<'s>(a0: &'s driftzone_engine::ShardMap) -> &'s [usize] { <driftzone_engine::ShardMap>::threads(a0) }
fn f371<'s>(a0: &'s driftzone_engine::ShardMap, a1: driftzone_engine::SearcherId) -> std::option::Option<usize> { <driftzone_engine::ShardMap>::host(a0, a1) }
fn f372() where driftzone_engine::ShardMap: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq {}
fn f373(a: &driftzone_engine::Status) { match a { driftzone_engine::Status { is_idle: a0, is_paused: a1, sent: a2, received: a3, counts: a4, memory: a5, finding: a6, parked: a7, records: a8, has_grazed: a9, failure: a10 } => { let _: (&bool, &bool, &u64, &u64, &driftzone_engine::Counts, &std::option::Option<driftzone_engine::Memory>, &std::option::Option<driftzone_engine::Trail>, &std::vec::Vec<driftzone_engine::Trail>, &std::vec::Vec<driftzone_engine::Record>, &bool, &std::option::Option<std::string::String>, ) = (a0, a1, a2, a3, a4, a5, a6, a7, a8, a9, a10, ); } } }
fn f374() where driftzone_engine::Status: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug + std::default::Default {}
fn f375(a: &driftzone_engine::Trail) { match a { driftzone_engine::Trail { anchor: a0, choices: a1 } => { let _: (&u64, &u64, ) = (a0, a1, ); } } }
fn f376() where driftzone_engine::Trail: std::marker::Send + std::marker::Sync + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq {}
fn f377<'s, S: driftzone_engine::Uplink>(a0: &'s S, a1: driftzone_engine::Batch) -> std::result::Result<(), driftzone_engine::Batch> { <S as driftzone_engine::Uplink>::try_send(a0, a1) }
fn f378(a: &dyn driftzone_engine::Uplink) { struct Own; impl driftzone_engine::Uplink for Own { fn try_send(self: &Self, a1: driftzone_engine::Batch) -> std::result::Result<(), driftzone_engine::Batch> { loop {} } } }
fn f379(a: &driftzone_engine::Ending) { match a { driftzone_engine::Ending::Goal {  } => {  } driftzone_engine::Ending::Fault {  } => {  } driftzone_engine::Ending::Deadlock {  } => {  } driftzone_engine::Ending::Idles {  } => {  } driftzone_engine::Ending::Loops { 0: a0 } => { let _: (&usize, ) = (a0, ); } } }
fn f380() where driftzone_engine::Ending: std::marker::Send + std::marker::Sync + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq {}
fn f381(a: &driftzone_engine::Move) { match a { driftzone_engine::Move { delay: a0, choice: a1 } => { let _: (&i64, &std::option::Option<u32>, ) = (a0, a1, ); } } }
fn f382() where driftzone_engine::Move: std::marker::Send + std::marker::Sync + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq {}
fn f383(a: &driftzone_engine::Repetition) { match a { driftzone_engine::Repetition { start: a0, length: a1, rounds: a2 } => { let _: (&usize, &usize, &usize, ) = (a0, a1, a2, ); } } }
fn f384() where driftzone_engine::Repetition: std::marker::Send + std::marker::Sync + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq {}
fn f385(a: &driftzone_engine::Snapshot) { match a { driftzone_engine::Snapshot { time: a0, edges: a1, state: a2, clocks: a3 } => { let _: (&i64, &std::vec::Vec<driftzone_model::EdgeId>, &std::vec::Vec<i32>, &std::vec::Vec<i64>, ) = (a0, a1, a2, a3, ); } } }
fn f386() where driftzone_engine::Snapshot: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug {}
fn f387(a: &driftzone_engine::Trace) { match a { driftzone_engine::Trace { scale: a0, start: a1, moves: a2, cycles: a3, ending: a4 } => { let _: (&driftzone_engine::Scale, &std::vec::Vec<i32>, &std::vec::Vec<driftzone_engine::Move>, &std::vec::Vec<driftzone_engine::Repetition>, &driftzone_engine::Ending, ) = (a0, a1, a2, a3, a4, ); } } }
fn f388<'s>(a0: &'s driftzone_engine::Trace, a1: &driftzone_model::Network) -> std::result::Result<std::vec::Vec<driftzone_engine::Snapshot>, driftzone_engine::Error> { <driftzone_engine::Trace>::unfold(a0, a1) }
fn f389() where driftzone_engine::Trace: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq {}
fn f390<'a>(a: driftzone_engine::Observer<'a>) -> &'a mut dyn std::ops::FnMut(&driftzone_engine::Progress) -> std::ops::ControlFlow<()> { a }
fn f391(a: &driftzone_engine::Progress) { match a { driftzone_engine::Progress { semantics: a0, counts: a1, stable_zones: a2, elapsed: a3 } => { let _: (&driftzone_engine::Semantics, &driftzone_engine::Counts, &u64, &std::time::Duration, ) = (a0, a1, a2, a3, ); } } }
fn f392() where driftzone_engine::Progress: std::marker::Send + std::marker::Sync + std::clone::Clone + std::marker::Copy + std::fmt::Debug {}
const fn f393() -> usize { driftzone_model::limits::FILE_BYTES }
const fn f394() -> usize { driftzone_model::limits::TYPE_DEPTH }
const fn f395() -> u32 { driftzone_model::limits::NESTING }
const fn f396() -> usize { driftzone_model::limits::CELLS }
const fn f397() -> usize { driftzone_model::limits::CLOCKS }
const fn f398() -> usize { driftzone_model::limits::CHANNELS }
const fn f399() -> usize { driftzone_model::limits::PROCESSES }
const fn f400() -> usize { driftzone_model::limits::INITIAL_STATES }
const fn f401() -> usize { driftzone_model::limits::EDGES }
const fn f402() -> u64 { driftzone_model::limits::EXPANSION }
const fn f403() -> u32 { driftzone_model::limits::CALL_DEPTH }
const fn f404() -> u32 { driftzone_model::limits::STEPS }
fn f405(a: &driftzone_model::Condition) { match a { driftzone_model::Condition { .. } => {  } } }
fn f406<'s>(a0: &'s driftzone_model::Condition) -> bool { <driftzone_model::Condition>::is_trivial(a0) }
fn f407() where driftzone_model::Condition: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug + std::default::Default {}
fn f408(a: &driftzone_model::Fault) { match a { driftzone_model::Fault { .. } => {  } } }
fn f409(a0: impl std::convert::Into<std::string::String>) -> driftzone_model::Fault { <driftzone_model::Fault>::new(a0) }
fn f410<'s>(a0: &'s driftzone_model::Fault) -> bool { <driftzone_model::Fault>::is_out_of_range(a0) }
fn f411() where driftzone_model::Fault: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq + std::error::Error + std::fmt::Display {}
fn f412(a: &driftzone_model::Interval) { match a { driftzone_model::Interval { low: a0, high: a1 } => { let _: (&i32, &i32, ) = (a0, a1, ); } } }
fn f413(a0: driftzone_model::Interval, a1: i32) -> bool { <driftzone_model::Interval>::contains(a0, a1) }
fn f414(a0: driftzone_model::Interval) -> u64 { <driftzone_model::Interval>::count(a0) }
fn f415(a0: driftzone_model::Interval) -> std::ops::RangeInclusive<i32> { <driftzone_model::Interval>::values(a0) }
fn f416() where driftzone_model::Interval: std::marker::Send + std::marker::Sync + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq + std::fmt::Display {}
fn f417<'a>(a: &driftzone_model::Machine<'a>) { match a { driftzone_model::Machine { .. } => {  } } }
fn f418<'a>(a0: &'a driftzone_model::Memory) -> driftzone_model::Machine<'a> { <driftzone_model::Machine<'a>>::new(a0) }
fn f419<'s, 'a>(a0: &'s mut driftzone_model::Machine<'a>, a1: &driftzone_model::Condition, a2: &[i32]) -> std::result::Result<bool, driftzone_model::Fault> { <driftzone_model::Machine<'a>>::holds(a0, a1, a2) }
fn f420<'s, 'a>(a0: &'s mut driftzone_model::Machine<'a>, a1: &driftzone_model::Operand, a2: &[i32]) -> std::result::Result<i32, driftzone_model::Fault> { <driftzone_model::Machine<'a>>::value(a0, a1, a2) }
fn f421<'s, 'a>(a0: &'s mut driftzone_model::Machine<'a>, a1: &driftzone_model::Program, a2: &mut [i32], a3: &mut std::vec::Vec<driftzone_model::Reset>) -> std::result::Result<(), driftzone_model::Fault> { <driftzone_model::Machine<'a>>::execute(a0, a1, a2, a3) }
fn f422<'a>() { fn has<T: std::marker::Send>() {} has::<driftzone_model::Machine<'a>>() }
fn f423<'a>() { fn has<T: std::marker::Sync>() {} has::<driftzone_model::Machine<'a>>() }
fn f424<'a>() { fn has<T: std::clone::Clone>() {} has::<driftzone_model::Machine<'a>>() }
fn f425<'a>() { fn has<T: std::fmt::Debug>() {} has::<driftzone_model::Machine<'a>>() }
fn f426(a: &driftzone_model::Memory) { match a { driftzone_model::Memory { state: a0, .. } => { let _: (&std::vec::Vec<driftzone_model::Variable>, ) = (a0, ); } } }
fn f427() where driftzone_model::Memory: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug + std::default::Default {}
fn f428(a: &driftzone_model::Operand) { match a { driftzone_model::Operand { .. } => {  } } }
fn f429<'s>(a0: &'s driftzone_model::Operand) -> std::option::Option<i32> { <driftzone_model::Operand>::constant(a0) }
fn f430<'s>(a0: &'s driftzone_model::Operand) -> driftzone_model::Interval { <driftzone_model::Operand>::range(a0) }
fn f431() where driftzone_model::Operand: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug {}
fn f432(a: &driftzone_model::Program) { match a { driftzone_model::Program { .. } => {  } } }
fn f433() where driftzone_model::Program: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug + std::default::Default {}
fn f434(a: &driftzone_model::Reset) { match a { driftzone_model::Reset { clock: a0, from: a1, value: a2 } => { let _: (&driftzone_model::ClockId, &driftzone_model::ClockId, &i32, ) = (a0, a1, a2, ); } } }
fn f435() where driftzone_model::Reset: std::marker::Send + std::marker::Sync + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq {}
fn f436(a: &driftzone_model::Variable) { match a { driftzone_model::Variable { name: a0, range: a1, initial: a2 } => { let _: (&std::string::String, &driftzone_model::Interval, &i32, ) = (a0, a1, a2, ); } } }
fn f437() where driftzone_model::Variable: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug {}
fn f438(a: &driftzone_model::Component) { match a { driftzone_model::Component { alone: a0, .. } => { let _: (&std::sync::Arc<driftzone_model::Network>, ) = (a0, ); } } }
fn f439(a0: &driftzone_model::Network, a1: &[std::string::String]) -> std::result::Result<driftzone_model::Component, std::string::String> { <driftzone_model::Component>::new(a0, a1) }
fn f440<'s>(a0: &'s driftzone_model::Component, a1: driftzone_model::EdgeId) -> std::option::Option<driftzone_model::EdgeId> { <driftzone_model::Component>::own(a0, a1) }
fn f441<'s>(a0: &'s driftzone_model::Component, a1: &driftzone_model::Network, a2: &driftzone_model::Query) -> std::option::Option<std::string::String> { <driftzone_model::Component>::stranger_in(a0, a1, a2) }
fn f442() where driftzone_model::Component: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug {}
fn f443(a: &driftzone_model::Diagnostic) { match a { driftzone_model::Diagnostic { file: a0, line: a1, message: a2, snippet: a3 } => { let _: (&std::string::String, &u32, &std::string::String, &std::option::Option<std::boxed::Box<str>>, ) = (a0, a1, a2, a3, ); } } }
fn f444() where driftzone_model::Diagnostic: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq + std::fmt::Display + std::error::Error {}
fn f445(a: &driftzone_model::Features) { match a { driftzone_model::Features { urgent_channels: a0, open_channels: a1, priorities: a2, timed_priorities: a3, timed_receivers: a4, differences: a5, strict_bounds: a6, .. } => { let _: (&bool, &bool, &bool, &bool, &bool, &bool, &bool, ) = (a0, a1, a2, a3, a4, a5, a6, ); } } }
fn f446() where driftzone_model::Features: std::marker::Send + std::marker::Sync + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::default::Default {}
fn f447(a: &driftzone_model::Loosening) { match a { driftzone_model::Loosening { unit: a0, slack: a1, kind: a2, only: a3 } => { let _: (&u32, &u32, &driftzone_model::LooseningKind, &std::vec::Vec<driftzone_model::ProcessId>, ) = (a0, a1, a2, a3, ); } } }
fn f448<'s>(a0: &'s driftzone_model::Loosening, a1: driftzone_model::ProcessId) -> bool { <driftzone_model::Loosening>::applies_to(a0, a1) }
fn f449<'s>(a0: &'s driftzone_model::Loosening, a1: &driftzone_model::Network) -> std::option::Option<driftzone_model::Network> { <driftzone_model::Loosening>::network(a0, a1) }
fn f450<'s>(a0: &'s driftzone_model::Loosening, a1: &driftzone_model::Predicate) -> std::option::Option<driftzone_model::Predicate> { <driftzone_model::Loosening>::predicate(a0, a1) }
fn f451() where driftzone_model::Loosening: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq {}
fn f452(a: &driftzone_model::LooseningKind) { match a { driftzone_model::LooseningKind::Closed {  } => {  } driftzone_model::LooseningKind::Strict {  } => {  } driftzone_model::LooseningKind::Dropped {  } => {  } } }
fn f453() where driftzone_model::LooseningKind: std::marker::Send + std::marker::Sync + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq {}
fn f454(a: &driftzone_model::Metronome) { match a { driftzone_model::Metronome { clock: a0, start: a1, tick: a2 } => { let _: (&driftzone_model::ClockId, &driftzone_model::EdgeId, &driftzone_model::EdgeId, ) = (a0, a1, a2, ); } } }
fn f455(a0: &mut driftzone_model::Network, a1: i32) -> driftzone_model::Metronome { <driftzone_model::Metronome>::install(a0, a1) }
fn f456() where driftzone_model::Metronome: std::marker::Send + std::marker::Sync + std::clone::Clone + std::marker::Copy + std::fmt::Debug {}
fn f457(a: &driftzone_model::Model) { match a { driftzone_model::Model { .. } => {  } } }
fn f458(a0: &driftzone_model::Source) -> std::result::Result<driftzone_model::Model, driftzone_model::Diagnostic> { <driftzone_model::Model>::read(a0) }
fn f459<'s>(a0: &'s driftzone_model::Model) -> &'s driftzone_model::Network { <driftzone_model::Model>::network(a0) }
fn f460<'s>(a0: &'s driftzone_model::Model) -> &'s [driftzone_model::Excerpt] { <driftzone_model::Model>::embedded_queries(a0) }
fn f461<'s>(a0: &'s driftzone_model::Model) -> &'s [driftzone_model::Diagnostic] { <driftzone_model::Model>::warnings(a0) }
fn f462<'s>(a0: &'s mut driftzone_model::Model, a1: driftzone_model::Excerpt) -> std::result::Result<std::option::Option<driftzone_model::Query>, driftzone_model::Diagnostic> { <driftzone_model::Model>::query(a0, a1) }
fn f463(a0: driftzone_model::Model, a1: &[driftzone_model::Excerpt]) -> std::result::Result<(std::sync::Arc<driftzone_model::Network>, std::vec::Vec<driftzone_model::Query>), driftzone_model::Diagnostic> { <driftzone_model::Model>::with_queries(a0, a1) }
fn f464() where driftzone_model::Model: std::marker::Send + std::marker::Sync + std::fmt::Debug {}
fn f465(a: &driftzone_model::Channel) { match a { driftzone_model::Channel { name: a0, is_urgent: a1, is_broadcast: a2, priority: a3, is_sent_outside: a4, is_heard_outside: a5, .. } => { let _: (&std::string::String, &bool, &bool, &u32, &bool, &bool, ) = (a0, a1, a2, a3, a4, a5, ); } } }
fn f466() where driftzone_model::Channel: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug + std::default::Default {}
fn f467(a: &driftzone_model::ClockConstraint) { match a { driftzone_model::ClockConstraint { when: a0, left: a1, right: a2, is_strict: a3, bound: a4 } => { let _: (&std::option::Option<std::boxed::Box<driftzone_model::Condition>>, &driftzone_model::Operand, &driftzone_model::Operand, &bool, &driftzone_model::Operand, ) = (a0, a1, a2, a3, a4, ); } } }
fn f468<'s>(a0: &'s driftzone_model::ClockConstraint) -> bool { <driftzone_model::ClockConstraint>::is_difference(a0) }
fn f469() where driftzone_model::ClockConstraint: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug {}
fn f470(a: &driftzone_model::ClockId) { match a { driftzone_model::ClockId { 0: a0 } => { let _: (&u32, ) = (a0, ); } } }
fn f471(a0: driftzone_model::ClockId) -> usize { <driftzone_model::ClockId>::index(a0) }
const fn f472() -> driftzone_model::ClockId { <driftzone_model::ClockId>::ZERO }
fn f473() where driftzone_model::ClockId: std::marker::Send + std::marker::Sync + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq + std::cmp::PartialOrd + std::cmp::Ord + std::hash::Hash {}
fn f474(a: &driftzone_model::Direction) { match a { driftzone_model::Direction::Send {  } => {  } driftzone_model::Direction::Receive {  } => {  } driftzone_model::Direction::Join {  } => {  } } }
fn f475() where driftzone_model::Direction: std::marker::Send + std::marker::Sync + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq + std::hash::Hash {}
fn f476(a: &driftzone_model::Edge) { match a { driftzone_model::Edge { process: a0, source: a1, target: a2, guard: a3, sync: a4, update: a5, sure_resets: a6, leads: a7, selection: a8, line: a9, .. } => { let _: (&driftzone_model::ProcessId, &driftzone_model::LocationId, &driftzone_model::LocationId, &driftzone_model::Guard, &std::option::Option<(driftzone_model::Operand, driftzone_model::Direction)>, &driftzone_model::Program, &std::vec::Vec<driftzone_model::ClockId>, &std::vec::Vec<u32>, &std::string::String, &u32, ) = (a0, a1, a2, a3, a4, a5, a6, a7, a8, a9, ); } } }
fn f477() where driftzone_model::Edge: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug {}
fn f478(a: &driftzone_model::EdgeId) { match a { driftzone_model::EdgeId { 0: a0 } => { let _: (&u32, ) = (a0, ); } } }
fn f479(a0: driftzone_model::EdgeId) -> usize { <driftzone_model::EdgeId>::index(a0) }
fn f480() where driftzone_model::EdgeId: std::marker::Send + std::marker::Sync + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq + std::cmp::PartialOrd + std::cmp::Ord + std::hash::Hash {}
fn f481(a: &driftzone_model::Guard) { match a { driftzone_model::Guard { data: a0, clocks: a1 } => { let _: (&driftzone_model::Condition, &std::vec::Vec<driftzone_model::ClockConstraint>, ) = (a0, a1, ); } } }
fn f482() where driftzone_model::Guard: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug + std::default::Default {}
fn f483(a: &driftzone_model::Location) { match a { driftzone_model::Location { name: a0, is_branchpoint: a1, urgency: a2, invariant: a3, edges: a4, line: a5, .. } => { let _: (&std::string::String, &bool, &driftzone_model::Urgency, &driftzone_model::Guard, &std::vec::Vec<driftzone_model::EdgeId>, &u32, ) = (a0, a1, a2, a3, a4, a5, ); } } }
fn f484() where driftzone_model::Location: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug {}
fn f485(a: &driftzone_model::LocationId) { match a { driftzone_model::LocationId { 0: a0 } => { let _: (&u32, ) = (a0, ); } } }
fn f486(a0: driftzone_model::LocationId) -> usize { <driftzone_model::LocationId>::index(a0) }
fn f487() where driftzone_model::LocationId: std::marker::Send + std::marker::Sync + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq + std::cmp::PartialOrd + std::cmp::Ord + std::hash::Hash {}
fn f488(a: &driftzone_model::Network) { match a { driftzone_model::Network { file: a0, clocks: a1, channels: a2, processes: a3, edges: a4, memory: a5, largest_reset: a6, time_unit: a7, copies: a8, vectors: a9, default_priority: a10, transient: a11, out_of_range_disables: a12, features: a13, .. } => { let _: (&std::string::String, &std::vec::Vec<std::string::String>, &std::vec::Vec<driftzone_model::Channel>, &std::vec::Vec<driftzone_model::Process>, &std::vec::Vec<driftzone_model::Edge>, &driftzone_model::Memory, &i32, &std::option::Option<i32>, &std::vec::Vec<(driftzone_model::Interval, driftzone_model::Interval)>, &std::vec::Vec<std::vec::Vec<driftzone_model::Party>>, &u32, &std::vec::Vec<usize>, &bool, &driftzone_model::Features, ) = (a0, a1, a2, a3, a4, a5, a6, a7, a8, a9, a10, a11, a12, a13, ); } } }
fn f489<'s>(a0: &'s driftzone_model::Network) -> std::vec::Vec<std::vec::Vec<i32>> { <driftzone_model::Network>::initial_states(a0) }
fn f490<'s>(a0: &'s driftzone_model::Network) -> std::vec::Vec<i32> { <driftzone_model::Network>::initial_state(a0) }
fn f491<'s>(a0: &'s driftzone_model::Network, a1: driftzone_model::EdgeId) -> &'s driftzone_model::Edge { <driftzone_model::Network>::edge(a0, a1) }
fn f492<'s>(a0: &'s driftzone_model::Network) -> impl std::iter::Iterator<Item = &'s driftzone_model::Guard> { <driftzone_model::Network>::guards(a0) }
fn f493<'s>(a0: &'s driftzone_model::Network, a1: &[std::string::String]) -> std::result::Result<std::vec::Vec<driftzone_model::ProcessId>, std::string::String> { <driftzone_model::Network>::processes_named(a0, a1) }
fn f494<'s>(a0: &'s driftzone_model::Network, a1: driftzone_model::EdgeId) -> std::string::String { <driftzone_model::Network>::describe(a0, a1) }
fn f495() where driftzone_model::Network: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug + std::default::Default {}
fn f496(a: &driftzone_model::Party) { match a { driftzone_model::Party { process: a0, event: a1, is_weak: a2 } => { let _: (&driftzone_model::ProcessId, &u32, &bool, ) = (a0, a1, a2, ); } } }
fn f497() where driftzone_model::Party: std::marker::Send + std::marker::Sync + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq + std::hash::Hash {}
fn f498(a: &driftzone_model::Process) { match a { driftzone_model::Process { name: a0, cell: a1, locations: a2, initial: a3, priority: a4, .. } => { let _: (&std::string::String, &usize, &std::vec::Vec<driftzone_model::Location>, &std::vec::Vec<driftzone_model::LocationId>, &u32, ) = (a0, a1, a2, a3, a4, ); } } }
fn f499<'s>(a0: &'s driftzone_model::Process, a1: &[i32]) -> &'s driftzone_model::Location { <driftzone_model::Process>::location(a0, a1) }
fn f500() where driftzone_model::Process: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug {}
fn f501(a: &driftzone_model::ProcessId) { match a { driftzone_model::ProcessId { 0: a0 } => { let _: (&u32, ) = (a0, ); } } }
fn f502(a0: driftzone_model::ProcessId) -> usize { <driftzone_model::ProcessId>::index(a0) }
fn f503() where driftzone_model::ProcessId: std::marker::Send + std::marker::Sync + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq + std::cmp::PartialOrd + std::cmp::Ord + std::hash::Hash {}
fn f504(a: &driftzone_model::Urgency) { match a { driftzone_model::Urgency::None {  } => {  } driftzone_model::Urgency::Urgent {  } => {  } driftzone_model::Urgency::Committed {  } => {  } } }
fn f505() where driftzone_model::Urgency: std::marker::Send + std::marker::Sync + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq + std::cmp::PartialOrd + std::cmp::Ord {}
fn f506(a: &driftzone_model::Measure) { match a { driftzone_model::Measure { text: a0, quantity: a1 } => { let _: (&std::string::String, &driftzone_model::Quantity, ) = (a0, a1, ); } } }
fn f507() where driftzone_model::Measure: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug {}
fn f508(a: &driftzone_model::Predicate) { match a { driftzone_model::Predicate::Data { 0: a0 } => { let _: (&driftzone_model::Condition, ) = (a0, ); } driftzone_model::Predicate::Clock { 0: a0 } => { let _: (&driftzone_model::ClockConstraint, ) = (a0, ); } driftzone_model::Predicate::Deadlock { 0: a0 } => { let _: (&bool, ) = (a0, ); } driftzone_model::Predicate::All { 0: a0 } => { let _: (&std::vec::Vec<driftzone_model::Predicate>, ) = (a0, ); } driftzone_model::Predicate::Any { 0: a0 } => { let _: (&std::vec::Vec<driftzone_model::Predicate>, ) = (a0, ); } } }
fn f509<'s>(a0: &'s driftzone_model::Predicate) -> bool { <driftzone_model::Predicate>::mentions_deadlock(a0) }
fn f510<'s>(a0: &'s driftzone_model::Predicate) -> std::vec::Vec<&'s driftzone_model::ClockConstraint> { <driftzone_model::Predicate>::clock_constraints(a0) }
fn f511() where driftzone_model::Predicate: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug {}
fn f512(a: &driftzone_model::Property) { match a { driftzone_model::Property::Possibly { goal: a0 } => { let _: (&driftzone_model::Predicate, ) = (a0, ); } driftzone_model::Property::Invariantly { violation: a0 } => { let _: (&driftzone_model::Predicate, ) = (a0, ); } driftzone_model::Property::PotentiallyAlways { violation: a0 } => { let _: (&driftzone_model::Predicate, ) = (a0, ); } driftzone_model::Property::Eventually { goal: a0 } => { let _: (&driftzone_model::Predicate, ) = (a0, ); } driftzone_model::Property::LeadsTo { trigger: a0, goal: a1 } => { let _: (&driftzone_model::Predicate, &driftzone_model::Predicate, ) = (a0, a1, ); } driftzone_model::Property::Extremes { is_supremum: a0, condition: a1, measures: a2 } => { let _: (&bool, &driftzone_model::Predicate, &std::vec::Vec<driftzone_model::Measure>, ) = (a0, a1, a2, ); } driftzone_model::Property::Unsupported { 0: a0 } => { let _: (&std::string::String, ) = (a0, ); } } }
fn f513() where driftzone_model::Property: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug {}
fn f514(a: &driftzone_model::Quantity) { match a { driftzone_model::Quantity::Clock { 0: a0 } => { let _: (&driftzone_model::ClockId, ) = (a0, ); } driftzone_model::Quantity::Integer { 0: a0 } => { let _: (&driftzone_model::Operand, ) = (a0, ); } } }
fn f515() where driftzone_model::Quantity: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug {}
fn f516(a: &driftzone_model::Query) { match a { driftzone_model::Query { source: a0, property: a1, warnings: a2, .. } => { let _: (&driftzone_model::Excerpt, &driftzone_model::Property, &std::vec::Vec<driftzone_model::Diagnostic>, ) = (a0, a1, a2, ); } } }
fn f517<'s>(a0: &'s driftzone_model::Query) -> std::string::String { <driftzone_model::Query>::text(a0) }
fn f518() where driftzone_model::Query: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug {}
fn f519(a0: &[std::string::String]) -> std::string::String { driftzone_model::labels_query(a0) }
fn f520(a: &driftzone_model::Excerpt) { match a { driftzone_model::Excerpt { file: a0, line: a1, text: a2 } => { let _: (&std::string::String, &u32, &std::string::String, ) = (a0, a1, a2, ); } } }
fn f521<'s>(a0: &'s driftzone_model::Excerpt) -> std::string::String { <driftzone_model::Excerpt>::one_line(a0) }
fn f522() where driftzone_model::Excerpt: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq + std::convert::From<driftzone_model::Source> {}
fn f523(a: &driftzone_model::Source) { match a { driftzone_model::Source { name: a0, text: a1 } => { let _: (&std::string::String, &std::string::String, ) = (a0, a1, ); } } }
fn f524(a0: impl std::convert::Into<std::string::String>, a1: impl std::convert::Into<std::string::String>) -> driftzone_model::Source { <driftzone_model::Source>::new(a0, a1) }
fn f525(a0: &std::path::Path) -> std::result::Result<driftzone_model::Source, std::string::String> { <driftzone_model::Source>::read(a0) }
fn f526(a0: &str, a1: &[u8]) -> std::result::Result<driftzone_model::Source, driftzone_model::Diagnostic> { <driftzone_model::Source>::decode(a0, a1) }
fn f527(a0: &str, a1: &[u8]) -> driftzone_model::Source { <driftzone_model::Source>::decode_any_size(a0, a1) }
fn f528() { fn has<T: std::convert::From<driftzone_model::Source>>() {} has::<driftzone_model::Excerpt>() }
fn f529() where driftzone_model::Source: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq {}
fn f530(a0: &driftzone_model::Source) -> std::result::Result<std::vec::Vec<driftzone_model::Excerpt>, driftzone_model::Diagnostic> { driftzone_model::split_queries(a0) }
const fn f531() -> usize { driftzone_proto::net::MESSAGE_BYTES }
fn f532(a: driftzone_proto::net::CoordinatorClient) -> driftzone_proto::v1::coordinator_client::CoordinatorClient<tonic::service::interceptor::InterceptedService<tonic::transport::Channel, driftzone_proto::Presenter>> { a }
fn f533(a: driftzone_proto::net::WorkerClient) -> driftzone_proto::v1::worker_client::WorkerClient<tonic::service::interceptor::InterceptedService<tonic::transport::Channel, driftzone_proto::Presenter>> { a }
fn f534(a: &driftzone_proto::net::Transport) { match a { driftzone_proto::net::Transport { token: a0, identity: a1, authority: a2, peer_name: a3, silence: a4, .. } => { let _: (&std::option::Option<driftzone_proto::Token>, &std::option::Option<driftzone_proto::net::Secret>, &std::option::Option<std::vec::Vec<u8>>, &std::option::Option<std::string::String>, &std::time::Duration, ) = (a0, a1, a2, a3, a4, ); } } }
fn f535<'s>(a0: &'s driftzone_proto::net::Transport, a1: &str) -> std::result::Result<driftzone_proto::net::CoordinatorClient, driftzone_proto::Malformed> { <driftzone_proto::net::Transport>::coordinator(a0, a1) }
fn f536<'s>(a0: &'s driftzone_proto::net::Transport, a1: &str) -> std::result::Result<driftzone_proto::net::WorkerClient, driftzone_proto::Malformed> { <driftzone_proto::net::Transport>::worker(a0, a1) }
fn f537<'s>(a0: &'s driftzone_proto::net::Transport, a1: &str) -> std::result::Result<tonic::service::interceptor::InterceptedService<tonic::transport::Channel, driftzone_proto::Presenter>, driftzone_proto::Malformed> { <driftzone_proto::net::Transport>::channel(a0, a1) }
fn f538<'s>(a0: &'s driftzone_proto::net::Transport, a1: &tokio::net::TcpListener) -> std::result::Result<std::string::String, driftzone_proto::Malformed> { <driftzone_proto::net::Transport>::url(a0, a1) }
async fn f539<'s>(a0: &'s driftzone_proto::net::Transport, a1: tokio::net::TcpListener, a2: &str, a3: tonic::service::Routes, a4: tokio::sync::watch::Receiver<bool>) -> std::result::Result<(), driftzone_proto::Malformed> { <driftzone_proto::net::Transport>::serve(a0, a1, a2, a3, a4).await }
fn f540() where driftzone_proto::net::Transport: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug + std::default::Default {}
fn f541(a: &driftzone_proto::net::Secret) { match a { driftzone_proto::net::Secret { .. } => {  } } }
fn f542(a0: &[u8], a1: &[u8]) -> driftzone_proto::net::Secret { <driftzone_proto::net::Secret>::new(a0, a1) }
fn f543() where driftzone_proto::net::Secret: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug {}
fn f544(a0: &tonic::Status) -> std::string::String { driftzone_proto::net::cause(a0) }
fn f545(a0: &tonic::Status) -> bool { driftzone_proto::net::is_outage(a0) }
fn f546(a: &driftzone_proto::Lease) { match a { driftzone_proto::Lease { .. } => {  } } }
fn f547(a0: impl std::ops::FnOnce() + std::marker::Send + 'static) -> driftzone_proto::Lease { <driftzone_proto::Lease>::new(a0) }
fn f548() where driftzone_proto::Lease: std::marker::Send + futures_util::stream::Stream + std::ops::Drop {}
fn f549(a: &driftzone_proto::Transport) { match a { driftzone_proto::Transport { token: a0, identity: a1, authority: a2, peer_name: a3, silence: a4, .. } => { let _: (&std::option::Option<driftzone_proto::Token>, &std::option::Option<driftzone_proto::net::Secret>, &std::option::Option<std::vec::Vec<u8>>, &std::option::Option<std::string::String>, &std::time::Duration, ) = (a0, a1, a2, a3, a4, ); } } }
fn f550<'s>(a0: &'s driftzone_proto::net::Transport, a1: &str) -> std::result::Result<driftzone_proto::net::CoordinatorClient, driftzone_proto::Malformed> { <driftzone_proto::net::Transport>::coordinator(a0, a1) }
fn f551<'s>(a0: &'s driftzone_proto::net::Transport, a1: &str) -> std::result::Result<driftzone_proto::net::WorkerClient, driftzone_proto::Malformed> { <driftzone_proto::net::Transport>::worker(a0, a1) }
fn f552<'s>(a0: &'s driftzone_proto::net::Transport, a1: &str) -> std::result::Result<tonic::service::interceptor::InterceptedService<tonic::transport::Channel, driftzone_proto::Presenter>, driftzone_proto::Malformed> { <driftzone_proto::net::Transport>::channel(a0, a1) }
fn f553<'s>(a0: &'s driftzone_proto::net::Transport, a1: &tokio::net::TcpListener) -> std::result::Result<std::string::String, driftzone_proto::Malformed> { <driftzone_proto::net::Transport>::url(a0, a1) }
async fn f554<'s>(a0: &'s driftzone_proto::net::Transport, a1: tokio::net::TcpListener, a2: &str, a3: tonic::service::Routes, a4: tokio::sync::watch::Receiver<bool>) -> std::result::Result<(), driftzone_proto::Malformed> { <driftzone_proto::net::Transport>::serve(a0, a1, a2, a3, a4).await }
fn f555() { fn has<T: std::marker::Send>() {} has::<driftzone_proto::net::Transport>() }
fn f556() { fn has<T: std::marker::Sync>() {} has::<driftzone_proto::net::Transport>() }
fn f557() { fn has<T: std::clone::Clone>() {} has::<driftzone_proto::net::Transport>() }
fn f558() { fn has<T: std::fmt::Debug>() {} has::<driftzone_proto::net::Transport>() }
fn f559() { fn has<T: std::default::Default>() {} has::<driftzone_proto::net::Transport>() }
fn f560(a: &driftzone_proto::Presenter) { match a { driftzone_proto::Presenter { .. } => {  } } }
fn f561() where driftzone_proto::Presenter: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug + tonic::service::interceptor::Interceptor {}
fn f562(a: &driftzone_proto::Token) { match a { driftzone_proto::Token { .. } => {  } } }
fn f563(a0: &str) -> std::result::Result<driftzone_proto::Token, driftzone_proto::Malformed> { <driftzone_proto::Token>::new(a0) }
fn f564<'s>(a0: &'s driftzone_proto::Token, a1: std::option::Option<&[u8]>) -> bool { <driftzone_proto::Token>::admits(a0, a1) }
fn f565() where driftzone_proto::Token: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug {}
fn f566() -> std::io::Result<std::string::String> { driftzone_proto::random_word() }
fn f567(a: &driftzone_proto::Malformed) { match a { driftzone_proto::Malformed { 0: a0 } => { let _: (&std::string::String, ) = (a0, ); } } }
fn f568() { fn has<T: std::convert::From<driftzone_proto::Malformed>>() {} has::<tonic::Status>() }
fn f569() { fn has<T: std::convert::From<driftzone_proto::Malformed>>() {} has::<driftzone_engine::Error>() }
fn f570() where driftzone_proto::Malformed: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug + std::error::Error + std::fmt::Display {}
fn f571<A: std::convert::Into<B>, B>(a0: impl std::iter::IntoIterator<Item = A>) -> std::vec::Vec<B> { driftzone_proto::all_into::<A, B>(a0) }
fn f572(a0: &tonic::Status) -> driftzone_engine::Error { driftzone_proto::from_status(a0) }
fn f573(a0: &driftzone_proto::v1::Job) -> driftzone_engine::Error { driftzone_proto::job_failure(a0) }
fn f574(a0: &std::option::Option<driftzone_proto::v1::CheckOptions>) -> std::result::Result<driftzone_engine::Options, driftzone_proto::Malformed> { driftzone_proto::options(a0) }
fn f575<T>(a0: std::option::Option<T>, a1: &str) -> std::result::Result<T, driftzone_proto::Malformed> { driftzone_proto::required::<T>(a0, a1) }
fn f576(a0: driftzone_engine::Error) -> tonic::Status { driftzone_proto::to_status(a0) }
fn f577<A: std::convert::TryInto<B, Error = driftzone_proto::Malformed>, B>(a0: std::vec::Vec<A>) -> std::result::Result<std::vec::Vec<B>, driftzone_proto::Malformed> { driftzone_proto::try_all_into::<A, B>(a0) }
const fn f578() -> u32 { driftzone_proto::PROTOCOL_VERSION }
const fn f579() -> &'static str { driftzone_proto::VERSION }
fn f580(a0: u32) -> std::result::Result<(), tonic::Status> { driftzone_proto::check_worker_version(a0) }
fn f581(a0: u32) -> std::result::Result<(), tonic::Status> { driftzone_proto::check_client_version(a0) }
fn f582() -> std::option::Option<driftzone_engine::Memory> { driftzone_worker::memory::gauge() }
fn f583() -> std::io::Result<()> { driftzone_worker::run::supervise() }
async fn f584(a0: &std::path::Path, a1: &driftzone_proto::v1::Run) -> std::io::Result<driftzone_proto::v1::Measurement> { driftzone_worker::run::measure(a0, a1).await }
fn f585(a0: &driftzone_proto::v1::Run) -> std::string::String { driftzone_worker::run::model_file(a0) }
const fn f586() -> &'static str { driftzone_worker::run::QUERY_FILE }
fn f587(a0: &driftzone_proto::v1::Run, a1: &driftzone_proto::v1::OwnCheck) -> std::result::Result<std::vec::Vec<std::string::String>, driftzone_proto::Malformed> { driftzone_worker::run::check_arguments(a0, a1) }
fn f588(a: &driftzone_worker::Settings) { match a { driftzone_worker::Settings { coordinator: a0, threads: a1, advertise: a2, allows_commands: a3, transport: a4, .. } => { let _: (&std::string::String, &usize, &std::option::Option<std::string::String>, &bool, &driftzone_proto::net::Transport, ) = (a0, a1, a2, a3, a4, ); } } }
fn f589(a0: impl std::convert::Into<std::string::String>, a1: usize) -> driftzone_worker::Settings { <driftzone_worker::Settings>::new(a0, a1) }
fn f590() where driftzone_worker::Settings: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug {}
fn f591(a: &driftzone_worker::Error) { match a { driftzone_worker::Error::Url { 0: a0 } => { let _: (&driftzone_proto::Malformed, ) = (a0, ); } driftzone_worker::Error::Refused { 0: a0 } => { let _: (&std::string::String, ) = (a0, ); } driftzone_worker::Error::Serve { 0: a0 } => { let _: (&std::string::String, ) = (a0, ); } } }
fn f592() where driftzone_worker::Error: std::marker::Send + std::marker::Sync + std::fmt::Debug + std::error::Error + std::fmt::Display + std::convert::From<driftzone_proto::Malformed> {}
async fn f593(a0: tokio::net::TcpListener, a1: driftzone_worker::Settings, a2: tokio::sync::watch::Receiver<bool>) -> std::result::Result<(), driftzone_worker::Error> { driftzone_worker::serve(a0, a1, a2).await }
