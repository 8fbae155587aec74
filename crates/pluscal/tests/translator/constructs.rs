//! What each construct translates to.

use insta::assert_snapshot;

use crate::{definition, outcome};

/// The action `a` of an algorithm whose body is `statements`.
fn action(statements: &str) -> String {
    definition("a", "", &format!("--algorithm A {{ variables x = 0, y = 0; {{ a:\n{statements} }} }}"))
}

#[test]
fn declarations() {
    assert_snapshot!(outcome("", r"--algorithm A {
        variables plain = 1, chosen \in 1..2; unset, flag = plain = 1 \/ FALSE;
        define { RECURSIVE Odd(_), Even(_)
                 Odd(n) == n # 0 /\ Even(n - 1) (* a comment *)
                 Even(n) == n = 0 \/ Odd(n - 1) }
        process (One = 0) variables own \in {plain}; { a: skip }
        process (Many \in 1..2) variables id = self, near \in {id}; { b: id := near + own } }"), @r#"
    CONSTANT defaultInitValue
    VARIABLES pc, plain, chosen, unset, flag
    (* The define section *)
    RECURSIVE Odd(_), Even(_)
    Odd(n) == n # 0 /\ Even(n - 1)
    Even(n) == n = 0 \/ Odd(n - 1)
    VARIABLES own, id, near
    vars == << pc, plain, chosen, unset, flag, own, id, near >>
    ProcSet == {0} \cup (1..2)
    Init ==
      (* Global variables *)
      /\ plain = 1
      /\ chosen \in 1..2
      /\ unset = defaultInitValue
      /\ flag = (plain = 1 \/ FALSE)
      (* Process One *)
      /\ own \in {plain}
      (* Process Many *)
      /\ id = [self \in 1..2 |-> self]
      /\ near \in [1..2 -> {id[CHOOSE self \in 1..2 : TRUE]}]
      /\ pc = [self \in ProcSet |-> CASE self = 0 -> "a"
                                      [] self \in 1..2 -> "b"]
    a ==
      /\ pc[0] = "a"
      /\ TRUE
      /\ pc' = [pc EXCEPT ![0] = "Done"]
      /\ UNCHANGED << plain, chosen, unset, flag, own, id, near >>
    One == a
    b(self) ==
      /\ pc[self] = "b"
      /\ id' = [id EXCEPT ![self] = near[self] + own]
      /\ pc' = [pc EXCEPT ![self] = "Done"]
      /\ UNCHANGED << plain, chosen, unset, flag, own, near >>
    Many(self) == b(self)
    (* Stuttering at the end, so that termination is not a deadlock. *)
    Terminating ==
      /\ \A self \in ProcSet: pc[self] = "Done"
      /\ UNCHANGED vars
    Next ==
      \/ One
      \/ \E self \in 1..2: Many(self)
      \/ Terminating
    Spec == Init /\ [][Next]_vars
    Termination == <>(\A self \in ProcSet: pc[self] = "Done")
    "#);
}

#[test]
fn simple_statements() {
    assert_snapshot!(action(r#"await x = 0; x := x + 1; when x > y; print <<x, "x">>; assert x > 0; skip"#), @r#"
    a ==
      /\ pc = "a"
      /\ x = 0
      /\ x' = x + 1
      /\ x' > y
      /\ PrintT(<<x', "x">>)
      /\ Assert(x' > 0,
                "Failure of assertion at line 3, column 56.")
      /\ TRUE
      /\ pc' = "Done"
      /\ UNCHANGED y
    "#);
}

#[test]
fn multiple_assignment_reads_old_values() {
    assert_snapshot!(action("y[1] := x || x := y[2] || y[2].f := @ + 1"), @r#"
    a ==
      /\ pc = "a"
      /\ /\ x' = y[2]
         /\ y' = [y EXCEPT ![1] = x,
                           ![2].f = @ + 1]
      /\ pc' = "Done"
    "#);
}

#[test]
fn record_fields_are_not_variables() {
    assert_snapshot!(action("x := 1; y := <<[x |-> x, end |-> 1].x, [x : {x}], y.end>>"), @r#"
    a ==
      /\ pc = "a"
      /\ x' = 1
      /\ y' = <<[x |-> x', end |-> 1].x, [x : {x'}], y.end>>
      /\ pc' = "Done"
    "#);
}

#[test]
fn loose_operators_get_parentheses_on_any_line() {
    assert_snapshot!(action("x := y\n     \\/ y; y := \\E i, j \\in {x} : i = j"), @r#"
    a ==
      /\ pc = "a"
      /\ x' = (y
               \/ y)
      /\ y' = (\E i, j \in {x'} : i = j)
      /\ pc' = "Done"
    "#);
}

#[test]
fn branches_agree_on_what_changes() {
    assert_snapshot!(action("if (x = 0) { either x := 1 or y := 2 or skip }; print y"), @r#"
    a ==
      /\ pc = "a"
      /\ IF x = 0
         THEN /\ \/ /\ x' = 1
                    /\ UNCHANGED y
                 \/ /\ y' = 2
                    /\ UNCHANGED x
                 \/ /\ TRUE
                    /\ UNCHANGED << x, y >>
         ELSE /\ TRUE
              /\ UNCHANGED << x, y >>
      /\ PrintT(y')
      /\ pc' = "Done"
    "#);
}

#[test]
fn with_and_goto() {
    assert_snapshot!(action(r"with (i \in 1..2; j = i + x) { if (i = j) goto a else x := j }"), @r#"
    a ==
      /\ pc = "a"
      /\ \E i \in 1..2:
         LET j == i + x IN
           IF i = j
           THEN /\ pc' = "a"
                /\ UNCHANGED x
           ELSE /\ x' = j
                /\ pc' = "Done"
      /\ UNCHANGED y
    "#);
}

#[test]
fn labels_inside_loops_and_branches() {
    assert_snapshot!(outcome("", "--algorithm A variable x = 0; begin
        a: while x < 2 do
             if x = 0 then b: x := 1 elsif x = 1 then either c: skip or x := 2 end either else d: skip end if;
          e: skip
           end while;
           x := 0
        end algorithm"), @r#"
    VARIABLES pc, x
    vars == << pc, x >>
    Init ==
      (* Global variables *)
      /\ x = 0
      /\ pc = "a"
    a ==
      /\ pc = "a"
      /\ IF x < 2
         THEN /\ IF x = 0
                 THEN /\ pc' = "b"
                      /\ UNCHANGED x
                 ELSE /\ IF x = 1
                         THEN /\ \/ /\ pc' = "c"
                                    /\ UNCHANGED x
                                 \/ /\ x' = 2
                                    /\ pc' = "e"
                         ELSE /\ pc' = "d"
                              /\ UNCHANGED x
         ELSE /\ x' = 0
              /\ pc' = "Done"
    e ==
      /\ pc = "e"
      /\ TRUE
      /\ pc' = "a"
      /\ UNCHANGED x
    b ==
      /\ pc = "b"
      /\ x' = 1
      /\ pc' = "e"
    d ==
      /\ pc = "d"
      /\ TRUE
      /\ pc' = "e"
      /\ UNCHANGED x
    c ==
      /\ pc = "c"
      /\ TRUE
      /\ pc' = "e"
      /\ UNCHANGED x
    (* Stuttering at the end, so that termination is not a deadlock. *)
    Terminating ==
      /\ pc = "Done"
      /\ UNCHANGED vars
    Next ==
      \/ a
      \/ e
      \/ b
      \/ d
      \/ c
      \/ Terminating
    Spec == Init /\ [][Next]_vars
    Termination == <>(pc = "Done")
    "#);
}

#[test]
fn both_syntaxes_mean_the_same() {
    let p = r"--algorithm A variable x = 0; define Two == 2 end define;
        macro Set(v) begin x := v end macro;
        procedure F(n) variable t = 1; begin f: with i \in 1..n do Set(i) end with; return end procedure;
        fair process P \in 1..2 begin a: while x < Two do call F(2) end while end process; end algorithm";
    let c = r"--algorithm A { variable x = 0; define { Two == 2 }
        macro Set(v) { x := v }
        procedure F(n) variable t = 1; { f: with (i \in 1..n) Set(i); return }
        fair process (P \in 1..2) { a: while (x < Two) call F(2) } }";
    assert!(outcome("", p).contains("Spec =="));
    assert_eq!(outcome("", p), outcome("", c));
}

#[test]
fn calls_and_returns() {
    assert_snapshot!(outcome("", r#"--algorithm A {
        procedure F(n) variable t = n + 1; { f: if (n > 0) { call F(n - 1); return } else { call G(); return } }
        procedure G() { g: return }
        process (P = "p") { a: call F(2); b: call G(); goto a } }"#), @r#"
    CONSTANT defaultInitValue
    VARIABLES pc, stack, n, t
    vars == << pc, stack, n, t >>
    ProcSet == {"p"}
    Init ==
      (* Procedure F *)
      /\ n = [self \in ProcSet |-> defaultInitValue]
      /\ t = [self \in ProcSet |-> n[self] + 1]
      /\ stack = [self \in ProcSet |-> << >>]
      /\ pc = [self \in ProcSet |-> "a"]
    f(self) ==
      /\ pc[self] = "f"
      /\ IF n[self] > 0
         THEN /\ n' = [n EXCEPT ![self] = n[self] - 1]
              /\ t' = [t EXCEPT ![self] = n'[self] + 1]
              /\ pc' = [pc EXCEPT ![self] = "f"]
              /\ UNCHANGED stack
         ELSE /\ /\ stack' = [stack EXCEPT ![self] = << [procedure |-> "G",
                                                         pc |-> Head(stack[self]).pc] >>
                                                     \o Tail(stack[self])]
                 /\ t' = [t EXCEPT ![self] = Head(stack[self]).t]
              /\ pc' = [pc EXCEPT ![self] = "g"]
              /\ UNCHANGED n
    F(self) == f(self)
    g(self) ==
      /\ pc[self] = "g"
      /\ pc' = [pc EXCEPT ![self] = Head(stack[self]).pc]
      /\ stack' = [stack EXCEPT ![self] = Tail(stack[self])]
      /\ UNCHANGED << n, t >>
    G(self) == g(self)
    a ==
      /\ pc["p"] = "a"
      /\ /\ n' = [n EXCEPT !["p"] = 2]
         /\ stack' = [stack EXCEPT !["p"] = << [procedure |-> "F",
                                                pc |-> "b",
                                                t |-> t["p"],
                                                n |-> n["p"]] >>
                                            \o stack["p"]]
      /\ t' = [t EXCEPT !["p"] = n'["p"] + 1]
      /\ pc' = [pc EXCEPT !["p"] = "f"]
    b ==
      /\ pc["p"] = "b"
      /\ stack' = [stack EXCEPT !["p"] = << [procedure |-> "G",
                                             pc |-> "a"] >>
                                         \o stack["p"]]
      /\ pc' = [pc EXCEPT !["p"] = "g"]
      /\ UNCHANGED << n, t >>
    P == a \/ b
    (* Stuttering at the end, so that termination is not a deadlock. *)
    Terminating ==
      /\ \A self \in ProcSet: pc[self] = "Done"
      /\ UNCHANGED vars
    Next ==
      \/ P
      \/ \E self \in ProcSet: F(self) \/ G(self)
      \/ Terminating
    Spec == Init /\ [][Next]_vars
    Termination == <>(\A self \in ProcSet: pc[self] = "Done")
    "#);
}

#[test]
fn macros_substitute_with_parentheses() {
    assert_snapshot!(definition("a", "", "--algorithm A { variable x;
        macro Put(place, value) { place[1] := 2 * value; assert value }
        macro Twice(value) { Put(x.f, value + value) }
        { a: Twice(1 + 1) } }"), @r#"
    a ==
      /\ pc = "a"
      /\ x' = [x EXCEPT !.f[1] = 2 * ((1 + 1) + (1 + 1))]
      /\ Assert((1 + 1) + (1 + 1),
                "Failure of assertion at line 3, column 58 of macro called at line 5, column 14.")
      /\ pc' = "Done"
    "#);
}

#[test]
fn bullets_stay_aligned_when_names_grow_and_shrink() {
    assert_snapshot!(definition("a(self)", "", r"--algorithm A {
macro Wait(condition, n) { await n > 0 => /\ condition
                                          /\ n > 1 /\ \/ n = 2
                                                      \/ condition }
macro Short(lengthy) { await lengthy => /\ TRUE
                                        /\ FALSE }
process (P \in 1..2) variable v = 0; { a: v := 1; Wait(\/ v = 1
                                                       \/ v = 2, v); Short(v) } }"), @r#"
    a(self) ==
      /\ pc[self] = "a"
      /\ v' = [v EXCEPT ![self] = 1]
      /\ v'[self] > 0 => /\ (\/ v'[self] = 1
                             \/ v'[self] = 2)
                         /\ v'[self] > 1 /\ \/ v'[self] = 2
                                            \/ (\/ v'[self] = 1
                                                \/ v'[self] = 2)
      /\ v'[self]       => /\ TRUE
                           /\ FALSE
      /\ pc' = [pc EXCEPT ![self] = "Done"]
    "#);
}

#[test]
fn tabs_count_to_the_next_multiple_of_eight() {
    assert_snapshot!(action("await\t/\\ x = 0\n        /\\ y = 0"), @r#"
    a ==
      /\ pc = "a"
      /\ /\ x = 0
         /\ y = 0
      /\ pc' = "Done"
      /\ UNCHANGED << x, y >>
    "#);
}

#[test]
fn unicode_symbols() {
    assert_snapshot!(action("with (i ∈ {1}) x ≔ i = 1 ∧ ∃ j, k ∈ {1} : j = k ‖ y ≔ [x ↦ x]"), @r#"
    a ==
      /\ pc = "a"
      /\ \E i \in {1}:
           /\ x' = (i = 1 ∧ ∃ j, k ∈ {1} : j = k)
           /\ y' = [x ↦ x]
      /\ pc' = "Done"
    "#);
}

#[test]
fn clashing_names_are_renamed() {
    assert_snapshot!(outcome("", "--algorithm A {
        process (P = 1) variable v = 0; { a: v := v + 1; call_: goto a }
        process (Q = 2) variable v = 0; { a: v := 2; Q: skip } }"), @r#"
    \* The label a of P is called a_ here.
    \* The label Q of Q is called Q_ here.
    \* The variable v of P is called v_ here.
    VARIABLES pc, v_, v
    vars == << pc, v_, v >>
    ProcSet == {1} \cup {2}
    Init ==
      (* Process P *)
      /\ v_ = 0
      (* Process Q *)
      /\ v = 0
      /\ pc = [self \in ProcSet |-> CASE self = 1 -> "a_"
                                      [] self = 2 -> "a"]
    a_ ==
      /\ pc[1] = "a_"
      /\ v_' = v_ + 1
      /\ pc' = [pc EXCEPT ![1] = "call_"]
      /\ UNCHANGED v
    call_ ==
      /\ pc[1] = "call_"
      /\ pc' = [pc EXCEPT ![1] = "a_"]
      /\ UNCHANGED << v_, v >>
    P == a_ \/ call_
    a ==
      /\ pc[2] = "a"
      /\ v' = 2
      /\ pc' = [pc EXCEPT ![2] = "Q_"]
      /\ UNCHANGED v_
    Q_ ==
      /\ pc[2] = "Q_"
      /\ TRUE
      /\ pc' = [pc EXCEPT ![2] = "Done"]
      /\ UNCHANGED << v_, v >>
    Q == a \/ Q_
    (* Stuttering at the end, so that termination is not a deadlock. *)
    Terminating ==
      /\ \A self \in ProcSet: pc[self] = "Done"
      /\ UNCHANGED vars
    Next ==
      \/ P
      \/ Q
      \/ Terminating
    Spec == Init /\ [][Next]_vars
    Termination == <>(\A self \in ProcSet: pc[self] = "Done")
    "#);
}

#[test]
fn a_renamed_label_is_followed_after_a_call() {
    let algorithm = "--algorithm A { procedure F() { f: return }
        process (P = 1) { a: call F(); goto a } process (Q = 2) { a: skip } }";
    assert!(definition("a_", "", algorithm).contains(r#"pc |-> "a_""#));
}

#[test]
fn endless_loops_need_no_pc() {
    assert_snapshot!(outcome("", "--fair algorithm A { variable x = 0; { while (TRUE) x := 1 - x } }"), @r"
    VARIABLE x
    vars == << x >>
    Init ==
      (* Global variables *)
      /\ x = 0
    Next == x' = 1 - x
    Spec ==
      /\ Init /\ [][Next]_vars
      /\ WF_vars(Next)
    ");
    assert_snapshot!(outcome("", r"--algorithm A { variable x = 0;
        process (P \in 1..2) { a: while (TRUE) x := self } }"), @r"
    VARIABLE x
    vars == << x >>
    ProcSet == (1..2)
    Init ==
      (* Global variables *)
      /\ x = 0
    P(self) == x' = self
    Next == \E self \in 1..2: P(self)
    Spec == Init /\ [][Next]_vars
    ");
}

#[test]
fn fairness_of_processes_labels_and_procedures() {
    assert_snapshot!(definition("Spec", "", r"--algorithm A {
        procedure Inner() { i:+ return }
        procedure Outer() { o:- call Inner(); return }
        fair process (P \in 1..2) { a:- skip; b:- skip; c:+ call Outer() }
        fair+ process (Q = 3) { d:+ call Inner() }
        process (R = 4) { e: skip } }"), @r#"
    Spec ==
      /\ Init /\ [][Next]_vars
      /\ \A self \in 1..2 : /\ WF_vars((pc[self] \notin {"a", "b"}) /\ P(self))
                            /\ SF_vars(c(self))
                            /\ WF_vars((pc[self] # "o") /\ Outer(self))
                            /\ WF_vars(Inner(self))
                            /\ SF_vars(i(self))
      /\ /\ SF_vars(Q)
         /\ SF_vars(Inner(3))
    "#);
}
