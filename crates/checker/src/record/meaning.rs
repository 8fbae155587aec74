//! Digests of what expressions mean.
//!
//! A digest covers an expression with all the definitions and constants that it uses. It does not
//! depend on comments, layout, or any names but those of variables and of bundled operators.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;
use tlacheck_semantic::{
    ConfigValue, ExprId, ExprKind, Model, Pattern, Replacement, SymbolId, SymbolKind, WordId,
};

use super::format::Digest;

/// 64-bit FNV-1a.
const BASIS: u64 = 0xcbf2_9ce4_8422_2325;
const PRIME: u64 = 0x0100_0000_01b3;

/// Makes digests, and remembers what went into them.
pub(super) struct Meanings<'m> {
    model: &'m Model,
    seed: u64,
    words: BTreeSet<WordId>,
    symbols: BTreeSet<SymbolId>,
}

impl<'m> Meanings<'m> {
    pub(super) fn new(model: &'m Model, seed: u64) -> Meanings<'m> {
        Meanings { model, seed, words: BTreeSet::new(), symbols: BTreeSet::new() }
    }

    pub(super) fn digest(&mut self, exprs: impl IntoIterator<Item = ExprId>) -> u64 {
        let (model, mut hasher) = (self.model, ExprHasher::new(self.model, self.seed));
        hasher.exprs.extend(exprs);
        // The bodies of bundled operators are not read, but may use one that is replaced.
        let replaced = model.replacements.keys().copied().filter(|&symbol| library(model, symbol).is_some());
        replaced.collect::<BTreeSet<_>>().into_iter().for_each(|symbol| hasher.mention(symbol));
        hasher.read_exprs();
        let mut defined = 0;
        while let Some(&symbol) = hasher.symbols.get(defined) {
            hasher.define(symbol);
            defined += 1;
        }
        self.words.extend(hasher.words);
        self.symbols.extend(hasher.symbols);
        hasher.hash
    }

    /// The strings and model values of all digests so far, in their order.
    pub(super) fn words(&self) -> Vec<String> {
        self.words.iter().map(|&word| self.model.word(word).to_owned()).collect()
    }

    /// For each name that the digests have used, a digest of its own text alone.
    pub(super) fn definitions(&self) -> Vec<Digest> {
        let mut digests: BTreeMap<&str, u64> = BTreeMap::new();
        for &symbol in &self.symbols {
            let name = match self.model[symbol].kind {
                SymbolKind::Variable | SymbolKind::Bound => continue,
                _ if is_random(self.model, symbol) => "the seed",
                _ => &self.model[symbol].name,
            };
            let mut hasher = ExprHasher::new(self.model, self.seed);
            hasher.define(symbol);
            for used in std::mem::take(&mut hasher.symbols) {
                hasher.text(&self.model[used].name);
            }
            let digest = digests.entry(name).or_default();
            *digest = digest.wrapping_add(hasher.hash);
        }
        digests.into_iter().map(|(name, digest)| Digest { name: name.to_owned(), digest }).collect()
    }
}

fn library(model: &Model, symbol: SymbolId) -> Option<&'static str> {
    model.definition(symbol)?.library
}

fn is_random(model: &Model, symbol: SymbolId) -> bool {
    library(model, symbol).is_some() && model[symbol].name.contains("Random")
}

/// Hashes expressions node by node. A symbol is hashed as its number in the order of first use.
struct ExprHasher<'m> {
    model: &'m Model,
    seed: u64,
    hash: u64,
    /// Still to be read.
    exprs: Vec<ExprId>,
    symbols: Vec<SymbolId>,
    numbers: FxHashMap<SymbolId, usize>,
    words: Vec<WordId>,
}

