//! From terms to bytecode for a stack machine.

use std::sync::Arc;

use super::{BinaryOp, Dimension, Failure, Interval, Memory, Operation, Segment, Term};

#[derive(Clone, Debug)]
pub(super) enum Op {
    Push(i32),
    Pop,
    Duplicate,
    Load,
    LoadState(u32),
    LoadLocal(u32),
    /// Pops a value and an address; pushes the value.
    Store,
    /// Pops a value.
    StoreTo(i32),
    Set(i32, i32),
    Copy(u32),
    Same(u32),
    Clear(i32, u32),
    Element(Arc<Dimension>),
    ElementOf(i32, Arc<Dimension>),
    Binary(Operation),
    BinaryWith(Operation, i32),
    BinaryWithState(Operation, u32),
    Swap,
    Reset,
    ResetTo(u32, i32),
    Jump(u32),
    /// Pops a value, and jumps if its truth is the flag's.
    JumpIf(bool, u32),
    /// A jump backwards, which counts against the limit on steps.
    Repeat(u32),
    Call(u32),
    Return,
    Fail(Failure),
}

/// Compiled code, which a [`super::Machine`] runs.
#[derive(Clone, Debug, Default)]
pub struct Program {
    pub(super) ops: Vec<Op>,
    /// What it was compiled from.
    term: Option<Arc<Term>>,
}

impl Program {
    /// Code that leaves the term's value.
    pub(crate) fn value(term: Term) -> Self {
        let mut program = Self::default();
        program.push_value(&term);
        Self { term: Some(Arc::new(term)), ..program }
    }

    /// Code that only has the term's effects.
    pub(crate) fn effects(term: Term) -> Self {
        let mut program = Self::default();
        program.push_effects(&term);
        Self { term: (!program.ops.is_empty()).then(|| Arc::new(term)), ..program }
    }

    pub(crate) fn term(&self) -> &Term {
        self.term.as_deref().unwrap_or(&Term::NOTHING)
    }

    pub(crate) fn size(&self) -> usize {
        self.ops.len()
    }

    fn push_value(&mut self, term: &Term) {
        match term {
            Term::Constant(value) => self.ops.push(Op::Push(*value)),
            Term::Load(address, _) => match address.constant().map(Segment::split) {
                Some((Segment::State, cell)) => self.ops.push(Op::LoadState(cell as u32)),
                Some((Segment::Locals, cell)) => self.ops.push(Op::LoadLocal(cell as u32)),
                _ => self.apply([&**address], Op::Load),
            },
            Term::Element(parts, dimension) => match parts[0].constant() {
                Some(array) => self.apply([&parts[1]], Op::ElementOf(array, dimension.clone())),
                None => self.apply(&**parts, Op::Element(dimension.clone())),
            },
            Term::Binary(operator, parts) => match &parts[1] {
                &Term::Constant(right) => self.apply([&parts[0]], Op::BinaryWith(*operator, right)),
                right => match loaded_cell(right) {
                    Some(cell) => self.apply([&parts[0]], Op::BinaryWithState(*operator, cell)),
                    None => self.apply(&**parts, Op::Binary(*operator)),
                },
            },
            Term::Junction(all, terms) => {
                let exits: Vec<usize> = terms.iter().map(|term| self.jump_if(term, !all)).collect();
                self.ops.push(Op::Push((*all).into()));
                let done = self.jump();
                exits.into_iter().for_each(|exit| self.land(exit));
                self.ops.push(Op::Push((!all).into()));
                self.land(done);
            }
            Term::Choice(parts) => self.branch(parts, Self::push_value),
            Term::Same(parts, cells) => self.apply(&**parts, Op::Same(*cells)),
            Term::Call { function, arguments, .. } => self.apply(arguments, Op::Call(*function)),
            Term::Sequence(terms) => {
                let (last, others) = terms.split_last().unwrap_or((&Term::NOTHING, &[]));
                others.iter().for_each(|term| self.push_effects(term));
                self.push_value(last);
            }
            Term::Store(None, parts) if matches!(parts[1], Term::Argument) => {
                self.apply([&parts[0]], Op::Swap);
                self.ops.push(Op::Store);
            }
            Term::Store(None, parts) => self.apply(&**parts, Op::Store),
            Term::Store(Some(operator), parts) => {
                self.apply([&parts[0]], Op::Duplicate);
                self.ops.push(Op::Load);
                self.apply([&parts[1]], Op::Binary(*operator));
                self.ops.push(Op::Store);
            }
            Term::Assigned(assignment) => {
                let mut assignment = Term::clone(assignment);
                let target = assignment.target().map(|target| std::mem::replace(target, Term::Argument));
                self.apply(&target, Op::Duplicate);
                self.push_effects(&assignment);
            }
            Term::Argument => {}
            _ => {
                self.push_effects(term);
                self.ops.push(Op::Push(0));
            }
        }
    }

