//! Declarations of variables, constants and type names.

use super::Checker;
use super::continuous::Continuous;
use super::scope::Symbol;
use super::types::Type;
use super::value::Place;
use crate::code::{Segment, Term};
use crate::diagnostic::Result;
use crate::syntax::ast::{Declaration, Declarator, Name, TypeExpr, Variables};

impl Checker {
    /// Declares a variable, type or function. Other declarations are not this module's to handle.
    pub(super) fn declaration(&mut self, declaration: &Declaration) -> Result<()> {
        match declaration {
            Declaration::Variables(Variables { base, declarators }) => {
                declarators.iter().try_for_each(|declarator| {
                    self.declare_with(&declarator.name, |checker| {
                        let first = checker.assigned.len();
                        let mut symbol = checker.variable(base, declarator)?;
                        if let (Symbol::Place(place), true) = (&mut symbol, checker.prefixes(base).is_meta) {
                            place.owners.meta = checker.meta.add(first..checker.assigned.len());
                        }
                        Ok(symbol)
                    })
                })
            }
            Declaration::Typedef(names) => self.typedef(names),
            Declaration::Function(function) => {
                self.declare_with(&function.name, |checker| checker.function(function))?;
                self.check_event_handler(&function.name)
            }
            _ => Ok(()),
        }
    }

    /// UPPAAL calls two functions by itself before a search, which is harmless if they change nothing.
    fn check_event_handler(&self, name: &Name) -> Result<()> {
        let is_idle = match self.find(&name.text) {
            Some(Symbol::Function(function)) => {
                !function.effects.writes.state && function.effects.unsettled.is_empty()
            }
            _ => false,
        };
        if matches!(name.text.as_str(), "__ON_CONSTRUCT__" | "__ON_BEGIN__") && !is_idle {
            return Err(name
                .span
                .unsupported("`__ON_CONSTRUCT__` and `__ON_BEGIN__` functions that change variables"));
        }
        Ok(())
    }

    /// Declares `name` as what `define` returns. If that is unsupported, only a use of it is an error.
    pub(super) fn declare_with(
        &mut self,
        name: &Name,
        define: impl FnOnce(&mut Self) -> Result<Symbol>,
    ) -> Result<()> {
        let symbol = match self.discrete(define) {
            Err(problem) if problem.is_unsupported => Symbol::Unsupported(problem),
            other => other?,
        };
        self.declare(name, symbol)
    }

    pub(super) fn typedef(&mut self, Variables { base, declarators }: &Variables) -> Result<()> {
        declarators.iter().try_for_each(|declarator| {
            if declarator.initialiser.is_some() {
                return Err(declarator.name.span.error("a type cannot have an initialiser"));
            }
            self.declare_with(&declarator.name, |checker| {
                Ok(Symbol::Type(checker.declared_type(base, declarator)?, checker.prefixes(base)))
            })
        })
    }

    fn variable(&mut self, base: &TypeExpr, declarator: &Declarator) -> Result<Symbol> {
        let (ty, name) = (self.declared_type(base, declarator)?, &declarator.name);
        let is_const = self.prefixes(base).is_const;
        if matches!(ty.innermost(), Type::Text) && !is_const {
            return Err(base.span.error("a string must be `const`"));
        }
        let Some(initialiser) = &declarator.initialiser else {
            if is_const {
                return Err(name.span.error(format!("the constant `{}` has no value", name.text)));
            }
            let values = self.default_values(name, &ty);
            return self.new_variable(name, &ty, &values);
        };
        self.notes.initialiser(name, &ty, initialiser);
        if let (true, Some(value)) = (is_const, self.real_constant(&ty, initialiser)?) {
            return Ok(Symbol::Real(value));
        }
        let (cells, effects) = self.observing(|checker| checker.cells(&ty, initialiser))?;
        if effects.writes.any() || is_const && effects.reads.any() {
            return Err(name.span.error(format!("the initialiser of `{}` must be a constant", name.text)));
        }
        let values = self.values(&cells)?;
        if is_const && !ty.is_data() {
            return Err(base.span.error("clocks and channels cannot be `const`"));
        }
        if is_const { self.new_constant(name, &ty, &values) } else { self.new_variable(name, &ty, &values) }
    }

    /// Declares a function's variables, and returns the code that initialises them.
    pub(super) fn local_variables(&mut self, Variables { base, declarators }: &Variables) -> Result<Term> {
        let code = declarators.iter().map(|declarator| {
            let (symbol, code) = self.local_variable(base, declarator)?;
            self.declare(&declarator.name, symbol).map(|()| code)
        });
        code.collect::<Result<_>>().map(Term::Sequence)
    }

    fn local_variable(&mut self, base: &TypeExpr, declarator: &Declarator) -> Result<(Symbol, Term)> {
        let (ty, name, is_const) =
            (self.declared_type(base, declarator)?, &declarator.name, self.prefixes(base).is_const);
        if !ty.is_data() {
            return Err(base.span.unsupported("clocks and channels that a function declares"));
        }
        let Some(initialiser) = &declarator.initialiser else {
            let (first, size) = (Segment::Locals.address(self.network.memory.locals.len()), ty.size());
            return Ok((Symbol::Place(self.new_local(&name.text, ty, name.span)?), Term::Clear(first, size)));
        };
        if let (true, Some(value)) = (is_const, self.real_constant(&ty, initialiser)?) {
            return Ok((Symbol::Real(value), Term::NOTHING));
        }
        let earlier = self.effects.leak.clone();
        let (cells, effects) = self.observing(|checker| checker.cells(&ty, initialiser))?;
        if effects.leak.is_some() && !effects.writes.any() && ty.range().is_some() {
            // An integer that is not known is left out in its turn.
            self.effects.leak = earlier;
            return Ok((Symbol::Place(Place::nowhere(Type::Continuous(Continuous::Double))), Term::NOTHING));
        }
        let values: Option<Vec<i32>> = cells.iter().map(|(term, _)| term.constant()).collect();
        if let Some(values) = values.filter(|_| is_const) {
            return Ok((self.new_constant(name, &ty, &values)?, Term::NOTHING));
        }
        let first = Segment::Locals.address(self.network.memory.locals.len());
        let place = self.new_local(&name.text, ty, name.span)?;
        let stores = (first..).zip(cells).map(|(at, (term, _))| Term::store(Term::Constant(at), term));
        Ok((Symbol::Place(Place { is_const, ..place }), Term::Sequence(stores.collect())))
    }
}