impl<'m> ExprHasher<'m> {
    fn new(model: &'m Model, seed: u64) -> ExprHasher<'m> {
        let (exprs, symbols, words) = Default::default();
        ExprHasher { model, seed, hash: BASIS, exprs, symbols, numbers: FxHashMap::default(), words }
    }

    fn bytes(&mut self, bytes: &[u8]) {
        self.hash = bytes.iter().fold(self.hash, |hash, &byte| (hash ^ u64::from(byte)).wrapping_mul(PRIME));
    }

    fn text(&mut self, text: &str) {
        self.bytes(text.as_bytes());
        self.bytes(&[0xff]);
    }

    fn tagged(&mut self, tag: &str, number: usize) {
        self.text(tag);
        self.bytes(&(number as u64).to_le_bytes());
    }

    fn word(&mut self, tag: &str, word: WordId) {
        self.words.push(word);
        self.text(tag);
        self.text(self.model.word(word));
    }

    fn mention(&mut self, symbol: SymbolId) {
        let number = *self.numbers.entry(symbol).or_insert(self.symbols.len());
        if number == self.symbols.len() {
            self.symbols.push(symbol);
        }
        self.tagged("symbol", number);
    }

    fn mention_all(&mut self, tag: &str, symbols: &[SymbolId]) {
        self.tagged(tag, symbols.len());
        symbols.iter().for_each(|&symbol| self.mention(symbol));
    }

    fn define(&mut self, symbol: SymbolId) {
        let model = self.model;
        match (model.replacements.get(&symbol), &model[symbol].kind) {
            (Some(replacement), _) => self.replacement(replacement),
            (None, SymbolKind::Definition(_)) if let Some(module) = library(model, symbol) => {
                self.text(module);
                self.text(&model[symbol].name);
                if is_random(model, symbol) {
                    self.bytes(&self.seed.to_le_bytes());
                }
            }
            (None, SymbolKind::Definition(definition)) => {
                self.mention_all("definition", &definition.parameters);
                self.exprs.push(definition.body);
                self.read_exprs();
            }
            (None, SymbolKind::Variable) if model.variables.contains(&symbol) => {
                self.text("variable");
                self.text(&model[symbol].name);
            }
            (None, _) => self.text("bound"),
        }
    }

    fn replacement(&mut self, replacement: &Replacement) {
        match replacement {
            Replacement::Value(value) => self.value(value),
            Replacement::Symbol(other) => self.mention(*other),
            Replacement::Table(rows) => {
                self.tagged("table", rows.len());
                for (arguments, value) in rows {
                    self.values("row", arguments);
                    self.value(value);
                }
            }
        }
    }

    fn values(&mut self, tag: &str, values: &[ConfigValue]) {
        self.tagged(tag, values.len());
        values.iter().for_each(|value| self.value(value));
    }

    fn value(&mut self, value: &ConfigValue) {
        match value {
            ConfigValue::Boolean(truth) => self.text(&truth.to_string()),
            ConfigValue::Integer(number) => self.text(&number.to_string()),
            ConfigValue::String(word) => self.word("string", *word),
            ConfigValue::ModelValue(word) => self.word("model value", *word),
            ConfigValue::Set(elements) => self.values("set", elements),
            ConfigValue::Tuple(elements) => self.values("tuple", elements),
            ConfigValue::Record(fields) => {
                self.tagged("record", fields.len());
                for (name, value) in fields {
                    self.word("field", *name);
                    self.value(value);
                }
            }
        }
    }

    fn read_exprs(&mut self) {
        while let Some(expr) = self.exprs.pop() {
            let kind = &self.model[expr].kind;
            let children = kind.children();
            self.tagged("node", children.len());
            self.exprs.extend(children);
            self.node(kind);
        }
    }

    /// All of an expression but its children.
    fn node(&mut self, kind: &ExprKind) {
        match kind {
            ExprKind::Boolean(truth) => self.text(&truth.to_string()),
            ExprKind::Integer(number) => self.text(&number.to_string()),
            ExprKind::String(word) => self.word("string", *word),
            ExprKind::Apply(symbol, _) => self.mention(*symbol),
            ExprKind::Lambda(parameters, _) => self.mention_all("lambda", parameters),
            ExprKind::Builtin(builtin, _) => self.text(&format!("{builtin:?}")),
            ExprKind::Case(..) => self.text("case"),
            ExprKind::Let(..) => self.text("let"),
            ExprKind::Instance(instance, _) => {
                let (symbols, exprs): (Vec<_>, Vec<_>) =
                    self.model[*instance].substitutions.iter().copied().unzip();
                self.mention_all("instance", &symbols);
                self.exprs.extend(exprs);
            }
            ExprKind::Quantified(quantifier, binders, _) => {
                self.text(&format!("{quantifier:?}"));
                for binder in binders {
                    match &binder.pattern {
                        Pattern::Name(symbol) => self.mention(*symbol),
                        Pattern::Tuple(symbols) => self.mention_all("tuple", symbols),
                    }
                }
            }
            ExprKind::Record(fields) => fields.iter().for_each(|field| self.word("field", field.0)),
            ExprKind::RecordSet(fields) => fields.iter().for_each(|field| self.word("field set", field.0)),
            ExprKind::Except(_, updates) => {
                for update in updates {
                    self.tagged("except", update.path.len());
                    self.mention(update.old);
                }
            }
            ExprKind::Unevaluable(_) => self.text("unevaluable"),
        }
    }
}
