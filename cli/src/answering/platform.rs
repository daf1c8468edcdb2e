//! The margin that some hardware needs.

use clap::Args;
use driftzone_engine::{Delta, parse_delta};
use num_rational::Ratio;

/// Hardware to hold a margin against. Its times are in the model's unit.
#[derive(Args, Clone, Copy, Default)]
pub struct Platform {
    /// Exit with status 1 unless the margin allows a program that polls at least this often, in the model's time unit
    #[arg(long, value_name = "P/Q", value_parser = parse_delta, requires = "clock_tick", allow_hyphen_values = true)]
    loop_period: Option<Delta>,
    /// And whose clock advances in steps of this much
    #[arg(long, value_name = "P/Q", value_parser = parse_delta, requires = "loop_period", allow_hyphen_values = true)]
    clock_tick: Option<Delta>,
}

impl Platform {
    /// The δ that a margin must exceed. De Wulf, Doyen and Raskin's condition weighs one of the two times by 4 and the
    /// other by 3; this holds whichever is which.
    pub fn need(&self) -> Option<Ratio<u128>> {
        let wide = |time: Delta| Ratio::new(u128::from(*time.numer()), (*time.denom()).into());
        Some((wide(self.loop_period?) + wide(self.clock_tick?)) * 4)
    }
}
