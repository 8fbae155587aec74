//! Trees as short S-expressions, without their spans.

use tlacheck_syntax::ast::*;

pub(crate) trait Outline {
    fn outline(&self) -> String;
}

macro_rules! node {
    ($head:expr $(, $part:expr)*) => {{
        let parts = [$head.to_string() $(, $part.outline())*];
        format!("({})", parts.into_iter().filter(|part| !part.is_empty()).collect::<Vec<_>>().join(" "))
    }};
}

macro_rules! outlines {
    ($($type:ty: |$this:ident| $body:expr;)*) => {
        $(impl Outline for $type {
            fn outline(&self) -> String {
                let $this = self;
                $body
            }
        })*
    };
}

impl<T: Outline> Outline for [T] {
    fn outline(&self) -> String {
        self.iter().map(T::outline).collect::<Vec<_>>().join(" ")
    }
}

impl<T: Outline + ?Sized> Outline for Box<T> {
    fn outline(&self) -> String {
        T::outline(self)
    }
}

impl<T: Outline> Outline for Option<T> {
    fn outline(&self) -> String {
        self.as_slice().outline()
    }
}

impl<A: Outline, B: Outline> Outline for (A, B) {
    fn outline(&self) -> String {
        node!("", self.0, self.1)
    }
}

fn when(condition: bool, text: &str) -> String {
    if condition { text.to_owned() } else { String::new() }
}

fn application(name: &Name, arguments: &[Expr]) -> String {
    if arguments.is_empty() { name.outline() } else { node!(name.text, arguments) }
}

