---- MODULE Relation ----
\* Properties and closures of binary relations. A relation on a set is a function from its pairs to
\* Booleans. The operators that end in Under take an operator instead.
EXTENDS Naturals, FiniteSets

IsReflexiveUnder(Rel(_, _), set) == \A one \in set : Rel(one, one)
IsIrreflexiveUnder(Rel(_, _), set) == ~\E one \in set : Rel(one, one)
IsSymmetricUnder(Rel(_, _), set) == \A one, other \in set : Rel(one, other) => Rel(other, one)
IsAsymmetricUnder(Rel(_, _), set) == \A one, other \in set : Rel(one, other) => ~Rel(other, one)
IsAntiSymmetricUnder(Rel(_, _), set) ==
    \A one \in set : \A other \in set \ {one} : Rel(one, other) => ~Rel(other, one)
IsTransitiveUnder(Rel(_, _), set) ==
    \A from, via \in set : Rel(from, via) => \A to \in set : Rel(via, to) => Rel(from, to)

LOCAL RelatesAll(Rel(_, _), set) ==
    \A one \in set : \A other \in set \ {one} : Rel(one, other) \/ Rel(other, one)

IsStrictlyPartiallyOrderedUnder(Rel(_, _), set) == IsAsymmetricUnder(Rel, set) /\ IsTransitiveUnder(Rel, set)
IsPartiallyOrderedUnder(Rel(_, _), set) ==
    IsReflexiveUnder(Rel, set) /\ IsAntiSymmetricUnder(Rel, set) /\ IsTransitiveUnder(Rel, set)
IsStrictlyTotallyOrderedUnder(Rel(_, _), set) ==
    IsStrictlyPartiallyOrderedUnder(Rel, set) /\ RelatesAll(Rel, set)
IsTotallyOrderedUnder(Rel(_, _), set) == IsPartiallyOrderedUnder(Rel, set) /\ RelatesAll(Rel, set)

IsReflexive(rel, set) == IsReflexiveUnder(LAMBDA a, b : rel[a, b], set)
IsIrreflexive(rel, set) == IsIrreflexiveUnder(LAMBDA a, b : rel[a, b], set)
IsSymmetric(rel, set) == IsSymmetricUnder(LAMBDA a, b : rel[a, b], set)
IsAsymmetric(rel, set) == IsAsymmetricUnder(LAMBDA a, b : rel[a, b], set)
IsAntiSymmetric(rel, set) == IsAntiSymmetricUnder(LAMBDA a, b : rel[a, b], set)
IsTransitive(rel, set) == IsTransitiveUnder(LAMBDA a, b : rel[a, b], set)
IsStrictlyPartiallyOrdered(rel, set) == IsStrictlyPartiallyOrderedUnder(LAMBDA a, b : rel[a, b], set)
IsPartiallyOrdered(rel, set) == IsPartiallyOrderedUnder(LAMBDA a, b : rel[a, b], set)
IsStrictlyTotallyOrdered(rel, set) == IsStrictlyTotallyOrderedUnder(LAMBDA a, b : rel[a, b], set)
IsTotallyOrdered(rel, set) == IsTotallyOrderedUnder(LAMBDA a, b : rel[a, b], set)

\* Relates the ends of every chain of one or more steps.
TransitiveClosure(rel, set) ==
    LET RECURSIVE Spread(_)
        Spread(reached) ==
            LET more == reached \cup {to \in set : \E via \in reached : rel[via, to]}
            IN IF more = reached THEN reached ELSE Spread(more)
    IN [from, to \in set |-> to \in Spread({next \in set : rel[from, next]})]

ReflexiveTransitiveClosure(rel, set) ==
    LET closure == TransitiveClosure(rel, set) IN [from, to \in set |-> IF from = to THEN TRUE ELSE closure[from, to]]

IsConnected(rel, set) ==
    LET closure == ReflexiveTransitiveClosure(rel, set) IN \A pair \in DOMAIN closure : closure[pair]
====
