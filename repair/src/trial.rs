//! One candidate: the user's text with its edits, read afresh and checked like any model.

use driftzone_engine::{Error, Outcome};
use driftzone_model::{Model, Source};

use crate::activity::Activity;
use crate::checks::{Checks, Halt};
use crate::demand::Standing;
use crate::edges::WrittenEdge;
use crate::fault::Fault;
use crate::knobs::{Candidate, Knobs};
use crate::report::Harm;

/// What a candidate turns out to be. Limits aside, that depends on nothing else.
#[derive(Clone, Debug)]
pub enum Finding {
    /// With the new outcome of each query.
    Repair(Vec<Option<Outcome>>),
    /// It has done no harm so far, but this is left.
    Short(Fault),
    Harmful(Harm),
    /// For this reason.
    Unknown(String),
}

/// What candidates are held against.
#[derive(Clone)]
pub struct Examiner<'a> {
    pub checks: &'a Checks<'a>,
    pub knobs: &'a Knobs<'a>,
    pub activity: &'a Activity,
    pub standings: &'a [Standing],
    /// The positions of the queries, starting with those that fall short at first.
    pub order: Vec<usize>,
    /// Those that are checked last, and need only keep their verdicts.
    pub waived: Vec<usize>,
}

impl<'a> Examiner<'a> {
    /// For a model with these `faults`, of which those of the `waived` queries may stay.
    pub fn for_faults(self, faults: &[Fault], waived: &[Fault]) -> Self {
        let waived = Vec::from_iter(waived.iter().map(|fault| fault.query));
        let mut order = Vec::from_iter((0..self.standings.len()).filter(|query| !waived.contains(query)));
        order.sort_by_key(|&query| faults.iter().all(|fault| fault.query != query));
        Self { order, waived, ..self }
    }

    /// An error is one of the cluster.
    pub fn examine(&self, candidate: &Candidate) -> Result<Finding, Error> {
        let source = self.knobs.model.edited(&self.knobs.edits(candidate));
        match self.examine_source(&source) {
            Ok(finding) => Ok(finding),
            Err(Halt::Error(Error::Model(fault))) => Ok(Finding::Harmful(Harm::Error(fault.to_string()))),
            Err(Halt::Error(Error::TooLarge(reason)) | Halt::Unknown(reason)) => Ok(Finding::Unknown(reason)),
            Err(Halt::Error(error)) => Err(error),
        }
    }

    /// The cheap and the likely objections come first.
    fn examine_source(&self, source: &Source) -> Result<Finding, Halt> {
        let checks = self.checks;
        let (bounds, model) = match Model::read(source).and_then(|model| Ok((model.bounds()?, model))) {
            Ok((bounds, _)) if !self.knobs.timers.is_sensible(&bounds) => {
                return Ok(Finding::Harmful(Harm::Timer));
            }
            Ok(read) => read,
            Err(fault) => return Ok(Finding::Harmful(Harm::Error(fault.message))),
        };
        let changed = bounds.iter().zip(self.knobs.bounds).filter(|(new, old)| new != old);
        let spots = changed.map(|(new, _)| (new.site.process, new.site.location)).collect();
        let (near, far) = self.activity.edges.by_nearness(&spots);
        let objections: [&dyn Fn() -> _; 4] = [
            &|| Ok(self.activity.edges.first_closed(model.network())),
            &|| WrittenEdge::first_lost(&near, checks, source),
            &|| self.activity.harm_to_states(checks, source),
            &|| self.harm_to_verdicts(source),
        ];
        if let Some(harm) = objections.iter().find_map(|objection| objection().transpose()) {
            return harm.map(Finding::Harmful);
        }

        let mut outcomes = vec![None; self.standings.len()];
        for &query in &self.order {
            let standing = &self.standings[query];
            let Some(outcome) = standing.outcome_in(checks, source)? else { continue };
            if let Some(shortfall) = standing.shortfall(&outcome, checks.request.margin)? {
                return Ok(Finding::Short(Fault::new(query, &shortfall, model.network(), &bounds)));
            }
            outcomes[query] = Some(outcome);
        }
        if let Some(harm) = WrittenEdge::first_lost(&far, checks, source)? {
            return Ok(Finding::Harmful(harm));
        }
        for &query in &self.waived {
            outcomes[query] = self.standings[query].outcome_in(checks, source)?;
        }
        Ok(Finding::Repair(outcomes))
    }

    fn harm_to_verdicts(&self, source: &Source) -> Result<Option<Harm>, Halt> {
        let queries: Vec<_> = self.standings.iter().map(|standing| standing.query.clone()).collect();
        let outcomes = self.checks.exactly(source, &queries, false)?;
        let differs = |(standing, outcome): (&Standing, Outcome)| {
            std::mem::discriminant(&outcome.verdict) != std::mem::discriminant(&standing.exact)
        };
        Ok(self.standings.iter().zip(outcomes).position(differs).map(Harm::Verdict))
    }
}
