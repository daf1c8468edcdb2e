//! The global declarations, and the instantiation of the templates on the system line.

use super::call::check_arity;
use super::function::each_declared;
use super::scope::{Role, Scope, Symbol};
use super::types::Type;
use super::value::{Place, Value};
use super::{Checker, within_limit};
use crate::code::{Interval, Program, Term};
use crate::diagnostic::{Result, Span};
use crate::limits;
use crate::syntax::ast::{Declaration, Declarator, Expr, Name, Variables};

/// What a template's parameter is bound to.
#[derive(Clone)]
pub(super) enum Argument {
    Values(Vec<i32>),
    /// With its value, if that is known.
    Real(Option<f64>),
    Reference(Place),
}

impl Checker {
    /// Checks a whole model. `end` is where a missing system line is reported.
    pub fn network_of(file: &str, declarations: &[Declaration], end: Span) -> Result<Self> {
        let (mut checker, mut has_priorities) = (Self::new(file), false);
        for (index, declaration) in declarations.iter().enumerate() {
            match declaration {
                Declaration::Template(template) => {
                    checker.declare(&template.name, Symbol::Template(index))?
                }
                Declaration::Instantiation(instance) => {
                    // Like a template, it has to make sense only if it gets onto the system line.
                    let symbol = checker
                        .template_named(&instance.template)
                        .map_or_else(Symbol::Unsupported, |_| Symbol::Template(index));
                    checker.declare(&instance.name, symbol)?;
                }
                Declaration::Unsupported(names, feature) => names.iter().try_for_each(|name| {
                    checker.declare(name, Symbol::Unsupported(name.span.unsupported(feature)))
                })?,
                Declaration::ChannelPriorities(_, span) if std::mem::replace(&mut has_priorities, true) => {
                    return Err(span.error("a second declaration of channel priorities"));
                }
                Declaration::ChannelPriorities(levels, span) => {
                    checker.discrete(|checker| checker.channel_priorities(levels, *span))?
                }
                Declaration::Hook(is_before, update, span) => checker.hook(*is_before, update, *span)?,
                Declaration::System(levels) => {
                    checker.discrete(|checker| checker.system_line(levels, declarations))?
                }
                _ => checker.declaration(declaration)?,
            }
        }
        if checker.network.processes.is_empty() {
            return Err(end.error("the model has no `system` line"));
        }
        checker.finish(end)
    }

    fn hook(&mut self, is_before: bool, update: &[Expr], span: Span) -> Result<()> {
        let (update, flow) = self.flow_of(|checker| checker.discrete(|checker| checker.actions(update)));
        self.meta.note_update(flow, None);
        let hook = if is_before { &mut self.network.before_update } else { &mut self.network.after_update };
        match hook.replace(Program::effects(update?)) {
            Some(_) => Err(span.error("a model can have only one of these")),
            None => Ok(()),
        }
    }

    fn system_line(&mut self, levels: &[Vec<Name>], declarations: &[Declaration]) -> Result<()> {
        if let Some(first) = levels.iter().flatten().next().filter(|_| !self.network.processes.is_empty()) {
            return Err(first.span.error("a second `system` line"));
        }
        for (priority, names) in (0..).zip(levels) {
            let first = self.network.processes.len();
            names.iter().try_for_each(|name| self.all_instances(name, declarations))?;
            self.network.processes[first..].iter_mut().for_each(|process| process.priority = priority);
        }
        Ok(())
    }