    fn push_effects(&mut self, term: &Term) {
        match term {
            Term::Constant(_) => {}
            Term::Sequence(terms) => terms.iter().for_each(|term| self.push_effects(term)),
            Term::Choice(parts) => self.branch(parts, Self::push_effects),
            Term::Assigned(assignment) => self.push_effects(assignment),
            Term::Store(operator, parts) => match (parts[0].constant(), operator, &parts[1]) {
                (Some(address), None, &Term::Constant(value)) => self.ops.push(Op::Set(address, value)),
                (Some(address), None, value) => self.apply([value], Op::StoreTo(address)),
                (Some(address), Some(operator), value) => {
                    let old = Term::Load(Box::new(parts[0].clone()), Interval::ALL);
                    self.apply([&Term::binary(*operator, old, value.clone())], Op::StoreTo(address));
                }
                (None, ..) => self.apply([term], Op::Pop),
            },
            Term::Copy(parts, cells) => self.apply(&**parts, Op::Copy(*cells)),
            Term::Clear(address, cells) => self.ops.push(Op::Clear(*address, *cells)),
            Term::Reset(parts) => match parts.each_ref().map(Term::constant) {
                [Some(clock), Some(0), Some(value)] => self.ops.push(Op::ResetTo(clock as u32, value)),
                _ => self.apply(&**parts, Op::Reset),
            },
            Term::While(parts) => {
                let start = self.ops.len() as u32;
                let exit = self.jump_if(&parts[0], false);
                self.push_effects(&parts[1]);
                self.ops.push(Op::Repeat(start));
                self.land(exit);
            }
            Term::Return(value) => self.apply([&**value], Op::Return),
            Term::Fail(failure) => self.ops.push(Op::Fail(*failure)),
            _ => self.apply([term], Op::Pop),
        }
    }

    fn apply<'a>(&mut self, operands: impl IntoIterator<Item = &'a Term>, op: Op) {
        operands.into_iter().for_each(|operand| self.push_value(operand));
        self.ops.push(op);
    }

    fn branch(&mut self, [condition, yes, no]: &[Term; 3], push: fn(&mut Self, &Term)) {
        let otherwise = self.jump_if(condition, false);
        push(self, yes);
        let done = self.jump();
        self.land(otherwise);
        push(self, no);
        self.land(done);
    }

    fn jump(&mut self) -> usize {
        self.ops.push(Op::Jump(0));
        self.ops.len() - 1
    }

    fn jump_if(&mut self, condition: &Term, truth: bool) -> usize {
        self.apply([condition], Op::JumpIf(truth, 0));
        self.ops.len() - 1
    }

    /// Aims the `jump` at whatever comes next.
    fn land(&mut self, jump: usize) {
        let here = self.ops.len() as u32;
        if let Op::Jump(target) | Op::JumpIf(_, target) = &mut self.ops[jump] {
            *target = here;
        }
    }
}

fn state_cell(address: &Term) -> Option<u32> {
    let (segment, offset) = Segment::split(address.constant()?);
    (segment == Segment::State).then_some(offset as u32)
}

fn loaded_cell(term: &Term) -> Option<u32> {
    if let Term::Load(address, _) = term { state_cell(address) } else { None }
}

/// A truth value without side effects. Most guards only compare cells with constants, and those
/// comparisons need no machine.
#[derive(Clone, Debug, Default)]
pub struct Condition {
    pub(crate) ranges: Vec<(u32, Interval)>,
    pub(crate) rest: Option<Program>,
}

