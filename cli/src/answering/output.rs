//! What to do with the answers.

use std::path::PathBuf;

use clap::{Args, ValueEnum};
use driftzone_engine::{Outcome, Verdict};

#[derive(Args)]
pub struct Output {
    /// Explain the verdicts in one self-contained web page
    #[arg(long, value_name = "FILE", visible_alias = "trace-html")]
    pub html: Option<PathBuf>,
    /// Write the run behind the verdict of query N to PREFIX-N.xtr, in UPPAAL's format
    #[arg(long, value_name = "PREFIX")]
    pub trace_xtr: Option<PathBuf>,
    /// Exit with status 1 if some verdict is not this one
    #[arg(long, value_enum, value_name = "VERDICT")]
    pub expect: Option<Expectation>,
    /// Print one JSON object
    #[arg(long)]
    pub json: bool,
}

impl Output {
    /// Whether traces go to some file.
    pub fn keeps_traces(&self) -> bool {
        self.html.is_some() || self.trace_xtr.is_some()
    }
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Expectation {
    Satisfied,
    NotSatisfied,
    /// For `check`: the same verdict and values as with exact clocks
    Robust,
    /// For `integrate`
    Preserved,
    /// For `integrate`
    NotPreserved,
}

impl Expectation {
    /// False only for the opposite verdict. An error says why there is neither.
    pub fn is_met_by(self, outcome: &Outcome) -> Result<bool, String> {
        if self == Self::Robust {
            let reason = if let Verdict::Unsupported(reason) = &outcome.verdict { reason } else { "" };
            return outcome.is_robust().ok_or_else(|| outcome.limit().unwrap_or(reason).to_owned());
        }
        let is_wanted = |verdict: &Verdict| {
            (*verdict == Verdict::Satisfied) == matches!(self, Self::Satisfied | Self::Preserved)
        };
        if matches!(self, Self::Satisfied) && outcome.is_concluded() == Some(false) {
            return Err(outcome.limit().unwrap_or("nothing follows for the whole system").to_owned());
        }
        match (&outcome.verdict, &outcome.standard_verdict) {
            (Verdict::Unsupported(reason), exact @ (Verdict::Satisfied | Verdict::NotSatisfied))
                if is_wanted(exact) =>
            {
                Err(format!(
                    "with exact clocks it is as expected, but {reason}; `--semantics standard` asks about those alone"
                ))
            }
            (Verdict::Unsupported(_), Verdict::Satisfied | Verdict::NotSatisfied) => Ok(false),
            (Verdict::Unknown(reason) | Verdict::Unsupported(reason), _) => {
                Err(outcome.limit().unwrap_or(reason).to_owned())
            }
            (verdict, _) => Ok(is_wanted(verdict)),
        }
    }
}
