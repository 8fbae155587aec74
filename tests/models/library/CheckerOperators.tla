(* TEST
   exit: 0
*)
---- MODULE CheckerOperators ----
EXTENDS Integers, TLC, TLCExt, FiniteSetsExt
Answer == 6 * 7
ASSUME TLCEvalDefinition("Answer") = 42 /\ AssertError("", TLCEvalDefinition("Question"))
ASSUME TLCGetOrDefault(3, 5) = 5 /\ TLCGetAndSet(3, +, 2, 5) = 5 /\ TLCGetOrDefault(3, 5) = 7
ASSUME TLCFP({1, 2}) = TLCFP(1..2) /\ TLCFP({1, 2}) /= TLCFP(<<1, 2>>)
ASSUME ToString(TLCModelValue("made")) = "made" /\ TLCModelValue("made") /= "made"
ASSUME ToTrace(CounterExample) = <<>> /\ ToTrace([state |-> {<<2, "b">>, <<1, "a">>}]) = <<"a", "b">>
ASSUME TLCDefer(1 \div 0) /\ PickSuccessor(FALSE)
ASSUME AssertError("", Max({})) /\ AssertError("", Max(kSubset(30, 1..60))) /\ ~AssertError("", Max({1}))
====
---- CONFIG CheckerOperators ----
====
