//! The type checker. It walks a template once for each instance, with that instance's arguments in
//! scope, so that constants fold and most indices are known before the search starts.

mod assignment;
mod call;
mod continuous;
mod declaration;
mod edge;
mod expression;
mod formula;
mod function;
mod guard;
mod initialiser;
mod library;
mod member;
mod meta;
mod notes;
mod place;
mod process;
mod query;
mod scope;
mod stopwatch;
mod storage;
mod system;
mod taken;
mod tchecker;
mod types;
mod value;

use std::collections::{BTreeMap, HashMap};

use crate::code::{BinaryOp, Interval, Machine, Operation, Program, Segment, Term};
use crate::diagnostic::{Problem, Result, Span};
use crate::footprint::Footprint;
use crate::syntax::ast::Expr;
use crate::{ClockConstraint, Features, Listing, Network, ProcessId, limits};

use function::Signature;
use meta::MetaVariables;
pub use notes::Site;
pub(crate) use notes::{NotedComparison, Notes};
pub(crate) use query::Question;
pub(crate) use scope::unknown;
use scope::{Scope, Symbol};
use value::Owners;

#[derive(Debug)]
pub(crate) struct Checker {
    pub network: Network,
    pub warnings: Vec<Problem>,
    /// Where each process's labels are.
    pub listings: Vec<Listing<Vec<Span>>>,
    pub notes: Notes,
    /// Innermost last.
    scopes: Vec<Scope>,
    /// Each process's number and local names, for queries.
    processes: HashMap<String, ProcessId>,
    process_scopes: Vec<Scope>,
    /// What goes before the name of a new variable, such as `P.`.
    prefix: String,
    /// The function whose body is being checked.
    function: Option<Signature>,
    effects: Effects,
    /// That of the process, function or query being checked.
    footprint: Footprint,
    /// For each state cell, bounds on all the values that it is ever given.
    assigned: Vec<Interval>,
    /// Set inside an operand that a constant has already cut off, as in `false && …`.
    is_dead_code: bool,
    /// What is being checked, such as `a guard`, if that must change nothing.
    pure: Option<&'static str>,
    /// In a query: the process that each `P(i)` whose arguments vary stands for meanwhile.
    chosen: Vec<(Span, ProcessId)>,
    is_query: bool,
    is_tchecker: bool,
    /// The locations that have each of TChecker's labels.
    labels: HashMap<String, Vec<Symbol>>,
    /// The address of each string. The cell there holds that address, so equal strings are equal cells.
    strings: HashMap<String, i32>,
    /// The continuous quantities, for the warning about them.
    left_out: BTreeMap<String, Span>,
    /// Once the network is complete: the clocks among those, and why each is.
    unsettled: BTreeMap<usize, Problem>,
    /// Every whole rate of a clock.
    rates: Vec<(ClockConstraint, Span)>,
    meta: MetaVariables,
    expansion: u64,
}

/// What the code checked so far may touch.
#[derive(Clone, Debug, Default)]
struct Effects {
    reads: Owners,
    writes: Owners,
    call_depth: u32,
    /// The first place at which it takes a continuous quantity for something discrete.
    leak: Option<Problem>,
    unsettled: continuous::Unsettled,
}

impl Effects {
    fn include(&mut self, other: &Self) {
        (self.reads, self.writes) = (self.reads.union(other.reads), self.writes.union(other.writes));
        self.call_depth = self.call_depth.max(other.call_depth);
        self.leak = self.leak.take().or_else(|| other.leak.clone());
        for (clocks, why) in &other.unsettled {
            self.unsettled.entry(*clocks).or_insert_with(|| why.clone());
        }
    }
}

impl Checker {
    fn new(file: &str) -> Self {
        Self {
            network: Network { file: file.to_owned(), clocks: vec!["0".to_owned()], ..Network::default() },
            warnings: Vec::new(),
            listings: Vec::new(),
            notes: Notes::default(),
            scopes: vec![library::scope(), Scope::default()],
            processes: HashMap::new(),
            process_scopes: Vec::new(),
            prefix: String::new(),
            function: None,
            effects: Effects::default(),
            footprint: Footprint::default(),
            assigned: Vec::new(),
            is_dead_code: false,
            pure: None,
            chosen: Vec::new(),
            is_query: false,
            is_tchecker: false,
            labels: HashMap::new(),
            strings: HashMap::new(),
            left_out: BTreeMap::new(),
            unsettled: BTreeMap::new(),
            rates: Vec::new(),
            meta: MetaVariables::default(),
            expansion: 0,
        }
    }

