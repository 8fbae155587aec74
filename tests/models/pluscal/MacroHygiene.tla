(* TEST
   exit: 0
   never says: Warning
*)
---- MODULE MacroHygiene ----
EXTENDS Naturals, Sequences, TLC
Limit == 7
(* --algorithm MacroHygiene {
  variables got = 0, shared = 5, row = <<0, 0>>, record = [k |-> 1, v |-> 2];
  define { Twice(n) == 2 * n  Step == 3  Apply(F(_, _), a, b) == F(a, b) }

  macro Pick() { with (k \in {4}) { got := k } }
  macro PickInside(k) { Pick() }

  macro ReadOuter() { got := shared + Limit + Step }
  macro Hide(shared, Limit, Step) { ReadOuter() }
  macro Bump() { shared := shared + 1 }
  macro BumpOther(shared) { Bump() }

  macro Rebind(k) { with (k = k + 1) { got := k } }
  macro AddTen(value) { with (k = 10) { got := k + value } }
  macro Forward(k) { AddTen(k) }
  macro UseVariableName(value) { with (shared = 10) { got := shared + value } }
  macro AroundReader() { with (shared = 100) { ReadOuter() } }

  macro Count(limit) { got := CHOOSE k \in 0..9 : k > limit /\ \A i \in 0..(k - 1) : i <= limit }
  macro Mixed(k) {
    assert /\ \E k \in {1} : k = 1
           /\ k = 2
           /\ {k \in 1..k : k > 1} = {2}
           /\ [k \in {5} |-> k][5] = 5
           /\ (LET k == 8 IN k) = 8
           /\ Apply(LAMBDA u, k : u + k, 1, 5) = 6
           /\ [k |-> k].k + record.k = 3
  }
  macro Set(target, k) { target[CHOOSE k \in 1..2 : k > 1] := k }

  \* Names that have no other meaning are taken from the other side of the call.
  macro Find(test) { with (found \in 1..3) { await test; got := found } }
  macro Exists(i, test) { assert \E i \in 1..3 : test }
  macro UseCallers() { got := chosen }

  {
    a: PickInside(1); assert got = 4;
    b: Hide(0, 0, 0); assert got = 15;
    c: BumpOther(got); assert shared = 6 /\ got = 15;
    d: Rebind(1); assert got = 2;
    e: Forward(1); assert got = 11;
    f: with (k = 2) { AddTen(k) }; assert got = 12;
    g: UseVariableName(shared); assert got = 16;
    h: AroundReader(); assert got = 16;
    l: with (k = 3, i = 1) { Count(k + i) }; assert got = 5;
    m: AddTen(CHOOSE k \in {3} : TRUE); assert got = 13;
    n: Mixed(2); Set(row, 9); assert row = <<0, 9>>;
    o: Find(found > 2); assert got = 3;
    p: Exists(j, j = 2);
    q: with (chosen = 8) { UseCallers() }; assert got = 8
  }
} *)
====
---- CONFIG MacroHygiene ----
SPECIFICATION Spec
====
