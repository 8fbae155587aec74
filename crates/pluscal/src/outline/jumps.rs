//! The assignments that `call` and `return` stand for in an outline.

use super::statements::Body;
use super::text::{assignment, goto};
use crate::ast::{AfterCall, Expression, Routine};

/// A variable and its new value.
type Update = (String, String);

fn together(updates: &[Update]) -> String {
    assignment(updates.iter().map(|(variable, value)| [variable.as_str(), "", value.as_str()]))
}

fn restored(variable: &str) -> Update {
    (variable.to_owned(), format!("Head(stack).{variable}"))
}

/// The locals and then the parameters.
fn saved(routine: &Routine) -> impl Iterator<Item = &str> {
    routine.locals.iter().chain(&routine.parameters).map(|variable| variable.name.text.as_str())
}

fn pushed(callee: &Routine, return_to: &str, stack: &str) -> Update {
    let fields = String::from_iter(saved(callee).map(|name| format!(",\n{name} |-> {name}")));
    let frame = format!("[procedure |-> \"{}\",\npc |-> {return_to}{fields}]", callee.name.text);
    ("stack".to_owned(), format!("<<{frame}>>\n\\o {stack}"))
}

impl Body<'_> {
    pub(super) fn return_assignments(self) -> Vec<String> {
        let restores = ["pc"].into_iter().chain(saved(self.routine)).map(restored);
        let pop = ("stack".to_owned(), "Tail(stack)".to_owned());
        restores.chain([pop]).map(|update| together(&[update])).collect()
    }

    pub(super) fn call_assignments(
        self,
        name: &str,
        arguments: &[Expression],
        then: &AfterCall,
        next: &str,
    ) -> Vec<String> {
        let Some(callee) = self.algorithm.procedure(name) else { return Vec::new() };
        let mut first = match then {
            AfterCall::Continue => vec![pushed(callee, &format!("\"{next}\""), "stack")],
            AfterCall::Goto(label) => vec![pushed(callee, &format!("\"{}\"", label.text), "stack")],
            AfterCall::Return if name == self.routine.name.text => Vec::new(),
            AfterCall::Return => {
                let restores = self.routine.locals.iter().map(|local| restored(&local.name.text));
                restores.chain([pushed(callee, "Head(stack).pc", "Tail(stack)")]).collect()
            }
        };
        let parameters = callee.parameters.iter().map(|parameter| parameter.name.text.clone());
        first.extend(parameters.zip(arguments.iter().map(|argument| argument.text.clone())));
        let locals =
            callee.locals.iter().map(|local| assignment([[&*local.name.text, "", local.initial_expr()]]));
        [together(&first)].into_iter().chain(locals).chain([goto(callee.entry())]).collect()
    }
}
