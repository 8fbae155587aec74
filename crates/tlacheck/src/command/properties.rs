//! Java's `-Dname=value`, and what TLC's properties mean here.

use std::path::PathBuf;
use std::time::Duration;

use tlacheck_checker::options::Order;
use tlacheck_syntax::Diagnostic;

use super::error::FlagError;

const LIBRARY: &str = "TLA-Library";
const STOP_AFTER: &str = "tlc2.TLC.stopAfter";
const PROGRESS_INTERVAL: &str = "tlc2.TLC.progressInterval";
const CHECKPOINT_INTERVAL: &str = "tlc2.TLCGlobals.chkpt";
const LINE_WIDTH: &str = "tlc2.value.Values.width";
const QUEUE: &str = "tlc2.tool.queue.IStateQueue";
pub(super) const OVERRIDES: &str = "tlc2.overrides.TLCOverrides";
pub(super) const GENERATE: &str = "tlc2.tool.impl.Tool.probabilistic";
pub(super) const NO_SYMMETRY: &str = "tlc2.tool.impl.ModelConfig.nosymmetry";
pub(super) const WARNINGS_AS_ERRORS: &str = "tlc2.output.MP.warning2error";
pub(super) const NO_HALT: &str = "tlc2.TLC.nohalt";
pub(super) const NO_SUSPEND: &str = "tlc2.TLC.nosuspend";
pub(super) const MILLISECONDS: &str = "tlc2.TLC.asMilliSeconds";
pub(super) const ERRORS_TO_STDERR: &str = "tla2sany.drivers.SANY.errors2stderr";

const NUMBERS: [&str; 4] = [STOP_AFTER, PROGRESS_INTERVAL, CHECKPOINT_INTERVAL, LINE_WIDTH];
const OTHERS: [&str; 7] =
    [QUEUE, GENERATE, NO_HALT, NO_SUSPEND, NO_SYMMETRY, WARNINGS_AS_ERRORS, MILLISECONDS];

/// These tune TLC's insides, or turn on what is always on here. A name that ends in a dot is a prefix.
const NEEDLESS: [&str; 18] = [
    "tlc2.TLC.ide",
    "tlc2.output.MP.noDebug",
    "tlc2.tool.ModelChecker.BAQueue",
    "tlc2.tool.ModelChecker.vetoCleanup",
    "tlc2.tool.distributed.",
    "tlc2.tool.fp.",
    "tlc2.tool.impl.SpecProcessor.aggressiveConstantCaching",
    "tlc2.tool.impl.SpecProcessor.vetoed",
    "tlc2.tool.impl.Tool.TLCStateMutExt",
    "tlc2.tool.impl.Tool.cdot",
    "tlc2.tool.liveness.ILiveCheck.testing",
    "tlc2.tool.liveness.LiveCheck.debug",
    "tlc2.tool.liveness.Liveness.debug",
    "tlc2.tool.liveness.statistics",
    "tlc2.tool.queue.DiskStateQueue.BufSize",
    "tlc2.value.impl.FcnRcdValue.threshold",
    "tlc2.value.impl.LazyValue.off",
    "tlc2.tool.Simulator.experimentalLiveness",
];

/// These change what TLC does or prints, and are not followed here.
const UNSUPPORTED: [&str; 8] = [
    OVERRIDES,
    "tlc2.TLCGlobals.coverage",
    "tlc2.output.MP.noTimestamps",
    "tlc2.output.StatePrinter.overwrite",
    "tlc2.tool.Simulator.",
    "tlc2.tool.coverage.CostModelCreator.implied",
    "tlc2.tool.impl.SpecProcessor.allowCyclicRedefinitions",
    "tlc2.tool.liveness.Liveness.tableauExportPath",
];

/// The properties in the order given. The last of a name counts.
#[derive(Clone, Copy, Debug)]
pub(super) struct Properties<'a>(pub(super) &'a [(String, String)]);

/// Reads what follows `-D`.
pub(super) fn parse(text: &str) -> Result<(String, String), FlagError> {
    let (name, value) = text.split_once('=').unwrap_or((text, ""));
    if NUMBERS.contains(&name) && !value.is_empty() && value.parse::<i64>().is_err() {
        return Err(FlagError::NotANumber { property: name.to_owned() });
    }
    Ok((name.to_owned(), value.to_owned()))
}

impl<'a> Properties<'a> {
    pub(super) fn get(self, name: &str) -> Option<&'a str> {
        self.0.iter().rfind(|(other, _)| other == name).map(|(_, value)| value.as_str())
    }

    pub(super) fn is_true(self, name: &str) -> bool {
        self.get(name).is_some_and(|value| value.eq_ignore_ascii_case("true"))
    }

    /// Nothing for a negative number, by which TLC means none.
    fn number(self, name: &str) -> Option<u32> {
        let number: u64 = self.get(name)?.parse().ok()?;
        Some(number.try_into().unwrap_or(u32::MAX))
    }

    pub(super) fn library(self) -> impl Iterator<Item = PathBuf> {
        std::env::split_paths(self.get(LIBRARY).unwrap_or_default())
    }

    pub(super) fn time_limit(self) -> Option<Duration> {
        self.number(STOP_AFTER)
            .filter(|&seconds| seconds > 0)
            .map(|seconds| Duration::from_secs(seconds.into()))
    }

    pub(super) fn progress_interval(self) -> Option<Duration> {
        self.number(PROGRESS_INTERVAL).map(|seconds| Duration::from_secs(seconds.max(1).into()))
    }

    pub(super) fn checkpoint_interval(self) -> Option<Duration> {
        self.number(CHECKPOINT_INTERVAL).map(|milliseconds| Duration::from_millis(milliseconds.into()))
    }

    pub(super) fn line_width(self) -> Option<usize> {
        self.number(LINE_WIDTH).map(|width| width as usize)
    }

    /// TLC's other queues differ only in where they keep the states.
    pub(super) fn order(self) -> Order {
        if self.get(QUEUE) == Some("StateDeque") { Order::NewestFirst } else { Order::ByLevels }
    }

    /// One for each property of TLC's that has no effect although its user expects one.
    pub(super) fn warnings(self) -> impl Iterator<Item = Diagnostic> {
        self.0.iter().filter(|(name, _)| name.starts_with("tlc2.")).filter_map(|(name, _)| warning(name))
    }
}

fn warning(name: &str) -> Option<Diagnostic> {
    let covers = |entry: &&str| *entry == name || entry.ends_with('.') && name.starts_with(entry);
    let accepted = || NUMBERS.into_iter().chain(OTHERS).chain(NEEDLESS);
    if accepted().any(|entry| covers(&entry)) {
        return None;
    }
    if UNSUPPORTED.iter().any(covers) {
        return Some(Diagnostic::warning(format!("TLC's property {name} is not supported, and is ignored.")));
    }
    let warning = Diagnostic::warning(format!("The property {name} is unknown, and is ignored."));
    Some(match tlacheck_syntax::nearest(name, accepted()) {
        Some(nearest) => warning.help(format!("Did you mean {nearest}?")),
        None => warning,
    })
}
