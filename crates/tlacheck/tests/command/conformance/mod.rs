//! `conform`, `tests`, the graph as JSON, and the report on a trace specification's log.

mod library;
mod logs;
mod random_specs;
mod suites;
mod trace_specs;

use crate::support::Sandbox;

/// Jobs wait in a set, and a worker takes one at a time.
const JOBS: &str = r#"
CONSTANTS Workers, Idle
VARIABLES waiting, busy, done
vars == <<waiting, busy, done>>
Init == waiting = {} /\ busy = [w \in Workers |-> Idle] /\ done = <<>>
Submit(n) == /\ Len(done) < 2
             /\ waiting' = waiting \cup {[id |-> n]}
             /\ UNCHANGED <<busy, done>>
Take(w, job) == /\ busy[w] = Idle
                /\ busy' = [busy EXCEPT ![w] = job]
                /\ waiting' = waiting \ {job}
                /\ UNCHANGED done
Finish(w) == /\ busy[w] # Idle /\ Len(done) < 2
             /\ done' = Append(done, busy[w].id)
             /\ busy' = [busy EXCEPT ![w] = Idle]
             /\ UNCHANGED waiting
Next == \/ \E n \in 1..2 : Submit(n)
        \/ \E w \in Workers : Finish(w) \/ \E job \in waiting : Take(w, job)
Symmetry == Permutations(Workers)
FromEvent(e) == IF e.kind = "noise" THEN <<>>
                ELSE IF e.kind = "new" THEN [action |-> "Submit", args |-> <<e.id>>]
                ELSE << [action |-> "Take", args |-> [w |-> e.by]],
                        [action |-> "Finish", state |-> ("busy[" \o e.by \o "]") :> Idle] >>
"#;

fn jobs(more_config: &str) -> Sandbox {
    Sandbox::model(
        JOBS,
        &format!("INIT Init NEXT Next CONSTANTS Workers = {{w1, w2}} Idle = Idle {more_config}"),
    )
}
