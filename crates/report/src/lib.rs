//! Events to text, JSON, DOT and HTML.
//!
//! This crate is internal to tlacheck: its interface may change in any release.
//!
//! A [`Console`] follows a run on standard output, as a [`Transcript`] or as [`JsonLines`]. The
//! other items write one file each. Nothing here opens a file.

mod console;
mod coverage;
mod dot;
mod dump;
mod encode;
mod explain;
mod html;
mod json;
mod layout;
mod logs;
mod numbers;
mod reason;
mod run_info;
mod run_list;
mod status;
mod step;
mod text;
mod trace_file;
mod verdict_tracker;
mod wording;

pub use console::{Console, Loaded, Rejected};
pub use coverage::never_fired;
pub use dot::{DotDump, DotStyle, action_graph};
pub use dump::{GraphWriter, JsonDump, StateDump};
pub use html::Page;
pub use json::JsonLines;
pub use layout::wrapped;
pub use logs::{LogConsole, LogTally, TestEncoder, TestFormat, log_status, suite_sentences};
pub use run_info::{Conclusion, RunInfo};
pub use run_list::run_list;
pub use status::Status;
pub use text::{
    TextStyle, Transcript, describe, log_text, module_files, parser_log, reason_text, rejection_text,
};
pub use trace_file::TraceFormat;
pub use verdict_tracker::VerdictTracker;
pub use wording::{culprit, formula_names, growth_sentence, headline, step_label, verdict_sentence};
