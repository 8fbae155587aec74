//! `-debugger`, with a client of the Debug Adapter Protocol.

mod breakpoints;
mod client;
mod findings;
mod sessions;
mod simulation;
mod stepping;
mod watches;

use crate::support::Sandbox;

/// Its first line is line 3 of the module.
const TANKS: &str = r"
CONSTANT Size
VARIABLES left, right
Room(level) == Size - level
Init == left = 0 /\ right = 0
Fill(amount) ==
    /\ Room(left) >= amount
    /\ left' = left + amount
    /\ UNCHANGED right
Pour ==
    LET moved == IF left < Room(right) THEN left ELSE Room(right) IN
    /\ moved > 0
    /\ left' = left - moved
    /\ right' = right + moved
Next == \/ \E n \in 1..2 : Fill(n)
        \/ Pour
Bounded == \A tank \in {left, right} :
               tank <= Size
Small == /\ left >= 0
         /\ right < 3
";

fn tanks(checks: &str) -> Sandbox {
    Sandbox::model(TANKS, &format!("CONSTANT Size = 3 INIT Init NEXT Next CHECK_DEADLOCK FALSE {checks}"))
}
