------------------------------ MODULE Election ------------------------------
(***************************************************************************)
(* A follower that suspects the leader takes its place.  Nothing makes a   *)
(* suspicion true, so two nodes can depose each other for ever, and the    *)
(* leadership never settles.                                               *)
(*                                                                         *)
(* Under SYMMETRY, "n1 leads" and "n2 leads" count as one state.  A search *)
(* that forgets which node is which sees one leader stay in office, and    *)
(* passes, as TLC does.  tlacheck shows the loop.                          *)
(***************************************************************************)
EXTENDS TLC

CONSTANT Nodes

VARIABLES leader, suspicious
vars == <<leader, suspicious>>

Init == leader \in Nodes /\ suspicious = {}

Suspect(n) == /\ n # leader /\ n \notin suspicious
              /\ suspicious' = suspicious \cup {n}
              /\ UNCHANGED leader

TakeOver(n) == n \in suspicious /\ leader' = n /\ suspicious' = {}

Next == \E n \in Nodes : Suspect(n) \/ TakeOver(n)

Spec == Init /\ [][Next]_vars /\ \A n \in Nodes : WF_vars(TakeOver(n))

-----------------------------------------------------------------------------
Settles == \E n \in Nodes : <>[](leader = n)

Renamings == Permutations(Nodes)
=============================================================================
