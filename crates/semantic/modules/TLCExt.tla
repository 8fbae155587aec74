---- MODULE TLCExt ----
\* More ways for a specification to talk to the checker. `CHOOSE result : TRUE` marks a primitive.
LOCAL INSTANCE TLC
LOCAL INSTANCE Integers

\* Equality that prints both sides when they differ.
AssertEq(left, right) ==
    IF left = right THEN TRUE ELSE PrintT("Assertion failed") /\ PrintT(left) /\ PrintT(right) /\ FALSE

\* Whether evaluating the expression is an error. The message is not compared.
AssertError(message, expression) == CHOOSE result : TRUE

\* The value of a register, or the default if it has none.
TLCGetOrDefault(register, default) == CHOOSE result : TRUE

\* Stores Combine(old, operand) in the register, and gives the old value.
TLCGetAndSet(register, Combine(_, _), operand, default) ==
    CHOOSE old \in {TLCGetOrDefault(register, default)} : TLCSet(register, Combine(old, operand))

\* The states from an initial one to the current one, as a sequence of records.
Trace == CHOOSE result : TRUE

\* In a postcondition, the violation that was found: `state` holds pairs <<position, state>>, and
\* `action` holds triples <<pair, action, pair>>. Both are empty if there is none.
CounterExample == CHOOSE result : TRUE

\* The states of such a record as a sequence.
ToTrace(counterexample) ==
    [position \in {pair[1] : pair \in counterexample.state} |->
        (CHOOSE pair \in counterexample.state : pair[1] = position)[2]]

TLCModelValue(name) == CHOOSE result : TRUE

\* The expression is not evaluated.
TLCDefer(expression) == TRUE

TLCNoOp(value) == value

\* Nobody is asked, so every successor is taken.
PickSuccessor(condition) == condition \in BOOLEAN

\* The checker decides for itself what to remember.
TLCCache(expression, key) == expression

\* A 32-bit hash that equal values share.
TLCFP(value) == CHOOSE result : TRUE

\* The value of the root module's definition that has this name and no parameters.
TLCEvalDefinition(name) == CHOOSE result : TRUE
====
