//! As much of an expression's form as it takes to add a number to it in writing.

use super::ast::{Expr, ExprKind};
use crate::code::BinaryOp::{Add, Divide, Multiply, Power, Remainder, Subtract};
use crate::diagnostic::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Shape {
    pub span: Span,
    /// The literal that it is, or ends by adding or subtracting: where that is, with its sign, and its value.
    pub literal: Option<(Span, i64)>,
    /// A `+` after it would add to its last part alone.
    pub needs_parentheses: bool,
}

impl Shape {
    pub fn of(&Expr { ref kind, span, .. }: &Expr) -> Self {
        let integer = |part: &Expr| match part.kind {
            ExprKind::Integer(value) => Some(i64::from(value)),
            _ => None,
        };
        let literal = match kind {
            ExprKind::Integer(value) => Some((span, i64::from(*value))),
            ExprKind::Negate(part) => integer(part).map(|value| (span, -value)),
            ExprKind::Binary(operator @ (Add | Subtract), rest, last) => integer(last).map(|value| {
                (Span { start: rest.span.end, ..last.span }, if *operator == Add { value } else { -value })
            }),
            _ => None,
        };
        let needs_parentheses = match kind {
            ExprKind::Binary(Add | Subtract | Multiply | Divide | Remainder | Power, ..) => false,
            ExprKind::Binary(..) | ExprKind::Logic(..) | ExprKind::Either(..) | ExprKind::Choice(_) => {
                kind.children().next().is_some_and(|first| first.span.start == span.start)
            }
            other => matches!(other, ExprKind::Quantified(..)),
        };
        Self { span, literal, needs_parentheses }
    }
}
