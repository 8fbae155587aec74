(* TEST
   exit: 12
   trace: 4
*)
---- MODULE DefinitionInsideLoops ----
\* A LET inside the loops must get a new value whenever one of its variables does.
EXTENDS Integers, Sequences
VARIABLE h
Init == h = <<>>
Next == Len(h) < 4 /\ h' = Append(h, Len(h) + 1)
Inv == \A i, j \in DOMAIN h : LET a == h[i] * 2  b == h[j] * 2 IN a > 2 /\ a < 6 /\ b > a => b # a + 2
====
---- CONFIG DefinitionInsideLoops ----
INIT Init NEXT Next INVARIANT Inv CHECK_DEADLOCK FALSE
====
