//! The order of names and strings.
//!
//! TLC orders strings by when it first meets them: the values of the configuration, its own
//! operators, the tokens of each module in the order of reading, and only then the contents of
//! string literals, in the order in which the modules are resolved.

use indexmap::{IndexMap, IndexSet};
use tlacheck_syntax::with_stack;

use crate::originals::Original;
use crate::{ExprKind, Model, WordId};

/// The module with which TLC writes the trace for a trace exploration spec.
const TRACE_MODULE: &str = "_TLCTrace";

/// TLC takes a root module with this in its name for a trace exploration spec, and writes no other.
const TRACE_SPEC_MARK: &str = "_TTrace";

/// The modules that TLC's flags add to those which the root module extends. Here they define
/// nothing, but their words take their places in the order.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct ImplicitModules {
    /// Those of `-dumpTrace` and `-postCondition`.
    pub of_postconditions: Vec<String>,
    /// Those of `-inv` and `-invlevel`.
    pub of_invariants: Vec<String>,
    /// TLC would write no trace exploration spec, as with `-noTE`, `-tool` and `-continue`.
    pub without_trace_spec: bool,
}

impl ImplicitModules {
    pub(crate) fn in_order(&self, root: &str) -> impl Iterator<Item = &str> {
        let for_trace = (!self.without_trace_spec && !root.contains(TRACE_SPEC_MARK)).then_some(TRACE_MODULE);
        let [first, last] =
            [&self.of_postconditions, &self.of_invariants].map(|list| list.iter().map(String::as_str));
        first.chain(for_trace).chain(last)
    }
}

/// What was met while one module was resolved, its inner modules included.
#[derive(Clone, Debug, Default)]
pub(crate) struct ModuleWords {
    /// The texts of its tokens, each once.
    pub(crate) tokens: Vec<String>,
    pub(crate) bundled: bool,
    pub(crate) extends: Vec<String>,
    pub(crate) instances: Vec<String>,
    pub(crate) strings: Vec<WordId>,
}

/// Renumbers the words of `model`. The first of `module_words` is the root module.
pub(crate) fn put_in_order(
    model: &mut Model,
    config: &[String],
    module_words: &IndexMap<String, ModuleWords>,
    implicit: &ImplicitModules,
) {
    let without_flags = ImplicitModules::default();
    model.words_without_flags =
        (*implicit != without_flags).then(|| ordered(model, config, module_words, &without_flags));
    renumber(model, ordered(model, config, module_words, implicit));
}

impl Model {
    /// Gives the words the order that they have in another load of the same files.
    pub fn order_words_as(&mut self, words: Vec<String>) {
        renumber(self, words.into_iter().collect());
    }

    /// Gives the words the order that they have when no flag adds or removes a module.
    pub fn order_words_without_flags(&mut self) {
        if let Some(words) = self.words_without_flags.take() {
            renumber(self, words);
        }
    }
}

fn ordered(
    model: &Model,
    config: &[String],
    module_words: &IndexMap<String, ModuleWords>,
    implicit: &ImplicitModules,
) -> IndexSet<String> {
    let mut order =
        WordOrder { model, module_words, implicit, words: IndexSet::new(), visited: IndexSet::new() };
    order.words.extend(config.iter().map(String::as_str));
    order.words.extend(Original::built_in("names"));
    if let Some(root) = module_words.keys().next() {
        order.read(root);
        order.read_extended(root);
        order.read_instanced(root);
        order.resolve(root);
    }
    order.words.extend(Original::built_in("strings"));
    order.words.extend(model.words.iter().map(String::as_str));
    order.words.extend(model.variables.iter().map(|&variable| model[variable].name.as_str()));
    order.words.into_iter().map(str::to_owned).collect()
}

fn renumber(model: &mut Model, mut words: IndexSet<String>) {
    let old = std::mem::take(&mut model.words);
    let new: Vec<WordId> = old.into_iter().map(|word| WordId(words.insert_full(word).0 as u32)).collect();
    for expr in &mut model.exprs {
        match &mut expr.kind {
            ExprKind::String(word) => *word = new[word.0 as usize],
            ExprKind::Record(fields) | ExprKind::RecordSet(fields) => {
                fields.iter_mut().for_each(|(word, _)| *word = new[word.0 as usize]);
            }
            _ => {}
        }
    }
    model.words = words;
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Visit {
    Read,
    Extended,
    Instanced,
    Resolved,
}

/// Goes through the modules as TLC does. For a bundled module it follows TLC's version, not ours.
struct WordOrder<'a> {
    model: &'a Model,
    module_words: &'a IndexMap<String, ModuleWords>,
    implicit: &'a ImplicitModules,
    words: IndexSet<&'a str>,
    visited: IndexSet<(Visit, &'a str)>,
}

impl<'a> WordOrder<'a> {
    /// The row `key` of TLC's version of the module, or else `own` of the module that we read.
    fn facts(&self, module: &str, key: &str, own: impl Fn(&'a ModuleWords) -> Vec<&'a str>) -> Vec<&'a str> {
        let reading = self.module_words.get(module);
        let original =
            reading.is_none_or(|reading| reading.bundled).then(|| Original::find(module)).flatten();
        original.map(|original| original.items(key)).or_else(|| reading.map(own)).unwrap_or_default()
    }

    fn extends(&self, module: &str) -> Vec<&'a str> {
        let mut names = self.facts(module, "extends", |own| own.extends.iter().map(String::as_str).collect());
        if self.module_words.get_index_of(module) == Some(0) {
            names.extend(self.implicit.in_order(module));
        }
        names
    }

    fn instances(&self, module: &str) -> Vec<&'a str> {
        self.facts(module, "instances", |own| own.instances.iter().map(String::as_str).collect())
    }

    fn read(&mut self, module: &'a str) {
        if self.visited.insert((Visit::Read, module)) {
            self.words
                .extend(self.facts(module, "names", |own| own.tokens.iter().map(String::as_str).collect()));
        }
    }

    fn read_extended(&mut self, module: &'a str) {
        if self.visited.insert((Visit::Extended, module)) {
            let extended = self.extends(module);
            extended.iter().for_each(|other| self.read(other));
            extended.iter().for_each(|other| with_stack(|| self.read_extended(other)));
        }
    }

    fn read_instanced(&mut self, module: &'a str) {
        if self.visited.insert((Visit::Instanced, module)) {
            let instanced = self.instances(module);
            for other in &instanced {
                self.read(other);
                self.read_extended(other);
            }
            for other in self.extends(module).into_iter().chain(instanced) {
                with_stack(|| self.read_instanced(other));
            }
        }
    }

    fn resolve(&mut self, module: &'a str) {
        if self.visited.insert((Visit::Resolved, module)) {
            for other in self.extends(module).into_iter().chain(self.instances(module)) {
                with_stack(|| self.resolve(other));
            }
            let model = self.model;
            let strings = self
                .facts(module, "strings", |own| own.strings.iter().map(|&word| model.word(word)).collect());
            self.words.extend(strings);
        }
    }
}
