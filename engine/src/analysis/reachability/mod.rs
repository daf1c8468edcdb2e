//! `E<>` and `A[]`.

mod exhaustive;
mod rounds;
mod zones;

pub(crate) use rounds::SearchResult;
pub(crate) use zones::{Context, TOO_LARGE, narrowest};
