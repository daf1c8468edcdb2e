//! A repair, or why there is none, for a person.

mod standing;

use std::time::Duration;

use console::style;
use driftzone_engine::Delta;
use driftzone_repair::{Change, Conclusion, Demand, Harm, Repair, Report, Standing};
use indicatif::ProgressBar;
use standing::{caveat, standing};

use super::{counted, culprit_lines, culprits, inert};

/// So many of the refused candidates are shown.
const MOST_REFUSED: usize = 6;

/// All that there is to tell.
pub struct Account<'a> {
    pub report: &'a Report,
    /// The one that was asked for.
    pub margin: Delta,
    pub diff: Option<String>,
    pub elapsed: Duration,
}

impl Account<'_> {
    /// The diff comes last, so that all of it can be piped to `patch`.
    pub fn text(&self) -> String {
        let Report { queries, candidates, .. } = self.report;
        let effort =
            format!("{}, {:.2} s", counted(*candidates as u64, "candidate"), self.elapsed.as_secs_f64());
        let mut conclusion = self.conclusion();
        conclusion.extend(queries.iter().filter_map(|query| caveat(query, self.margin)));
        conclusion.push(style(effort).dim().to_string());
        let mut parts: Vec<_> = (1..)
            .zip(queries)
            .map(|(number, query)| format!("{number}. {}", standing(query).join("\n  ")))
            .collect();
        parts.push(conclusion.join("\n  "));
        parts.extend(self.diff.iter().map(|diff| diff.strip_suffix('\n').unwrap_or(diff).to_owned()));
        parts.join("\n\n")
    }

    /// Why a candidate was refused.
    pub fn harm(&self, harm: &Harm) -> String {
        match harm {
            Harm::Timer => "a timer would be left with no time, or with no way out".to_owned(),
            Harm::Verdict(query) => format!("the verdict of `{}` would change", self.query(*query)),
            Harm::Location(name) => format!("{name} could no longer be reached"),
            Harm::Edge(edge) => format!("the edge {edge}, could no longer be taken"),
            Harm::Deadlock => "there would be a new deadlock".to_owned(),
            Harm::Error(error) => format!("there would be an error: {error}"),
        }
    }

    fn query(&self, position: usize) -> String {
        inert(&self.report.queries[position].query.one_line())
    }

    fn conclusion(&self) -> Vec<String> {
        let (Report { conclusion, queries, .. }, margin) = (self.report, self.margin);
        let is_demanded = |demand| queries.iter().any(|query| query.is_picked && query.demand == demand);
        match conclusion {
            Conclusion::Unneeded if queries.iter().any(|query| query.is_picked && query.is_violated()) => {
                vec![style("NOTHING TO REPAIR FOR DRIFT").yellow().bold().to_string()]
            }
            Conclusion::Unneeded => {
                let why = if is_demanded(Demand::Margin) {
                    format!(
                        "no query that was asked about has a margin below {margin}, or is known to change under drift"
                    )
                } else {
                    "no query that was asked about has a margin, or is known to change under drift".to_owned()
                };
                vec![format!("{}: {why}", style("NO CHANGE NEEDED").green().bold())]
            }
            Conclusion::Repaired(repair) => {
                let heading = match queries.iter().any(Standing::is_left) {
                    true => style("PARTLY REPAIRED").yellow().bold(),
                    false => style("REPAIRED").green().bold(),
                };
                let count = counted(repair.changes.len() as u64, "change");
                let aim = if is_demanded(Demand::Margin) {
                    format!("a margin of {margin}")
                } else {
                    "robustness".to_owned()
                };
                [vec![format!("{heading} for {aim}, by {count}")], repaired(repair)].concat()
            }
            Conclusion::BeyondRepair { query, timers } => {
                let heading = style("BEYOND REPAIR").red().bold();
                let mut lines =
                    vec![format!("{heading} by constants, at these periods: `{}`", self.query(*query))];
                lines.push(
                    "an error adds up with every round of these timers, which have no room to be tightened:"
                        .to_owned(),
                );
                let recurring = culprits(&queries[*query].before).iter().filter(|culprit| culprit.uses > 1);
                lines.extend(culprit_lines(&Vec::from_iter(recurring.cloned()), 2));
                lines.push(
                    "no change that was tried on the other bounds of these clocks or of that run stops it"
                        .to_owned(),
                );
                lines.push(format!(
                    "{} must be brought back into step, as by a synchronisation that resets a timer",
                    listed(timers)
                ));
                lines.push("--change-periods tries other periods instead".to_owned());
                lines
            }
            Conclusion::NotFound { query } => {
                let heading = style("NO REPAIR FOUND").red().bold();
                let mut lines = vec![format!(
                    "{heading} among the changes tried: `{}` still falls short",
                    self.query(*query)
                )];
                let culprits = culprits(&queries[*query].before);
                lines.push(match culprits.is_empty() {
                    true => "in the model as it is, no run names a bound that gives way".to_owned(),
                    false => "in the model as it is, these bounds give way:".to_owned(),
                });
                [lines, culprit_lines(culprits, 2), self.obstacles()].concat()
            }
            Conclusion::Unknown { reason } => {
                let heading = format!(
                    "{}: no repair was verified, for {}",
                    style("UNKNOWN").yellow().bold(),
                    inert(reason)
                );
                [vec![heading], self.obstacles()].concat()
            }
        }
    }

    fn obstacles(&self) -> Vec<String> {
        let Report { refused, periods, .. } = self.report;
        let mut lines = Vec::from_iter((!refused.is_empty()).then(|| "refused, among others:".to_owned()));
        for (changes, harm) in refused.iter().take(MOST_REFUSED) {
            lines.extend(changes.iter().map(|one| format!("  {}", change(one))));
            lines.push(inert(&format!("    {}", self.harm(harm))));
        }
        lines.extend((!periods.is_empty()).then(|| {
            format!(
                "an error adds up along the timers of {}; --change-periods lets them move",
                listed(periods)
            )
        }));
        lines
    }
}

