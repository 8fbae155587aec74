---- MODULE Bags ----
\* A bag maps each of its elements to a positive number of copies.
EXTENDS TLC
LOCAL INSTANCE Naturals

\* Adds up Weight over a finite set.
LOCAL Total(Weight(_), set) ==
    LET RECURSIVE AddUp(_)
        AddUp(rest) ==
            IF rest = {} THEN 0
            ELSE LET one == CHOOSE member \in rest : TRUE IN Weight(one) + AddUp(rest \ {one})
    IN AddUp(set)

\* The bag with Count(item) copies of each candidate, where that is at least one.
LOCAL Counted(candidates, Count(_)) ==
    [item \in {candidate \in candidates : Count(candidate) > 0} |-> Count(item)]

IsABag(bag) == \A item \in DOMAIN bag : bag[item] \in Nat /\ bag[item] /= 0
BagToSet(bag) == DOMAIN bag
SetToBag(set) == [item \in set |-> 1]
BagIn(item, bag) == item \in DOMAIN bag
EmptyBag == <<>>
CopiesIn(item, bag) == IF item \notin DOMAIN bag THEN 0 ELSE bag[item]
BagCardinality(bag) == Total(LAMBDA item : bag[item], DOMAIN bag)

left (+) right ==
    [item \in DOMAIN left \cup DOMAIN right |-> CopiesIn(item, left) + CopiesIn(item, right)]

left (-) right == Counted(DOMAIN left, LAMBDA item : left[item] - CopiesIn(item, right))

BagUnion(bags) ==
    [item \in UNION {DOMAIN bag : bag \in bags} |-> Total(LAMBDA bag : CopiesIn(item, bag), bags)]

small \sqsubseteq large == \A item \in DOMAIN small : small[item] <= CopiesIn(item, large)

SubBag(bag) ==
    LET RECURSIVE Over(_)
        Over(items) ==
            IF items = {} THEN {EmptyBag}
            ELSE LET one == CHOOSE item \in items : TRUE
                     without == Over(items \ {one})
                 IN without \cup {(one :> copies) @@ rest : copies \in 1..bag[one], rest \in without}
    IN Over(DOMAIN bag)

BagOfAll(Image(_), bag) ==
    [image \in {Image(item) : item \in DOMAIN bag} |->
        Total(LAMBDA item : bag[item], {item \in DOMAIN bag : Image(item) = image})]
====
