//! How a step is named for a person.

use std::io::Write;

use tlacheck_checker::event::Finding;
use tlacheck_eval::{ActionLabel, Bindings, Datum, StepDetail};

/// A longer argument is given by a name, and its value apart.
const MAX_ARGUMENT_WIDTH: usize = 24;

/// A step as `Receive(n1, m)` with the value of `m`.
pub(crate) struct StepName {
    pub(crate) call: String,
    /// The long arguments, and the choices that are no arguments.
    pub(crate) values: Bindings,
}

impl StepName {
    /// Of the step into the state at `index`, or of the one that closes a loop.
    pub(crate) fn in_trace(finding: &Finding, index: usize) -> Option<StepName> {
        let plain = || Some(StepName::new(finding.trace.step(index)?.0?, &Bindings::new()));
        finding.step(index).map(StepName::of).or_else(plain)
    }

    pub(crate) fn of(step: &StepDetail) -> StepName {
        StepName::new(step.action(), &step.choices)
    }

    fn new(action: &ActionLabel, choices: &Bindings) -> StepName {
        let mut values: Bindings =
            choices.iter().filter(|it| !action.arguments.contains(it)).cloned().collect();
        let (mut arguments, mut long_ones) = (Vec::new(), Bindings::new());
        for argument @ (parameter, value) in &action.arguments {
            let choice = values.iter().position(|it| it.1 == *value).filter(|_| !choices.contains(argument));
            let name = choice.map_or(parameter.clone(), |choice| values.remove(choice).0);
            if is_long(value) {
                long_ones.push((name.clone(), value.clone()));
            }
            arguments.push(if is_long(value) { name } else { value.to_string() });
        }
        let call = match arguments.is_empty() {
            true => action.name.clone(),
            false => format!("{}({})", action.name, arguments.join(", ")),
        };
        StepName { call, values: [long_ones, values].concat() }
    }

    /// The name that stands for a long value.
    pub(crate) fn name_of(&self, value: &Datum) -> Option<&str> {
        self.values.iter().find(|it| it.1 == *value && is_long(value)).map(|it| it.0.as_str())
    }
}

/// It looks at no more of a large value than it has to.
pub(crate) fn is_long(value: &Datum) -> bool {
    write!(&mut [0; MAX_ARGUMENT_WIDTH][..], "{value}").is_err()
}