fn repaired(Repair { changes, is_minimal, is_fewest, idle_guards, kept, .. }: &Repair) -> Vec<String> {
    let mut lines = Vec::from_iter(changes.iter().map(change));
    lines.extend(idle_guards.iter().map(|line| {
        format!("line {line} moves the guard of an edge that exact clocks never take; if it states a requirement, this may weaken that")
    }));
    let deadlocks = match kept.had_deadlock {
        Some(false) => "there is still no deadlock",
        Some(true) => "no location has a deadlock that had none",
        None => "deadlocks cannot be checked",
    };
    let (locations, edges) = (counted(kept.locations as u64, "location"), counted(kept.edges as u64, "edge"));
    lines.push(format!(
        "verified afresh: the verdicts above are kept, {locations} and {edges} are still in use, and {deadlocks}"
    ));
    lines.push("not checked: any other query, and whether time can stop while transitions go on".to_owned());
    lines.push(match is_minimal {
        true => "no change can be left out, or made smaller by 1".to_owned(),
        false => {
            "within the limits it stayed open whether a change can be left out or made smaller".to_owned()
        }
    });
    lines.extend((changes.len() > 1).then(|| match is_fewest {
        true => "no candidate with fewer changes is a repair".to_owned(),
        false => "not every candidate with fewer changes was ruled out".to_owned(),
    }));
    lines
}

fn change(Change { line, constant, before, after, .. }: &Change) -> String {
    let name = constant.as_ref().map(|name| format!("{name} = ")).unwrap_or_default();
    inert(&format!("line {line}: {name}{before}  becomes  {name}{after}"))
}

fn listed(names: &[String]) -> String {
    inert(&match names {
        [others @ .., last] if !others.is_empty() => format!("{} and {last}", others.join(", ")),
        _ => names.concat(),
    })
}

/// One live line on standard error, if that is a terminal. It goes when it is dropped.
pub struct Progress(ProgressBar);

impl Progress {
    pub fn start() -> Self {
        let bar = ProgressBar::new_spinner().with_message("checking the model as it is");
        bar.enable_steady_tick(Duration::from_millis(150));
        Self(bar)
    }

    pub fn show(&self, candidates: usize) {
        self.0.set_message(format!("{} examined", counted(candidates as u64, "candidate")));
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.0.finish_and_clear();
    }
}
