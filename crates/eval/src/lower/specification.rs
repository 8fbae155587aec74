//! Splitting a specification and its properties into the parts that are checked in different ways.

use tlacheck_semantic::{Behavior, Builtin, ExprId, ExprKind, Level, Named, Quantifier, SymbolId};
use tlacheck_syntax::{Diagnostic, Span};

use super::Compiler;
use super::describe::Description;
use super::mode::LoweringMode;
use super::next::ActionOrigin;
use super::reach::reachable;
use super::site::Site;
use crate::ir::ActId;
use crate::program::Check;
use crate::{Formula, TemporalProperty, Value};

/// The parts of a `SPECIFICATION` found so far.
#[derive(Default)]
struct SpecificationParts {
    init: Vec<(ActId, ActionOrigin)>,
    next: Option<Span>,
}

impl Compiler<'_> {
    pub(super) fn lower_behavior(&mut self) -> Result<Description, Diagnostic> {
        let checks = &self.model.checks;
        let mut description = Description::default();
        let mut parts = SpecificationParts::default();
        let named = match &checks.behavior {
            Behavior::None => return Ok(description),
            Behavior::InitNext { init, next } => {
                self.specification_part(
                    Site::root(init.expr),
                    ActionOrigin::default(),
                    &mut parts,
                    &mut description,
                )?;
                self.split_next(Site::root(next.expr), ActionOrigin::default());
                self.name_actions(Site::root(next.expr));
                init
            }
            Behavior::Specification(named) => {
                self.specification_part(
                    Site::root(named.expr),
                    ActionOrigin::default(),
                    &mut parts,
                    &mut description,
                )?;
                if parts.next.is_none() && !self.model.variables.is_empty() {
                    let message =
                        format!("{} has no next-state relation of the form [][Next]_vars.", named.name);
                    return Err(self.mistake(named.expr, message));
                }
                named
            }
        };
        if parts.init.is_empty() && !self.model.variables.is_empty() {
            return Err(self.mistake(named.expr, format!("{} has no initial predicate.", named.name)));
        }
        self.finish_init(Site::root(named.expr), parts.init);
        for named in checks.invariants.iter().chain(&checks.properties) {
            self.refuse_false_constant(Site::root(named.expr), "No state can satisfy it")?;
        }
        self.add_named(Check::Invariant, &checks.invariants, LoweringMode::STATE);
        for property in &checks.properties {
            self.property_part(Site::root(property.expr), property, &property.name, &mut description)?;
        }
        let program = self.program();
        program.temporal.state_predicates = program.predicates(Check::TemporalState).len();
        program.temporal.step_predicates = program.predicates(Check::TemporalStep).len();
        Ok(description)
    }

    pub(super) fn mistake(&self, expr: ExprId, message: impl Into<String>) -> Diagnostic {
        Diagnostic::error(message).at(self.model[expr].span)
    }

    /// Goes one level into a formula whose parts are evaluated on their own.
    pub(super) fn splitting<T>(
        &mut self,
        site: Site,
        split: impl FnOnce(&mut Self) -> Result<T, Diagnostic>,
    ) -> Result<T, Diagnostic> {
        let mark = self.open_thunks.len();
        let result = self.deeper(site, split);
        self.open_thunks.truncate(mark);
        result.unwrap_or_else(|| Err(self.mistake(site.expr, "The formula is too large.")))
    }

    fn specification_part(
        &mut self,
        site: Site,
        origin: ActionOrigin,
        parts: &mut SpecificationParts,
        description: &mut Description,
    ) -> Result<(), Diagnostic> {
        self.splitting(site, |this| {
            let is_temporal = this.may_be_temporal(site);
            if matches!(this.model.checks.behavior, Behavior::Specification(_)) {
                this.refuse_false_constant(site, "The specification has no behavior")?;
            }
            let is_let = matches!(this.model[site.expr].kind, ExprKind::Let(..));
            let unfolded = if is_let { this.unfold_action(site) } else { this.unfold_unless_recursive(site) };
            if let Some((body, symbol)) = unfolded {
                return this.specification_part(body, origin.entering(symbol), parts, description);
            }
            match (&this.model[site.expr].kind, this.always_operand(site)) {
                (ExprKind::Builtin(Builtin::And, conjuncts), _) if is_temporal => {
                    conjuncts.iter().try_for_each(|&conjunct| {
                        this.specification_part(site.at(conjunct), origin.clone(), parts, description)
                    })
                }
                (_, Some(operand)) if let Some((next, _)) = this.boxed_action(operand) => {
                    if let Some(first) = parts.next.replace(this.model[site.expr].span) {
                        let mistake = this.mistake(
                            site.expr,
                            "The specification has more than one conjunct of the form [][Next]_vars.",
                        );
                        return Err(mistake
                            .label(first, "the first")
                            .help("Join their actions with /\\ in one."));
                    }
                    this.split_next(next, ActionOrigin::default());
                    this.name_actions(next);
                    Ok(())
                }
                (_, Some(operand)) if !this.is_temporal(operand)? => {
                    let mistake =
                        this.mistake(site.expr, "A specification cannot have a conjunct of the form []P.");
                    Err(mistake
                        .help("Conjoin P to the initial predicate, and P' to the next-state relation."))
                }
                _ if this.is_temporal(site)? => {
                    description.temporals.push(this.model[site.expr].span);
                    if !this.model.checks.properties.is_empty() {
                        let formula = this.formula(site)?;
                        this.program().temporal.fairness.push(formula);
                    }
                    Ok(())
                }
                _ => {
                    let (act, reads) = this.root_action(site, LoweringMode::INIT);
                    if reads.next && this.model[site.expr].level > Level::State {
                        return Err(this.mistake(
                            site.expr,
                            "An action cannot be a conjunct of a specification. Write [][A]_v.",
                        ));
                    }
                    parts.init.push((act, origin));
                    Ok(())
                }
            }
        })
    }

    /// As for TLC, a constant definition that is false is a mistake in the model, not a finding.
    fn refuse_false_constant(&mut self, site: Site, consequence: &str) -> Result<(), Diagnostic> {
        let ExprKind::Apply(symbol, arguments) = &self.model[site.expr].kind else { return Ok(()) };
        if !arguments.is_empty() || self.model.definition(*symbol).is_none() || !self.is_closed(site.expr) {
            return Ok(());
        }
        let node = self.root(site, LoweringMode::STEP);
        match self.ir().constant(node) {
            Some(Value::FALSE) => {
                Err(self.mistake(site.expr, format!("{} is FALSE. {consequence}.", self.model[*symbol].name)))
            }
            _ => Ok(()),
        }
    }

    /// Whether it mentions no variable at all, even in an argument that is never used.
    fn is_closed(&self, expr: ExprId) -> bool {
        let model = self.model;
        let is_variable = |part: ExprId| matches!(&model[part].kind, ExprKind::Apply(symbol, _) if model.variables.contains(symbol));
        model[expr].level <= Level::State && !reachable(model, [expr]).any(is_variable)
    }

    fn unfold_unless_recursive(&mut self, site: Site) -> Option<(Site, Option<SymbolId>)> {
        let is_recursive =
            |symbol| self.model.definition(symbol).is_some_and(|definition| definition.recursive);
        match self.model[site.expr].kind {
            ExprKind::Apply(symbol, _) if is_recursive(symbol) && !self.may_be_temporal(site) => None,
            _ => self.unfold(site),
        }
    }

    fn always_operand(&self, site: Site) -> Option<Site> {
        match &self.model[site.expr].kind {
            ExprKind::Builtin(Builtin::Always, operands) => Some(site.at(operands[0])),
            _ => None,
        }
    }

    /// The action and the subscript of `[A]_v`.
    fn boxed_action(&self, site: Site) -> Option<(Site, Site)> {
        match &self.model[site.expr].kind {
            ExprKind::Builtin(Builtin::StepOrStutter, operands) => {
                Some((site.at(operands[0]), site.at(operands[1])))
            }
            _ => None,
        }
    }

    /// `name` is that of the innermost definition that holds `site`.
    fn property_part(
        &mut self,
        site: Site,
        property: &Named,
        name: &str,
        description: &mut Description,
    ) -> Result<(), Diagnostic> {
        let model = self.model;
        let span = model[site.expr].span;
        self.splitting(site, |this| {
            if let Some((body, symbol)) = this.unfold_unless_recursive(site) {
                let name = symbol.map_or(name, |symbol| &model[symbol].name);
                return this.property_part(body, property, name, description);
            }
            let mut split =
                |this: &mut Self, part: Site| this.property_part(part, property, name, description);
            match &model[site.expr].kind {
                _ if !this.may_be_temporal(site) => {}
                ExprKind::Builtin(Builtin::And, conjuncts) => {
                    return conjuncts.iter().try_for_each(|&conjunct| split(this, site.at(conjunct)));
                }
                ExprKind::Quantified(Quantifier::Forall, binders, body)
                    if this.instances(site, binders, *body, &mut split)?.is_some() =>
                {
                    return Ok(());
                }
                _ => {}
            }
            let (check, predicate, name) = match this.always_operand(site) {
                Some(operand) if this.boxed_action(operand).is_some() => {
                    (Check::ActionProperty, operand, name)
                }
                Some(operand) if !this.is_temporal(operand)? => match &model[operand.expr].kind {
                    ExprKind::Apply(symbol, arguments) if arguments.is_empty() => {
                        (Check::Invariant, operand, &*model[*symbol].name)
                    }
                    _ => (Check::Invariant, operand, name),
                },
                _ if this.is_temporal(site)? => {
                    let formula: Formula = this.formula(site)?;
                    this.program()
                        .temporal
                        .properties
                        .push(TemporalProperty { name: property.name.clone(), formula });
                    description.properties.push((Check::TemporalState, property.name.clone(), span));
                    return Ok(());
                }
                _ => (Check::InitialProperty, site, name),
            };
            let node = this.root(predicate, LoweringMode::GIVEN_STEP);
            if this.is_step_predicate(predicate, node) && check != Check::ActionProperty {
                let message =
                    format!("The property {} has an action where a temporal formula must be.", property.name);
                return Err(this
                    .mistake(predicate.expr, message)
                    .help("Write [][A]_v for an action that every step must satisfy."));
            }
            this.add_predicate(check, name, span, node);
            if let Some((action, _)) = this.boxed_action(predicate).filter(|_| check == Check::ActionProperty)
            {
                this.note_boxed_action(action);
            }
            description.properties.push((check, property.name.clone(), model[predicate.expr].span));
            Ok(())
        })
    }
}
