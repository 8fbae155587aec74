//! A run as text: for a terminal, for a pipe, or framed for an editor.

mod changes;
mod coverage;
mod excerpt;
mod finding;
mod logs;
mod message;
mod parsing;
mod progress;
mod style;
mod summary;

pub use finding::reason_text;
pub(crate) use finding::same_view;
pub use logs::{log_text, rejection_text};
pub use parsing::{module_files, parser_log};

use std::io::{self, Write};
use std::time::{Duration, Instant};

use tlacheck_checker::event::{Event, Failure, Finding, Progress, Verdict};
use tlacheck_syntax::{Diagnostic, Severity, Sources};

use self::message::{Class, Code, Message};
pub use self::style::TextStyle;
use self::style::{BAD, FAINT};
use crate::console::{Console, Loaded, Rejected};
use crate::explain::is_on_disk;
use crate::numbers::now;
use crate::run_info::{Conclusion, RunInfo};
use crate::status::Status;

const FIRST_PROGRESS: Duration = Duration::from_secs(3);
const ERASE_LINE: &str = "\r\x1b[K";
/// Around the live line, so that a narrow terminal cuts it off and one erasure removes it.
const NO_WRAP: [&str; 2] = ["\x1b[?7l", "\x1b[?7h"];

/// A finding as a pipe would get it: headline, trace and explanation.
pub fn describe(finding: &Finding, sources: &Sources) -> String {
    let style = TextStyle::default();
    let messages = finding::messages(finding, sources, &style);
    messages.iter().map(|message| render(message, &style) + "\n").collect()
}

fn render(message: &Message, style: &TextStyle) -> String {
    match message.class {
        _ if style.tool => message.framed(),
        Class::Error => format!("{} {}", style.paint(BAD, "Error:"), message.text),
        _ => message.text.clone(),
    }
}

/// Writes TLC's lines, and our explanations between them.
pub struct Transcript<W> {
    out: W,
    style: TextStyle,
    /// The codes of the messages that are left out.
    suppressed: Vec<u32>,
    began: Instant,
    seed: u64,
    /// Text about loading. It waits for the line that names the workers, which TLC has before it.
    preamble: Vec<String>,
    /// The counts of the last `Progress` line, and the elapsed time at which the next is due.
    reported: Progress,
    progress_due: Duration,
    live_line_shown: bool,
}

impl<W: Write> Transcript<W> {
    pub fn new(out: W, style: TextStyle) -> Self {
        let style = if style.tool {
            TextStyle { terminal: false, color: false, changes: false, ..style }
        } else {
            style
        };
        Transcript {
            out,
            style,
            suppressed: Vec::new(),
            began: Instant::now(),
            seed: 0,
            preamble: Vec::new(),
            reported: Progress::default(),
            progress_due: FIRST_PROGRESS,
            live_line_shown: false,
        }
    }

    /// Leaves out the messages that have these codes of TLC's.
    pub fn suppressing(self, codes: &[u32]) -> Self {
        Transcript { suppressed: codes.to_vec(), ..self }
    }

    fn rendered(&self, messages: impl IntoIterator<Item = Message>) -> Vec<String> {
        let wanted = messages.into_iter().filter(|message| !self.suppressed.contains(&(message.code as u32)));
        wanted.map(|message| render(&message, &self.style)).collect()
    }

    fn print(&mut self, lines: impl IntoIterator<Item = String>) -> io::Result<()> {
        if std::mem::take(&mut self.live_line_shown) {
            self.out.write_all(ERASE_LINE.as_bytes())?;
        }
        for line in std::mem::take(&mut self.preamble).into_iter().chain(lines) {
            writeln!(self.out, "{line}")?;
        }
        self.out.flush()
    }

    fn say(&mut self, messages: impl IntoIterator<Item = Message>) -> io::Result<()> {
        self.print(self.rendered(messages))
    }

    fn introduce(&mut self) -> io::Result<()> {
        self.say([Message::new(Code::Version, concat!("tlacheck Version ", env!("CARGO_PKG_VERSION")))])
    }

    fn wanted(&self, diagnostics: &[Diagnostic]) -> Vec<Diagnostic> {
        let wanted =
            |diagnostic: &&Diagnostic| diagnostic.severity == Severity::Error || !self.style.no_warnings;
        diagnostics.iter().filter(wanted).cloned().collect()
    }

    /// `code` is for errors.
    fn diagnostics(&self, code: Code, diagnostics: &[Diagnostic], sources: &Sources) -> Vec<String> {
        let show = |diagnostic: &Diagnostic| {
            if !self.style.tool {
                return diagnostic.render(sources, self.style.color).trim_end().to_owned();
            }
            let text = parsing::located(diagnostic, sources);
            match diagnostic.severity {
                Severity::Error => Message::error(code, text).framed(),
                Severity::Warning => Message { code: Code::General, class: Class::Warning, text }.framed(),
            }
        };
        self.wanted(diagnostics).iter().map(show).collect()
    }

