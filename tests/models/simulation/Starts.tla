(* TEST
   flags: -simulate num=1 -depth 1
   exit: 0
   says: does not satisfy Zero
*)
(* TEST
   flags: -simulate num=1 -depth 1 -inv 'n # 777'
   exit: 12
   says: violated by the initial state
*)
---- MODULE Starts ----
EXTENDS Integers, Sequences, FiniteSets, TLC
\* Every initial state is checked, but a property's demand on them only warns.
VARIABLE n
Init == n \in 0..1000
Next == UNCHANGED n
Zero == n = 0
====
---- CONFIG Starts ----
INIT Init NEXT Next PROPERTY Zero
====
