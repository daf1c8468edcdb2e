//! The proven ends of a margin, and which probes to make next. The choice of probes affects only the cost.

use num_rational::Ratio;

use super::bound::Bound;
use super::fraction::{Fraction, narrowed, simplest_between, wide};
use super::result::Extent;
use crate::options::MarginOptions;
use crate::search::{Finding, Probe, Reading, Run};
use crate::semantics::{Error, Problem};

/// So many probes follow the upper bound before any guess is made. A guess that is safe costs a complete search.
const FIRST_DESCENTS: usize = 4;
/// After so many, or a run with more steps than that, the first thing to prove is some lower end.
const FIRST_HOPES: usize = 12;
const LONG_RUN: usize = 1000;
/// So it is once a run takes the slack of one bound so often: an error adds up, and smaller δ cost ever more.
const MANY_USES: u32 = 4;
/// So many more probes may look for an exact margin once the interval is narrow enough.
const EXTRA_PROBES: usize = 24;

type Question = (Fraction, Reading);

pub struct Bracket<'a> {
    problem: &'a Problem,
    options: &'a MarginOptions,
    is_always_safe: bool,
    /// Every δ before this cut is proved safe,
    lower: Cut,
    /// and every one after this is proved unsafe. The margin is exact when the two meet.
    upper: Option<Cut>,
    /// The run with the least bound, and the k and b of the one before it.
    witness: Option<(Run, Bound)>,
    earlier_weight: Option<(i128, i128)>,
    asked: Vec<Question>,
    asked_while_narrow: usize,
}

/// A place on the line of δ: just before a number, or just after it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Cut {
    delta: Fraction,
    is_after: bool,
}

impl Cut {
    const START: Self = Self { delta: Fraction::ZERO, is_after: false };
}

impl<'a> Bracket<'a> {
    pub fn new(problem: &'a Problem, options: &'a MarginOptions) -> Self {
        Self {
            problem,
            options,
            is_always_safe: false,
            lower: Cut::START,
            upper: None,
            witness: None,
            earlier_weight: None,
            asked: Vec::new(),
            asked_while_narrow: 0,
        }
    }

    pub fn extent(&self) -> Extent {
        let Cut { delta, is_after } = self.lower;
        match (narrowed(delta), self.upper == Some(self.lower)) {
            _ if self.is_always_safe => Extent::Everything,
            (_, true) if !is_after && delta == Fraction::ZERO => Extent::Nothing,
            (Some(margin), true) => Extent::UpTo { margin, is_safe: is_after },
            (lower, _) => Extent::Between {
                at_least: lower.filter(|_| is_after || delta > Fraction::ZERO),
                at_most: self.upper.and_then(|upper| narrowed(upper.delta).or(narrowed(upper.delta.ceil()))),
            },
        }
    }

    /// Whether the margin is known to within the tolerance.
    pub fn is_narrow(&self) -> bool {
        match self.extent() {
            Extent::Between { at_least: Some(low), at_most: Some(high) } => {
                wide(high) - wide(low) <= wide(self.options.tolerance)
            }
            extent => !matches!(extent, Extent::Between { .. }),
        }
    }

    pub fn into_witness(self) -> Option<(Run, Bound)> {
        self.witness
    }

    /// At `most` so many that have not been made; none if there is nothing left to ask.
    pub fn next_probes(&mut self, most: usize) -> Vec<Probe> {
        self.asked_while_narrow += usize::from(self.is_narrow());
        let mut probes = Vec::new();
        if matches!(self.extent(), Extent::Between { .. }) && self.asked_while_narrow <= EXTRA_PROBES {
            for question in self.candidates(most) {
                if let Some(delta) =
                    narrowed(question.0).filter(|_| probes.len() < most && !self.asked.contains(&question))
                {
                    self.asked.push(question);
                    probes.push(Probe { delta, reading: question.1, only: self.options.only.clone() });
                }
            }
        }
        probes
    }

