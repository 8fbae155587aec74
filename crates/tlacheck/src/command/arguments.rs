//! The grammar of the command line: a check, or one of the subcommands.

use std::path::PathBuf;

use clap::{Args, Parser};

use super::conformance::{CONFORM_HELP, ConformFlags, TestsFlags};
use super::flags::CheckFlags;
use super::java::JavaHomeFlags;
use super::library::LibraryFlags;
use super::repl::{EvalFlags, ReplFlags};

const EXAMPLES: &str = "\
Examples:
  tlacheck Spec                               check Spec.tla as Spec.cfg says
  tlacheck -config Small.cfg -deadlock Spec   another configuration; allow deadlock
  tlacheck -simulate num=1000 -depth 50 Spec  try random behaviors
  tlacheck --report report.html Spec          write a page about the run
  tlacheck -recover latest Spec               go on after an interruption

Exit codes:
  0 no error; 10 assumption; 11 deadlock; 12 invariant; 13 property; 14 Assert;
  75-77 evaluation error; 150 module; 151 configuration; 153 system;
  130 interrupted; 1 command line";

pub(super) const PCAL_OPTIONS: &str = "\
Options of the translator, with one dash:
  -nocfg             write no .cfg file (an existing one is never overwritten)
  -wf, -sf           weak or strong fairness for processes that have none
  -wfNext, -nof      weak fairness of Next alone, or no fairness
  -termination       check Termination in the .cfg file; implies -wf
  -label             add missing labels
  -reportLabels      add missing labels, and say where
  -labelRoot NAME    what added labels start with
  -lineWidth N       where to wrap the translation
  -noDoneDisjunct    no stuttering step at termination";

#[derive(Debug, Parser)]
#[command(
    name = "tlacheck",
    version,
    override_usage = "tlacheck [FLAGS] <SPEC>\n       tlacheck <COMMAND> ...",
    after_help = EXAMPLES,
    about = "A model checker for TLA+ that takes TLC's models, flags and scripts.\n\
             A flag takes one dash, as in TLC, or two, and may come before or after the spec.",
    arg_required_else_help = true,
    args_conflicts_with_subcommands = true,
    args_override_self = true,
    subcommand_negates_reqs = true
)]
pub(super) struct Arguments {
    #[command(subcommand)]
    pub(super) subcommand: Option<Subcommand>,
    #[command(flatten)]
    pub(super) check: CheckFlags,
}

#[derive(Debug, clap::Subcommand)]
pub(super) enum Subcommand {
    /// Find errors in modules without checking a model
    Parse(ParseFlags),
    /// Translate the PlusCal algorithm in a module
    #[command(after_help = PCAL_OPTIONS)]
    Pcal(PcalFlags),
    /// Check that the logs of a program are behaviors of a spec
    #[command(after_help = CONFORM_HELP)]
    Conform(ConformFlags),
    /// Write a few behaviors that together take every step, as tests for a program
    Tests(TestsFlags),
    /// Print the value of an expression
    Eval(EvalFlags),
    /// Evaluate expressions, and step through a model's states
    Repl(ReplFlags),
    /// List the runs that -recover can go on with
    Runs(RunsFlags),
    /// Make a folder whose bin/java is tlacheck, for editors and scripts
    JavaHome(JavaHomeFlags),
    /// Print a completion script for a shell
    Completions { shell: clap_complete::Shell },
}

#[derive(Debug, Args)]
pub(super) struct ParseFlags {
    /// The modules, with or without .tla
    #[arg(required = true, value_name = "FILE")]
    pub(super) files: Vec<PathBuf>,
    /// Read only these files, and resolve no names
    #[arg(long)]
    pub(super) syntax_only: bool,
    #[command(flatten)]
    pub(super) library: LibraryFlags,
}

#[derive(Debug, Args)]
pub(super) struct PcalFlags {
    /// The modules, with or without .tla, and options of the translator
    #[arg(required = true, value_name = "FILE")]
    pub(super) arguments: Vec<String>,
    /// Change nothing, and fail if a translation is missing or out of date
    #[arg(long)]
    pub(super) check: bool,
}

#[derive(Debug, Args)]
pub(super) struct RunsFlags {
    /// Look in the states folder beside this spec, or in this folder's [default: here]
    pub(super) spec: Option<PathBuf>,
    /// Look in this folder instead
    #[arg(long, value_name = "DIR")]
    pub(super) metadir: Option<PathBuf>,
}
