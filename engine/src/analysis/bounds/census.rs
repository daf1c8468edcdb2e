//! One search with exact clocks that notes the values of every zone.
//!
//! A valuation that extrapolation adds is simulated by a real one. If its value of a clock is within that clock's L and U,
//! the real one has the same.

use driftzone_dbm::{Bound, Entry};
use driftzone_model::Amount;

use crate::analysis::proof::Proof;
use crate::analysis::values::{Values, shifted};
use crate::linear::Supremum;
use crate::search::{Context, Cursor, Discovery, Halt, Precision, Start, search_sequentially};
use crate::semantics::{Problem, Scale, Seed};
use crate::witness::{Claim, Witness};

/// Adds the `values` of an `amount` with no more than one clock, for which that is at most `horizon`, as far as the goal of
/// `problem` must tell it apart. Returns whether those are all.
pub fn take(
    context: &mut Context,
    problem: &Problem,
    amount: &Amount,
    horizon: i64,
    values: &mut Values,
) -> Result<bool, Halt> {
    let search = match Precision::narrowest(problem, &Scale::EXACT)? {
        Precision::Bits16 => search::<i16>,
        Precision::Bits32 => search::<i32>,
        Precision::Bits64 => search::<i64>,
    };
    search(context, problem, amount, horizon, values)
}

fn search<E: Entry>(
    context: &mut Context,
    problem: &Problem,
    amount: &Amount,
    horizon: i64,
    values: &mut Values,
) -> Result<bool, Halt> {
    let (mut start, mut is_complete) = (Start::exact(Seed::initial(&problem.network)), true);
    let fault =
        search_sequentially(context, problem, &mut start, |frontier, cursor: &mut Cursor<E>, visit| {
            for (bounds, offset) in cursor.graph.spans(amount)? {
                let within = bounds.map(|bound| bound.min(Bound::at_most(horizon)));
                is_complete &= within == bounds;
                if within[0] + within[1] >= Bound::at_most(0) {
                    values.add(shifted(within.map(Supremum::from), offset));
                }
            }
            frontier.expand(cursor, visit, |_| true).map(|()| None)
        })?;
    let Some(Discovery::<Claim> { start, choices, finding, .. }) = fault else { return Ok(is_complete) };
    Err(Proof::fault(problem, Witness::exact(start, choices, finding)))
}
