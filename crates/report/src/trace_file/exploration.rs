//! The trace exploration spec: a model whose only behavior is a counterexample, and that rejects it.

use tlacheck_eval::Datum;

use super::closing_step;
use super::modules::ModuleWriter;

impl ModuleWriter<'_> {
    pub(super) fn exploration(&self) -> String {
        let (head, constants) = self.extending(&Datum::Tuple(self.records(|state| &state.variables)));
        let loops_to = closing_step(self.trace).map(|(index, _)| index);
        let (check, definition) = self.check(loops_to);
        let fields = self.trace.states[0].variables.iter().map(|(name, _)| format!("    {name} |-> {name}"));
        format!(
            "{head}\n\\* To see the counterexample again: tlacheck -config {name}.tla {name}\n\n\
             \\* What is shown of each state. Add fields of your own; they may have primes.\n\
             _expression ==\n  [\n{}\n  ]\n\n_trace == {}\n\n{}\n\
             _view == <<_vars, _position(TLCGet(\"level\"))>>\n\n{definition}\n====\n\n\
             ---- CONFIG {name} ----\n{}INIT _init\nNEXT _next\nVIEW _view\n{check}\nALIAS _expression\n\
             CHECK_DEADLOCK FALSE\n====\n",
            Vec::from_iter(fields).join(",\n"),
            self.sequence(|state| &state.variables),
            self.behavior("_trace", loops_to),
            self.assignments(&constants),
            name = self.name,
        )
    }

    /// The line of the configuration and the definition that the trace violates.
    fn check(&self, loops_to: Option<usize>) -> (&'static str, String) {
        let count = self.trace.states.len();
        let Some(start) = loops_to else {
            return ("INVARIANT _inv", format!("_inv == TLCGet(\"level\") < {count}"));
        };
        let at = |index: usize| {
            let names = self.trace.states[index].variables.iter().map(|(name, _)| name);
            let parts = names.map(|name| format!("_trace[{}].{name}", index + 1));
            format!("_vars = <<{}>>", Vec::from_iter(parts).join(", "))
        };
        // No behavior that stops can come back for ever to two different states.
        let differs =
            |&index: &usize| self.trace.states[index].variables != self.trace.states[start].variables;
        let violated = match (start..count).rfind(differs) {
            Some(other) => format!("[]<>({}) /\\ []<>({})", at(start), at(other)),
            None => format!("<>[]({})", at(start)),
        };
        ("PROPERTY _prop", format!("_prop == ~({violated})"))
    }

    /// The constants of the original configuration, and then the model values that are declared here.
    fn assignments(&self, declared: &[String]) -> String {
        let original =
            self.model.assignments.iter().map(|entry| self.model.sources.text(entry.span).to_owned());
        let entries = original.chain(declared.iter().map(|name| format!("{name} = {name}")));
        entries.map(|entry| format!("CONSTANT {entry}\n")).collect()
    }
}