    pub fn learn(&mut self, probe: &Probe, finding: Finding) -> Result<(), Error> {
        let at = Cut { delta: wide(probe.delta), is_after: probe.reading != Reading::Below };
        let run = match finding {
            Finding::Nothing | Finding::Stopped(_) => None,
            Finding::Safe if probe.reading == Reading::Anywhere => {
                self.is_always_safe = true;
                None
            }
            Finding::Safe => {
                self.lower = self.lower.max(at);
                None
            }
            Finding::Run(run) => Some(run),
            Finding::Accumulation(run) => {
                self.condemn(at);
                run
            }
        };
        let Some(run) = run else { return Ok(()) };
        let Some(bound) = Bound::of(self.problem, &probe.loosening(), &run)? else { return Ok(()) };
        self.condemn(start_of(&bound));
        // A run that shows its cycles is the better explanation, as long as no other has a bound that is exact.
        let rank = |run: &Run, bound: &Bound| {
            (Some(start_of(bound)) != self.upper, run.cycles.is_empty(), start_of(bound))
        };
        if self.witness.as_ref().is_none_or(|(best, least)| rank(&run, &bound) < rank(best, least)) {
            self.earlier_weight = self.witness.replace((run, bound)).map(|(_, earlier)| earlier.weight);
        }
        Ok(())
    }

    fn condemn(&mut self, cut: Cut) {
        self.upper = Some(self.upper.map_or(cut, |upper| upper.min(cut)));
    }

    /// The most promising first. Descent, guesses and bisection take turns, for each alone can be very slow.
    fn candidates(&self, hosts: usize) -> Vec<Question> {
        let Some(upper) = self.upper else { return vec![(Fraction::ZERO, Reading::Anywhere)] };
        // Without such a run, stable zones gave the upper end, and the one question left is whether it is safe itself.
        let run = self.witness.as_ref().filter(|(_, bound)| start_of(bound) == upper).map(|(run, _)| run);
        // Just below the bound of a long run, the next one can be as many times longer again.
        let is_long = run.is_some_and(|run| run.choices.len() > LONG_RUN);
        let descent = (upper.delta, if upper.is_after { Reading::At } else { Reading::Below });
        let descent = Vec::from_iter((!is_long || !self.is_narrow()).then_some(descent));

        let mut kinds = [descent, self.guesses(upper.delta), self.bisections(upper.delta, hosts)];
        kinds.iter_mut().for_each(|kind| kind.retain(|question| !self.asked.contains(question)));
        kinds.rotate_left(run.map_or(0, |_| self.asked.len().saturating_sub(FIRST_DESCENTS) % 3));
        let mut culprits = self.witness.iter().flat_map(|(_, bound)| &bound.culprits);
        let adds_up = culprits.any(|culprit| culprit.uses >= MANY_USES);
        let is_overdue = self.lower == Cut::START && (is_long || adds_up || self.asked.len() >= FIRST_HOPES);
        let mut candidates = if is_overdue { both_sides(Fraction::ZERO).into() } else { Vec::new() };
        for rank in 0..kinds.iter().map(Vec::len).max().unwrap_or(0) {
            candidates.extend(kinds.iter().filter_map(|kind| kind.get(rank)));
        }
        candidates
    }

    /// Those that would prove a likely margin below `high`.
    fn guesses(&self, high: Fraction) -> Vec<Question> {
        let low = self.lower.delta;
        let likely = self
            .extrapolation()
            .into_iter()
            .chain([low])
            .chain((low < high).then(|| simplest_between(low, high)));
        let is_open = |&(delta, reading): &Question| {
            let after = Cut { delta, is_after: true };
            delta < high && (self.lower < after || self.lower == after && reading == Reading::Above)
        };
        likely.flat_map(both_sides).filter(is_open).collect()
    }

    /// Near the ends of equal parts, at numbers that keep the constants small.
    fn bisections(&self, high: Fraction, count: usize) -> Vec<Question> {
        let (low, count) = (self.lower.delta, count as i128);
        let part = (high - low) / (count + 1);
        let cuts = (1..=count).filter(|_| low < high && !self.is_narrow()).map(|index| low + part * index);
        cuts.map(|cut| (simplest_between(cut - part / 3, cut + part / 3), Reading::At)).collect()
    }

    /// If the last two runs differ by rounds of one cycle, this is the δ at which a round gains nothing.
    fn extrapolation(&self) -> Option<Fraction> {
        let ((_, latest), (constant, slope)) = (self.witness.as_ref()?, self.earlier_weight?);
        (latest.weight.1 != slope).then(|| Ratio::new(constant - latest.weight.0, latest.weight.1 - slope))
    }
}

fn both_sides(delta: Fraction) -> [Question; 2] {
    [(delta, Reading::Above), (delta, Reading::At)]
}

fn start_of(bound: &Bound) -> Cut {
    Cut { delta: bound.delta, is_after: !bound.is_attained }
}
