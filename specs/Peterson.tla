------------------------------ MODULE Peterson ------------------------------
(***************************************************************************)
(* Peterson's lock for two threads.  A thread raises its flag, offers the  *)
(* turn to the other, and reads the other's flag and the turn, one at a    *)
(* time, until one of them lets it in.  A thread may stay idle for ever:   *)
(* the minus after that label exempts it from fairness.                    *)
(***************************************************************************)
EXTENDS Naturals, TLC

Threads == {0, 1}
Other(thread) == 1 - thread

(* --algorithm Peterson {
  variables flag = [thread \in Threads |-> FALSE], turn \in Threads, inside = 0;

  fair process (Thread \in Threads) {
    idle:-    while (TRUE) {
    raise:      flag[self] := TRUE;
    offer:      turn := Other(self);
    readFlag:   if (flag[Other(self)]) {
    readTurn:     if (turn # self) { goto readFlag }
                };
    enter:      assert inside = 0;
                inside := inside + 1;
    critical:   inside := inside - 1;
    lower:      flag[self] := FALSE
              }
  }
} *)
\* BEGIN TRANSLATION
\* Written by tlacheck pcal
VARIABLES pc, flag, turn, inside

vars == << pc, flag, turn, inside >>

ProcSet == (Threads)

Init ==
  (* Global variables *)
  /\ flag = [thread \in Threads |-> FALSE]
  /\ turn \in Threads
  /\ inside = 0
  /\ pc = [self \in ProcSet |-> "idle"]

idle(self) ==
  /\ pc[self] = "idle"
  /\ pc' = [pc EXCEPT ![self] = "raise"]
  /\ UNCHANGED << flag, turn, inside >>

raise(self) ==
  /\ pc[self] = "raise"
  /\ flag' = [flag EXCEPT ![self] = TRUE]
  /\ pc' = [pc EXCEPT ![self] = "offer"]
  /\ UNCHANGED << turn, inside >>

offer(self) ==
  /\ pc[self] = "offer"
  /\ turn' = Other(self)
  /\ pc' = [pc EXCEPT ![self] = "readFlag"]
  /\ UNCHANGED << flag, inside >>

readFlag(self) ==
  /\ pc[self] = "readFlag"
  /\ IF flag[Other(self)]
     THEN /\ pc' = [pc EXCEPT ![self] = "readTurn"]
     ELSE /\ pc' = [pc EXCEPT ![self] = "enter"]
  /\ UNCHANGED << flag, turn, inside >>

readTurn(self) ==
  /\ pc[self] = "readTurn"
  /\ IF turn # self
     THEN /\ pc' = [pc EXCEPT ![self] = "readFlag"]
     ELSE /\ pc' = [pc EXCEPT ![self] = "enter"]
  /\ UNCHANGED << flag, turn, inside >>

enter(self) ==
  /\ pc[self] = "enter"
  /\ Assert(inside = 0,
            "Failure of assertion at line 23, column 17.")
  /\ inside' = inside + 1
  /\ pc' = [pc EXCEPT ![self] = "critical"]
  /\ UNCHANGED << flag, turn >>

critical(self) ==
  /\ pc[self] = "critical"
  /\ inside' = inside - 1
  /\ pc' = [pc EXCEPT ![self] = "lower"]
  /\ UNCHANGED << flag, turn >>

lower(self) ==
  /\ pc[self] = "lower"
  /\ flag' = [flag EXCEPT ![self] = FALSE]
  /\ pc' = [pc EXCEPT ![self] = "idle"]
  /\ UNCHANGED << turn, inside >>

Thread(self) ==
  \/ idle(self)
  \/ raise(self)
  \/ offer(self)
  \/ readFlag(self)
  \/ readTurn(self)
  \/ enter(self)
  \/ critical(self)
  \/ lower(self)

Next == \E self \in Threads: Thread(self)

Spec ==
  /\ Init /\ [][Next]_vars
  /\ \A self \in Threads : WF_vars((pc[self] # "idle") /\ Thread(self))
\* END TRANSLATION

MutualExclusion == ~(pc[0] = "critical" /\ pc[1] = "critical")

NoStarvation == \A thread \in Threads : pc[thread] = "raise" ~> pc[thread] = "critical"
=============================================================================
