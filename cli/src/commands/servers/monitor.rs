//! Plain HTTP for monitors: /metrics, which needs the token, and /healthz, which tells only whether it is draining.

use axum::Router;
use axum::http::header::AUTHORIZATION;
use axum::http::{HeaderMap, HeaderValue, StatusCode};
use axum::routing::get;
use driftzone_proto::{Token, VERSION};
use metrics_exporter_prometheus::PrometheusBuilder;
use tokio::net::TcpListener;
use tokio::sync::watch;

use crate::failure::Failure;

pub fn start(
    listener: TcpListener,
    token: Option<Token>,
    is_draining: watch::Receiver<bool>,
) -> Result<(), Failure> {
    let recorder =
        PrometheusBuilder::new().install_recorder().map_err(|error| Failure::cluster(error.to_string()))?;
    metrics::gauge!("driftzone_build_info", "version" => VERSION).set(1);
    let metrics = async move |headers: HeaderMap| {
        if token.is_some_and(|token| !token.admits(headers.get(AUTHORIZATION).map(HeaderValue::as_bytes))) {
            Token::log_refusal(None, "the token for /metrics is wrong or missing");
            return Err(StatusCode::UNAUTHORIZED);
        }
        if let Some(memory) = driftzone_worker::memory::gauge() {
            metrics::gauge!("process_resident_memory_bytes").set(memory.resident as f64);
        }
        Ok(recorder.render())
    };
    let health =
        async move || if *is_draining.borrow() { StatusCode::SERVICE_UNAVAILABLE } else { StatusCode::OK };
    let router = Router::new().route("/metrics", get(metrics)).route("/healthz", get(health));
    if let Ok(address) = listener.local_addr() {
        tracing::info!(address = address.to_string(), "serving metrics");
    }
    tokio::spawn(axum::serve(listener, router).into_future());
    Ok(())
}
