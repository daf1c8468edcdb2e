//! Tokens, TLS, versions and monitoring, with real processes on loopback.
#![allow(clippy::unwrap_used)]

mod support;

use driftzone_proto::{Token, Transport, v1};
use support::{
    Daemon, Run, Scratch, command, coordinator, coordinator_at, lasting_address, run, script, worker,
};
use tonic::Code;
use tonic_health::pb::health_check_response::ServingStatus;
use tonic_health::pb::{HealthCheckRequest, health_client::HealthClient};

const TOKEN: &str = "open-sesame-0123456789";

fn transport(token: Option<&str>) -> Transport {
    let mut transport = Transport::default();
    transport.token = token.map(|token| Token::new(token).unwrap());
    transport
}

/// Every method in the .proto files, as a path.
fn methods(service: &str, definition: &str) -> Vec<String> {
    let names = definition.lines().filter_map(|line| line.trim().strip_prefix("rpc ")?.split('(').next());
    names.map(|name| format!("/driftzone.v1.{service}/{name}")).collect()
}

/// How the server at `address` answers a call of `method` with an empty message.
async fn call(address: &str, token: Option<&str>, method: &str) -> Code {
    let mut client = tonic::client::Grpc::new(transport(token).channel(address).unwrap());
    client.ready().await.unwrap();
    let codec = tonic_prost::ProstCodec::<v1::Empty, v1::Empty>::default();
    let reply =
        client.server_streaming(tonic::Request::new(v1::Empty {}), method.parse().unwrap(), codec).await;
    reply.map_or_else(|status| status.code(), |_| Code::Ok)
}

fn http_get(address: &str, path: &str, token: &str) -> String {
    support::http_get(address, path, &format!("Authorization: Bearer {token}\r\n"))
}

#[test]
fn listening_beyond_loopback_needs_a_token() {
    for server in ["coordinator --listen 0.0.0.0:0", "worker --coordinator 127.0.0.1:1 --metrics 0.0.0.0:0"] {
        run(server).assert_fails(2, "needs a token");
    }
    let scratch = Scratch::new();
    run(&format!("coordinator --token-file {}", scratch.write("token", "\n"))).assert_fails(2, "one word");
}

#[tokio::test]
async fn without_the_token_no_call_is_answered() {
    let (scratch, coordinator, peer) = (Scratch::new(), lasting_address(), lasting_address());
    let access = format!("--token-file {}", scratch.write("token", format!("{TOKEN}\r\n")));
    let _servers = [
        coordinator_at(&format!("{coordinator} {access}")),
        worker(&format!("{coordinator} --listen {peer} {access}")),
    ];
    for (address, mut methods) in [
        (&coordinator, methods("Coordinator", include_str!("../../proto/driftzone/v1/coordinator.proto"))),
        (&peer, methods("Worker", include_str!("../../proto/driftzone/v1/worker.proto"))),
    ] {
        assert!(methods.len() > 8);
        methods.extend(
            ["/grpc.health.v1.Health/Check", "/grpc.reflection.v1.ServerReflection/ServerReflectionInfo"]
                .map(String::from),
        );
        for method in &methods {
            for wrong in [None, Some("wrong"), Some(&TOKEN[1..])] {
                assert_eq!(call(address, wrong, method).await, Code::Unauthenticated, "{method}");
            }
            let answer = call(address, Some(TOKEN), method).await;
            assert!(![Code::Unauthenticated, Code::Unimplemented].contains(&answer), "{method}: {answer}");
        }
    }
    run(&format!("check examples/sampler.xml --coordinator {coordinator}"))
        .assert_fails(4, "a token is needed");
    let impostor =
        command(&format!("worker --coordinator {coordinator}")).env("DRIFTZONE_TOKEN", "wrong").output();
    Run::from(impostor.unwrap()).assert_fails(4, "the token is wrong");
}

