(* TEST
   exit: 0
   distinct: 3
   says: <<"two", 2>>
   says: <<"at", 2>>
*)
\* SANY takes PrintT(e), e * 2 and TLCFP(e) for constants, but their values still follow the state.
---- MODULE IgnoredArguments ----
EXTENDS Naturals, TLC, TLCExt
VARIABLE x
---- MODULE Inner ----
VARIABLE v
Tagged == <<"two", v>>
====
Fixed == INSTANCE Inner WITH v <- 2
Show(value) == PrintT(value)
ASSUME Show(Fixed!Tagged)
Double == x * 2
Hash == TLCFP(x)
Report == Show(<<"at", x>>)
Init == x = 0
Next == x' = (x + 1) % 3
Inv == Report /\ Double = x + x /\ (Hash = TLCFP(1) <=> x = 1)
====
---- CONFIG IgnoredArguments ----
INIT Init NEXT Next INVARIANT Inv
====
