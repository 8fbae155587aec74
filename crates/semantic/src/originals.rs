//! Facts about the modules that come with TLC, from `originals.txt`.

const FACTS: &str = include_str!("originals.txt");

/// The section of one module.
#[derive(Clone, Copy)]
pub(crate) struct Original(&'static str);

impl Original {
    pub(crate) fn find(module: &str) -> Option<Original> {
        let mut sections = FACTS.split("\nmodule ").skip(1).filter_map(|section| section.split_once('\n'));
        sections.find(|(name, _)| *name == module).map(|(_, rows)| Original(rows))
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
