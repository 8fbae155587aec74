//! A specification joined with its configuration: all that the compiler needs.

use std::ops::Index;

use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxHashMap, FxHashSet};
use tlacheck_syntax::{Sources, Span, ast, with_stack};

use crate::{Expr, ExprId};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct SymbolId(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct InstanceId(pub u32);

/// An index into [`Model::words`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct WordId(pub u32);

#[derive(Clone, Debug, Default)]
pub struct Model {
    /// The root module's name.
    pub name: String,
    pub sources: Sources,
    pub exprs: Vec<Expr>,
    pub symbols: Vec<Symbol>,
    pub instances: Vec<Instance>,
    /// Every name and string in the order in which TLC first meets it. This is the order of
    /// strings, record fields and model values, which `CHOOSE` and enumeration follow.
    pub words: IndexSet<String>,
    /// The same without [`crate::ImplicitModules`], if there are any. The configuration's come first in both.
    pub(crate) words_without_flags: Option<IndexSet<String>>,
    /// The root module's variables, extended modules first, in declaration order.
    pub variables: Vec<SymbolId>,
    /// What the names of the root module mean, including `I!Op`.
    pub names: IndexMap<String, SymbolId>,
    /// The assumptions of the root module and of those that it extends. Unnamed ones have an empty name.
    pub assumptions: Vec<Named>,
    /// What the configuration puts in place of constants and definitions.
    pub replacements: FxHashMap<SymbolId, Replacement>,
    /// Those of them that `I!Op <- X` replaces. The instance substitutes nothing in `X`.
    pub replaced_in_one_instance: FxHashSet<SymbolId>,
    /// The entries under `CONSTANTS`, as the configuration has them.
    pub assignments: Vec<ast::Assignment>,
    pub checks: Checks,
}

#[derive(Clone, Debug)]
pub struct Symbol {
    /// A definition that comes through `I == INSTANCE M` is named `I!Op`.
    pub name: String,
    /// Where the name is declared.
    pub span: Span,
    pub arity: usize,
    pub kind: SymbolKind,
}

#[derive(Clone, Debug)]
pub enum SymbolKind {
    Constant,
    Variable,
    /// An operator's parameter, a bound variable or `@`.
    Bound,
    Definition(Definition),
}

/// An operator, a function, or a named theorem or assumption.
///
/// A definition imported from an instance with substitutions takes the instance's parameters and
/// then its own, and its body is an `ExprKind::Instance` around a use of the original.
#[derive(Clone, Debug)]
pub struct Definition {
    pub parameters: Vec<SymbolId>,
    /// For `f[x \in S] == e` this is `[x \in S |-> e]`.
    pub body: ExprId,
    /// Declared `RECURSIVE`, or a function definition whose body mentions the function.
    pub recursive: bool,
    /// Written as `f[x \in S] == e`.
    pub function: bool,
    /// The bundled module of which this is a top-level definition, also when it was read from a
    /// user's copy of that module. The compiler may then use a native operator instead of the body.
    pub library: Option<&'static str>,
}

/// One `INSTANCE` statement.
#[derive(Clone, Debug)]
pub struct Instance {
    /// An expression for each constant and variable of the module, implicit ones included.
    pub substitutions: Vec<(SymbolId, ExprId)>,
    /// It has no parameters and is not inside a `LET`, so it means the same at every use.
    pub closed: bool,
}

#[derive(Clone, Debug)]
pub enum Replacement {
    /// `name = value`. Arguments, if the name takes any, are ignored.
    Value(ConfigValue),
    /// `name(a, b) = value`, one row for each list of arguments.
    Table(Vec<(Vec<ConfigValue>, ConfigValue)>),
    /// `name <- other`: a definition of the root module with the same arity.
    Symbol(SymbolId),
}

/// Values nest deeply, and the thread that drops a model may have a small stack.
impl Drop for Replacement {
    fn drop(&mut self) {
        with_stack(|| match self {
            Replacement::Value(value) => *value = ConfigValue::Boolean(false),
            Replacement::Table(rows) => rows.clear(),
            Replacement::Symbol(_) => {}
        })
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ConfigValue {
    Boolean(bool),
    Integer(i64),
    String(WordId),
    ModelValue(WordId),
    Set(Vec<ConfigValue>),
    Tuple(Vec<ConfigValue>),
    Record(Vec<(WordId, ConfigValue)>),
}

/// An expression with the name under which it is reported.
#[derive(Clone, Debug)]
pub struct Named {
    pub name: String,
    /// For a name in a configuration, a use of the definition, with the span of its declared name.
    pub expr: ExprId,
}

#[derive(Clone, Debug, Default)]
pub enum Behavior {
    /// Only the assumptions are checked.
    #[default]
    None,
    InitNext {
        init: Named,
        next: Named,
    },
    Specification(Named),
}

/// What the configuration asks for.
#[derive(Clone, Debug, Default)]
pub struct Checks {
    pub behavior: Behavior,
    pub invariants: Vec<Named>,
    /// The name of the invariant of `-invlevel`, which limits the search and says nothing about the model.
    pub level_limit: Option<String>,
    pub properties: Vec<Named>,
    pub constraints: Vec<Named>,
    pub action_constraints: Vec<Named>,
    pub symmetry: Option<Named>,
    pub view: Option<Named>,
    pub alias: Option<Named>,
    pub postconditions: Vec<Named>,
    /// `_POSSIBLE`: predicates that some state or step must satisfy.
    pub possible: Vec<Named>,
    /// `_PERIODIC`: evaluated with each progress report; the run ends when it is false.
    pub periodic: Option<Named>,
    /// `CHECK_DEADLOCK`, if it is given.
    pub deadlock: Option<bool>,
}

impl Checks {
    pub(crate) fn all(&self) -> impl Iterator<Item = &Named> {
        let behavior = match &self.behavior {
            Behavior::None => Vec::new(),
            Behavior::InitNext { init, next } => vec![init, next],
            Behavior::Specification(specification) => vec![specification],
        };
        let lists = [
            &self.invariants,
            &self.properties,
            &self.constraints,
            &self.action_constraints,
            &self.postconditions,
            &self.possible,
        ];
        let singles = [&self.symmetry, &self.view, &self.alias, &self.periodic];
        behavior.into_iter().chain(lists.into_iter().flatten()).chain(singles.into_iter().flatten())
    }
}

impl Model {
    pub fn word(&self, word: WordId) -> &str {
        &self.words[word.0 as usize]
    }

    pub fn definition(&self, symbol: SymbolId) -> Option<&Definition> {
        match &self[symbol].kind {
            SymbolKind::Definition(definition) => Some(definition),
            _ => None,
        }
    }
}

impl Index<ExprId> for Model {
    type Output = Expr;

    fn index(&self, id: ExprId) -> &Expr {
        &self.exprs[id.0 as usize]
    }
}

impl Index<SymbolId> for Model {
    type Output = Symbol;

    fn index(&self, id: SymbolId) -> &Symbol {
        &self.symbols[id.0 as usize]
    }
}

impl Index<InstanceId> for Model {
    type Output = Instance;

    fn index(&self, id: InstanceId) -> &Instance {
        &self.instances[id.0 as usize]
    }
}
