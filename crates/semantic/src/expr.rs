//! Expressions with every name resolved.

use tlacheck_syntax::Span;

use crate::{InstanceId, SymbolId, WordId};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct ExprId(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Level {
    Constant,
    State,
    Action,
    Temporal,
}

#[derive(Clone, Debug)]
pub struct Expr {
    pub kind: ExprKind,
    /// Without the parentheses around the expression.
    pub span: Span,
    /// The level when the parameters of enclosing definitions are taken as constants. Every argument of
    /// a bundled operator counts, also one that SANY ignores.
    pub level: Level,
}

/// Parentheses, labels and subexpression references are gone at this stage.
#[derive(Clone, Debug)]
pub enum ExprKind {
    Boolean(bool),
    Integer(i64),
    String(WordId),
    /// Any use of a name, with as many arguments as its arity.
    Apply(SymbolId, Vec<ExprId>),
    /// Only as an argument or a substitution. An operator passed by name is wrapped in one.
    Lambda(Vec<SymbolId>, ExprId),
    Builtin(Builtin, Vec<ExprId>),
    /// The arms, and the `OTHER` arm.
    Case(Vec<(ExprId, ExprId)>, Option<ExprId>),
    /// The definitions, including those that an `INSTANCE` in the `LET` gives, and the body.
    Let(Vec<SymbolId>, ExprId),
    /// The body under an instance's substitutions, which also hold in the definitions that it uses.
    Instance(InstanceId, ExprId),
    Quantified(Quantifier, Vec<Binder>, ExprId),
    Record(Vec<(WordId, ExprId)>),
    RecordSet(Vec<(WordId, ExprId)>),
    Except(ExprId, Vec<ExceptUpdate>),
    /// Legal TLA+ that has no value in a model checker, such as a decimal number, an unbounded
    /// quantifier or `\EE`. The text says why; it is an error only if evaluation gets here.
    Unevaluable(String),
}

/// The constructs that bind variables.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Quantifier {
    Forall,
    Exists,
    Choose,
    /// `{x \in S : body}`
    Filter,
    /// `{body : x \in S}`
    Map,
    /// `[x \in S |-> body]`
    Function,
}

/// `pattern \in domain`. `x, y \in S` gives two binders with the same domain.
#[derive(Clone, Debug)]
pub struct Binder {
    pub pattern: Pattern,
    pub domain: ExprId,
}

#[derive(Clone, Debug)]
pub enum Pattern {
    Name(SymbolId),
    Tuple(Vec<SymbolId>),
}

/// `!path = value`. In the path, `.f` is the string `"f"` and `[a, b]` is a tuple.
#[derive(Clone, Debug)]
pub struct ExceptUpdate {
    pub path: Vec<ExprId>,
    /// The bound symbol that `@` resolves to in `value`.
    pub old: SymbolId,
    pub value: ExprId,
}

/// The operators of the language itself. Those of the standard modules are definitions.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Builtin {
    /// A bulleted list, or an infix operator with two operands.
    And,
    Or,
    Not,
    Implies,
    Equivalent,
    /// Condition, then, else.
    If,
    Equal,
    NotEqual,
    In,
    NotIn,
    SubsetEq,
    Union,
    Intersection,
    Difference,
    /// `SUBSET`
    PowerSet,
    /// `UNION`
    BigUnion,
    Domain,
    /// `BOOLEAN`
    Booleans,
    /// `STRING`
    Strings,
    Set,
    Tuple,
    /// `S \X T \X ...`
    Product,
    /// `[S -> T]`
    FunctionSet,
    /// `f[x]`, also `r.field` with a string and `f[a, b]` with a tuple.
    Index,
    Prime,
    Unchanged,
    Enabled,
    /// `A \cdot B`
    Compose,
    /// `[A]_v`, with the operands `A` and `v`, as for the next three.
    StepOrStutter,
    /// `<<A>>_v`
    StepWithChange,
    WeakFairness,
    StrongFairness,
    Always,
    Eventually,
    LeadsTo,
    /// `-+->`
    WhilePlus,
}

impl ExprKind {
    /// The direct subexpressions. The bodies of definitions and substitutions are not among them.
    pub fn children(&self) -> Vec<ExprId> {
        match self {
            Self::Boolean(_) | Self::Integer(_) | Self::String(_) | Self::Unevaluable(_) => Vec::new(),
            Self::Apply(_, operands) | Self::Builtin(_, operands) => operands.clone(),
            Self::Lambda(_, body) | Self::Let(_, body) | Self::Instance(_, body) => vec![*body],
            Self::Case(arms, other) => arms.iter().flat_map(|&(a, b)| [a, b]).chain(*other).collect(),
            Self::Quantified(_, binders, body) => binders.iter().map(|b| b.domain).chain([*body]).collect(),
            Self::Record(fields) | Self::RecordSet(fields) => fields.iter().map(|field| field.1).collect(),
            Self::Except(base, updates) => {
                let parts =
                    updates.iter().flat_map(|update| update.path.iter().copied().chain([update.value]));
                std::iter::once(*base).chain(parts).collect()
            }
        }
    }

    /// The places of [`ExprKind::children`].
    pub(crate) fn children_mut(&mut self) -> Vec<&mut ExprId> {
        match self {
            Self::Boolean(_) | Self::Integer(_) | Self::String(_) | Self::Unevaluable(_) => Vec::new(),
            Self::Apply(_, operands) | Self::Builtin(_, operands) => operands.iter_mut().collect(),
            Self::Lambda(_, body) | Self::Let(_, body) | Self::Instance(_, body) => vec![body],
            Self::Case(arms, other) => arms.iter_mut().flat_map(|(a, b)| [a, b]).chain(other).collect(),
            Self::Quantified(_, binders, body) => {
                binders.iter_mut().map(|b| &mut b.domain).chain([body]).collect()
            }
            Self::Record(fields) | Self::RecordSet(fields) => {
                fields.iter_mut().map(|field| &mut field.1).collect()
            }
            Self::Except(base, updates) => {
                let parts =
                    updates.iter_mut().flat_map(|update| update.path.iter_mut().chain([&mut update.value]));
                std::iter::once(base).chain(parts).collect()
            }
        }
    }
}

impl Binder {
    /// The domains as they are written: one for `x, y \in S`.
    pub(crate) fn domains(binders: &[Binder]) -> Vec<ExprId> {
        let mut domains: Vec<ExprId> = binders.iter().map(|binder| binder.domain).collect();
        domains.dedup();
        domains
    }

    pub(crate) fn symbols(binders: &[Binder]) -> Vec<SymbolId> {
        let symbols = binders.iter().flat_map(|binder| match &binder.pattern {
            Pattern::Name(symbol) => std::slice::from_ref(symbol),
            Pattern::Tuple(symbols) => symbols,
        });
        symbols.copied().collect()
    }
}
