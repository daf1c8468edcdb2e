//! From text to syntax trees, for UPPAAL's language and TChecker's.

pub(crate) mod ast;
mod declaration;
mod expression;
pub(crate) mod layout;
pub(crate) mod lexer;
pub(crate) mod operand;
mod parser;
mod precedence;
mod process;
mod query;
pub(crate) mod query_file;
mod statement;
pub(crate) mod tchecker;
pub(crate) mod xml;
mod xml_limits;
pub(crate) mod xml_text;

pub(crate) use parser::{Dialect, Parser};
