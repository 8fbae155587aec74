(* TEST
   exit: 0
*)
---- MODULE LargeComparisons ----
\* No set here could be listed.
EXTENDS Integers, Sequences, FiniteSets, TLCExt
CONSTANT None
Big == 0..2^40
Wide == 1..50
ASSUME Big # {} /\ {} # Big /\ Big # {1} /\ Big = 0..2^40 /\ Big # 1..2^40 /\ Big # 1..(2^40 + 1) /\ Big # None
ASSUME Nat # {} /\ Nat # Int /\ Nat = Nat /\ Nat # Big /\ STRING # {"a"} /\ Nat \ {0} # Nat /\ Nat \ {-1} = Nat
ASSUME Big \subseteq Nat /\ Nat \subseteq Int /\ ~(Int \subseteq Nat) /\ ~(Nat \subseteq Big) /\ ~((-1)..2^40 \subseteq Nat)
ASSUME Big \in SUBSET Nat /\ Nat \ {0} \subseteq Int /\ Big \cup {-1} \subseteq Int /\ ~(Big \cup {-1} \subseteq Nat)
ASSUME Big \cup {3} = Big /\ Big \cap Nat = Big /\ Big \ {5} # Big
ASSUME Seq(Wide) # {} /\ Seq(Nat) # Seq(Int) /\ Seq({1}) # Seq({2}) /\ Seq({1}) \subseteq Seq(Nat) /\ Seq({1}) # {<<>>}
ASSUME SUBSET Wide # {} /\ SUBSET Wide # SUBSET (2..51) /\ SUBSET Nat # SUBSET Int /\ SUBSET Big = SUBSET (Big \cup {1})
ASSUME [Wide -> Wide] # {} /\ [Wide -> Wide] # [Wide -> 2..51] /\ [Wide -> Wide] # [2..51 -> Wide]
ASSUME [Nat -> {}] = {} /\ [Nat -> {}] = [Int -> {}] /\ [{} -> Nat] = [{} -> Int] /\ [Nat -> Nat] # [Nat -> Int]
ASSUME [Wide -> Wide] \subseteq Seq(Nat) /\ ~([2..51 -> Wide] \subseteq Seq(Nat)) /\ [Wide -> Wide] \subseteq [Wide -> Nat]
ASSUME [a : Nat] # {} /\ [a : Nat] # [b : Nat] /\ [a : Nat] # [a : Int] /\ [a : Nat, b : {}] = [c : {}] /\ [a : Nat] = [{"a"} -> Nat]
ASSUME Big \X Big # {} /\ Nat \X Nat = [1..2 -> Nat] /\ Nat \X {} = {} /\ Nat \X Nat # Nat \X Nat \X Nat
ASSUME [a |-> Nat, b |-> 1] # [a |-> Int, b |-> 1] /\ <<Big \cup {1}>> = <<Big>>
ASSUME {n \in Big : n > 7} # {} /\ {s \in SUBSET Wide : 2 \in s} # {}
ASSUME <<1, 2>> \notin [Big -> Nat] /\ <<1, 2>> \notin [Nat -> Nat]

ASSUME Cardinality(Big \ {1, -1}) = 2^40 /\ Cardinality(Big \cup {1, -1}) = 2^40 + 2 /\ Cardinality(SUBSET Wide) = 2^50
ASSUME IsFiniteSet({n \in Big : n > 7}) /\ IsFiniteSet([Big -> Big]) /\ IsFiniteSet(Seq({n \in 1..9000 : n < 0}))
ASSUME ~IsFiniteSet([Nat -> BOOLEAN]) /\ ~IsFiniteSet(Nat \ Big) /\ ~IsFiniteSet([a : Nat]) /\ IsFiniteSet([Nat -> {1}])
ASSUME (CHOOSE r \in [a : Big, b : SUBSET Wide] : 2 \in r.b) = [a |-> 0, b |-> {2}]

\* What the structure does not decide is an error.
ASSUME AssertError("", {n \in Nat : n < 0} = {}) /\ AssertError("", {n \in Nat : n >= 0} = Nat)
ASSUME AssertError("", Nat = STRING) /\ AssertError("", Big = 1) /\ AssertError("", IsFiniteSet({n \in Nat : n < 3}))
====
---- CONFIG LargeComparisons ----
CONSTANT None = None
====