    /// Gives the listed channels their levels, and all others that of `default`. UPPAAL's manual does not say where
    /// that is if it is not listed; its parser library leaves it on the lowest level that is.
    fn channel_priorities(&mut self, levels: &[Vec<Option<Expr>>], span: Span) -> Result<()> {
        let listed = levels.iter().position(|level| level.iter().any(Option::is_none));
        if listed.is_none() {
            self.warnings.push(span.error(
                "`default` is not listed, so edges without a channel and the other channels share the lowest level",
            ));
        }
        let default = listed.unwrap_or(0) as u32;
        self.network.default_priority = default;
        self.network.channels.iter_mut().for_each(|channel| channel.priority = default);
        for (priority, level) in (0..).zip(levels) {
            for expression in level.iter().flatten() {
                let place = match self.value(expression)? {
                    Value::Place(place) if matches!(place.ty.innermost(), Type::Channel { .. }) => place,
                    other => return Err(other.mismatch("a channel", expression.span)),
                };
                let first = self.evaluate(&place.address, expression.span)? as usize;
                self.network.channels[first..][..place.ty.size() as usize]
                    .iter_mut()
                    .for_each(|channel| channel.priority = priority);
            }
        }
        Ok(())
    }

    /// Makes a process for each combination of values of the template's free parameters.
    fn all_instances(&mut self, name: &Name, declarations: &[Declaration]) -> Result<()> {
        let template = &declarations[self.template_named(name)?];
        let mut combinations = vec![Vec::new()];
        self.scoped(|checker| {
            for (base, parameter) in each_declared(parameters_of(template)) {
                let domain = match checker.declared_type(base, parameter)? {
                    Type::Int(Some(domain)) if !parameter.is_reference && domain != Interval::ALL => domain,
                    Type::Bool if !parameter.is_reference => Interval::BOOL,
                    _ => {
                        let (template, parameter) = (&name.text, &parameter.name.text);
                        return Err(name.span.error(format!(
                            "`{template}` needs an argument for `{parameter}`, which is not a bounded integer"
                        )));
                    }
                };
                let count = checker.processes.len() as u64 + combinations.len() as u64 * domain.count();
                within_limit(count, limits::PROCESSES, "processes", name.span)?;
                let extend = |values: &Vec<i32>| {
                    domain.values().map(|value| [values, &[value][..]].concat()).collect::<Vec<_>>()
                };
                combinations = combinations.iter().flat_map(extend).collect();
            }
            Ok(())
        })?;
        combinations.into_iter().try_for_each(|values| {
            let arguments = values.iter().map(|&value| Argument::Values(vec![value])).collect();
            let process = Name { text: process_name(&name.text, &values), span: name.span };
            self.instantiate(&process, template, arguments, declarations)
        })
    }

