---- MODULE Functions ----
\* Parts, inverses, kinds and folds of functions.
EXTENDS Integers, Folds

Range(fun) == {fun[key] : key \in DOMAIN fun}

Restrict(fun, keys) == [key \in keys |-> fun[key]]
RestrictDomain(fun, Keep(_)) == [key \in {other \in DOMAIN fun : Keep(other)} |-> fun[key]]
RestrictValues(fun, Keep(_)) == RestrictDomain(fun, LAMBDA key : Keep(fun[key]))
IsRestriction(part, whole) == \A key \in DOMAIN part : key \in DOMAIN whole /\ part[key] = whole[key]

Pointwise(left, right, Combine(_, _)) == [key \in DOMAIN left |-> Combine(left[key], right[key])]

\* A value that the function does not reach goes to an arbitrary key.
Inverse(fun, keys, values) ==
    [value \in values |-> CHOOSE key \in keys : value \notin Range(fun) \/ fun[key] = value]
AntiFunction(fun) == [value \in Range(fun) |-> CHOOSE key \in DOMAIN fun : fun[key] = value]

IsInjective(fun) == \A one, other \in DOMAIN fun : one = other \/ fun[one] /= fun[other]
Injection(keys, values) == {fun \in [keys -> values] : IsInjective(fun)}
Surjection(keys, values) == {fun \in [keys -> values] : values \subseteq Range(fun)}
Bijection(keys, values) == {fun \in Surjection(keys, values) : IsInjective(fun)}

ExistsInjection(keys, values) == \E fun \in [keys -> values] : IsInjective(fun)
ExistsSurjection(keys, values) == \E fun \in [keys -> values] : values \subseteq Range(fun)
ExistsBijection(keys, values) == \E fun \in Surjection(keys, values) : IsInjective(fun)

\* The order in which the values are combined is unspecified.
FoldFunctionOnSet(Combine(_, _), start, fun, keys) ==
    LET AnyOf(rest) == CHOOSE key \in rest : TRUE
        ValueAt(key) == fun[key]
    IN MapThenFoldSet(Combine, start, ValueAt, AnyOf, keys)
FoldFunction(Combine(_, _), start, fun) == FoldFunctionOnSet(Combine, start, fun, DOMAIN fun)

SumFunctionOnSet(fun, keys) == FoldFunctionOnSet(LAMBDA value, sum : value + sum, 0, fun, keys)
SumFunction(fun) == SumFunctionOnSet(fun, DOMAIN fun)
====
