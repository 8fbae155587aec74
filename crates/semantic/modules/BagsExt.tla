---- MODULE BagsExt ----
\* Changing one element of a bag, and folds of bags.
LOCAL INSTANCE Bags
LOCAL INSTANCE Integers
LOCAL INSTANCE Folds

BagAdd(bag, item) == bag (+) SetToBag({item})
BagRemove(bag, item) == bag (-) SetToBag({item})
BagRemoveAll(bag, item) == [other \in DOMAIN bag \ {item} |-> bag[other]]

\* Combine(so far, element), once for each copy. The checker goes from the least element up.
FoldBag(Combine(_, _), start, bag) ==
    LET RECURSIVE Over(_, _)
        Over(sofar, rest) ==
            IF rest = EmptyBag THEN sofar
            ELSE LET item == CHOOSE one \in DOMAIN rest : TRUE
                 IN Over(Combine(sofar, item), BagRemove(rest, item))
    IN Over(start, bag)

\* Folds the images of each element's copies, then those results. It is meant for a commutative and
\* associative operator with `start` as its unit, so Pick makes no difference and is not used.
MapThenFoldBag(Combine(_, _), start, Image(_), Pick(_), bag) ==
    LET Copies(item) == FoldBag(Combine, start, [image \in {Image(item)} |-> bag[item]])
    IN MapThenFoldSet(Combine, start, Copies, LAMBDA rest : CHOOSE item \in rest : TRUE, DOMAIN bag)

SumBag(bag) == FoldBag(LAMBDA sum, number : sum + number, 0, bag)
ProductBag(bag) == FoldBag(LAMBDA product, number : product * number, 1, bag)
====
