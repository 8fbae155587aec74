//! Facts about the modules that come with TLC, from `originals.txt`.

use indexmap::IndexSet;
use tlacheck_syntax::ast::{Module, UnitKind};

use crate::Model;
use crate::checksum::checksum;
use crate::words::ModuleWords;

const FACTS: &str = include_str!("originals.txt");

/// The section with the words that TLC has before and after all modules.
const BUILT_IN: &str = "(built in)";

/// One kind of fact about a module, as `originals.txt` lists it.
#[derive(Clone, Debug)]
pub struct FactRow {
    pub key: &'static str,
    pub items: Vec<String>,
}

/// The rows for `module`, which is the root of `model` and whose resolving gave `reading`.
pub(crate) fn rows(model: &Model, module: &Module, reading: &ModuleWords) -> Vec<FactRow> {
    let built_in = Original::built_in("names");
    let is_name =
        |word: &&str| word.chars().all(|c| c.is_alphanumeric() || c == '_') && !built_in.contains(word);
    let is_one_word = |text: &&str| {
        text.contains(|c: char| c.is_alphanumeric() || c == ':')
            && text.chars().all(|c| c.is_alphanumeric() || "_-.:".contains(c))
    };
    let definitions = module.units.iter().filter(|unit| matches!(unit.kind, UnitKind::Definition(_)));
    let checksums: Vec<String> =
        definitions.map(|unit| format!("{:08x}", checksum(model.sources.text(unit.span)))).collect();
    let row =
        |key, items: IndexSet<&str>| FactRow { key, items: items.into_iter().map(str::to_owned).collect() };
    vec![
        row("extends", reading.extends.iter().map(String::as_str).collect()),
        row("instances", reading.instances.iter().map(String::as_str).collect()),
        row("names", reading.tokens.iter().map(String::as_str).filter(is_name).collect()),
        row("strings", reading.strings.iter().map(|&word| model.word(word)).filter(is_one_word).collect()),
        row("checksums", checksums.iter().map(String::as_str).collect()),
    ]
}

/// The section of one module.
#[derive(Clone, Copy)]
pub(crate) struct Original(&'static str);

impl Original {
    pub(crate) fn find(module: &str) -> Option<Original> {
        let mut sections = FACTS.split("\nmodule ").skip(1).filter_map(|section| section.split_once('\n'));
        sections.find(|(name, _)| *name == module).map(|(_, rows)| Original(rows))
    }

    /// The `names` or the `strings` that TLC has built in.
    pub(crate) fn built_in(key: &str) -> Vec<&'static str> {
        Original::find(BUILT_IN).map(|facts| facts.items(key)).unwrap_or_default()
    }

    /// The items of the rows that begin with `key`.
    pub(crate) fn items(self, key: &str) -> Vec<&'static str> {
        let rows = self.0.lines().filter_map(|row| row.split_once(' ')).filter(|row| row.0 == key);
        rows.flat_map(|row| row.1.split(' ')).collect()
    }

    /// Whether some published version of the module has a definition with this checksum.
    pub(crate) fn has_definition(self, checksum: u32) -> bool {
        self.items("checksums").contains(&format!("{checksum:08x}").as_str())
    }
}
