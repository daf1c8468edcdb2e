//! The web pages in a real browser. It needs Chromium, and so runs only with `cargo test -- --ignored`.
#![allow(clippy::unwrap_used)]

mod chromium;
mod coordinator;
mod explanation;
#[path = "../support/mod.rs"]
mod support;
