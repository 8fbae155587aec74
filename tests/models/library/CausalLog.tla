(* TEST
   exit: 0
*)
---- MODULE CausalLog ----
EXTENDS TLCExt, VectorClocks
Sent == [by |-> "p", seen |-> [p |-> 1]]
Answered == [by |-> "q", seen |-> [p |-> 1, q |-> 1]]
Heard == [by |-> "p", seen |-> [p |-> 2, q |-> 1]]
Clock(entry) == entry.seen
Sorted(entries) == CausalOrder(entries, Clock, LAMBDA entry : entry.by, LAMBDA clock : DOMAIN clock)
ASSUME Sorted(<<Heard, Answered, Sent>>) = <<Sent, Answered, Heard>>
ASSUME IsCausalOrder(<<Sent, Answered, Heard>>, Clock) /\ ~IsCausalOrder(<<Sent, Heard, Answered>>, Clock)
ASSUME AssertError("", Sorted(<<Heard, Sent>>))
====
---- CONFIG CausalLog ----
====