impl Condition {
    pub(crate) fn new(term: Term) -> Self {
        let mut conjuncts = match term {
            Term::Junction(true, conjuncts) => conjuncts,
            term => vec![term],
        };
        let ranges: Vec<_> = conjuncts.iter().map_while(range_test).collect();
        let rest = Term::junction(true, conjuncts.drain(ranges.len()..));
        Self { ranges, rest: (rest.constant() != Some(1)).then(|| Program::value(rest)) }
    }

    /// Whether it names nothing of the model.
    pub fn is_constant(&self) -> bool {
        self.ranges.is_empty() && self.rest.as_ref().is_none_or(|rest| rest.term().constant().is_some())
    }

    /// Whether there is nothing to test.
    pub fn is_trivial(&self) -> bool {
        self.ranges.is_empty() && self.rest.is_none()
    }
}

fn range_test(term: &Term) -> Option<(u32, Interval)> {
    let (operator, address, value) = match term {
        Term::Load(address, Interval::BOOL) => (BinaryOp::Equal, address, 1),
        Term::Binary(operation, parts) => match &**parts {
            [Term::Load(address, _), Term::Constant(value)] => (operation.operator, address, *value),
            _ => return None,
        },
        _ => return None,
    };
    let range = match operator {
        BinaryOp::Equal => Interval::point(value),
        BinaryOp::AtMost => Interval::new(i32::MIN, value),
        BinaryOp::Less => Interval::new(i32::MIN, value.checked_sub(1)?),
        BinaryOp::AtLeast => Interval::new(value, i32::MAX),
        BinaryOp::Greater => Interval::new(value.checked_add(1)?, i32::MAX),
        _ => return None,
    };
    Some((state_cell(address)?, range))
}

/// An integer without side effects: a bound, or the number of a clock or a channel.
#[derive(Clone, Debug)]
pub struct Operand {
    pub(super) range: Interval,
    pub(crate) computed: Option<Box<Program>>,
}

impl Operand {
    pub(crate) fn new(term: Term, memory: &Memory) -> Self {
        let range = term.range(memory, &[]);
        Self { range, computed: term.constant().is_none().then(|| Box::new(Program::value(term))) }
    }

    pub(crate) fn fixed(value: i32) -> Self {
        Self { range: Interval::point(value), computed: None }
    }

    pub(crate) fn term(&self) -> Term {
        self.computed.as_ref().map_or(Term::Constant(self.range.low), |computed| computed.term().clone())
    }

    /// The value, if it is the same in every state.
    #[inline]
    pub fn constant(&self) -> Option<i32> {
        self.computed.is_none().then_some(self.range.low)
    }

    /// Bounds on the value in all reachable states.
    pub fn range(&self) -> Interval {
        self.range
    }

    /// This times a `factor`, plus an `offset`. `None` if that might not fit in 32 bits.
    pub(crate) fn affine(&self, factor: i32, offset: i32) -> Option<Self> {
        let end = |end: i32| end.checked_mul(factor)?.checked_add(offset);
        let computed = self.computed.as_ref().map(|computed| {
            let term = Term::binary(BinaryOp::Multiply, computed.term().clone(), Term::Constant(factor))
                .offset(offset);
            Box::new(Program::value(term))
        });
        let (one, other) = (end(self.range.low)?, end(self.range.high)?);
        Some(Self { range: Interval::new(one.min(other), one.max(other)), computed })
    }

    /// 0, once the `others` have been evaluated.
    pub(crate) fn zero_after(others: &[&Self]) -> Self {
        let mut terms: Vec<_> =
            others.iter().filter_map(|other| Some(other.computed.as_ref()?.term().clone())).collect();
        let computed = (!terms.is_empty()).then(|| {
            terms.push(Term::Constant(0));
            let term = Term::Sequence(terms);
            Box::new(Program::value(term))
        });
        Self { range: Interval::point(0), computed }
    }

    /// Narrows the range, given bounds on the `state` cells' values.
    pub(crate) fn narrow(&mut self, memory: &Memory, state: &[Interval]) {
        if let Some(computed) = &self.computed {
            self.range = computed.term().range(memory, state);
        }
    }
}
