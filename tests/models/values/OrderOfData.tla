(* TEST
   exit: 0
   distinct: 1
*)
---- MODULE OrderOfData ----
\* Strings from files are ordered as first read, and files as their definitions are written.
EXTENDS Integers, Sequences, SequencesExt, Json, CSV, TLC
VARIABLE x
Log == ndJsonDeserialize("data/order.ndjson")
Rows == CSVRead(<<"who", "n">>, ";", "data/order.csv")
Names(records) == [i \in DOMAIN records |-> records[i].who]
IsAscending(strings) == SetToSeq(ToSet(strings)) = strings
ASSUME Len(Rows) = 3 /\ Len(Log) = 3 /\ Len(Rows[3].who) = 5
ASSUME IsAscending(Names(Log) \o Names(Rows) \o <<"a" \o "b">>)
ASSUME \A key \in DOMAIN Log[1] \ {"who"} : IsAscending(<<Log[1].who, key, Log[2].who>>)
Init == x = JsonDeserialize("data/order.json")
Next == UNCHANGED x
Inv == IsAscending(Names(Rows) \o x)
====
---- CONFIG OrderOfData ----
INIT Init NEXT Next INVARIANT Inv
====
