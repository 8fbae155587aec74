(* TEST
   exit: 0
*)
---- MODULE Files ----
\* Writes below the workspace's target folder.
EXTENDS Integers, Sequences, TLC, TLCExt, Json, CSV, IOUtils
File(name) == "../../../target/tmp/library/" \o name
Plain(open) == [format |-> "TXT", charset |-> "UTF-8", openOptions |-> open]
Nested == [list |-> <<1, "two", <<>>>>, inner |-> [flag |-> FALSE]]
Mixed == {1} :> TLCModelValue("m") @@ {} :> <<Nested, {{"s"}}>>
ASSUME JsonSerialize(File("one.json"), Nested) /\ JsonDeserialize(File("one.json")) = Nested
ASSUME ndJsonSerialize(File("many.json"), <<Nested, 2>>) /\ ndJsonDeserialize(File("many.json")) = <<Nested, 2>>
ASSUME AssertError("", JsonDeserialize(File("many.json"))) /\ AssertError("", JsonDeserialize(File("absent")))
ASSUME IOSerialize(Mixed, File("value"), TRUE) /\ IODeserialize(File("value"), TRUE) = Mixed
ASSUME AssertError("", IODeserialize(File("one.json"), FALSE))
ASSUME /\ Serialize("a", File("text"), Plain(<<>>)).exitValue = 0
       /\ Serialize("b", File("text"), Plain(<<"WRITE", "APPEND">>)).exitValue = 0
       /\ Serialize("c", File("text"), Plain(<<"CREATE_NEW">>)).exitValue = 1
       /\ Deserialize(File("text"), Plain(<<>>)).stdout = "ab"
       /\ Deserialize(File("absent"), Plain(<<>>)).exitValue = 1
ASSUME /\ Serialize("", File("table"), Plain(<<>>)).exitValue = 0
       /\ CSVWriteRecord([first |-> 1, second |-> {2}], "#", TRUE, File("table"))
       /\ CSVWrite("%2$s#%1$s", <<"a\nb", 3>>, File("table"))
       /\ CSVRecords(File("table")) = 3 /\ CSVRecords(File("absent")) = 0
       /\ CSVRead(<<"p", "q">>, "#", File("table")) =
            <<[p |-> "first", q |-> "second"], [p |-> "1", q |-> "{2}"], [p |-> "3", q |-> "\"a\\nb\""]>>
       /\ AssertError("", CSVRead(<<"p", "q", "r">>, "#", File("table")))
====
---- CONFIG Files ----
====
