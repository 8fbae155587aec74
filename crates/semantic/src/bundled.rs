//! The modules that are part of the binary.

/// A module from `modules/`. It is parsed only when a specification uses it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Bundled {
    pub(crate) name: &'static str,
    pub(crate) text: &'static str,
}

macro_rules! table {
    ($($name:literal,)*) => {
        &[$(Bundled { name: $name, text: include_str!(concat!("../modules/", $name, ".tla")) }),*]
    };
}

pub(crate) const MODULES: &[Bundled] = table![
    "Apalache",
    "Bags",
    "BagsExt",
    "Bitwise",
    "CSV",
    "Combinatorics",
    "DyadicRationals",
    "FiniteSets",
    "FiniteSetsExt",
    "Folds",
    "Functions",
    "GraphViz",
    "Graphs",
    "IOUtils",
    "Integers",
    "Json",
    "Naturals",
    "Randomization",
    "RealTime",
    "Reals",
    "Relation",
    "SVG",
    "Sequences",
    "SequencesExt",
    "TLC",
    "TLCExt",
    "Toolbox",
    "UndirectedGraphs",
    "Variants",
    "VectorClocks",
    "_LoadedTrace",
    "_Possible",
];

pub(crate) fn find(name: &str) -> Option<Bundled> {
    MODULES.iter().copied().find(|module| module.name == name)
}

pub fn is_bundled(name: &str) -> bool {
    find(name).is_some()
}

/// Whether older versions of this community module kept to themselves what they import. A spec that
/// was written for one may define those names itself.
pub(crate) fn once_hid_imports(name: &str) -> bool {
    matches!(
        name,
        "Combinatorics"
            | "FiniteSetsExt"
            | "Functions"
            | "Graphs"
            | "Relation"
            | "SequencesExt"
            | "VectorClocks"
    )
}

/// If `name` is one of the libraries of the proof system, the other modules that it passes on.
pub(crate) fn proof_library(name: &str) -> Option<&'static [&'static str]> {
    Some(match name.strip_suffix("_proofs").unwrap_or(name) {
        "TLAPS" => &[],
        "NaturalsInduction" | "WellFoundedInduction" => &["Integers"],
        "BagsTheorems" => &["Bags"],
        "FoldsTheorems" => &["Folds", "FiniteSets"],
        "FunctionTheorems" | "FunctionForkTheorems" => &["Functions", "FiniteSets"],
        "FiniteSetTheorems" => &["Functions", "FiniteSets", "Sequences"],
        "FiniteSetsExtTheorems" | "FiniteSetsExt_theorems" => &["FiniteSetsExt", "FiniteSets", "Integers"],
        "GraphTheorems" => &["Graphs", "Sequences"],
        "QuorumTheorems" => &["FiniteSets", "Integers"],
        "SequenceTheorems" | "SequenceOpTheorems" => &["Sequences", "Functions"],
        "SequencesExtTheorems" | "SequencesExtForkTheorems" => &["SequencesExt", "Sequences", "Functions"],
        _ => return None,
    })
}
