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
    "Bags",
    "FiniteSets",
    "Folds",
    "Functions",
    "Integers",
    "Naturals",
    "RealTime",
    "Reals",
    "Sequences",
    "TLC",
];

pub(crate) fn find(name: &str) -> Option<Bundled> {
    MODULES.iter().copied().find(|module| module.name == name)
}

/// If `name` is one of the libraries of the proof system, the bundled modules that it passes on.
pub(crate) fn proof_library(name: &str) -> Option<&'static [&'static str]> {
    let name = name.strip_suffix("_proofs").unwrap_or(name);
    let subject = name.strip_suffix("Theorems").or_else(|| name.strip_suffix("_theorems"));
    match (name, subject) {
        ("TLAPS", _) => Some(&[]),
        ("NaturalsInduction" | "WellFoundedInduction", _) => Some(&["Integers"]),
        (_, Some("Function")) => Some(&["Integers", "Functions"]),
        (_, Some("FiniteSet")) => Some(&["Integers", "FiniteSets", "Sequences", "Functions"]),
        (_, Some("Sequence" | "SequenceOp")) => Some(&["Integers", "Sequences", "Functions"]),
        (_, Some(subject)) if find(subject).or_else(|| find(&format!("{subject}s"))).is_some() => {
            Some(&["Integers"])
        }
        (_, Some("SequencesExt" | "FiniteSetsExt" | "Graph")) => Some(&["Integers"]),
        _ => None,
    }
}
