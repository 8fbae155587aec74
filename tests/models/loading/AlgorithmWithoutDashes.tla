(* TEST
   exit: 151
   says: this is only a comment
*)
---- MODULE AlgorithmWithoutDashes ----
(* -algorithm Count
variable n = 0;
begin assert n = 1
end algorithm *)
====
---- CONFIG AlgorithmWithoutDashes ----
====
