//! Theorems and proofs. Their names and levels are checked, and nothing of a proof is used after.

use tlacheck_syntax::ast::{self, Citation, Hypothesis, NewKind, Proof, StepKind};
use tlacheck_syntax::{Span, with_stack};

use super::Resolver;
use super::reference::Usage;
use super::scope::{Entry, Meaning};
use crate::annotations::UnevaluableKind;
use crate::{Binder, ExprId, ExprKind, Level, SymbolId};

pub(super) fn step_name(step: &ast::StepName) -> ast::Name {
    ast::Name { text: format!("<{}>{}", step.level, step.label), span: step.span }
}

impl Resolver {
    pub(super) fn in_theorem(&mut self, work: impl FnOnce(&mut Self)) {
        self.context.in_theorem = true;
        work(self);
        self.context.in_theorem = false;
    }

    pub(super) fn theorem(&mut self, theorem: &ast::Theorem) {
        let claim = match &theorem.name {
            Some(name) => self.statement(name, |this| this.expression(&theorem.body)),
            None => self.expression(&theorem.body),
        };
        let temporal = self.level_of(claim) == Level::Temporal;
        self.context.depth += 1;
        self.proof(theorem.proof.as_ref(), &self.assumed(claim), temporal);
        self.context.depth -= 1;
    }

    pub(super) fn sequent(&mut self, sequent: &ast::AssumeProve, span: Span) -> ExprId {
        self.context.sequents.push(false);
        let (bound, parts) = self.scoped(|this| {
            let mut bound = Vec::new();
            let hypotheses =
                sequent.hypotheses.iter().map(|hypothesis| this.hypothesis(hypothesis, &mut bound));
            let mut parts: Vec<ExprId> = hypotheses.collect();
            parts.push(this.expression(&sequent.goal));
            (bound, parts)
        });
        self.context.sequents.pop();
        self.add_unevaluable(UnevaluableKind::Sequent, bound, parts, span)
    }

    fn hypothesis(&mut self, hypothesis: &Hypothesis, bound: &mut Vec<SymbolId>) -> ExprId {
        let (kind, declaration, domain) = match hypothesis {
            Hypothesis::Fact(fact) => return self.fact(fact),
            Hypothesis::New(kind, declaration, domain) => (kind, declaration, domain),
        };
        let domain = domain.as_ref().map(|domain| self.expression(domain));
        if let Some(domain) = domain.filter(|&domain| self.level_of(domain) == Level::Temporal) {
            self.error(self.model[domain].span, "A new symbol cannot range over a temporal formula.");
        }
        let symbol = self.bind(&declaration.name, declaration.arity);
        let level = match kind {
            NewKind::Constant => Level::Constant,
            NewKind::Variable | NewKind::State => Level::State,
            NewKind::Action => Level::Action,
            NewKind::Temporal => Level::Temporal,
        };
        self.annotations.declared_levels.insert(symbol, level);
        bound.push(symbol);
        if let Some(declared) = self.context.sequents.last_mut() {
            *declared = true;
        }
        self.add_unevaluable(UnevaluableKind::Step, Vec::new(), Vec::from_iter(domain), declaration.name.span)
    }

    /// The symbols that `claim` declares, if it is an `ASSUME ... PROVE`.
    fn assumed(&self, claim: ExprId) -> Vec<SymbolId> {
        let sequent =
            self.annotations.unevaluable.get(&claim).filter(|hidden| hidden.form == UnevaluableKind::Sequent);
        sequent.map(|sequent| sequent.bound.clone()).unwrap_or_default()
    }

    fn reveal(&mut self, symbols: &[SymbolId]) {
        for &symbol in symbols {
            self.context.scope.insert(&self.model[symbol].name, Entry::new(Meaning::Symbol(symbol)));
        }
    }

    fn proof(&mut self, proof: Option<&Proof>, assumed: &[SymbolId], temporal_goal: bool) {
        self.scoped(|this| {
            this.reveal(assumed);
            match proof {
                Some(Proof::By(citations)) => this.citations(citations, false),
                Some(Proof::Steps(steps)) => {
                    steps.iter().for_each(|step| with_stack(|| this.step(step, temporal_goal)))
                }
                _ => {}
            }
        });
    }

    fn step(&mut self, step: &ast::Step, temporal_goal: bool) {
        let mut introduced = Vec::new();
        let mut claim = |this: &mut Self| this.claim(step, &mut introduced);
        let claim = if step.name.label.is_empty() {
            self.collecting_labels(&mut claim).0
        } else {
            if self.has_implicit_level(&step.name) {
                self.error(step.name.span, "A step whose level is written `*` or `+` cannot have a name.");
            }
            self.statement(&step_name(&step.name), claim)
        };
        let level = self.level_of(claim);
        let keyword = match step.kind {
            StepKind::Case(_) => Some("CASE"),
            StepKind::Have(_) => Some("HAVE"),
            StepKind::Take(_) => Some("TAKE"),
            StepKind::Witness(_) => Some("WITNESS"),
            _ => None,
        };
        if let Some(keyword) = keyword.filter(|_| temporal_goal && level > Level::Constant) {
            self.error(
                step.span,
                format!("In the proof of a temporal formula, a {keyword} step must be constant."),
            );
        }
        let same_goal = matches!(step.kind, StepKind::Case(_) | StepKind::Qed);
        self.proof(
            step.proof.as_ref(),
            &self.assumed(claim),
            level == Level::Temporal || same_goal && temporal_goal,
        );
        self.reveal(&introduced);
    }

