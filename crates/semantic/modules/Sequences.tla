---- MODULE Sequences ----
\* A sequence is a function on 1..n. Every operator is native, so the bodies are placeholders.

Seq(set) == CHOOSE native : TRUE
Len(seq) == CHOOSE native : TRUE
front \o back == CHOOSE native : TRUE
Append(seq, last) == CHOOSE native : TRUE
Head(seq) == CHOOSE native : TRUE
Tail(seq) == CHOOSE native : TRUE
SubSeq(seq, first, last) == CHOOSE native : TRUE
SelectSeq(seq, Keep(_)) == CHOOSE native : TRUE
====
