(* TEST
   exit: 0
*)
(* TEST
   flags: -inv "Data.events[1].hash > 0"
   exit: 76
   says: the number 18446744073709551615, which does not fit in 64 bits (first read in data/odd.json, line 4, field events[1].hash)
*)
(* TEST
   flags: -inv "Broken = <<>>"
   exit: 76
   says: data/broken.ndjson, line 2, field a.list[2]. Expected a value, but found `tru]}}`.
*)
(* TEST
   flags: -inv "Short = <<>>"
   exit: 76
   says: data/order.csv, line 1, field more. The line has 2 of 3 columns
*)
---- MODULE OddJson ----
EXTENDS Integers, Sequences, Json, CSV, TLCExt
VARIABLE x
Data == JsonDeserialize("data/odd.json")
Broken == ndJsonDeserialize("data/broken.ndjson")
Short == CSVRead(<<"who", "n", "more">>, ";", "data/order.csv")
ASSUME Data.id = 8 /\ Len(Data.quoted) = 3 /\ Data.bare = "NaN" /\ Len(Data.deep[1][1]) = 1
ASSUME Data.ratio = <<2, -2, 1000, 1, 9007199254740993, 0>>
ASSUME Data.events[2].hash # Data.events[2].other /\ Data.events[1] = Data.events[1]
ASSUME ToJson(Data.events[1].parent) = "null" /\ ToJson(Data.events[1].hash) = "18446744073709551615"
ASSUME AssertError("", Data.events[1].parent = 0) /\ AssertError("", Data.events[1].hash \in Nat)
Init == x = Data.events
Next == UNCHANGED x
====
---- CONFIG OddJson ----
INIT Init NEXT Next
====