outlines! {
    String: |text| text.clone();
    Name: |name| name.text.clone();
    StepName: |step| format!("<{}>{}", step.level, step.label);
    Declaration: |declared| declared.name.outline() + &when(declared.arity > 0, &format!("/{}", declared.arity));
    Bound: |bound| node!("in", bound.patterns, bound.domain);
    ExceptUpdate: |update| node!("!", update.path, update.value);
    Substitution: |substitution| node!("<-", substitution.name, substitution.value);
    Instance: |instance| node!("instance", instance.module, instance.substitutions);
    Citations: |cited| node!(when(cited.only, "only"), cited.facts, node!("def", cited.definitions));
    Step: |step| node!("", step.name, step.kind, step.proof);
    File: |file| node!("file", file.module, file.later_modules);
    Module: |module| node!("module", module.name, node!("extends", module.extends), module.units);
    Pattern: |pattern| match pattern {
        Pattern::Name(name) => name.outline(),
        Pattern::Tuple(names) => node!("tuple", names),
    };
    Binding: |binding| match binding {
        Binding::Bounded(bounds) => bounds.outline(),
        Binding::Unbounded(names) => names.outline(),
    };
    ExceptStep: |step| match step {
        ExceptStep::Field(name) => node!(".", name),
        ExceptStep::Index(indexes) => node!("index", indexes),
    };
    Selector: |selector| match &selector.kind {
        SelectorKind::Name(name, arguments) => application(name, arguments),
        SelectorKind::Step(step) => step.outline(),
        SelectorKind::Arguments(arguments) => node!("", arguments),
        other => format!("{other:?}"),
    };
    Hypothesis: |hypothesis| match hypothesis {
        Hypothesis::New(kind, declared, domain) => node!(format!("{kind:?}"), declared, domain),
        Hypothesis::Fact(fact) => fact.outline(),
    };
    Citation: |citation| match citation {
        Citation::Expr(expr) => expr.outline(),
        Citation::Module(name) => node!("module", name),
    };
    Expr: |expr| match &expr.kind {
        ExprKind::Integer(value) => value.to_string(),
        ExprKind::String(text) => format!("{text:?}"),
        kind @ (ExprKind::HugeInteger | ExprKind::Decimal | ExprKind::At) => format!("{kind:?}"),
        ExprKind::Apply(name, arguments) => application(name, arguments),
        ExprKind::Path(path) => node!("path", path),
        ExprKind::Parenthesized(inner) => node!("paren", inner),
        ExprKind::Label(name, parameters, body) => node!("label", name, parameters, body),
        ExprKind::Junction(junction, items) => node!(format!("{junction:?}"), items),
        ExprKind::Product(factors) => node!("product", factors),
        ExprKind::If(parts) => node!("if", parts[..]),
        ExprKind::Case(arms, other) => node!("case", arms, other),
        ExprKind::Let(units, body) => node!("let", units, body),
        ExprKind::Lambda(parameters, body) => node!("lambda", parameters, body),
        ExprKind::Quantified(quantifier, binding, body) => node!(format!("{quantifier:?}"), binding, body),
        ExprKind::Choose(pattern, domain, body) => node!("choose", pattern, domain, body),
        ExprKind::Set(items) => node!("set", items),
        ExprKind::Filter(pattern, domain, body) => node!("filter", pattern, domain, body),
        ExprKind::Map(body, bounds) => node!("map", body, bounds),
        ExprKind::Tuple(items) => node!("tuple", items),
        ExprKind::Function(bounds, body) => node!("function", bounds, body),
        ExprKind::FunctionSet(domain, range) => node!("->", domain, range),
        ExprKind::Index(function, indexes) => node!("index", function, indexes),
        ExprKind::Record(fields) => node!("record", fields),
        ExprKind::RecordSet(fields) => node!("records", fields),
        ExprKind::Field(record, name) => node!(".", record, name),
        ExprKind::Except(base, updates) => node!("except", base, updates),
        ExprKind::StepOrStutter(action, subscript) => node!("[]_", action, subscript),
        ExprKind::StepWithChange(action, subscript) => node!("<<>>_", action, subscript),
        ExprKind::Fairness(fairness, subscript, action) => node!(format!("{fairness:?}"), subscript, action),
        ExprKind::AssumeProve(sequent) => node!(when(sequent.boxed, "[]") + "assume", sequent.hypotheses, sequent.goal),
    };
    DefinitionKind: |kind| match kind {
        DefinitionKind::Operator(body) => body.outline(),
        DefinitionKind::Function(bounds, body) => node!("function", bounds, body),
        DefinitionKind::Instance(instance) => instance.outline(),
    };
    Unit: |unit| match &unit.kind {
        UnitKind::Variables(names) => node!("variables", names),
        UnitKind::Constants(declared) => node!("constants", declared),
        UnitKind::Recursive(declared) => node!("recursive", declared),
        UnitKind::Definition(Definition { local, name, parameters, kind }) => {
            node!("==", when(*local, "local"), name, parameters, kind)
        }
        UnitKind::Instance { local, instance } => when(*local, "local:") + &instance.outline(),
        UnitKind::Assumption(Assumption { name, body, axiom }) => node!("assumption", when(*axiom, "axiom"), name, body),
        UnitKind::Theorem(theorem) => node!("theorem", theorem.name, theorem.body, theorem.proof),
        UnitKind::Use(cited) => node!("use", cited),
        UnitKind::Hide(cited) => node!("hide", cited),
        UnitKind::Module(module) => module.outline(),
    };
    Proof: |proof| match proof {
        Proof::Obvious | Proof::Omitted => format!("{proof:?}"),
        Proof::By(cited) => node!("by", cited),
        Proof::Steps(steps) => node!("steps", steps),
    };
    StepKind: |kind| match kind {
        StepKind::Assert(body) => body.outline(),
        StepKind::Suffices(body) => node!("suffices", body),
        StepKind::Case(body) => node!("case", body),
        StepKind::Have(body) => node!("have", body),
        StepKind::Take(binding) => node!("take", binding),
        StepKind::Witness(values) => node!("witness", values),
        StepKind::Pick(binding, body) => node!("pick", binding, body),
        StepKind::Use(cited) => node!("use", cited),
        StepKind::Hide(cited) => node!("hide", cited),
        StepKind::Define(units) => node!("define", units),
        StepKind::Instance(instance) => instance.outline(),
        StepKind::Qed => "qed".to_owned(),
    };
    ConfigValue: |value| match &value.kind {
        ConfigValueKind::Set(items) => node!("set", items),
        ConfigValueKind::Tuple(items) => node!("tuple", items),
        ConfigValueKind::Record(fields) => node!("record", fields),
        atom => format!("{atom:?}"),
    };
    Assignment: |entry| {
        let module = entry.module.as_ref().map(|module| node!("in", module));
        match &entry.assigned {
            Assigned::Value { arguments, value } => node!("=", entry.name, module, arguments, value),
            Assigned::Definition(other) => node!("<-", entry.name, module, other),
        }
    };
    Config: |config| {
        let sections = [
            ("init", config.init.as_slice()),
            ("next", config.next.as_slice()),
            ("specification", config.specification.as_slice()),
            ("invariants", &config.invariants),
            ("properties", &config.properties),
            ("constraints", &config.constraints),
            ("action_constraints", &config.action_constraints),
            ("symmetry", config.symmetry.as_slice()),
            ("view", config.view.as_slice()),
            ("alias", config.alias.as_slice()),
            ("postconditions", &config.postconditions),
            ("possible", &config.possible),
            ("periodic", config.periodic.as_slice()),
            ("reward", config.reward.as_slice()),
        ];
        let given = sections.iter().filter(|(_, names)| !names.is_empty()).map(|(head, names)| node!(head, names));
        let deadlock = config.check_deadlock.map(|check| format!("(deadlock {check})"));
        node!("config", config.constants, given.collect::<Vec<_>>(), deadlock)
    };
}
