(* TEST
   exit: 0
   generated: 8401
   distinct: 1290
   depth: 19
*)
---- MODULE SymmetricLanes ----
\* The lanes change different variables, and another permutation gives each its fingerprint.
EXTENDS Integers, TLC
CONSTANTS Procs, None
VARIABLES count, owner, waiting
Init == count = [p \in Procs |-> 0] /\ owner = None /\ waiting = {}
Ask(p) == p \notin waiting /\ waiting' = waiting \cup {p} /\ UNCHANGED <<count, owner>>
Take(p) == owner = None /\ owner' = p /\ waiting' = waiting \ {p} /\ UNCHANGED count
Tick(p) == count' = [count EXCEPT ![p] = (@ + 1) % 4] /\ UNCHANGED waiting
           /\ owner' = IF owner = p THEN None ELSE owner
Next == (\E p \in Procs : Ask(p) \/ Tick(p)) \/ \E p \in waiting : Take(p)
Symmetry == Permutations(Procs)
====
---- CONFIG SymmetricLanes ----
INIT Init NEXT Next SYMMETRY Symmetry
CONSTANTS Procs = {p1, p2, p3, p4} None = None
====
