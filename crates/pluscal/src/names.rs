//! Checks declarations and their uses, and renames what would clash in the one scope of a module.

use std::collections::HashMap;

use indexmap::IndexMap;
use tlacheck_syntax::{Diagnostic, Span};

use crate::ast::{
    AfterCall, Algorithm, DEFAULT_VALUE, DONE, Name, Routine, Statement, StatementKind, change_statements,
};
use crate::expr;

/// Of two names that clash, the one whose role comes first is renamed, unless it is global.
/// A role's number is the last resort for a suffix.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Role {
    Global,
    Label,
    Procedure,
    Process,
    ProcessVariable,
    ProcedureVariable,
    Parameter,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Namespace {
    Variable,
    Label,
    Procedure,
    Process,
}

impl Role {
    fn namespace(self) -> Namespace {
        match self {
            Role::Label => Namespace::Label,
            Role::Procedure => Namespace::Procedure,
            Role::Process => Namespace::Process,
            _ => Namespace::Variable,
        }
    }
}

impl Namespace {
    fn noun(self) -> &'static str {
        match self {
            Namespace::Variable => "variable",
            Namespace::Label => "label",
            Namespace::Procedure => "procedure",
            Namespace::Process => "process",
        }
    }
}

/// A namespace, the routine that declares a name (empty at the top level), and the name.
type Key = (Namespace, String, String);

fn key(namespace: Namespace, owner: &str, name: &str) -> Key {
    (namespace, owner.to_owned(), name.to_owned())
}

struct Symbol {
    role: Role,
    /// `None` for the variables that the translation adds.
    span: Option<Span>,
    translated: String,
}

#[derive(Default)]
struct Symbols {
    table: IndexMap<Key, Symbol>,
    has_renamed_variables: bool,
}

/// Makes every name in `algorithm` unique. Returns a sentence on each one that changed.
pub(crate) fn make_unique(algorithm: &mut Algorithm) -> Result<Vec<String>, Diagnostic> {
    let mut symbols = Symbols::default();
    symbols.declare_all(algorithm)?;
    let notes = symbols.rename_clashes();
    for procedure in &mut algorithm.procedures {
        symbols.apply(procedure, Namespace::Procedure)?;
    }
    let processes = algorithm.processes.iter_mut().map(|process| &mut process.routine);
    for routine in processes.chain(&mut algorithm.main) {
        symbols.apply(routine, Namespace::Process)?;
    }
    Ok(notes)
}

impl Symbols {
    fn declare_all(&mut self, algorithm: &Algorithm) -> Result<(), Diagnostic> {
        for name in std::iter::once("pc").chain(algorithm.procedures.first().map(|_| "stack")) {
            let symbol = Symbol { role: Role::Global, span: None, translated: name.to_owned() };
            self.table.insert(key(Namespace::Variable, "", name), symbol);
        }
        algorithm.globals.iter().try_for_each(|global| self.declare(Role::Global, "", &global.name))?;
        for procedure in &algorithm.procedures {
            self.declare(Role::Procedure, "", &procedure.name)?;
            self.declare_contents(procedure, Role::ProcedureVariable)?;
        }
        for process in &algorithm.processes {
            self.declare(Role::Process, "", &process.routine.name)?;
            self.declare_contents(&process.routine, Role::ProcessVariable)?;
        }
        algorithm.main.iter().try_for_each(|main| self.declare_contents(main, Role::Global))?;
        let taken = self.table.values().find(|symbol| symbol.translated == DEFAULT_VALUE);
        match taken.and_then(|symbol| symbol.span) {
            Some(span) if algorithm.uses_default_value() => Err(reserved(DEFAULT_VALUE, span)),
            _ => Ok(()),
        }
    }

    fn declare_contents(&mut self, routine: &Routine, local: Role) -> Result<(), Diagnostic> {
        let owner = &routine.name.text;
        routine
            .parameters
            .iter()
            .try_for_each(|variable| self.declare(Role::Parameter, owner, &variable.name))?;
        routine.locals.iter().try_for_each(|variable| self.declare(local, owner, &variable.name))?;
        routine.labels().try_for_each(|label| self.declare(Role::Label, owner, &label.name))
    }