    /// Follows the chain of instantiations down to a template, binding arguments on the way.
    fn instantiate<'a>(
        &mut self,
        process: &Name,
        mut template: &'a Declaration,
        mut arguments: Vec<Argument>,
        declarations: &'a [Declaration],
    ) -> Result<()> {
        while let Declaration::Instantiation(instance) = template {
            template = &declarations[self.template_named(&instance.template)?];
            let parameters = parameters_of(template);
            check_arity(
                &instance.template.text,
                each_declared(parameters).count(),
                instance.arguments.len(),
                instance.template.span,
            )?;
            arguments = self.scoped(|checker| {
                checker.bind(&instance.parameters, arguments, false)?;
                checker.arguments(parameters, &instance.arguments)
            })?;
        }
        match template {
            Declaration::Template(template) => self.process(process, template, arguments),
            _ => Err(process.span.error("this is not a template")),
        }
    }

    fn arguments(&mut self, parameters: &[Variables], written: &[Expr]) -> Result<Vec<Argument>> {
        let mut arguments = Vec::new();
        // A parameter's type may use the constants before it, and none of the instantiation's own names.
        let mut callee_scope = Scope::new();
        for ((base, parameter), expression) in each_declared(parameters).zip(written) {
            let caller_scope = self.swap_scope(callee_scope);
            let ty = self.declared_type(base, parameter);
            callee_scope = self.swap_scope(caller_scope);
            let (ty, is_const) = (ty?, self.prefixes(base).is_const);
            let argument = self.without_effects("an argument", expression.span, |checker| {
                checker.template_argument(parameter, &ty, is_const, expression)
            })?;
            if let (Argument::Values(values), Some(_)) = (&argument, ty.range()) {
                callee_scope.insert(parameter.name.text.clone(), Symbol::Constant(values[0]));
            }
            self.notes.definition(&parameter.name, String::new(), expression);
            arguments.push(argument);
        }
        Ok(arguments)
    }

    fn template_argument(
        &mut self,
        parameter: &Declarator,
        ty: &Type,
        is_const: bool,
        expression: &Expr,
    ) -> Result<Argument> {
        let span = expression.span;
        if matches!(ty, Type::Continuous(_)) && (is_const || !parameter.is_reference) {
            return Ok(Argument::Real(self.real(expression)?.constant));
        }
        if ty.is_indirect() && !parameter.is_reference && !is_const {
            return Err(parameter.name.span.unsupported("copies of structs with clocks or channels"));
        }
        if parameter.is_reference || !ty.is_data() {
            let (value, effects) = self.observing(|checker| checker.value(expression))?;
            // Either kind of clock can stand for the other, and stays what it is.
            let ty = match (&value, ty) {
                (Value::Place(place), _) if place.ty.is_any_clock() && ty.is_any_clock() => &place.ty.clone(),
                _ => ty,
            };
            // A `const` reference to any other constant is as good as its value.
            if value.can_be_shared_as(ty) || !is_const || effects.reads.any() {
                let place = value.into_referent(ty, is_const, span)?;
                let address = Term::Constant(self.evaluate(&place.address, span)?);
                return Ok(Argument::Reference(Place { address, is_const, ..place }));
            }
        }
        let (cells, effects) = self.observing(|checker| checker.cells_of(ty, expression))?;
        if effects.reads.any() {
            // UPPAAL 3 took such a parameter for a reference, and later versions refuse the argument.
            return Err(span.error(format!(
                "a variable cannot be passed by value to a template; declare the parameter as `&{}`",
                parameter.name.text
            )));
        }
        self.values(&cells).map(Argument::Values)
    }

    fn swap_scope(&mut self, scope: Scope) -> Scope {
        let innermost = self.scopes.pop().unwrap_or_default();
        self.scopes.push(scope);
        innermost
    }

    /// Declares `parameters`. In a process, one that is passed by value and not `const` is a variable.
    pub(super) fn bind(
        &mut self,
        parameters: &[Variables],
        arguments: Vec<Argument>,
        in_process: bool,
    ) -> Result<()> {
        each_declared(parameters).zip(arguments).try_for_each(|((base, parameter), argument)| {
            let ty = self.declared_type(base, parameter)?;
            let symbol = match argument {
                // The parameter may count its elements from elsewhere.
                Argument::Reference(place) if ty.shape().is_some() => Symbol::Place(Place { ty, ..place }),
                Argument::Reference(place) => Symbol::Place(place),
                Argument::Real(Some(value)) if !in_process || self.prefixes(base).is_const => {
                    Symbol::Real(value)
                }
                Argument::Real(_) => self.new_variable(&parameter.name, &ty, &[])?,
                Argument::Values(values) if in_process && !self.prefixes(base).is_const => {
                    self.new_variable(&parameter.name, &ty, &values)?
                }
                Argument::Values(values) => self.new_constant(&parameter.name, &ty, &values)?,
            };
            self.declare(&parameter.name, symbol)
        })
    }

    fn template_named(&self, name: &Name) -> Result<usize> {
        match self.lookup(&name.text, name.span, Role::Template)? {
            Symbol::Template(index) => Ok(index),
            _ => Err(name.span.error(format!("`{}` is not a template", name.text))),
        }
    }
}

fn parameters_of(template: &Declaration) -> &[Variables] {
    match template {
        Declaration::Template(template) => &template.parameters,
        Declaration::Instantiation(instance) => &instance.parameters,
        _ => &[],
    }
}

pub(super) fn process_name(template: &str, values: &[i32]) -> String {
    let values: Vec<String> = values.iter().map(i32::to_string).collect();
    if values.is_empty() { template.to_owned() } else { format!("{template}({})", values.join(",")) }
}
