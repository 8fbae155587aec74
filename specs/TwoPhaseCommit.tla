--------------------------- MODULE TwoPhaseCommit ---------------------------
(***************************************************************************)
(* A coordinator collects votes on a transaction and announces the result. *)
(* A participant that votes no aborts at once.  One that votes yes is in   *)
(* doubt until it hears the decision.  The coordinator may lose patience   *)
(* at any time before it decides.                                          *)
(*                                                                         *)
(* A message stays in `network`, so it may arrive late, twice or never.    *)
(***************************************************************************)
CONSTANT Participants

VARIABLES phase,    \* Of each participant.
          decision, \* Of the coordinator.
          awaited,  \* The participants whose yes the coordinator still needs.
          network

vars == <<phase, decision, awaited, network>>

Outcomes == {"commit", "abort"}

Vote(p, answer)  == [kind |-> "vote", from |-> p, yes |-> answer]
Verdict(outcome) == [kind |-> "verdict", outcome |-> outcome]

Init == /\ phase = [p \in Participants |-> "undecided"]
        /\ decision = "open"
        /\ awaited = Participants
        /\ network = {}

CastVote(p, answer) ==
    /\ phase[p] = "undecided"
    /\ phase' = [phase EXCEPT ![p] = IF answer THEN "in doubt" ELSE "abort"]
    /\ network' = network \cup {Vote(p, answer)}
    /\ UNCHANGED <<decision, awaited>>

CountYes(p) ==
    /\ decision = "open"
    /\ p \in awaited
    /\ Vote(p, TRUE) \in network
    /\ awaited' = awaited \ {p}
    /\ UNCHANGED <<phase, decision, network>>

\* An abort needs no reason: a no and a timeout have the same effect.
Decide(outcome) ==
    /\ decision = "open"
    /\ outcome = "commit" => awaited = {}
    /\ decision' = outcome
    /\ network' = network \cup {Verdict(outcome)}
    /\ UNCHANGED <<phase, awaited>>

Learn(p, outcome) ==
    /\ Verdict(outcome) \in network
    /\ phase' = [phase EXCEPT ![p] = outcome]
    /\ UNCHANGED <<decision, awaited, network>>

Next == \/ \E p \in Participants, answer \in BOOLEAN : CastVote(p, answer)
        \/ \E p \in Participants : CountYes(p)
        \/ \E outcome \in Outcomes : Decide(outcome)
        \/ \E p \in Participants, outcome \in Outcomes : Learn(p, outcome)

Spec == Init /\ [][Next]_vars

-----------------------------------------------------------------------------
TypeOK == /\ phase \in [Participants -> {"undecided", "in doubt"} \cup Outcomes]
          /\ decision \in {"open"} \cup Outcomes
          /\ awaited \subseteq Participants
          /\ network \subseteq {Vote(p, answer) : p \in Participants, answer \in BOOLEAN}
                                 \cup {Verdict(outcome) : outcome \in Outcomes}

Agreement == ~(Outcomes \subseteq {phase[p] : p \in Participants})

CommitIsUnanimous == decision = "commit" => \A p \in Participants : Vote(p, TRUE) \in network

OutcomesAreFinal == [][\A p \in Participants : phase[p] \in Outcomes => phase'[p] = phase[p]]_vars
=============================================================================
