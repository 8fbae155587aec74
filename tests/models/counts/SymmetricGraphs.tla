(* TEST
   exit: 0
   distinct: 156
*)
---- MODULE SymmetricGraphs ----
\* There are 156 graphs on six nodes. In many, nodes look alike that cannot be exchanged.
EXTENDS TLC
CONSTANT Nodes
VARIABLE edges
Init == edges = {}
Next == \E a, b \in Nodes : a # b /\ edges' = edges \cup {{a, b}}
Symmetry == Permutations(Nodes)
====
---- CONFIG SymmetricGraphs ----
INIT Init NEXT Next SYMMETRY Symmetry CONSTANT Nodes = {n1, n2, n3, n4, n5, n6}
====
