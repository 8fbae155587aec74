(* TEST
   exit: 0
   generated: 4
   distinct: 3
*)
---- MODULE PrimedThroughRecursion ----
\* A definition first met inside a recursion still has another value when primed.
EXTENDS Integers
VARIABLE x
RECURSIVE Down(_)
Bottom == Down(0)
Down(n) == IF n = 0 THEN x ELSE Bottom
Above == Bottom + 1
Init == x = 0
Next == Down(x) >= 0 /\ x' = (x + 1) % 3 /\ Above > 0 /\ Above' # Above
====
---- CONFIG PrimedThroughRecursion ----
INIT Init NEXT Next
====
