//! The names that have a meaning outside of every macro.

use std::cell::OnceCell;
use std::collections::{HashMap, HashSet};

use tlacheck_syntax::ast::UnitKind;
use tlacheck_syntax::{FileId, parse_file, parse_headerless};

use crate::ast::{Algorithm, Routine};
use crate::lexer::{Token, is_word_character};

/// What the algorithm and its module declare. The modules that it extends are not read.
pub(super) struct Declared<'a> {
    /// The module up to the translation.
    preamble: &'a str,
    algorithm: &'a [Token<'a>],
    definitions: String,
    variables: HashSet<String>,
    globals: HashSet<String>,
    /// The variables of the routine that is being expanded, and `self` if it has one.
    locals: HashSet<String>,
    /// Parsed on first use, since few algorithms need them.
    operators: OnceCell<HashSet<String>>,
    words: OnceCell<HashSet<&'a str>>,
    /// The last number that [`Declared::fresh_name`] put after each name.
    suffixes: HashMap<String, usize>,
}

impl<'a> Declared<'a> {
    pub(super) fn new(algorithm: &Algorithm, tokens: &'a [Token<'a>], preamble: &'a str) -> Self {
        let stack = algorithm.procedures.first().map(|_| "stack".to_owned());
        Declared {
            preamble,
            algorithm: tokens,
            definitions: algorithm.definitions.text.clone(),
            variables: algorithm.variables().map(|variable| variable.name.text.clone()).collect(),
            globals: algorithm.globals.iter().map(|global| global.name.text.clone()).chain(stack).collect(),
            locals: HashSet::new(),
            operators: OnceCell::new(),
            words: OnceCell::new(),
            suffixes: HashMap::new(),
        }
    }

    pub(super) fn enter(&mut self, routine: &Routine, has_self: bool) {
        self.locals = routine.variables().map(|variable| variable.name.text.clone()).collect();
        self.locals.extend(has_self.then(|| "self".to_owned()));
    }

    /// Whether the code of the present routine can refer to `name`.
    pub(super) fn is_visible(&self, name: &str) -> bool {
        self.locals.contains(name) || self.globals.contains(name) || self.operators().contains(name)
    }

    /// Whether TLA+ forbids binding `name` in the translation of the present routine.
    pub(super) fn is_taken(&self, name: &str) -> bool {
        self.variables.contains(name) || self.is_visible(name)
    }

    /// `name` with a number, such that the result is used nowhere else.
    pub(super) fn fresh_name(&mut self, name: &str) -> String {
        let words = self.words.get_or_init(|| {
            let before = self.preamble.split(|character| !is_word_character(character));
            before.chain(self.algorithm.iter().map(|token| token.text)).collect()
        });
        let suffix = self.suffixes.entry(name.to_owned()).or_default();
        loop {
            *suffix += 1;
            let fresh = format!("{name}_{suffix}");
            if !words.contains(fresh.as_str()) {
                return fresh;
            }
        }
    }

    fn operators(&self) -> &HashSet<String> {
        self.operators.get_or_init(|| {
            let file = FileId::default();
            let module = parse_file(file, &format!("{}\n====\n", self.preamble)).map(|file| file.tree.module);
            let defined = parse_headerless(file, &self.definitions, "").map(|module| module.tree);
            let units = module.iter().chain(&defined).flat_map(|module| &module.units);
            let names = units.flat_map(|unit| match &unit.kind {
                UnitKind::Variables(names) => names.iter().collect(),
                UnitKind::Constants(constants) => constants.iter().map(|constant| &constant.name).collect(),
                UnitKind::Definition(definition) => vec![&definition.name],
                _ => Vec::new(),
            });
            names.map(|name| name.text.clone()).collect()
        })
    }
}
