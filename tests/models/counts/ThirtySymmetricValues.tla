(* TEST
   exit: 0
   distinct: 496
   depth: 61
*)
---- MODULE ThirtySymmetricValues ----
\* The group has 30! members. An orbit is a way to split 30 among three stages.
EXTENDS Integers, TLC
CONSTANT Procs
VARIABLE stage
Init == stage = [p \in Procs |-> 0]
Next == \E p \in Procs : stage[p] < 2 /\ stage' = [stage EXCEPT ![p] = @ + 1]
Symmetry == UNION {Permutations(group) : group \in {Procs}}
====
---- CONFIG ThirtySymmetricValues ----
INIT Init NEXT Next SYMMETRY Symmetry CHECK_DEADLOCK FALSE
CONSTANT Procs = {p1, p2, p3, p4, p5, p6, p7, p8, p9, p10, p11, p12, p13, p14, p15,
                  p16, p17, p18, p19, p20, p21, p22, p23, p24, p25, p26, p27, p28, p29, p30}
====
