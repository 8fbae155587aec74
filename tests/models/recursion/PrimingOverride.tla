(* TEST
   exit: 0
   generated: 9
   distinct: 5
*)
---- MODULE PrimingOverride ----
\* The prime comes from the configuration, and reaches the argument through two operators and a LET.
EXTENDS Integers
CONSTANT Put(_, _), Peek(_)
VARIABLES box, seen
RECURSIVE Ping(_, _), Pong(_, _), Look(_, _)
Ping(b, n) == IF n = 0 THEN Put(b, 1) \/ Put(b, 1) ELSE Pong(b, n - 1)
Pong(b, n) == LET same == b IN Ping(same, n)
Look(e, n) == IF n = 0 THEN Peek(e) ELSE Look(e + 1, n - 1)
Add(b, k) == b' = b + k
After(e) == e'
Init == box = 0 /\ seen = 0
Next == box < 4 /\ Ping(box, box) /\ seen' = Look(10 * box, 3 * box)
Inv == box > 0 => seen = 10 * box + 3 * (box - 1)
====
---- CONFIG PrimingOverride ----
INIT Init NEXT Next INVARIANT Inv CHECK_DEADLOCK FALSE CONSTANTS Put <- Add Peek <- After
====
