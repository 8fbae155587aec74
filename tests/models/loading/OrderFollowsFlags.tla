(* TEST
   exit: 0
   says: <<"first", "key">>
*)
(* TEST
   flags: -noGenerateSpecTE
   exit: 0
   says: <<"first", "none">>
*)
(* TEST
   flags: -noTEBin
   exit: 0
   says: <<"first", "none">>
*)
(* TEST
   flags: -tool
   exit: 0
   says: <<"first", "none">>
*)
(* TEST
   flags: -continue
   exit: 0
   says: <<"first", "none">>
*)
(* TEST
   flags: -noTE -dumpTrace itf unused.json
   exit: 0
   says: <<"first", "none">>
*)
(* TEST
   flags: -noTE -dumpTrace json unused.json
   exit: 0
   says: <<"first", "key">>
*)
(* TEST
   flags: -noTE -inv "LET E == INSTANCE TLCExt IN TRUE"
   exit: 0
   says: <<"first", "key">>
*)
\* `key` is a name in TLCExt, which TLC reads only if it may have to write a trace.
---- MODULE OrderFollowsFlags ----
EXTENDS TLC
ASSUME PrintT(<<"first", CHOOSE word \in {"none", "key"} : TRUE>>)
VARIABLE x
Init == x = 0
Next == x' = x
====
