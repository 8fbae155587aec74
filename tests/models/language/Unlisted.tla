(* TEST
   exit: 0
   generated: 4
   distinct: 3
*)
---- MODULE Unlisted ----
\* Infinite and huge sets answer membership, and functions on them have values.
EXTENDS Integers, Sequences
VARIABLE x
factorial[n \in Nat] == IF n = 0 THEN 1 ELSE n * factorial[n - 1]
Init == x = <<>>
Next == x' = IF Len(x) < 2 THEN Append(x, Len(x)) ELSE <<>>
Typed == /\ x \in Seq(Nat) /\ x \in [1..Len(x) -> Nat]
         /\ DOMAIN x \subseteq Nat \ {0} /\ {DOMAIN x} \in SUBSET SUBSET Int
         /\ [log |-> x, name |-> "n"] \in [log : Seq(Int), name : STRING]
         /\ <<x, -1>> \in Seq(Nat) \X Int /\ <<x, -1>> \notin Seq(Nat) \X Nat
         /\ x \notin {s \in Seq(Nat) : Len(s) > 2}
         /\ [n \in Nat |-> n + Len(x)][3] = 3 + Len(x)
         /\ [factorial EXCEPT ![2] = 0][Len(x) + 3] \in {6, 24, 120}
====
---- CONFIG Unlisted ----
INIT Init NEXT Next INVARIANT Typed
====
