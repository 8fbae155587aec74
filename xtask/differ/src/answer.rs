//! What a run says, and how two answers differ.

use std::fmt;

use itertools::Itertools;
use serde_json::Value;

use crate::process::Ending;

#[derive(Clone, Debug)]
pub(crate) struct Answer {
    pub(crate) ending: Ending,
    /// What is violated.
    pub(crate) name: Option<String>,
    pub(crate) generated: Option<u64>,
    pub(crate) distinct: Option<u64>,
    pub(crate) depth: Option<u64>,
    pub(crate) trace_length: usize,
    /// The findings of `--json`, with their whole traces. TLC has none.
    pub(crate) findings: Vec<Value>,
    /// The first message about a violation or an error.
    pub(crate) message: String,
}

/// A part of an answer that is compared.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Aspect {
    ExitCode,
    ViolatedName,
    TraceLength,
    Distinct,
    Generated,
    Depth,
    Findings,
}

impl Aspect {
    pub(crate) const ALL: [Aspect; 7] = [
        Aspect::ExitCode,
        Aspect::ViolatedName,
        Aspect::TraceLength,
        Aspect::Distinct,
        Aspect::Generated,
        Aspect::Depth,
        Aspect::Findings,
    ];

    pub(crate) fn differs(self, one: &Answer, other: &Answer) -> bool {
        match self {
            Aspect::ExitCode => one.ending != other.ending,
            Aspect::ViolatedName => one.name != other.name,
            Aspect::TraceLength => one.trace_length != other.trace_length,
            Aspect::Distinct => one.distinct != other.distinct,
            Aspect::Generated => one.generated != other.generated,
            Aspect::Depth => one.depth != other.depth,
            Aspect::Findings => one.findings != other.findings,
        }
    }
}

impl fmt::Display for Aspect {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(match self {
            Aspect::ExitCode => "the exit code",
            Aspect::ViolatedName => "the violated name",
            Aspect::TraceLength => "the length of the trace",
            Aspect::Distinct => "the distinct states",
            Aspect::Generated => "the generated states",
            Aspect::Depth => "the depth",
            Aspect::Findings => "the trace or its explanation",
        })
    }
}

impl Answer {
    /// From the output of `tlacheck --json`.
    pub(crate) fn from_json(ending: Ending, output: &str) -> Answer {
        let events = output.lines().filter_map(|line| serde_json::from_str::<Value>(line).ok()).collect_vec();
        let of_kind = |kind: &'static str| events.iter().filter(move |event| event["event"] == kind);
        let result = of_kind("result").next_back().unwrap_or(&Value::Null);
        let finding = of_kind("finding").next().unwrap_or(&Value::Null);
        let error = of_kind("diagnostic").find(|event| event["severity"] == "error").unwrap_or(result);
        let message = finding["message"].as_str().or(error["message"].as_str());
        Answer {
            ending,
            name: finding["names"][0].as_str().map(str::to_owned),
            generated: result["generated"].as_u64(),
            distinct: result["distinct"].as_u64(),
            depth: result["depth"].as_u64(),
            trace_length: finding["trace"]["states"].as_array().map_or(0, Vec::len),
            findings: of_kind("finding").cloned().collect(),
            message: message.unwrap_or_default().to_owned(),
        }
    }

    /// From the text that TLC prints.
    pub(crate) fn from_tlc(ending: Ending, output: &str) -> Answer {
        let last_number_before = |text: &str, end: &str| -> Option<u64> {
            let (before, _) = text.rsplit_once(end)?;
            before.rsplit(char::is_whitespace).next()?.replace(',', "").parse().ok()
        };
        let counts =
            output.lines().rfind(|line| line.ends_with("left on queue.") && !line.starts_with("Progress"));
        let depth = output.lines().find(|line| line.starts_with("The depth of"));
        let violated = |line: &str| {
            let failed =
                line.strip_prefix("Error: Evaluating invariant ").and_then(|rest| rest.split_once(' '));
            let (before, _) =
                failed.or(line.split_once(" is violated")).or(line.split_once(" was violated"))?;
            Some(before.rsplit(' ').next()?.to_owned())
        };
        let states = output.lines().filter(|line| line.starts_with("State ") && line.contains(": <"));
        let error = output.lines().skip_while(|line| !line.starts_with("Error:") && !line.starts_with("***"));
        let is_trace =
            |line: &str| line.contains("The behavior up to") || line.contains("following behavior");
        Answer {
            ending,
            name: output.lines().find_map(violated),
            generated: counts.and_then(|line| last_number_before(line, " states generated")),
            distinct: counts.and_then(|line| last_number_before(line, " distinct states")),
            depth: depth.and_then(|line| last_number_before(line, ".")),
            trace_length: states.count() + usize::from(output.contains("violated by the initial state")),
            findings: Vec::new(),
            message: error.take_while(|line| !is_trace(line)).take(8).join("\n"),
        }
    }

    pub(crate) fn is_pass_or_violation(&self) -> bool {
        matches!(self.ending, Ending::Exit(0 | 11..=13)) && self.verdict() != "evaluation error"
    }

    /// In the words of the summary.
    pub(crate) fn verdict(&self) -> &'static str {
        let kind = self.findings.first().and_then(|finding| finding["kind"].as_str());
        match (self.ending, kind) {
            (Ending::Exit(0), _) => "pass",
            (Ending::TimeLimit, _) => "out of time",
            (_, Some("deadlock")) => "deadlock",
            (_, Some("invariant")) => "invariant violated",
            (_, Some("action-property")) => "action property violated",
            (_, Some("temporal-property")) => "temporal property violated",
            (_, Some("evaluation-error")) => "evaluation error",
            _ => "refused or crashed",
        }
    }
}

impl fmt::Display for Answer {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}", self.ending)?;
        for (count, unit) in
            [(self.generated, "generated"), (self.distinct, "distinct"), (self.depth, "deep")]
        {
            if let Some(count) = count {
                write!(out, ", {count} {unit}")?;
            }
        }
        write!(out, ", {} in the trace\n{}", self.trace_length, self.message)
    }
}

#[test]
fn the_text_of_tlc_is_read() {
    let output = "Error: Invariant Check4 is violated.\nError: The behavior up to this point is:\n\
        State 1: <Initial predicate>\nv0 = 0\n\nState 2: <Act1 line 4>\nv0 = 1\n\n\
        Progress(2): 9 states generated, 9 distinct states found, 9 states left on queue.\n\
        1204 states generated, 31 distinct states found, 2 states left on queue.\n\
        The depth of the complete state graph search is 2.\n";
    let answer = Answer::from_tlc(Ending::Exit(12), output);
    assert_eq!(answer.name.as_deref(), Some("Check4"));
    let text =
        "exit 12, 1204 generated, 31 distinct, 2 deep, 2 in the trace\nError: Invariant Check4 is violated.";
    assert_eq!(answer.to_string(), text);
}
