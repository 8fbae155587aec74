(* TEST
   exit: 0
   distinct: 81
*)
---- MODULE TailCalls ----
EXTENDS Naturals, Sequences, TLC
(* --algorithm TailCalls {
  procedure Last(given = 0) { l: assert given = 1; return }
  procedure Outer(depth = 0) {
    o1: if (depth % 2 = 1) { call Last(1); return };
    o2: call Between(depth + 1); goto o3;
    o3: assert depth = 2 * self;
        return
  }
  procedure Between(next = 0) { b: call Outer(next); return }
  process (Thread \in {1, 2}) { t1: call Outer(2 * self); t2: assert depth = 0 }
} *)
====
