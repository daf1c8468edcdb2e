//! The secret that admits a process to a cluster.

use std::fmt;
use std::net::SocketAddr;

use subtle::ConstantTimeEq;
use tonic::metadata::{Ascii, MetadataValue};
use tonic::service::Interceptor;
use tonic::{Request, Status};

use crate::Malformed;
use crate::socket::Sparingly;

const HEADER: &str = "authorization";
const SCHEME: &str = "Bearer ";

/// A cluster's token. It never shows in a log or an error.
#[derive(Clone)]
pub struct Token(MetadataValue<Ascii>);

impl Token {
    /// The token that is `text`, without the white space around it.
    pub fn new(text: &str) -> Result<Self, Malformed> {
        let text = text.trim_start_matches('\u{feff}').trim();
        let is_valid = (1..=1024).contains(&text.len()) && text.bytes().all(|byte| byte.is_ascii_graphic());
        let header = format!("{SCHEME}{text}").parse::<MetadataValue<Ascii>>().ok().filter(|_| is_valid);
        let mut header = header.ok_or_else(|| {
            Malformed("a token is one word of 1 to 1,024 printable ASCII characters".to_owned())
        })?;
        header.set_sensitive(true);
        Ok(Self(header))
    }

    /// Whether this is the token of an `authorization` header. The time taken does not tell how near it came.
    pub fn admits(&self, header: Option<&[u8]>) -> bool {
        header.is_some_and(|header| header.ct_eq(self.0.as_bytes()).into())
    }

    /// Logs that a `caller` was refused.
    pub fn log_refusal(caller: Option<SocketAddr>, cause: &str) {
        static WARNINGS: Sparingly = Sparingly::new();
        let caller = caller.map(|caller| caller.to_string());
        WARNINGS.tell(|times| tracing::warn!(caller, cause, times, "refused a caller"));
    }
}

impl fmt::Debug for Token {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Token(…)")
    }
}

/// 128 bits that nobody can guess, in hexadecimal.
pub fn random_word() -> std::io::Result<String> {
    let half = || getrandom::u64().map_err(|error| std::io::Error::other(error.to_string()));
    Ok(format!("{:016x}{:016x}", half()?, half()?))
}

/// Puts the token, if there is one, on each call that goes out.
#[derive(Clone, Debug)]
pub struct Presenter(pub(crate) Option<Token>);

impl Interceptor for Presenter {
    fn call(&mut self, mut request: Request<()>) -> Result<Request<()>, Status> {
        if let Some(Token(header)) = &self.0 {
            request.metadata_mut().insert(HEADER, header.clone());
        }
        Ok(request)
    }
}

/// Refuses each call that comes in without the token, if there is one, before its body is read.
#[derive(Clone)]
pub(crate) struct Guard(pub Option<Token>);

impl Interceptor for Guard {
    fn call(&mut self, request: Request<()>) -> Result<Request<()>, Status> {
        let header = request.metadata().get(HEADER).map(MetadataValue::as_bytes);
        let cause = match (&self.0, header) {
            (Some(_), None) => "a token is needed; use --token-file or DRIFTZONE_TOKEN",
            (Some(token), _) if !token.admits(header) => "the token is wrong",
            _ => return Ok(request),
        };
        Token::log_refusal(request.remote_addr(), cause);
        Err(Status::unauthenticated(cause))
    }
}
