---- MODULE SequencesExt ----
\* Conversions, edits, prefixes and folds of sequences.
EXTENDS Naturals, Sequences, FiniteSets, FiniteSetsExt, Folds, Functions, Bags, TLC

\* Folds

FoldLeft(Combine(_, _), start, seq) ==
    LET RECURSIVE UpTo(_)
        UpTo(place) == IF place = 0 THEN start ELSE Combine(UpTo(place - 1), seq[place])
    IN UpTo(Len(seq))
FoldRight(Combine(_, _), seq, start) ==
    LET RECURSIVE From(_)
        From(place) == IF place > Len(seq) THEN start ELSE Combine(seq[place], From(place + 1))
    IN From(1)

\* These combine the indexes instead of the elements.
FoldLeftDomain(Combine(_, _), start, seq) == FoldLeft(Combine, start, [place \in 1..Len(seq) |-> place])
FoldRightDomain(Combine(_, _), seq, start) == FoldRight(Combine, [place \in 1..Len(seq) |-> place], start)

\* Combine(element, so far). The checker goes from the first element to the last.
FoldSeq(Combine(_, _), start, seq) == FoldLeft(LAMBDA sofar, item : Combine(item, sofar), start, seq)

\* Between sets and sequences

ToSet(seq) == {seq[place] : place \in DOMAIN seq}
ToBag(seq) == [item \in ToSet(seq) |-> Cardinality({place \in DOMAIN seq : seq[place] = item})]

TupleOf(set, length) == [1..length -> set]
SeqOf(set, longest) == UNION {TupleOf(set, length) : length \in 0..longest}
BoundedSeq(set, longest) == SeqOf(set, longest)

\* Every ordering of the set.
SetToSeqs(set) == {seq \in TupleOf(set, Cardinality(set)) : ToSet(seq) = set}
\* One of them. The checker gives the elements in its order of values.
SetToSeq(set) == CHOOSE seq \in SetToSeqs(set) : TRUE
SetToSortSeq(set, Precedes(_, _)) == SortSeq(SetToSeq(set), Precedes)
\* Every ordering of every subset.
SetToAllKPermutations(set) == UNION {SetToSeqs(part) : part \in SUBSET set}

\* Searching. An index is one of the whole sequence, or 0 if no element passes the test.

Contains(seq, item) == item \in ToSet(seq)

IsSorted(seq, Precedes(_, _)) ==
    \A late \in 1..Len(seq) : \A early \in 1..(late - 1) : Precedes(seq[early], seq[late])

SelectInSubSeq(seq, from, to, Test(_)) ==
    LET hits == {place \in from..to : Test(seq[place])} IN IF hits = {} THEN 0 ELSE Min(hits)
SelectLastInSubSeq(seq, from, to, Test(_)) == Max({0} \cup {place \in from..to : Test(seq[place])})
SelectInSeq(seq, Test(_)) == SelectInSubSeq(seq, 1, Len(seq), Test)
SelectLastInSeq(seq, Test(_)) == SelectLastInSubSeq(seq, 1, Len(seq), Test)

\* Editing

LOCAL Take(seq, count) == SubSeq(seq, 1, count)
LOCAL Drop(seq, count) == SubSeq(seq, count + 1, Len(seq))

Cons(item, seq) == <<item>> \o seq
Snoc(item, seq) == Append(seq, item)
Front(seq) == Take(seq, Len(seq) - 1)
Last(seq) == seq[Len(seq)]
Reverse(seq) == [place \in 1..Len(seq) |-> seq[Len(seq) + 1 - place]]

InsertAt(seq, place, item) == Append(Take(seq, place - 1), item) \o Drop(seq, place - 1)
ReplaceAt(seq, place, item) == [seq EXCEPT ![place] = item]
RemoveAt(seq, place) == Take(seq, place - 1) \o Drop(seq, place)

