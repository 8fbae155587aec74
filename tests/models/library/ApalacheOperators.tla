(* TEST
   exit: 0
   generated: 4
   distinct: 3
*)
---- MODULE ApalacheOperators ----
EXTENDS Integers, Sequences, FiniteSets, TLC, Apalache, Variants
VARIABLE phase
Digits(sum, digit) == 10 * sum + digit
ASSUME ApaFoldSet(Digits, 0, {3, 1, 2}) = 123 /\ ApaFoldSeqLeft(Digits, 0, <<3, 1, 2>>) = 312
ASSUME ApaFoldSet(Digits, 7, {}) = 7 /\ Repeat(Digits, 4, 9) = 91234 /\ Repeat(Digits, -1, 9) = 9
ASSUME SetAsFun({<<1, 5>>, <<2, 6>>, <<1, 4>>}) = <<4, 6>> /\ SetAsFun({}) = <<>>
ASSUME MkSeq(3, LAMBDA i : i * i) = <<1, 4, 9>> /\ FunAsSeq([i \in 0..9 |-> -i], 2, 5) = <<-1, -2>>
ASSUME Guess({4, 2}) = 2 /\ Gen(3) = {} /\ Skolem(\E n \in Expand({1}) : ConstCardinality(n = 1))
Mixed == {Variant("Count", 1), Variant("Name", "a"), Variant("Count", 2), Variant("Done", UNIT)}
ASSUME VariantFilter("Count", Mixed) = {1, 2} /\ {VariantTag(v) : v \in Mixed} = {"Count", "Name", "Done"}
ASSUME {VariantGetOrElse("Count", v, 0) : v \in Mixed} = 0..2
Init == phase := Variant("Count", 0)
Next == CASE VariantTag(phase) = "Done" -> phase' := phase
          [] VariantGetUnsafe("Count", phase) = 0 -> phase' := Variant("Count", 1)
          [] OTHER -> (phase' := Variant("Done", UNIT)) /\ (phase' := Variant("Done", UNIT))
====
---- CONFIG ApalacheOperators ----
INIT Init NEXT Next
====