#[test]
fn the_token_reaches_neither_a_log_nor_another_tool() {
    let (scratch, address) = (Scratch::new(), lasting_address());
    let start = |name: &str, arguments: String| {
        let log = std::fs::File::create(scratch.file(name)).unwrap();
        Daemon(
            command(&arguments)
                .envs([("DRIFTZONE_TOKEN", TOKEN), ("DRIFTZONE_LOG", "trace")])
                .stderr(log)
                .spawn()
                .unwrap(),
        )
    };
    let joining = format!("worker --threads 1 --allow-commands --log-format json --coordinator {address}");
    let _servers = [
        start("0.log", format!("coordinator --listen {address}")),
        start("1.log", joining.clone()),
        start("2.log", joining),
    ];
    assert!(support::eventually(|| scratch.read("0.log").contains("listening")));
    let runs = "[[runs]]\ngenerate = 'fischer'\nsizes = 3\nexpect = 'not-satisfied'\nworkers = 2\ntools = ['driftzone', 'spy']\n";
    let campaign =
        scratch.write("c.toml", format!("{runs}{}", script("spy", "echo holds ${DRIFTZONE_TOKEN-not}")));
    let mut client = start(
        "3.log",
        format!("campaign run {campaign} --out {} --coordinator {address}", scratch.path("out")),
    );
    assert!(client.0.wait().unwrap().success());
    for file in ["0.log", "1.log", "2.log", "3.log", "out/results.json"] {
        assert!(!scratch.read(file).contains(TOKEN), "{file}");
    }
    let log = scratch.read("1.log");
    let opened: serde_json::Value =
        serde_json::from_str(log.lines().find(|line| line.contains("\"opened\"")).unwrap()).unwrap();
    assert_eq!(opened["span"]["id"], "call-1");
}

#[test]
fn a_cluster_with_tls_admits_only_those_who_trust_it() {
    let (scratch, address) = (Scratch::new(), lasting_address());
    let [ours, other] = [(); 2].map(|()| rcgen::generate_simple_self_signed(["cluster".to_owned()]).unwrap());
    let (certificate, key) = (
        scratch.write("cert.pem", ours.cert.pem()),
        scratch.write("key.pem", ours.signing_key.serialize_pem()),
    );
    let trust = format!("--tls-ca {certificate} --tls-name cluster");
    let serve = format!("{address} --tls-cert {certificate} --tls-key {key} {trust}");
    let _servers = [coordinator_at(&serve), worker(&serve), worker(&serve)];

    let check = |options: &str| {
        run(&format!("check examples/fischer.xta examples/fischer.q --coordinator {address} {options}"))
    };
    assert_eq!(check(&format!("{trust} --use-workers 2")).status, Some(0));
    assert_eq!(check("").status, Some(4));
    check(&format!("--tls-ca {certificate}")).assert_fails(4, "not valid for name");
    check(&format!("--tls-name cluster --tls-ca {}", scratch.write("other.pem", other.cert.pem())))
        .assert_fails(4, "certificate");
    run(&format!("worker --coordinator {address} {trust}")).assert_fails(4, "--tls-cert");
    run(&format!("coordinator --listen 127.0.0.1:0 --tls-cert {key} --tls-key {certificate}"))
        .assert_fails(2, "TLS");
}

#[tokio::test]
async fn another_version_of_the_protocol_is_refused_by_name() {
    let (_coordinator, url) = coordinator();
    let mut client = transport(None).coordinator(&url).unwrap();
    let joining =
        client.join(v1::JoinRequest { protocol_version: 99, ..Default::default() }).await.unwrap_err();
    let submitting =
        client.submit(v1::SubmitRequest { protocol_version: 99, ..Default::default() }).await.unwrap_err();
    for refusal in [joining, submitting] {
        assert!(
            refusal.message().contains("protocol version 1, but")
                && refusal.message().ends_with("version 99")
        );
    }
}

#[tokio::test]
async fn monitors_see_health_and_with_the_token_metrics() {
    let (scratch, address, monitor) = (Scratch::new(), lasting_address(), lasting_address());
    let access = format!("--token-file {}", scratch.write("token", TOKEN));
    let _servers = [
        coordinator_at(&format!("{address} --metrics {monitor} {access}")),
        worker(&format!("{address} {access}")),
    ];
    run(&format!("check examples/sampler.xml --coordinator {address} {access}"));

    let metrics = http_get(&monitor, "/metrics", TOKEN);
    assert!(
        metrics.contains("\ndriftzone_workers 1\n") && metrics.contains("\ndriftzone_queries_total 2\n"),
        "{metrics}"
    );
    assert!(http_get(&monitor, "/metrics", "wrong").starts_with("HTTP/1.0 401"));
    assert!(http_get(&monitor, "/healthz", "").starts_with("HTTP/1.0 200"));
    let mut health = HealthClient::new(transport(Some(TOKEN)).channel(&address).unwrap());
    let reply =
        health.check(HealthCheckRequest { service: "driftzone.v1.Coordinator".to_owned() }).await.unwrap();
    assert_eq!(reply.get_ref().status(), ServingStatus::Serving);
}
