//! The command when it is started as `java`. docs/editors.md describes it.

mod class_path;
mod home;
mod jar;
mod launch;
mod overrides;
mod pcal;
mod real;
mod sany;

use std::ffi::OsString;
use std::path::Path;

use clap::{Args, Command, FromArgMatches};
use tlacheck_report::Status;

pub(super) use self::class_path::ClassPath;
pub(super) use self::home::{JavaHomeFlags, lay_out};
use self::launch::{Launch, Main};
use super::flags::CheckFlags;
use super::repl::{self, EvalFlags, ReplFlags};
use super::{check, cluster, spelling, terminal};

/// The version of Java that callers are told, since they refuse to go on without one.
const JAVA_VERSION: &str = "17.0.0";

/// What the Java tools exit with after a failure that has no code of its own.
const FAILURE: u8 = 255;

const USAGE: &str = "\
This is tlacheck in the place of java. It runs the TLA+ tools itself:
  java [-cp PATH] [-Dname=value] [-XmxSIZE] tlc2.TLC|tla2sany.SANY|pcal.trans|tlc2.REPL ARGUMENTS
  java [OPTIONS] -jar tla2tools.jar ARGUMENTS
Any other class goes to a real java, if there is one.
";

pub(super) fn is_program(name: &OsString) -> bool {
    Path::new(name).file_stem().is_some_and(|stem| stem.eq_ignore_ascii_case("java"))
}

/// Returns the exit code.
pub(super) fn run(typed: &[OsString]) -> u8 {
    let launch = match Launch::read(typed) {
        Ok(launch) => launch,
        Err(error) => {
            terminal::complain(&error.to_string());
            return Status::Usage as u8;
        }
    };
    let (class, class_path) = match &launch.main {
        Main::Class(class) => (Some(class.replace('/', ".")), ClassPath::open(&launch.class_path)),
        Main::Jar(path) => ClassPath::of_program(path),
        Main::Version { to_stdout } => return version(*to_stdout),
        Main::Help => {
            terminal::print(USAGE);
            return 0;
        }
        Main::Missing => {
            terminal::print_to_stderr(USAGE);
            return Status::Usage as u8;
        }
        Main::Other(option) => return real::hand_over(typed, &format!("`java {option}`")),
    };
    let result = match (class.as_deref(), &launch.main) {
        (Some("tlc2.TLC"), _) => check_model(&launch, class_path, typed),
        (Some("tla2sany.SANY" | "tla2sany.drivers.SANY"), _) => sany::run(&launch, class_path, typed),
        (Some("pcal.trans"), _) => Ok(pcal::run(&launch.arguments, typed)),
        (Some("tlc2.REPL"), _) => run_repl(&launch, class_path),
        (_, Main::Jar(path)) => Ok(real::hand_over(typed, &path.display().to_string())),
        (class, _) => Ok(real::hand_over(typed, &format!("the class {}", class.unwrap_or_default()))),
    };
    result.unwrap_or_else(|error| super::usage_status(&error) as u8)
}

fn version(to_stdout: bool) -> u8 {
    let text = format!(
        "tlacheck version \"{JAVA_VERSION}\"\nThis is not Java. It is tlacheck {}, which stands in for \
         the TLA+ tools of Java {JAVA_VERSION}.\n",
        env!("CARGO_PKG_VERSION")
    );
    if to_stdout {
        terminal::print(&text)
    } else {
        terminal::print_to_stderr(&text)
    }
    0
}

/// Reads the JVM's options and `arguments` as the flags of one of our commands.
fn read_flags<F: Args + FromArgMatches>(
    name: &'static str,
    launch: &Launch,
    arguments: &[OsString],
) -> Result<F, clap::Error> {
    let mut grammar = F::augment_args(Command::new(name).args_override_self(true));
    grammar.build();
    let words = [&[name.into()], &launch.options[..], arguments].concat();
    let respelled = spelling::respell(&words, &grammar)?;
    F::from_arg_matches(&grammar.try_get_matches_from(respelled)?)
}

fn check_model(launch: &Launch, class_path: ClassPath, typed: &[OsString]) -> Result<u8, clap::Error> {
    let names_class =
        |pair: &[OsString]| pair[0] == "-dump" && pair[1].to_string_lossy().starts_with("class,");
    if launch.arguments.windows(2).any(names_class) {
        return Ok(real::hand_over(typed, "`-dump class,`"));
    }
    let mut flags: CheckFlags = read_flags("tlc2.TLC", launch, &launch.arguments)?;
    flags.library_mut().class_path = class_path;
    flags.launcher_words = Some(typed.len().saturating_sub(launch.arguments.len()));
    if let Some(hosts) = &flags.cluster.hosts {
        return Ok(cluster::run(hosts, &flags, typed));
    }
    check::start_logging(&flags);
    let loaded = flags.load();
    if let Ok(model) = &loaded
        && let Some(class) = overrides::needed_by(model, flags.library())
    {
        return Ok(real::hand_over(typed, &format!("this model's Java override {class}")));
    }
    Ok(check::run_loaded(loaded, &flags, typed, None) as u8)
}

/// With one argument it prints the value of that expression. As in TLC, a mistake in it is no failure.
fn run_repl(launch: &Launch, class_path: ClassPath) -> Result<u8, clap::Error> {
    let mut scope: ReplFlags = read_flags("tlc2.REPL", launch, &[])?;
    scope.library.class_path = class_path;
    match &launch.arguments[..] {
        [expression] => repl::evaluate(&EvalFlags { expression: expression.to_string_lossy().into(), scope }),
        _ => repl::run(&scope),
    };
    Ok(0)
}