ReplaceAll(seq, old, new) == [place \in 1..Len(seq) |-> IF seq[place] /= old THEN seq[place] ELSE new]
Remove(seq, item) == SelectSeq(seq, LAMBDA other : other /= item)
RemoveFirstMatch(seq, Test(_)) ==
    LET place == SelectInSeq(seq, Test) IN IF place = 0 THEN seq ELSE RemoveAt(seq, place)
RemoveFirst(seq, item) == RemoveFirstMatch(seq, LAMBDA other : other = item)

\* Prefixes and suffixes, also of strings

Prefixes(seq) == {Take(seq, count) : count \in 0..Len(seq)}
Suffixes(seq) == {Drop(seq, count) : count \in 0..Len(seq)}

IsPrefix(part, whole) == part \in Prefixes(whole)
IsSuffix(part, whole) == part \in Suffixes(whole)
IsStrictPrefix(part, whole) == IsPrefix(part, whole) /\ Len(part) < Len(whole)
IsStrictSuffix(part, whole) == IsSuffix(part, whole) /\ Len(part) < Len(whole)

LongestCommonPrefix(seqs) ==
    LET common == {part \in Prefixes(CHOOSE seq \in seqs : TRUE) : \A seq \in seqs : IsPrefix(part, seq)}
    IN CHOOSE part \in common : Prefixes(part) = common
CommonPrefixes(seqs) == IF seqs = {} THEN {} ELSE Prefixes(LongestCommonPrefix(seqs))

\* Combining

\* The remainder that lies in 1..length, for an index that wraps around.
SeqMod(index, length) == ((index - 1) % length) + 1

FlattenSeq(seqs) ==
    IF Len(seqs) = 0 THEN seqs ELSE FoldLeft(LAMBDA sofar, seq : sofar \o seq, Head(seqs), Tail(seqs))

\* Pairs, as many as the shorter sequence has elements.
Zip(left, right) == [place \in 1..Min({Len(left), Len(right)}) |-> <<left[place], right[place]>>]

\* The elements of two equally long sequences in turn, each in a sequence of its own.
Interleave(left, right) ==
    CASE Len(left) = Len(right) ->
        IF Len(left) = 0 THEN << <<>>, <<>> >>
        ELSE [place \in 1..(2 * Len(left)) |->
                <<(IF place % 2 = 1 THEN left ELSE right)[(place + 1) \div 2]>>]

\* Subsequences

\* Those without gaps.
SubSeqs(seq) == UNION {Prefixes(suffix) : suffix \in Suffixes(seq)}
\* Those with gaps as well.
AllSubSeqs(seq) == FoldLeft(LAMBDA parts, item : parts \cup {Append(part, item) : part \in parts}, {<<>>}, seq)

\* Where `part` first begins in `whole`. An error if it does not occur.
IndexFirstSubSeq(part, whole) == 1 + Min({count \in 0..Len(whole) : IsPrefix(part, Drop(whole, count))})

ReplaceSubSeqAt(place, new, old, whole) == Take(whole, place - 1) \o new \o Drop(whole, place - 1 + Len(old))
ReplaceFirstSubSeq(new, old, whole) ==
    IF old \notin SubSeqs(whole) THEN whole ELSE ReplaceSubSeqAt(IndexFirstSubSeq(old, whole), new, old, whole)

\* From left to right. An empty `old` occurs before each element.
ReplaceAllSubSeqs(new, old, whole) ==
    LET RECURSIVE Rewrite(_)
        Rewrite(rest) ==
            IF Len(rest) = 0 THEN rest
            ELSE IF Len(old) = 0 THEN new \o Take(rest, 1) \o Rewrite(Tail(rest))
            ELSE IF IsPrefix(old, rest) THEN new \o Rewrite(Drop(rest, Len(old)))
            ELSE Take(rest, 1) \o Rewrite(Tail(rest))
    IN IF old = whole THEN new ELSE Rewrite(whole)
====
