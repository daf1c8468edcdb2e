//! The values that variables start with.

use super::Checker;
use super::scope::unknown;
use super::types::{Shape, Type};
use crate::code::{Interval, Term};
use crate::diagnostic::{Result, Span};
use crate::syntax::ast::{Expr, Initialiser, Name};

/// A cell's initial value, and the text that it comes from.
type Cell = (Term, Span);

impl Checker {
    /// Zeros, where the type allows. UPPAAL's manual does not say what else, so any other value gets a warning.
    pub(super) fn default_values(&mut self, name: &Name, ty: &Type) -> Vec<i32> {
        let mut values = Vec::new();
        ty.for_each_leaf("", &mut |_, leaf| {
            values.push(leaf.range().map_or(0, |range| 0.clamp(range.low, range.high)))
        });
        let is_new = self.warnings.iter().all(|warning| warning.span != name.span);
        if let Some(value) = values.iter().find(|&&value| value != 0).filter(|_| is_new) {
            self.warnings.push(name.span.error(format!(
                "`{}` has no initialiser and cannot be 0, so it starts at {value}",
                name.text
            )));
        }
        values
    }

    /// The value that a single double starts with, if that is known.
    pub(super) fn real_constant(&mut self, ty: &Type, initialiser: &Initialiser) -> Result<Option<f64>> {
        match (ty, initialiser) {
            (Type::Continuous(_), Initialiser::Value(value)) => self.initial_real(value),
            _ => Ok(None),
        }
    }

    fn initial_real(&mut self, value: &Expr) -> Result<Option<f64>> {
        Ok(self.without_effects("an initialiser", value.span, |checker| checker.real(value))?.constant)
    }

    pub(super) fn cells(&mut self, ty: &Type, initialiser: &Initialiser) -> Result<Vec<Cell>> {
        let (items, span) = match initialiser {
            Initialiser::Value(value) => return self.cells_of(ty, value),
            Initialiser::List(items, span) => (items, span),
        };
        let parts: Vec<(&Type, &Initialiser)> = match ty.shape() {
            Some(Shape::Array(indices, element)) => {
                if let Some(name) = items.iter().find_map(|(name, _)| name.as_ref()) {
                    return Err(name.span.error("the elements of an array have no names"));
                }
                expect_values(indices.count(), items.len(), *span)?;
                items.iter().map(|(_, item)| (element, item)).collect()
            }
            Some(Shape::Struct(fields)) => {
                expect_values(fields.len() as u64, items.len(), *span)?;
                fields.iter().map(|(_, ty)| ty).zip(in_field_order(fields, items, *span)?).collect()
            }
            None => return Err(span.error(format!("expected {ty}, found a list"))),
        };
        let parts: Result<Vec<_>> = parts.into_iter().map(|(ty, item)| self.cells(ty, item)).collect();
        Ok(parts?.concat())
    }

    /// The cells of `value`, which is to be a `ty`.
    pub(super) fn cells_of(&mut self, ty: &Type, value: &Expr) -> Result<Vec<Cell>> {
        match ty {
            Type::Int(_) | Type::Bool => return Ok(vec![(self.converted(value, ty)?, value.span)]),
            Type::Continuous(_) => return self.initial_real(value).map(|_| Vec::new()),
            // All that matters of a clock is whether it starts at 0.
            Type::Clock => {
                return Ok(vec![(
                    Term::Constant((self.initial_real(value)? != Some(0.0)).into()),
                    value.span,
                )]);
            }
            Type::Channel { .. } => return Err(value.span.error("a channel cannot have an initialiser")),
            _ if !ty.is_data() => {
                return Err(value.span.error(format!("expected a list of values for {ty}")));
            }
            _ => {}
        }
        let mut address = self.place_like(value, ty)?.address;
        self.expand(ty.size().into(), value.span)?;
        // The first cell computes the address, and the others find it in a cell of its own.
        let mut again = address.clone();
        if address.constant().is_none() {
            let cell = self.new_cell(value.span)?;
            (address, again) = (Term::store(cell.clone(), address), Term::Load(cell.into(), Interval::ALL));
        }
        let is_evaluated_alone = self.function.is_none();
        let base = |offset| if offset == 0 || is_evaluated_alone { address.clone() } else { again.clone() };
        let cell = |offset| {
            (Term::load(base(offset).offset(offset), Interval::ALL, &self.network.memory), value.span)
        };
        Ok((0..ty.size() as i32).map(cell).collect())
    }

    pub(super) fn values(&self, cells: &[Cell]) -> Result<Vec<i32>> {
        cells.iter().map(|(term, span)| self.evaluate(term, *span)).collect()
    }
}

fn expect_values(expected: u64, found: usize, span: Span) -> Result<()> {
    if expected != found as u64 {
        return Err(span.error(format!("expected {expected} values, found {found}")));
    }
    Ok(())
}

/// One of the `items` for each field. An item without a name is for the field after that of the item before it.
pub(super) fn in_field_order<'a>(
    fields: &[(String, Type)],
    items: &'a [(Option<Name>, Initialiser)],
    span: Span,
) -> Result<Vec<&'a Initialiser>> {
    let (mut ordered, mut next) = (vec![None; fields.len()], 0);
    for (name, item) in items {
        if let Some(Name { text, span }) = name {
            let names = || fields.iter().map(|(field, _)| field.as_str());
            next = names()
                .position(|field| field == text)
                .ok_or_else(|| unknown("field", text, *span, names()))?;
        }
        *ordered.get_mut(next).ok_or_else(|| span.error("a value comes after that of the last field"))? =
            Some(item);
        next += 1;
    }
    let missing = |field: &String| span.error(format!("the field `{field}` gets no value"));
    ordered.into_iter().zip(fields).map(|(item, (field, _))| item.ok_or_else(|| missing(field))).collect()
}
