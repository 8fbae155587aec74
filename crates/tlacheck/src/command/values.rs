//! The values of flags.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::Duration;

use tlacheck_checker::options::{ActionPairs, Order, Simulation};
use tlacheck_report::{DotStyle, TraceFormat};

use super::error::FlagError;

/// About nineteen years: any clock can add it.
const MAX_MINUTES: f64 = 1e7;

const TRACE_FORMATS: [(&str, TraceFormat); 8] = [
    ("json", TraceFormat::Json),
    ("tlc", TraceFormat::Binary),
    ("itf", TraceFormat::Itf),
    ("dot", TraceFormat::Dot),
    ("tla", TraceFormat::Tla),
    ("tlcplain", TraceFormat::States),
    ("tlcTESpec", TraceFormat::Specification),
    ("tlcaction", TraceFormat::Actions),
];

#[derive(Clone, Debug)]
pub(super) struct DumpFile {
    pub(super) format: DumpFormat,
    pub(super) path: PathBuf,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum DumpFormat {
    Text,
    Dot(DotStyle),
    Json,
}

#[derive(Clone, Debug)]
pub(super) struct TraceFile {
    pub(super) format: TraceFormat,
    pub(super) path: PathBuf,
}

pub(super) fn workers(text: &str) -> Result<NonZeroUsize, FlagError> {
    if text.eq_ignore_ascii_case("auto") {
        return Ok(std::thread::available_parallelism().unwrap_or(NonZeroUsize::MIN));
    }
    text.parse().map_err(|_| FlagError::Expected("a number from 1 up, or `auto`"))
}

/// TLC prints seeds with a sign, and takes a depth of -1 for none.
pub(super) fn bits(text: &str) -> Result<u64, FlagError> {
    let number = text.parse().or_else(|_| text.parse().map(i64::cast_unsigned));
    number.map_err(|_| FlagError::Expected("an integer of 64 bits"))
}

pub(super) fn minutes(text: &str) -> Result<Duration, FlagError> {
    let minutes = text.parse::<f64>().ok().filter(|minutes| *minutes >= 0.0);
    let minutes = minutes.ok_or(FlagError::Expected("a number of minutes, such as 30 or 0.5"))?;
    Ok(Duration::from_secs_f64(minutes.min(MAX_MINUTES).abs() * 60.0))
}

/// Seconds, or a number with a unit.
pub(super) fn time_limit(text: &str) -> Result<Duration, FlagError> {
    let units = [("s", 1.0), ("min", 60.0), ("m", 60.0), ("h", 3600.0), ("d", 86_400.0), ("", 1.0)];
    let seconds = units
        .iter()
        .find_map(|(unit, seconds)| Some(text.strip_suffix(unit)?.parse::<f64>().ok()? * seconds));
    let seconds = seconds
        .filter(|seconds| *seconds > 0.0)
        .ok_or(FlagError::Expected("a time such as 90, 90s, 10m or 2h"))?;
    Ok(Duration::from_secs_f64(seconds.min(MAX_MINUTES * 60.0)))
}

pub(super) fn order(text: &str) -> Result<Order, FlagError> {
    match text.to_ascii_lowercase().as_str() {
        "breadth-first" => Ok(Order::ByLevels),
        "depth-first" => Ok(Order::NewestFirst),
        _ => Err(FlagError::Expected("`breadth-first` or `depth-first`")),
    }
}

pub(super) fn size(text: &str) -> Result<u64, FlagError> {
    let (number, unit) = text.split_at(text.find(char::is_alphabetic).unwrap_or(text.len()));
    let shift = match unit.to_ascii_uppercase().as_str() {
        "" | "B" => Some(0),
        "K" | "KB" | "KIB" => Some(10),
        "M" | "MB" | "MIB" => Some(20),
        "G" | "GB" | "GIB" => Some(30),
        "T" | "TB" | "TIB" => Some(40),
        _ => None,
    };
    let bytes = number.trim().parse::<f64>().ok().zip(shift).map(|(number, shift)| number * 2f64.powi(shift));
    let bytes = bytes.filter(|bytes| *bytes >= 2f64.powi(20));
    Ok(bytes.ok_or(FlagError::Expected("a size from 1M up, such as 512M or 8G"))? as u64)
}

pub(super) fn only_at_end(text: &str) -> Result<bool, FlagError> {
    match text.to_ascii_lowercase().as_str() {
        "default" | "seq" | "sequential" => Ok(false),
        // A property that the configuration names is never skipped.
        "final" | "seqfinal" | "off" => Ok(true),
        _ => Err(FlagError::Expected("`default` or `final`")),
    }
}

pub(super) fn simulation(text: &str) -> Result<Simulation, FlagError> {
    let mut simulation = Simulation::default();
    for setting in text.split(',').filter(|setting| !setting.is_empty()) {
        match setting.split_once('=') {
            Some(("num", count)) => {
                simulation.behaviors = Some(count.parse().map_err(|_| FlagError::BadBehaviorCount)?);
            }
            Some(("file", path)) => simulation.file = Some(path.into()),
            Some(("stats", "basic")) => simulation.action_pairs = Some(ActionPairs::ByName),
            Some(("stats", "full")) => simulation.action_pairs = Some(ActionPairs::ByNameAndArguments),
            Some(("sched", _)) => {
                return Err(FlagError::Unsupported {
                    setting: "sched=",
                    reason: "actions are chosen at random",
                });
            }
            _ => {
                return Err(FlagError::UnknownSetting {
                    expected: "num=N, file=PREFIX, stats=basic or stats=full",
                    given: setting.to_owned(),
                });
            }
        }
    }
    if simulation.file.is_some() && simulation.behaviors.is_none() {
        return Err(FlagError::FileWithoutCount);
    }
    Ok(simulation)
}

/// A format and a file, which were joined by a space.
fn format_and_file(text: &str) -> Result<(String, PathBuf), FlagError> {
    let (format, path) = text.split_once(' ').ok_or(FlagError::Expected("a format and then a file"))?;
    Ok((format.to_ascii_lowercase(), path.into()))
}

/// Whether the value of `-dump` starts with a format, or is only a file.
pub(super) fn is_dot(text: &str) -> bool {
    text.split([',', ' ']).next() == Some("dot")
}

pub(super) fn dump_file(text: &str) -> Result<DumpFile, FlagError> {
    if text.starts_with("class,") {
        return Err(FlagError::Unsupported { setting: "class,", reason: "Java classes cannot run here" });
    }
    if let Some(path) = text.strip_prefix("json ") {
        return Ok(DumpFile { format: DumpFormat::Json, path: path.into() });
    }
    if !is_dot(text) {
        return Ok(DumpFile { format: DumpFormat::Text, path: text.into() });
    }
    let (format, path) = format_and_file(text)?;
    let mut style = DotStyle::default();
    for setting in format.split(',') {
        match setting {
            "colorize" => style.colorize = true,
            "actionlabels" => style.action_labels = true,
            "constrained" => style.constrained = true,
            // The graph is always strict, and has each step from a state to itself.
            "dot" | "strict" | "stuttering" => {}
            _ => {
                return Err(FlagError::UnknownSetting {
                    expected: "colorize, actionlabels or constrained",
                    given: setting.to_owned(),
                });
            }
        }
    }
    Ok(DumpFile { format: DumpFormat::Dot(style), path })
}

pub(super) fn trace_file(text: &str) -> Result<TraceFile, FlagError> {
    let (format, path) = format_and_file(text)?;
    match TRACE_FORMATS.iter().find(|(name, _)| name.eq_ignore_ascii_case(&format)) {
        Some(&(_, format)) => Ok(TraceFile { format, path }),
        None => Err(FlagError::UnknownFormat(TRACE_FORMATS.map(|(name, _)| name).to_vec())),
    }
}

pub(super) fn loadable_trace_file(text: &str) -> Result<TraceFile, FlagError> {
    let file =
        trace_file(text).ok().filter(|file| matches!(file.format, TraceFormat::Binary | TraceFormat::Json));
    file.ok_or(FlagError::Expected("tlc or json, and then a file"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sizes_are_binary() {
        assert_eq!(
            ["256M", "1.5g", "2GiB", "1048576"].map(size),
            [256 << 20, 3 << 29, 2 << 30, 1 << 20].map(Ok)
        );
        assert!(["512", "-1G", "G", "4X", "nan"].map(size).iter().all(Result::is_err));
    }

    #[test]
    fn minutes_may_have_a_fraction() {
        assert_eq!(["0.5", "-0"].map(minutes), [Ok(Duration::from_secs(30)), Ok(Duration::ZERO)]);
        assert!(minutes("inf").is_ok() && minutes("nan").is_err() && minutes("-1").is_err());
    }

    #[test]
    fn a_time_limit_is_in_seconds_unless_it_has_a_unit() {
        assert_eq!(["90", "90s", "1.5m", "1.5min"].map(time_limit), [90; 4].map(Duration::from_secs).map(Ok));
        assert!(["0", "-1h", "h", "nan", "3 days"].map(time_limit).iter().all(Result::is_err));
    }

    #[test]
    fn a_seed_may_have_a_sign() {
        assert_eq!(["-1", "18446744073709551615"].map(bits), [Ok(u64::MAX), Ok(u64::MAX)]);
    }
}