    fn declare(&mut self, role: Role, owner: &str, name: &Name) -> Result<(), Diagnostic> {
        let namespace = role.namespace();
        let rival =
            [owner, ""].into_iter().find_map(|owner| self.table.get(&key(namespace, owner, &name.text)));
        match rival.map(|rival| rival.span) {
            Some(Some(first)) => {
                let message = format!("the {} `{}` is declared twice", namespace.noun(), name.text);
                Err(Diagnostic::error(message).at(name.span).label(first, "first declared here"))
            }
            Some(None) => Err(reserved(&name.text, name.span)),
            None => {
                let symbol = Symbol { role, span: Some(name.span), translated: name.text.clone() };
                self.table.insert(key(namespace, owner, &name.text), symbol);
                Ok(())
            }
        }
    }

    /// Lengthens a clashing name by `_`, then by the letters of its owner's name, until it is unique.
    fn rename_clashes(&mut self) -> Vec<String> {
        let mut uses: HashMap<String, usize> = HashMap::new();
        for symbol in self.table.values() {
            *uses.entry(symbol.translated.clone()).or_default() += 1;
        }
        self.table.sort_by_key(|_, symbol| symbol.role);
        let mut notes = Vec::new();
        for ((namespace, owner, name), symbol) in &mut self.table {
            if symbol.role == Role::Global || uses[name] == 1 {
                continue;
            }
            let digit = char::from(b'0' + symbol.role as u8);
            for letter in std::iter::once('_').chain(owner.chars()).chain(std::iter::repeat(digit)) {
                symbol.translated.push(letter);
                if !uses.contains_key(&symbol.translated) {
                    break;
                }
            }
            uses.entry(name.clone()).and_modify(|count| *count -= 1);
            uses.insert(symbol.translated.clone(), 1);
            self.has_renamed_variables |= *namespace == Namespace::Variable;
            let of_owner = if owner.is_empty() { String::new() } else { format!(" of {owner}") };
            notes.push(format!(
                "The {} {name}{of_owner} is called {} here.",
                namespace.noun(),
                symbol.translated
            ));
        }
        notes
    }

    fn translated(&self, namespace: Namespace, owner: &str, name: &str) -> Option<String> {
        self.table.get(&key(namespace, owner, name)).map(|symbol| symbol.translated.clone())
    }

    /// Returns whether `name` is declared.
    fn rename(&self, namespace: Namespace, owner: &str, name: &mut Name) -> bool {
        self.translated(namespace, owner, &name.text).map(|translated| name.text = translated).is_some()
    }

    fn rename_in(&self, expr: &mut String, owner: &str) {
        if self.has_renamed_variables {
            *expr = expr::substitute(expr, |name| self.translated(Namespace::Variable, owner, name));
        }
    }

    fn apply(&self, routine: &mut Routine, namespace: Namespace) -> Result<(), Diagnostic> {
        let owner = routine.name.text.clone();
        self.rename(namespace, "", &mut routine.name);
        for variable in routine.parameters.iter_mut().chain(&mut routine.locals) {
            self.rename(Namespace::Variable, &owner, &mut variable.name);
            variable.initial.iter_mut().for_each(|initial| self.rename_in(&mut initial.expr.text, &owner));
        }
        change_statements(&mut routine.body, &mut |statement| self.apply_to_statement(statement, &owner))
    }

    fn apply_to_statement(&self, statement: &mut Statement, owner: &str) -> Result<(), Diagnostic> {
        if let Some(label) = &mut statement.label {
            self.rename(Namespace::Label, owner, &mut label.name);
        }
        statement.exprs_mut().into_iter().for_each(|expr| self.rename_in(expr, owner));
        match &mut statement.kind {
            StatementKind::Assign(parts) => {
                for part in parts {
                    self.rename(Namespace::Variable, owner, &mut part.variable);
                }
            }
            StatementKind::Goto(target) => self.resolve_target(target, owner)?,
            StatementKind::Call { procedure, then, .. } => {
                self.rename(Namespace::Procedure, "", procedure);
                if let AfterCall::Goto(target) = then {
                    self.resolve_target(target, owner)?;
                }
            }
            _ => {}
        }
        Ok(())
    }

    fn resolve_target(&self, target: &mut Name, owner: &str) -> Result<(), Diagnostic> {
        if target.text == DONE || self.rename(Namespace::Label, owner, target) {
            return Ok(());
        }
        let place = if owner.is_empty() { "the algorithm's body".to_owned() } else { format!("`{owner}`") };
        Err(Diagnostic::error(format!("there is no label `{}` in {place}", target.text)).at(target.span))
    }
}

fn reserved(name: &str, span: Span) -> Diagnostic {
    Diagnostic::error(format!("the translation needs the name `{name}` for itself")).at(span)
}
