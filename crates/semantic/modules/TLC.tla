---- MODULE TLC ----
\* Printing, assertions, registers and a notation for functions. Every operator is native.

Print(message, result) == result
PrintT(message) == TRUE
Assert(condition, message) == condition
JavaTime == CHOOSE native : TRUE
TLCGet(key) == CHOOSE native : TRUE
TLCSet(key, value) == TRUE

key :> value == CHOOSE native : TRUE
preferred @@ other == CHOOSE native : TRUE
Permutations(set) == CHOOSE native : TRUE
SortSeq(seq, Before(_, _)) == CHOOSE native : TRUE

RandomElement(set) == CHOOSE native : TRUE
Any == CHOOSE native : TRUE
ToString(value) == CHOOSE native : TRUE
TLCEval(value) == value
====
