(* TEST
   flags: -simulate -depth 6
   exit: 0
   says: asked it to stop
   says: 5 traces generated
*)
---- MODULE Facts ----
EXTENDS Integers, Sequences, TLC, TLCExt
VARIABLES ups, downs
Init == ups = 0 /\ downs = 0
Up == ups' = ups + 1 /\ UNCHANGED downs
Down == downs' = downs + 1 /\ UNCHANGED ups
Next == Up \/ Down
Steps == TLCGet("stats").behavior.actions @@ [Up |-> 0, Down |-> 0]
Agree == /\ Steps = [Up |-> ups, Down |-> downs]
         /\ TLCGet("level") = ups + downs + 1
         /\ Len(Trace) = TLCGet("level") /\ Trace[1] = [ups |-> 0, downs |-> 0]
         /\ TLCGet("level") = 2 => TLCGet("action").name = IF ups = 1 THEN "Up" ELSE "Down"
         /\ TLCGet("stats").traces = TLCGet("diameter")
         /\ TLCGet("config").mode = "simulate" /\ TLCGet("config").depth = 6
Enough == TLCSet("exit", TLCGet("diameter") >= 5)
Counted == TLCGet("stats").traces = 5
====
---- CONFIG Facts ----
INIT Init NEXT Next INVARIANT Agree CONSTRAINT Enough POSTCONDITION Counted
====
