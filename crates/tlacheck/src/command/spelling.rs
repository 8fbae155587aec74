//! From the way in which TLC's flags are typed to the way in which clap reads them.
//!
//! `-workers 4` becomes `--workers=4`, so a value may start with a dash. The names and whether
//! they take a value come from the grammar itself.

use std::ffi::{OsStr, OsString};
use std::iter::Peekable;
use std::slice::Iter;

use clap::error::ErrorKind;
use clap::{Arg, Command};

use super::debugger;
use super::values::is_dot;

/// TLC's flags that have nothing to change here, and whether each takes a value.
const IGNORED: [(&str, bool); 5] =
    [("fp", true), ("fpbits", true), ("fpmem", true), ("gzip", false), ("modelcheck", false)];

/// Options for the JVM, which a script may pass among the flags.
const JVM_PREFIXES: [&str; 4] = ["-Xmx", "-Xms", "-Xss", "-XX:"];

/// Those of them that give the size of the heap.
const HEAP_PREFIXES: [&str; 2] = ["-Xmx", "-XX:MaxHeapSize="];

type Rest<'a> = Peekable<Iter<'a, OsString>>;

/// `typed` starts with the program's name, and so does the result.
pub(super) fn respell(typed: &[OsString], grammar: &Command) -> Result<Vec<OsString>, clap::Error> {
    let subcommand = typed.get(1).and_then(|name| grammar.find_subcommand(name));
    let (head, tail) = typed.split_at(typed.len().min(1 + usize::from(subcommand.is_some())));
    let mut respelled = head.to_vec();
    let command = subcommand.unwrap_or(grammar);
    if command.get_name() == "pcal" {
        respelled.extend(for_translator(tail, command));
        return Ok(respelled);
    }
    let mut rest = tail.iter().peekable();
    while let Some(word) = rest.next() {
        if word == "--" {
            respelled.extend([word].into_iter().chain(rest.by_ref()).cloned());
        } else {
            respelled.extend(respell_word(word, &mut rest, command)?);
        }
    }
    join_json_dumps(&mut respelled);
    Ok(respelled)
}

/// In `-dump json Spec`, as in TLC, `json` is the file. It is a format only if the next word is not the spec.
fn join_json_dumps(words: &mut Vec<OsString>) {
    let is_operand = |word: &OsString| flag_name(word).is_none();
    while words.iter().skip(1).filter(|word| is_operand(word)).count() > 1
        && let Some(at) = words.windows(2).position(|pair| pair[0] == "--dump=json" && is_operand(&pair[1]))
    {
        let file = words.remove(at + 1);
        words[at].extend([OsStr::new(" "), &file]);
    }
}

/// The translator reads its own options, so all but ours go behind `--`.
fn for_translator(words: &[OsString], command: &Command) -> Vec<OsString> {
    let ours = |word: &OsString| flag_name(word).and_then(|(name, _)| find(command, name)).map(written);
    let theirs = words.iter().filter(|word| *word != "--" && ours(word).is_none()).cloned();
    words.iter().filter_map(ours).chain(["--".into()]).chain(theirs).collect()
}

/// The name without its dashes, and the value that follows an `=`.
fn flag_name(word: &OsStr) -> Option<(&str, Option<&str>)> {
    let text = word.to_str()?.strip_prefix('-').filter(|text| !text.is_empty())?;
    let text = text.strip_prefix('-').unwrap_or(text);
    Some(text.split_once('=').map_or((text, None), |(name, value)| (name, Some(value))))
}

fn find<'a>(command: &'a Command, name: &str) -> Option<&'a Arg> {
    command.get_arguments().find(|flag| {
        let mut names = flag.get_long().into_iter().chain(flag.get_all_aliases().unwrap_or_default());
        names.any(|long| long.eq_ignore_ascii_case(name))
            || flag.get_short().is_some_and(|short| name.chars().eq([short]))
    })
}

fn written(flag: &Arg) -> OsString {
    match flag.get_long() {
        Some(long) => format!("--{long}").into(),
        None => format!("-{}", flag.get_short().unwrap_or_default()).into(),
    }
}

/// Takes the flag's values from `rest`. A flag without effect gives nothing.
fn respell_word(
    word: &OsString,
    rest: &mut Rest,
    command: &Command,
) -> Result<Option<OsString>, clap::Error> {
    let Some((name, attached)) = flag_name(word) else { return Ok(Some(word.clone())) };
    if let Some(flag) = find(command, name) {
        return Ok(Some(with_values(flag, attached, rest)));
    }
    let named = |other: &str| other.eq_ignore_ascii_case(name);
    if let Some((_, takes_value)) = IGNORED.iter().find(|(other, _)| named(other)) {
        if *takes_value && attached.is_none() && rest.next().is_none() {
            return Err(refusal(format!("`-{name}` needs a value")));
        }
        return Ok(None);
    }
    let text = word.to_string_lossy();
    if let Some(size) = HEAP_PREFIXES.iter().find_map(|prefix| text.strip_prefix(prefix)) {
        return Ok(find(command, "Xmx").map(|flag| with_values(flag, Some(size), rest)));
    }
    if JVM_PREFIXES.iter().any(|prefix| text.starts_with(prefix)) {
        return Ok(None);
    }
    // A misspelled `-Deadlock` is no property.
    let is_property = text.starts_with("-D") && text.contains(['=', '.']);
    // An expression may start with a minus.
    if text.starts_with("-I") || is_property || (command.get_name() == "eval" && !text.starts_with("--")) {
        return Ok(Some(word.clone()));
    }
    let known = command.get_arguments().filter_map(Arg::get_long);
    let nearest = tlacheck_syntax::nearest(name, known.chain(IGNORED.map(|(name, _)| name)));
    let dashes = if text.starts_with("--") { "--" } else { "-" };
    let hint = nearest.map(|nearest| format!("; did you mean `{dashes}{nearest}`?")).unwrap_or_default();
    Err(refusal(format!("unknown flag `{dashes}{name}`{hint}")))
}

