//! Who may see the pages, and what a browser may do with them.

use std::net::IpAddr;

use axum::extract::{Request, State};
use axum::http::header::{
    AUTHORIZATION, CACHE_CONTROL, CONTENT_SECURITY_POLICY, HOST, WWW_AUTHENTICATE, X_CONTENT_TYPE_OPTIONS,
};
use axum::http::uri::Authority;
use axum::http::{HeaderValue, StatusCode};
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};
use base64::prelude::{BASE64_STANDARD, Engine};
use driftzone_proto::Token;
use tonic::transport::server::{TcpConnectInfo, TlsConnectInfo};

const POLICY: &str = "default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'; connect-src 'self'; \
    frame-ancestors 'none'";

pub async fn guard(State(token): State<Option<Token>>, request: Request, next: Next) -> Response {
    let given = request.headers().get(AUTHORIZATION).map(as_bearer);
    match token {
        Some(token) if !token.admits(given.as_deref()) => {
            // A browser always tries without one first.
            if given.is_some() {
                let secure =
                    request.extensions().get::<TlsConnectInfo<TcpConnectInfo>>().map(TlsConnectInfo::get_ref);
                let caller = secure.or(request.extensions().get()).and_then(TcpConnectInfo::remote_addr);
                Token::log_refusal(caller, "the token for a page is wrong");
            }
            let advice = "Give the cluster's token as the password, with any name.";
            (StatusCode::UNAUTHORIZED, [(WWW_AUTHENTICATE, "Basic realm=\"driftzone\"")], advice)
                .into_response()
        }
        None if !is_addressed_plainly(&request) => (
            StatusCode::FORBIDDEN,
            "Without a token, the pages are served only at localhost or an IP address.",
        )
            .into_response(),
        _ => {
            let headers = [
                (CONTENT_SECURITY_POLICY, POLICY),
                (CACHE_CONTROL, "no-store"),
                (X_CONTENT_TYPE_OPTIONS, "nosniff"),
            ];
            (headers, next.run(request).await).into_response()
        }
    }
}

/// A browser gives the token as a password.
fn as_bearer(header: &HeaderValue) -> Vec<u8> {
    let basic =
        header.as_bytes().strip_prefix(b"Basic ").and_then(|encoded| BASE64_STANDARD.decode(encoded).ok());
    let password = basic.as_deref().and_then(|both| both.splitn(2, |&byte| byte == b':').nth(1));
    password.map_or_else(|| header.as_bytes().to_vec(), |password| [b"Bearer ", password].concat())
}

/// Any web site can make a name of its own stand for loopback, and then read what is served under that.
fn is_addressed_plainly(request: &Request) -> bool {
    let header = request.headers().get(HOST).and_then(|host| Authority::try_from(host.as_bytes()).ok());
    let is_plain =
        |host: &str| host == "localhost" || host.trim_matches(['[', ']']).parse::<IpAddr>().is_ok();
    request.uri().authority().or(header.as_ref()).is_some_and(|authority| is_plain(authority.host()))
}
