//! The candidates that have been examined.
//!
//! The search asks about one at a time, and names those that it may ask about next. These are examined beside it, as
//! far as there are threads or workers. So more of those make the search faster, but never lead it elsewhere.

use std::collections::{BTreeMap, BTreeSet};

use driftzone_engine::Error;

use crate::checks::OUT_OF_TIME;
use crate::knobs::Candidate;
use crate::trial::{Examiner, Finding};

pub struct Trials<'a> {
    pub examiner: &'a Examiner<'a>,
    findings: BTreeMap<Candidate, Finding>,
    asked: BTreeSet<Candidate>,
    /// It is told how many have been asked about.
    observer: &'a mut dyn FnMut(usize),
}

impl<'a> Trials<'a> {
    pub fn new(examiner: &'a Examiner<'a>, observer: &'a mut dyn FnMut(usize)) -> Self {
        Self { examiner, findings: BTreeMap::new(), asked: BTreeSet::new(), observer }
    }

    pub fn count(&self) -> usize {
        self.asked.len()
    }

    pub fn finding(
        &mut self,
        candidate: &Candidate,
        next: impl Iterator<Item = Candidate>,
    ) -> Result<Finding, Error> {
        let examiner = self.examiner;
        if !self.findings.contains_key(candidate) && !examiner.checks.is_time_up() {
            let mut batch = vec![candidate.clone()];
            for other in next.filter(|other| !self.findings.contains_key(other)) {
                if batch.len() == examiner.checks.width() {
                    break;
                }
                batch.extend((!batch.contains(&other)).then_some(other));
            }
            let findings = examiner.checks.each(&batch, |candidate| examiner.examine(candidate));
            for (candidate, finding) in batch.into_iter().zip(findings) {
                self.findings.insert(candidate, finding?);
            }
        }
        let Some(finding) = self.findings.get(candidate) else {
            return Ok(Finding::Unknown(OUT_OF_TIME.to_owned()));
        };
        if self.asked.insert(candidate.clone()) {
            tracing::debug!(changes = ?examiner.knobs.changes(candidate), finding = finding.summary(), "candidate");
            (self.observer)(self.asked.len());
        }
        Ok(finding.clone())
    }
}

impl Finding {
    fn summary(&self) -> String {
        match self {
            Self::Repair(_) => "a repair".to_owned(),
            Self::Short(fault) => format!("query {} has about {}", fault.query + 1, fault.reached),
            other => format!("{other:?}"),
        }
    }
}