    fn progress(&mut self, run: &RunInfo, progress: &Progress) -> io::Result<()> {
        if progress.elapsed >= self.progress_due {
            self.progress_due = progress.elapsed + run.options.progress_interval;
            let before = std::mem::replace(&mut self.reported, *progress);
            self.say([progress::periodic(run, progress, &before, self.style.tool)])?;
        }
        if self.style.terminal {
            let line = self.style.paint(FAINT, progress::live(run, progress));
            write!(self.out, "{ERASE_LINE}{}{line}{}", NO_WRAP[0], NO_WRAP[1])?;
            self.live_line_shown = true;
        }
        self.out.flush()
    }
}

/// `log` between the two messages that frame TLC's parser.
fn parser_section(log: Vec<String>) -> Vec<String> {
    let start = Message::new(Code::ParsingStarted, "Starting SANY...").framed();
    [vec![start], log, vec![Message::new(Code::ParsingFinished, "SANY finished.").framed()]].concat()
}

impl<W: Write> Console for Transcript<W> {
    fn rejected(&mut self, &Rejected { status, sources, diagnostics }: &Rejected) -> io::Result<()> {
        self.introduce()?;
        let in_module = status == Status::BadModule;
        if self.style.tool {
            let logged = if in_module { self.wanted(diagnostics) } else { Vec::new() };
            self.print(parser_section(parser_log(&module_files(sources), &logged, sources)))?;
        }
        if !(self.style.tool && in_module) {
            let code =
                if status == Status::BadConfiguration { Code::BadConfiguration } else { Code::General };
            self.print(self.diagnostics(code, diagnostics, sources))?;
        }
        let failure =
            in_module.then(|| Message::error(Code::ParsingFailed, "Parsing or semantic analysis failed."));
        self.say(failure.into_iter().chain([summary::finished(self.began.elapsed(), &self.style)]))
    }

    fn loaded(&mut self, run: &RunInfo, loaded: &Loaded) -> io::Result<()> {
        self.introduce()?;
        let mut preamble = if self.style.tool {
            let in_module =
                |warning: &Diagnostic| warning.labels.iter().any(|&(span, _)| is_on_disk(span, run.sources));
            let (logged, others): (Vec<_>, Vec<_>) =
                self.wanted(loaded.warnings).into_iter().partition(in_module);
            let section = parser_section(parser_log(loaded.files, &logged, run.sources));
            [section, self.diagnostics(Code::General, &others, run.sources)].concat()
        } else {
            self.diagnostics(Code::General, loaded.warnings, run.sources)
        };
        let notes = loaded.notes.iter().map(|note| Message::new(Code::General, note));
        let starting = Message::new(Code::Starting, format!("Starting... ({})", now()));
        preamble.extend(self.rendered(notes.chain([starting])));
        self.preamble = preamble;
        Ok(())
    }

    fn event(&mut self, run: &RunInfo, event: &Event) -> io::Result<()> {
        match event {
            Event::Started { workers, seed, memory } => {
                self.seed = *seed;
                self.progress_due = FIRST_PROGRESS.min(run.options.progress_interval);
                let running = self.rendered([progress::running(run, *workers, *seed, *memory)]);
                self.preamble.splice(..0, running);
                self.print([])
            }
            Event::Warning(warning) | Event::Advice(warning) => {
                self.print(self.diagnostics(Code::General, std::slice::from_ref(warning), run.sources))
            }
            Event::Note(note) => self.note(note),
            Event::Printed(line) => self.print([line.clone()]),
            Event::Progress(progress) => self.progress(run, progress),
            Event::Found(found) => self.say(finding::messages(found, run.sources, &self.style)),
            Event::LogRejected(rejection) => {
                self.say([logs::rejection_message(rejection, run.sources, &self.style)])
            }
            Event::Coverage(counts) if self.style.coverage => {
                self.say(coverage::statistics(counts, run.sources))
            }
            Event::Coverage(_) | Event::Graph(_) | Event::Finished(_) => Ok(()),
            _ => {
                if let Event::Recovered(progress) = event {
                    (self.reported, self.progress_due) = (*progress, progress.elapsed + FIRST_PROGRESS);
                }
                self.say(progress::milestone(event))
            }
        }
    }

    fn note(&mut self, sentence: &str) -> io::Result<()> {
        self.print([sentence.to_owned()])
    }

    fn finished(&mut self, run: &RunInfo, conclusion: &Conclusion) -> io::Result<()> {
        if let Verdict::Failed(Failure::Model(error)) = &conclusion.summary.verdict {
            self.print(self.diagnostics(Code::BadConfiguration, std::slice::from_ref(error), run.sources))?;
        }
        self.say(summary::messages(run, conclusion, self.seed, &self.style))?;
        self.say([summary::finished(self.began.elapsed(), &self.style)])
    }
}
