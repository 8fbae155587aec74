------------------------------ MODULE MCEWD998 ------------------------------
EXTENDS EWD998

CONSTANT Bound

Balances == -Bound..Bound
Totals == -((N - 1) * Bound)..((N - 1) * Bound)

(***************************************************************************)
(* The state constraint.  From a reachable state it cuts off only steps    *)
(* that send or receive, which no fairness asks for.  The token can always *)
(* finish its rounds, so the check of liveness is not vacuous.             *)
(***************************************************************************)
Bounded == /\ \A n \in Nodes : inbox[n] <= Bound /\ balance[n] \in Balances
           /\ token.total \in Totals

\* Every bounded state that satisfies Inv, reachable or not.
AnyInvState ==
    /\ inbox \in [Nodes -> 0..Bound]
    /\ balance \in [Nodes -> Balances]
    /\ BooksBalance
    /\ busy \in SUBSET Nodes
    /\ announced \in BOOLEAN
    /\ stained \in SUBSET Nodes
    /\ token \in [at : Nodes, total : Totals, clean : BOOLEAN]
    /\ Inv

StepsRefine == [][Abstract!Next]_Abstract!vars
=============================================================================
