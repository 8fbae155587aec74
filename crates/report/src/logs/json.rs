//! The reports of logs for `--json`. docs/conformance.md describes them, and they are kept for good.

use std::io::{self, Write};

use serde_json::{Map, Value, json};
use tlacheck_checker::rejection::{ClosestStep, Mismatch, Rejection};
use tlacheck_conformance::logs::{LogReport, LogVerdict};
use tlacheck_syntax::Sources;

use super::LogConsole;
use super::wording::{LogTally, log_sentence, log_status, verdict_name};
use crate::console::{Console, Rejected};
use crate::encode::Encoding::Exact;
use crate::json::{JsonLines, action, array, finding, merged};
use crate::reason::json::near_misses;
use crate::reason::rejection::rejection_sentence;

impl<W: Write + Send> LogConsole for JsonLines<W> {
    fn log(&mut self, report: &LogReport, sources: &Sources) -> io::Result<()> {
        let (rejection, violation) = match &report.verdict {
            LogVerdict::Rejected(rejection) | LogVerdict::Undecided(_, Some(rejection)) => {
                (Some(rejection), None)
            }
            LogVerdict::Violated(violation) | LogVerdict::Conforms(Some(violation)) => {
                (None, Some(violation))
            }
            _ => (None, None),
        };
        let fields = json!({
            "log": report.log,
            "verdict": verdict_name(&report.verdict),
            "exit_code": log_status(&report.verdict) as u8,
            "message": log_sentence(report, sources),
            "matched": report.matched,
            "line": report.line,
            "rejection": rejection.map(|rejection| details(rejection, sources)),
            "violation": violation.map(|it| merged(json!({ "line": it.line }), finding(&it.finding, sources))),
        });
        self.line("log", fields)
    }

    fn gave_up(&mut self, why: &Rejected) -> io::Result<()> {
        self.rejected(why)
    }

    fn logs_finished(&mut self, tally: &LogTally) -> io::Result<()> {
        let verdicts =
            Map::from_iter(tally.verdicts.iter().map(|&(name, count)| (name.to_owned(), count.into())));
        let fields = json!({
            "exit_code": tally.status as u8,
            "verdicts": verdicts,
            "never_taken": tally.actions.never_taken,
            "never_needed": tally.actions.never_needed,
        });
        self.line("logs", fields)
    }
}

/// For the log of a trace specification.
pub(crate) fn rejection_fields(rejection: &Rejection, sources: &Sources) -> Value {
    let Rejection { log, line, matched, .. } = rejection;
    let place =
        json!({ "log": log, "message": rejection_sentence(rejection), "matched": matched, "line": line });
    merged(place, details(rejection, sources))
}

fn details(rejection: &Rejection, sources: &Sources) -> Value {
    let mismatch = |Mismatch { path, logged, expected, is_element }: &Mismatch| {
        let [logged, expected] =
            [logged, expected].map(|value| value.as_ref().map(|value| Exact.value(value)));
        json!({ "path": path, "logged": logged, "expected": expected, "element": is_element })
    };
    let step = |step: &ClosestStep| json!({ "action": step.action.as_ref().map(|it| action(it, sources)), "mismatches": array(&step.mismatches, mismatch) });
    let fields = json!({
        "entry": rejection.entry,
        "state": rejection.state.as_ref().map(|state| Exact.bindings(state)),
        "step": rejection.closest.as_ref().map(step),
        "possible": array(&rejection.possible, |it| action(it, sources)),
    });
    merged(fields, near_misses(&rejection.misses, sources))
}
