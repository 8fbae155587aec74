//! The order of names and strings.
//!
//! TLC orders strings by when it first meets them: the values of the configuration, its own
//! operators, the tokens of each module in the order of reading, and only then the contents of
//! string literals, in the order in which the modules are resolved.

use indexmap::{IndexMap, IndexSet};
use tlacheck_syntax::with_stack;

use crate::originals::Original;
use crate::{ExprKind, Model, WordId};

/// TLC makes every root module extend this one, which defines how it writes traces.
const IMPLICIT_MODULE: &str = "_TLCTrace";

/// The section of `originals.txt` with the words that TLC has before and after all modules.
const BUILT_IN: &str = "(built in)";

/// What was met while one module was resolved, its inner modules included.
#[derive(Clone, Debug, Default)]
pub(crate) struct Reading {
    /// The texts of its tokens, each once.
    pub(crate) tokens: Vec<String>,
    pub(crate) bundled: bool,
    pub(crate) extends: Vec<String>,
    pub(crate) instances: Vec<String>,
    pub(crate) strings: Vec<WordId>,
}

/// Renumbers the words of `model`. The first of `readings` is the root module.
pub(crate) fn put_in_order(model: &mut Model, config: &[String], readings: &IndexMap<String, Reading>) {
    let mut replay = Replay::new(model, readings);
    replay.words.extend(config.iter().map(String::as_str));
    let built_in = |key| Original::find(BUILT_IN).map(|facts| facts.items(key)).unwrap_or_default();
    replay.words.extend(built_in("names"));
    if let Some(root) = readings.keys().next() {
        replay.read(root);
        replay.read_extended(root);
        replay.read_instanced(root);
        replay.resolve(root);
    }
    replay.words.extend(built_in("strings"));
    replay.words.extend(model.words.iter().map(String::as_str));
    replay.words.extend(model.variables.iter().map(|&variable| model[variable].name.as_str()));
    let words: IndexSet<String> = replay.words.into_iter().map(str::to_owned).collect();
    renumber(model, words);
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
struct Replay<'a> {
    model: &'a Model,
    readings: &'a IndexMap<String, Reading>,
    words: IndexSet<&'a str>,
    visited: IndexSet<(Visit, &'a str)>,
}

impl<'a> Replay<'a> {
    fn new(model: &'a Model, readings: &'a IndexMap<String, Reading>) -> Self {
        Replay { model, readings, words: IndexSet::new(), visited: IndexSet::new() }
    }

    /// The row `key` of TLC's version of the module, or else `own` of the module that we read.
    fn facts(&self, module: &str, key: &str, own: impl Fn(&'a Reading) -> Vec<&'a str>) -> Vec<&'a str> {
        let reading = self.readings.get(module);
        let original =
            reading.is_none_or(|reading| reading.bundled).then(|| Original::find(module)).flatten();
        original.map(|original| original.items(key)).or_else(|| reading.map(own)).unwrap_or_default()
    }

    fn extends(&self, module: &str) -> Vec<&'a str> {
        let mut names = self.facts(module, "extends", |own| own.extends.iter().map(String::as_str).collect());
        names.extend((self.readings.get_index_of(module) == Some(0)).then_some(IMPLICIT_MODULE));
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
