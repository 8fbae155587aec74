(* TEST
   exit: 13
   distinct: 2
*)
---- MODULE LoopInView ----
\* The behavior never repeats a state, only its view.
EXTENDS Integers
VARIABLES phase, steps
Init == phase = 0 /\ steps = 0
Next == phase' = 1 - phase /\ steps' = steps + 1
Spec == Init /\ [][Next]_<<phase, steps>> /\ WF_phase(Next)
Phase == phase
Settles == <>[](phase = 0)
====
---- CONFIG LoopInView ----
SPECIFICATION Spec VIEW Phase PROPERTY Settles
====