fn with_values(flag: &Arg, attached: Option<&str>, rest: &mut Rest) -> OsString {
    // The module that `-generateSpecTE` writes is one file in any case.
    rest.next_if(|next| flag.get_long() == Some("generateSpecTE") && *next == "nomonolith");
    let value = match attached {
        Some(value) => Some(value.into()),
        None if flag.get_long() == Some("debugger") => {
            rest.next_if(|next| debugger::is_settings(next)).cloned()
        }
        // As in TLC, only its look tells the settings of a simulation from the spec.
        None if flag.is_require_equals_set() => rest.next_if(|next| is_settings(next)).cloned(),
        None if flag.get_action().takes_values() => rest.next().cloned(),
        None => None,
    };
    let Some(value) = value else { return written(flag) };
    let mut word = [written(flag), value.clone()].join(OsStr::new("="));
    let is_format = match flag.get_long() {
        Some("dump") => is_dot(&value.to_string_lossy()),
        name => matches!(name, Some("dumpTrace" | "loadTrace")),
    };
    if is_format && let Some(file) = rest.next() {
        word.extend([OsStr::new(" "), file]);
    }
    word
}

fn is_settings(word: &OsStr) -> bool {
    let key = word.to_str().and_then(|text| text.split_once('=')).map(|(key, _)| key);
    key.is_some_and(|key| key.chars().all(|c| c.is_ascii_alphabetic()))
}

fn refusal(message: String) -> clap::Error {
    clap::Error::raw(
        ErrorKind::UnknownArgument,
        format!("{message}\n\nFor more information, try '--help'.\n"),
    )
}

/// The command as it was typed, changed to go on from the checkpoint of run `id`, for a POSIX shell.
/// Its flags come after `launcher_words` others.
pub(super) fn resume_command(typed: &[OsString], launcher_words: usize, id: &str) -> String {
    let (launcher, flags) = typed.split_at(launcher_words.min(typed.len()));
    let mut words = Vec::from_iter(launcher.iter().map(|word| word.to_string_lossy()));
    words.extend(["-recover".into(), id.into()]);
    let mut rest = flags.iter();
    while let Some(word) = rest.next() {
        match flag_name(word) {
            Some((name, None)) if name.eq_ignore_ascii_case("recover") => drop(rest.next()),
            Some((name, _)) if ["recover", "cleanup"].iter().any(|it| it.eq_ignore_ascii_case(name)) => {}
            _ => words.push(word.to_string_lossy()),
        }
    }
    // An argument of a process holds no NUL, which is all that cannot be quoted.
    shlex::try_join(words.iter().map(AsRef::as_ref)).unwrap_or_default()
}

#[cfg(test)]
mod tests {
    use clap::CommandFactory;

    use super::*;
    use crate::command::arguments::Arguments;

    fn words(line: &str) -> Vec<OsString> {
        shlex::split(line).unwrap().into_iter().map(OsString::from).collect()
    }

    #[track_caller]
    fn assert_respelled(typed: &str, expected: &str) {
        let mut grammar = Arguments::command();
        grammar.build();
        assert_eq!(respell(&words(&format!("t {typed}")), &grammar).unwrap()[1..], words(expected));
    }

    #[test]
    fn values_may_start_with_a_dash() {
        assert_respelled("-seed -5 Spec -inv '-x < 1' -deadlock", "--seed=-5 Spec '--inv=-x < 1' --deadlock");
    }

    #[test]
    fn simulation_settings_are_optional() {
        assert_respelled("-simulate Spec", "--simulate Spec");
        assert_respelled("-simulate num=3,stats=full a=b/Spec", "--simulate=num=3,stats=full a=b/Spec");
        assert_respelled("-generate -depth=4 ./a=b/Spec", "--generate --depth=4 ./a=b/Spec");
    }

    #[test]
    fn a_format_is_joined_with_its_file() {
        assert_respelled("-dump dots Spec", "--dump=dots Spec");
        assert_respelled("-dump dot,colorize 'a b' Spec", "'--dump=dot,colorize a b' Spec");
        assert_respelled("-DumpTrace itf t Spec", "'--dumpTrace=itf t' Spec");
    }

    #[test]
    fn tuning_for_the_jvm_is_dropped() {
        assert_respelled("-Xss4M -fp 3 -gzip -Ilib -I more Spec", "-Ilib -I=more Spec");
    }

    #[test]
    fn the_translator_gets_its_own_options() {
        assert_respelled("pcal -lineWidth 90 A --check", "pcal --check -- -lineWidth 90 A");
    }

    #[test]
    fn the_resume_command_names_one_run_and_removes_nothing() {
        let typed = words("bin/tlacheck -cleanup -recover latest -inv 'x < 3' 'my specs/A'");
        assert_eq!(resume_command(&typed, 1, "7"), "bin/tlacheck -recover 7 -inv 'x < 3' 'my specs/A'");
    }
}
