//! The `TEST` comments of a model: how to run it, and what must come of that.

use crate::support::Output;

#[derive(Debug, Default)]
pub(crate) struct Expectation {
    pub(crate) flags: String,
    /// The answer depends on the order of evaluation, so only one worker must give it.
    pub(crate) one_worker: bool,
    numbers: Vec<(String, u64)>,
    /// Text, and whether the output must have it or must not.
    phrases: Vec<(String, bool)>,
}

impl Expectation {
    pub(crate) fn all_in(model: &str) -> Result<Vec<Expectation>, String> {
        model.split("(* TEST").skip(1).map(Expectation::parse).collect()
    }

    pub(crate) fn parse(comment: &str) -> Result<Expectation, String> {
        let mut expectation = Expectation::default();
        let lines = comment.lines().map(str::trim).take_while(|line| *line != "*)");
        for line in lines.filter(|line| !line.is_empty()) {
            match line.split_once(": ").unwrap_or((line, "")) {
                ("flags", flags) => expectation.flags = flags.to_owned(),
                ("workers", "1") => expectation.one_worker = true,
                ("says", text) => expectation.phrases.push((text.to_owned(), true)),
                ("never says", text) => expectation.phrases.push((text.to_owned(), false)),
                (key @ ("exit" | "generated" | "distinct" | "depth" | "trace"), number) => {
                    let number = number.parse().map_err(|_| format!("`{line}` needs a number"))?;
                    expectation.numbers.push((key.to_owned(), number));
                }
                _ => return Err(format!("`{line}` has no meaning in a TEST comment")),
            }
        }
        match expectation.numbers.iter().any(|(key, _)| key == "exit") {
            true => Ok(expectation),
            false => Err("a TEST comment needs an `exit:` line".to_owned()),
        }
    }

    /// The ways in which `output` falls short.
    pub(crate) fn complaints(&self, output: &Output) -> Vec<String> {
        let numbers = self.numbers.iter().filter_map(|(key, expected)| {
            let seen = observe(key, output);
            let shown = seen.map_or_else(|| "missing".to_owned(), |seen| seen.to_string());
            (seen != Some(*expected)).then(|| format!("{key} is {shown}, not {expected}"))
        });
        let phrases = self.phrases.iter().filter(|(text, wanted)| output.text.contains(text) != *wanted);
        let phrases =
            phrases.map(|(text, wanted)| format!("{} `{text}`", if *wanted { "lacks" } else { "says" }));
        numbers.chain(phrases).collect()
    }
}

fn observe(key: &str, output: &Output) -> Option<u64> {
    let lines = || output.text.lines();
    let counts = || lines().rfind(|line| line.ends_with(" left on queue.") && !line.starts_with("Progress"));
    let number = |line: &str, index: usize| {
        line.split(|c: char| !c.is_ascii_digit()).filter_map(|digits| digits.parse().ok()).nth(index)
    };
    match key {
        "generated" => number(counts()?, 0),
        "distinct" => number(counts()?, 1),
        "depth" => number(lines().find(|line| line.starts_with("The depth of"))?, 0),
        "trace" => {
            Some(lines().filter(|line| line.starts_with("State ") && line.contains(": <")).count() as u64)
        }
        _ => output.code.and_then(|code| code.try_into().ok()),
    }
}

#[test]
fn each_unmet_expectation_is_named() {
    let model = "(* TEST\n exit: 0\n distinct: 4\n depth: 2\n trace: 0\n says: fine\n never says: queue\n*)";
    let text =
        "State 1: <Initial predicate>\n9 states generated, 4 distinct states found, 0 states left on queue.";
    let complaints =
        Expectation::all_in(model).unwrap()[0].complaints(&Output { code: Some(12), text: text.into() });
    let expected =
        ["exit is 12, not 0", "depth is missing, not 2", "trace is 1, not 0", "lacks `fine`", "says `queue`"];
    assert_eq!(complaints, expected);
}

#[test]
fn a_misspelled_or_empty_comment_is_no_test() {
    assert!(Expectation::all_in("(* TEST\n exit: 0\n distnct: 4\n*)").is_err());
    assert!(Expectation::all_in("(* TEST\n*)").is_err());
}