    fn has_implicit_level(&self, name: &ast::StepName) -> bool {
        self.model.sources.text(name.span).trim_start_matches('<').starts_with(['*', '+'])
    }

    /// What the step's name stands for. `introduced` gets the symbols that later steps can use.
    fn claim(&mut self, step: &ast::Step, introduced: &mut Vec<SymbolId>) -> ExprId {
        let parts = match &step.kind {
            StepKind::Assert(claim) => return self.expression(claim),
            StepKind::Suffices(goal) => {
                let goal = self.expression(goal);
                *introduced = self.assumed(goal);
                vec![goal]
            }
            StepKind::Case(formula) | StepKind::Have(formula) => vec![self.expression(formula)],
            StepKind::Witness(witnesses) => self.expressions(witnesses),
            StepKind::Take(binding) => self.scoped(|this| this.take(binding, introduced)),
            StepKind::Pick(binding, body) => self.pick(binding, body, introduced, step.span),
            StepKind::Use(citations) | StepKind::Hide(citations) => {
                self.citations(citations, matches!(step.kind, StepKind::Hide(_)));
                Vec::new()
            }
            StepKind::Define(units) => {
                let defined: Vec<SymbolId> = units.iter().flat_map(|unit| self.defining_unit(unit)).collect();
                self.context.unchecked.definitions.extend(defined);
                Vec::new()
            }
            StepKind::Instance(instance) => {
                let defined = self.instance(None, &[], instance, false);
                self.context.unchecked.definitions.extend(defined);
                Vec::new()
            }
            StepKind::Qed => Vec::new(),
        };
        self.add_unevaluable(UnevaluableKind::Step, Vec::new(), parts, step.span)
    }

    /// Binds the symbols, and returns their domains.
    fn take(&mut self, binding: &ast::Binding, introduced: &mut Vec<SymbolId>) -> Vec<ExprId> {
        match binding {
            ast::Binding::Unbounded(names) => {
                introduced.extend(names.iter().map(|name| self.bind(name, 0)));
                Vec::new()
            }
            ast::Binding::Bounded(bounds) => {
                let domains = self.domains(bounds);
                let binders = self.binders(domains);
                introduced.extend(Binder::symbols(&binders));
                Binder::domains(&binders)
            }
        }
    }

    fn pick(
        &mut self,
        binding: &ast::Binding,
        body: &ast::Expr,
        introduced: &mut Vec<SymbolId>,
        span: Span,
    ) -> Vec<ExprId> {
        let formula = self.logical(ast::Quantifier::Exists, binding, body, span);
        let temporal = self.level_of(formula) == Level::Temporal;
        if let ExprKind::Quantified(_, binders, _) = &self.model[formula].kind {
            introduced.extend(Binder::symbols(binders));
            let mut domains = binders.iter().map(|binder| &self.model[binder.domain]);
            if let Some(domain) = domains.find(|domain| temporal && domain.level > Level::Constant) {
                self.error(domain.span, "A PICK of a temporal formula must range over a constant set.");
            }
        } else if let Some(unbounded) = self.annotations.unevaluable.get(&formula) {
            introduced.extend(&unbounded.bound);
        }
        vec![formula]
    }

    fn fact(&mut self, fact: &ast::Expr) -> ExprId {
        match &fact.kind {
            ast::ExprKind::Apply(name, operands) => self.reference(name, operands, Usage::Fact, fact.span),
            ast::ExprKind::Path(selectors) => self.path(selectors, Usage::Fact, fact.span),
            _ => self.expression(fact),
        }
    }

    /// Checks what follows `BY`, `USE` or `HIDE`.
    pub(super) fn citations(&mut self, citations: &ast::Citations, hiding: bool) {
        for fact in citations.facts.iter().filter_map(cited) {
            let fact = self.collecting_labels(|this| this.fact(fact)).0;
            self.level_of(fact);
            let hideable = match self.model[fact].kind {
                ExprKind::Apply(symbol, _) => self.statements.contains(&self.origin(symbol)),
                ExprKind::Builtin(..) | ExprKind::Boolean(_) | ExprKind::Quantified(..) => false,
                _ => true,
            };
            if hiding && !hideable {
                self.error(
                    self.model[fact].span,
                    "HIDE takes the names of theorems, assumptions and steps as facts.",
                );
            }
        }
        citations.definitions.iter().filter_map(cited).for_each(|name| self.cited_definition(name));
    }
}

fn cited(citation: &Citation) -> Option<&ast::Expr> {
    match citation {
        Citation::Expr(expr) => Some(expr),
        Citation::Module(_) => None,
    }
}