    /// Completes the network. `end` is where a fault of the whole is reported.
    fn finish(mut self, end: Span) -> Result<Self> {
        let network = &mut self.network;
        let combinations = network
            .processes
            .iter()
            .fold(1_u64, |count, process| count.saturating_mul(process.initial.len() as u64));
        within_limit(combinations, limits::INITIAL_STATES, "initial states", end)?;
        network.transient = self.meta.transient_cells();
        network.memory.can_change = self.assigned.iter().map(|values| values.low < values.high).collect();
        // A bound such as `x <= delay` is only as large as the values that `delay` is ever given.
        let locations = network.processes.iter_mut().flat_map(|process| &mut process.locations);
        let guards = locations
            .map(|location| &mut location.invariant)
            .chain(network.edges.iter_mut().map(|edge| &mut edge.guard));
        guards
            .flat_map(|guard| &mut guard.clocks)
            .for_each(|constraint| constraint.narrow(&network.memory, &self.assigned));
        network.features = Features::of(network);
        self.settle_clocks().map(|()| self)
    }

    /// Runs `check`, and reports its effects alone. They count for the enclosing code too.
    fn observing<T>(&mut self, check: impl FnOnce(&mut Self) -> Result<T>) -> Result<(T, Effects)> {
        let (result, effects) = self.apart(check);
        self.effects.include(&effects);
        Ok((result?, effects))
    }

    /// The same, for code that the enclosing code does not run.
    fn apart<T>(&mut self, check: impl FnOnce(&mut Self) -> T) -> (T, Effects) {
        let outer = std::mem::take(&mut self.effects);
        (check(self), std::mem::replace(&mut self.effects, outer))
    }

    /// Runs `check`, and returns its footprint, which does not count for the enclosing code.
    pub fn footprint_of<T>(&mut self, check: impl FnOnce(&mut Self) -> T) -> (T, Footprint) {
        let outer = std::mem::take(&mut self.footprint);
        (check(self), std::mem::replace(&mut self.footprint, outer))
    }

    /// Runs `check` on `what` lies at `span`, which must change nothing.
    fn without_effects<T>(
        &mut self,
        what: &'static str,
        span: Span,
        check: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        let outer = self.pure.replace(what);
        let observed = self.perhaps(|checker| checker.observing(check));
        self.pure = outer;
        let (result, effects) = observed?;
        if effects.writes.any() { Err(impurity(what, span)) } else { Ok(result) }
    }

    /// The value of an expression that depends on no variable.
    fn constant(&mut self, expression: &Expr) -> Result<i32> {
        let (term, effects) =
            self.discrete(|checker| checker.observing(|checker| checker.integer(expression)))?;
        if effects.reads.any() || effects.writes.any() {
            return Err(expression.span.error("this must be a constant, but it depends on a variable"));
        }
        self.evaluate(&term, expression.span)
    }

    /// `operator`, as the model has it on this `line`. TChecker stops where UPPAAL wraps.
    fn operation(&self, operator: BinaryOp, line: u32) -> Operation {
        Operation { operator, wraps_at: (!self.is_tchecker).then_some(if self.is_query { 0 } else { line }) }
    }

    /// The value of `term` in the initial state.
    fn evaluate(&self, term: &Term, span: Span) -> Result<i32> {
        if let Some(value) = term.constant() {
            return Ok(value);
        }
        let value = Machine::new(&self.network.memory)
            .evaluate(&Program::value(term.clone()), &self.network.initial_state());
        value.map_err(|fault| span.error(fault.to_string()))
    }

    /// Records that the `cells` cells from `address` on may be given any of `values`.
    fn note_assignment(&mut self, address: &Term, cells: u32, values: Interval) {
        let memory = &self.network.memory;
        let addresses = address.range(memory, &[]);
        let (segment, first) = Segment::split(addresses.low.max(0));
        if segment == Segment::State {
            let last = (addresses.high as usize).saturating_add(cells as usize).min(self.assigned.len());
            for cell in first..last {
                self.assigned[cell] = self.assigned[cell].hull(values.clamp(memory.state[cell].range));
            }
        }
    }

    /// Counts `amount` against the limit on the expanded model's size.
    fn expand(&mut self, amount: u64, span: Span) -> Result<()> {
        self.expansion = self.expansion.saturating_add(amount);
        within_limit(self.expansion, limits::EXPANSION as usize, "expressions and edges once expanded", span)
    }
}

fn impurity(what: &str, span: Span) -> Problem {
    span.error(format!("{what} must not change variables or clocks"))
}

fn within_limit(count: u64, limit: usize, what: &str, span: Span) -> Result<()> {
    if count > limit as u64 {
        return Err(span.error(format!("the model exceeds the limit of {limit} {what}")));
    }
    Ok(())
}
