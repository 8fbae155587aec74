---- MODULE Folds ----
\* The fold on which the other folds are built.

\* Combine(Image(a), Combine(Image(b), ... start)), where Pick gives a from the set, b from what is
\* left of it, and so on.
MapThenFoldSet(Combine(_, _), start, Image(_), Pick(_), set) ==
    LET RECURSIVE From(_)
        From(rest) ==
            IF rest = {} THEN start
            ELSE LET first == Pick(rest) IN Combine(Image(first), From(rest \ {first}))
    IN From(set)
====
