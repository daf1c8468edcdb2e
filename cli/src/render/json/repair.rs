//! A repair, for scripts.

use driftzone_engine::{Outcome, Verdict};
use driftzone_repair::{Change, Conclusion, Demand, Standing};
use serde_json::{Value, json};

use super::margin::{Bound, Margin};
use super::name;
use crate::render::culprits;
use crate::render::repair::Account;

/// The one object that `repair` prints. Every field is always there.
pub fn repair(account: &Account) -> String {
    let report = account.report;
    let (status, repair, query, timers, reason) = match &report.conclusion {
        Conclusion::Unneeded => ("unneeded", None, None, &[][..], None),
        Conclusion::Repaired(repair) => (
            if report.queries.iter().any(Standing::is_left) { "partly-repaired" } else { "repaired" },
            Some(repair),
            None,
            &[][..],
            None,
        ),
        Conclusion::BeyondRepair { query, timers } => ("beyond-repair", None, Some(query), &timers[..], None),
        Conclusion::NotFound { query } => ("not-found", None, Some(query), &[][..], None),
        Conclusion::Unknown { reason } => ("unknown", None, None, &[][..], Some(reason)),
    };
    let refused = report.refused.iter();
    let refused =
        refused.map(|(tried, harm)| json!({ "changes": changes(tried), "reason": account.harm(harm) }));
    let object = json!({
        "status": status,
        "margin": account.margin.to_string(),
        "changes": changes(repair.map_or(&[], |repair| &repair.changes)),
        "diff": account.diff,
        "is_minimal": repair.map(|repair| repair.is_minimal),
        "is_fewest": repair.map(|repair| repair.is_fewest),
        "idle_guards": repair.map_or(&[][..], |repair| &repair.idle_guards),
        "kept": repair.map(|repair| repair.kept).map(|kept| {
            json!({ "locations": kept.locations, "edges": kept.edges, "had_deadlock": kept.had_deadlock })
        }),
        "stuck_at": query,
        "timers": timers,
        "periods": report.periods,
        "reason": reason,
        "refused": Vec::from_iter(refused),
        "results": Vec::from_iter(report.queries.iter().map(standing)),
        "candidates": report.candidates,
        "seconds": account.elapsed.as_secs_f64(),
    });
    format!("{object:#}")
}

fn changes(changes: &[Change]) -> Value {
    let change = |Change { line, constant, before, after, amount, .. }: &Change| json!({ "line": line, "constant": constant, "before": before, "after": after, "amount": amount });
    changes.iter().map(change).collect()
}

fn standing(standing @ Standing { query, exact, demand, before, after, .. }: &Standing) -> Value {
    let state = |outcome: &Outcome| match demand {
        Demand::Margin => json!(Margin::new(outcome, None)),
        Demand::Robustness => {
            json!({ "robust": outcome.is_robust(), "bounds": Vec::from_iter(culprits(outcome).iter().map(Bound::new)) })
        }
        Demand::Verdict => Value::Null,
    };
    json!({
        "query": query.one_line(),
        "standard_verdict": name(exact),
        "demand": match demand {
            Demand::Margin => "margin",
            Demand::Robustness => "robustness",
            Demand::Verdict => "verdict",
        },
        "before": state(before),
        "after": after.as_ref().map(state),
        "has_new_values": standing.has_new_values(),
        "reason": match &before.verdict {
            Verdict::Unknown(reason) | Verdict::Unsupported(reason) => Some(reason),
            _ => None,
        },
    })
}
