---- MODULE Combinatorics ----
\* Counting orderings and selections.
EXTENDS Naturals

factorial[count \in Nat] == IF count < 2 THEN 1 ELSE factorial[count - 1] * count

\* The binomial coefficient.
choose(count, taken) ==
    IF taken > count THEN 0 ELSE (factorial[count] \div factorial[taken]) \div factorial[count - taken]
====
