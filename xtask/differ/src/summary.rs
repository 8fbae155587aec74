//! What a number of specs were like, and what they showed.

use std::collections::BTreeMap;
use std::fmt;

use itertools::Itertools;

use crate::answer::Answer;
use crate::spec::Spec;

/// Each feature, and a text that only a spec with it has.
const FEATURES: [(&str, &str); 12] = [
    ("recursive operator", "RECURSIVE Rec"),
    ("recursive action argument", "guard /\\ act)"),
    ("recursive function", "Fun"),
    ("LAMBDA", "LAMBDA"),
    ("override", "CONSTANT Op"),
    ("instance", "INSTANCE"),
    ("ENABLED", "ENABLED"),
    ("symmetry", "SYMMETRY"),
    ("view", "VIEW"),
    ("constraint", "CONSTRAINT"),
    ("fairness", "F_vars"),
    ("level", "TLCGet"),
];

#[derive(Debug, Default)]
pub struct Summary {
    /// How many specs had each result.
    pub verdicts: BTreeMap<&'static str, usize>,
    /// How many had up to 9 distinct states, up to 99, and so on.
    pub sizes: BTreeMap<u64, usize>,
    pub features: BTreeMap<&'static str, usize>,
    /// How many showed each listed difference from TLC.
    pub listed: BTreeMap<&'static str, usize>,
    /// How many had fewer states under a reduction.
    pub reduced: usize,
    /// The seeds of the specs that showed a fault.
    pub failures: Vec<u64>,
}

impl Summary {
    pub(crate) fn count(&mut self, spec: &Spec, plain: &Answer) {
        *self.verdicts.entry(plain.verdict()).or_default() += 1;
        let digits = plain.distinct.unwrap_or(0).max(1).ilog10() + 1;
        *self.sizes.entry(10u64.pow(digits) - 1).or_default() += 1;
        let files = spec.files();
        for (feature, sign) in FEATURES {
            *self.features.entry(feature).or_default() +=
                usize::from(files.iter().any(|(_, text)| text.contains(sign)));
        }
    }
}

impl fmt::Display for Summary {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut table = |title: &str, rows: Vec<(String, usize)>| {
            if !rows.is_empty() {
                writeln!(out, "{title}")?;
            }
            rows.iter().try_for_each(|(name, count)| writeln!(out, "{count:7}  {name}"))
        };
        let rows = |counts: &BTreeMap<&str, usize>| {
            counts.iter().map(|(name, &count)| (name.to_string(), count)).collect()
        };
        table("Results", rows(&self.verdicts))?;
        table(
            "Distinct states",
            self.sizes.iter().map(|(most, &count)| (format!("up to {most}"), count)).collect(),
        )?;
        table("Features", rows(&self.features))?;
        table("Listed differences from TLC", rows(&self.listed))?;
        if self.reduced > 0 {
            writeln!(out, "{} specs had fewer states under a reduction.", self.reduced)?;
        }
        let specs: usize = self.verdicts.values().sum();
        match self.failures.len() {
            0 => write!(out, "{specs} specs, and no disagreement."),
            count => write!(
                out,
                "{count} of {specs} specs fail. Their seeds: {}",
                self.failures.iter().sorted().format(" ")
            ),
        }
    }
}
