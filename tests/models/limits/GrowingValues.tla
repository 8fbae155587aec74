(* TEST
   exit: 75
   trace: 0
   says: A value is nested more than 2000 deep.
   says: grow too large to show
*)
(* TEST
   flags: -config GrowingString -maxSetSize 1000
   exit: 75
   trace: 0
   says: The string has more than 64000 bytes.
   says: The 16 states before this error
*)
---- MODULE GrowingValues ----
EXTENDS Sequences
VARIABLE x
Init == x = <<>>
Next == x' = <<x>>
Letter == x = "a"
Doubled == x' = x \o x
====
