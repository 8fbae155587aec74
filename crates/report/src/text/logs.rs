//! The reports of logs as text.

use std::io::{self, Write};

use tlacheck_checker::event::Finding;
use tlacheck_checker::rejection::Rejection;
use tlacheck_conformance::logs::{LogReport, LogVerdict};
use tlacheck_syntax::Sources;

use super::Transcript;
use super::excerpt::paragraph;
use super::finding::{state, why};
use super::message::{Code, Message};
use super::style::{BAD, GOOD, HEADING, TextStyle};
use crate::console::Rejected;
use crate::logs::{LogConsole, LogTally, log_sentence};
use crate::reason::Places;
use crate::reason::rejection::{rejection_paragraphs, rejection_sentence};

impl<W: Write + Send> LogConsole for Transcript<W> {
    fn log(&mut self, report: &LogReport, sources: &Sources) -> io::Result<()> {
        self.print([log_text(report, sources, &self.style)])
    }

    fn gave_up(&mut self, why: &Rejected) -> io::Result<()> {
        self.print(self.diagnostics(Code::General, why.diagnostics, why.sources))
    }

    fn logs_finished(&mut self, tally: &LogTally) -> io::Result<()> {
        self.print(tally.sentences())
    }
}

/// The verdict on a log, and its reason.
pub fn log_text(report: &LogReport, sources: &Sources, style: &TextStyle) -> String {
    let sentence = log_sentence(report, sources);
    let reason = match &report.verdict {
        LogVerdict::Conforms(_) => return style.paint(GOOD, sentence),
        LogVerdict::Rejected(rejection) | LogVerdict::Undecided(_, Some(rejection)) => {
            details(rejection, sources, style)
        }
        LogVerdict::Violated(violation) => last_step(&violation.finding, sources, style),
        _ => String::new(),
    };
    format!("{} {sentence}{reason}", style.paint(BAD, "Error:"))
}

/// For the log of a trace specification, as a pipe would get it.
pub fn rejection_text(rejection: &Rejection, sources: &Sources) -> String {
    rejection_message(rejection, sources, &TextStyle::default()).text
}

pub(super) fn rejection_message(rejection: &Rejection, sources: &Sources, style: &TextStyle) -> Message {
    let details = if style.terse { String::new() } else { details(rejection, sources, style) };
    Message::new(Code::General, style.paint(BAD, rejection_sentence(rejection)) + &details)
}

/// It starts and ends with a line end, as does [`last_step`].
fn details(rejection: &Rejection, sources: &Sources, style: &TextStyle) -> String {
    let paragraphs = rejection_paragraphs(rejection, Places::plain(sources));
    String::from_iter(paragraphs.iter().map(|it| format!("\n{}", paragraph(it, style)))) + "\n"
}

fn last_step(finding: &Finding, sources: &Sources, style: &TextStyle) -> String {
    let (mut text, mut before) = ("\n".to_owned(), None);
    for step in &finding.trace.states {
        let heading =
            step.action.as_ref().map_or_else(|| "In this state:".to_owned(), |it| format!("After {it}:"));
        text += &format!("{}\n{}", style.paint(HEADING, heading), state(&step.variables, before, style));
        before = Some(&step.variables);
    }
    text + &why(finding, sources, style).map(|why| why + "\n").unwrap_or_default()
}
