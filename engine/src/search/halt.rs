//! Why work ends without an answer.

use crate::semantics::Error;

/// It travels up by `?`, until an analysis makes a verdict of it or returns the error.
#[derive(Debug)]
pub enum Halt {
    /// A limit was hit, or a proof did not come off.
    Unknown(String),
    Unsupported(String),
    Error(Error),
}

impl Halt {
    pub fn unknown(reason: &str) -> Self {
        Self::Unknown(reason.to_owned())
    }
}

impl<E: Into<Error>> From<E> for Halt {
    fn from(error: E) -> Self {
        Self::Error(error.into())
    }
}
