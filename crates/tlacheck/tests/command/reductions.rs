//! `--reduce`: what it uses, what it declines, and that the answer stays the same.

use crate::support::{Output, Sandbox};

const CONFIG: &str = "CONSTANTS P = {a, b, c} A = a INIT Init NEXT Next CHECK_DEADLOCK FALSE";

/// The first error with its trace, or the verdict.
fn verdict(output: &Output) -> (Option<i32>, Vec<&str>) {
    let lines = output.text.lines().skip_while(|line| !line.starts_with("Error:"));
    (output.code, lines.take_while(|line| !line.contains("states generated")).collect())
}

#[track_caller]
fn reduced(body: &str, checks: &str) -> Output {
    let body = format!("INSTANCE FiniteSets\nINSTANCE FiniteSetsExt\nCONSTANTS P, A\n{body}");
    let sandbox = Sandbox::model(&body, &format!("{CONFIG} {checks}"));
    let (full, reduced) = (sandbox.run("-workers 1 M"), sandbox.run("--reduce -workers 2 M"));
    assert_eq!(verdict(reduced.says("--reduce ")), verdict(&full));
    reduced
}

/// Three counters, each of which may go up while the guard holds.
#[track_caller]
fn counters(guard: &str, more: &str, checks: &str) -> Output {
    let body = format!(
        r"VARIABLE n
{more}
Init == n = [p \in P |-> 0]
Next == \E p \in P : n[p] < 2 /\ ({guard}) /\ n' = [n EXCEPT ![p] = @ + 1]"
    );
    reduced(&body, checks)
}

const SYMMETRIC: &str = "--reduce uses the symmetry of {a, b, c}.";

const SUM: &str = r"RECURSIVE Sum(_)
Sum(S) == IF S = {} THEN 0 ELSE LET q == CHOOSE q \in S : TRUE IN n[q] + Sum(S \ {q})";

#[test]
fn a_set_that_nothing_tells_apart_is_symmetric() {
    for (guard, more) in [
        (r"\A q \in P : n[q] >= 0", ""),
        (r"\E Q \in Quorums : p \in Q", r"Quorums == {Q \in SUBSET P : Cardinality(Q) > 1}"),
        (r"(CHOOSE m \in {n[q] : q \in P} : \A q \in P : m >= n[q]) < 3", ""),
        ("FoldSet(LAMBDA q, sum : sum + n[q], 0, P) < 7", ""),
        ("FoldSet(LAMBDA q, most : IF n[q] > most THEN n[q] ELSE most, 0, P) < 3", ""),
        ("Sum(P) < 7", SUM),
        (
            r"Most({IF n[q] < 3 THEN n[q] ELSE q : q \in P}) < 3",
            r"Most(S) == CHOOSE m \in S : \A k \in S : m >= k",
        ),
        (
            r"Ext!FoldBag(LAMBDA bag, q : Ext!BagAdd(bag, n[q]), <<>>, [q \in P |-> 1]) # <<>>",
            "Ext == INSTANCE BagsExt",
        ),
        (r"ToString(n[p]) # ToString(3)", ""),
        (r#"\A q \in P : Assert(n[q] < 3, "large")"#, ""),
        ("IF Cardinality(P) = 3 THEN TRUE ELSE p = A", ""),
        (
            r"n[A] < 3 \/ n[B] < 3 \/ n[C] < 3",
            r"B == CHOOSE q \in P : q # A C == CHOOSE q \in P : q \notin {A, B}",
        ),
    ] {
        counters(guard, more, "").exits(0).says(SYMMETRIC).says(" 10 distinct states");
    }
}

#[test]
fn what_tells_the_values_apart_is_named() {
    let weighted = SUM.replace("+ Sum", "+ 2 * Sum");
    for (guard, more, obstacle) in [
        (r"n[CHOOSE q \in P \ {p} : TRUE] > 0 \/ n[p] = 0", "", r"CHOOSE q \in P \ {p} : TRUE"),
        ("FoldSet(LAMBDA q, sum : n[q] - sum, 0, P) < 2", "", "FoldSet(LAMBDA q, sum : n[q] - sum, 0, P)"),
        ("Sum(P) < 7", &weighted, r"CHOOSE q \in S : TRUE"),
        (r#"ToString(p) # "b""#, "", "ToString(p)"),
        (
            r"Ext!SetToSeq({q \in P : n[q] < 2})[1] = p",
            "Ext == INSTANCE SequencesExt",
            r"Ext!SetToSeq({q \in P : n[q] < 2})",
        ),
        (
            "Rank[p] > n[p]",
            r"Rank == [q \in P |-> Cardinality({r \in P : TLCFP(r) < TLCFP(q)})]",
            "[q \\in P |-> Card",
        ),
        (r#"TRUE = \E q \in P : n[q] < 2 \/ Assert(n[p] = 0, "late")"#, "", r"\E q \in P : n[q] < 2"),
    ] {
        let output = counters(guard, &format!("INSTANCE TLCExt\n{more}"), "");
        output
            .says("declines the symmetry of P")
            .says(&format!("of module M: {obstacle}"))
            .never_says("uses the");
    }
}

#[test]
fn the_values_that_are_not_named_stay_symmetric() {
    for (more, checks) in [
        ("Low == n[A] < 2", "INVARIANT Low"),
        ("Low == n[A] < 2", "CONSTRAINT Low"),
        ("Slow == [][n'[A] < 2]_n", "PROPERTY Slow"),
        ("Ends == <>(n[A] = 2)", "PROPERTY Ends"),
        (
            r"Some == P Others == P \ {A} Low == \A q \in Some : n[q] < 2",
            "INVARIANT Low CONSTANT Some <- Others",
        ),
    ] {
        counters("TRUE", more, checks)
            .says("uses the symmetry of {b, c}.")
            .says("declines the symmetry of P");
    }
}

#[test]
fn a_model_that_could_see_a_reduction_gets_none() {
    for (guard, more, checks, because) in [
        ("PrintT(0)", "", "", "the model can see the search"),
        ("RandomElement({TRUE})", "", "", "the model draws random values"),
        ("TRUE", r#"All == TLCGet("distinct") = 27"#, "POSTCONDITION All", "the model reads the counts"),
        ("TRUE", "Total == FoldSet(LAMBDA q, sum : sum + n[q], 0, P)", "VIEW Total", "it does not list n"),
        (r"n[CHOOSE q \in P : q # p] < 2", "All == Permutations(P)", "SYMMETRY All", "the declared SYMMETRY"),
    ] {
        counters(guard, more, checks).says("declines every reduction").says(because);
    }
}

#[test]
fn thirty_values_need_no_list_of_their_permutations() {
    let body = r"
CONSTANT P
VARIABLE done
Init == done = {}
Finish(p) == done' = done \cup {p}
Spec == Init /\ [][\E p \in P : Finish(p)]_done /\ \A p \in P : WF_done(Finish(p))
Ends == \A p \in P : <>(p \in done)";
    let values = Vec::from_iter((1..=30).map(|number| format!("p{number}"))).join(", ");
    let sandbox =
        Sandbox::model(body, &format!("CONSTANT P = {{{values}}} SPECIFICATION Spec PROPERTY Ends"));
    sandbox.run("--reduce M").exits(0).says(" 31 distinct states").never_says("Warning");
}

/// Four steps, each of which writes an `i` into `h`.
#[track_caller]
fn history(start: &str, step: &str, more: &str, checks: &str) -> Output {
    let body = format!(
        r"VARIABLES n, h
Init == n = 0 /\ h = {start}
Next == \E i \in 0..1 : n < 4 /\ n' = n + 1 /\ {step}
{more}"
    );
    reduced(&body, checks)
}

#[test]
fn what_only_a_reader_looks_at_is_left_out() {
    for (start, step, unused) in [
        ("0", "h' = h + i", "h"),
        ("0", "h' = IF h > 1 THEN 0 ELSE h + 1", "h"),
        ("<<>>", "h' = Append(h, [by |-> i])", "h"),
        ("{}", r"h' = h \cup {<<n, i>>}", "h"),
        (r"[k \in 0..1 |-> 0]", "h' = [h EXCEPT ![i] = h[i] + 1]", "h[_]"),
        ("[n |-> 0, last |-> 0]", r"h.n < 9 /\ h' = [h EXCEPT !.n = @ + 1, !.last = i]", "h.last"),
        ("{}", r"(\A m \in h : m.at < n) /\ h' = h \cup {[at |-> n, by |-> i]}", "h{_}.by"),
        ("<<>>", r"(n > 0 => Head(h).at = 0) /\ h' = Append(h, [at |-> n, by |-> i])", "h[_].by"),
    ] {
        history(start, step, "", "")
            .exits(0)
            .says(&format!("--reduce ignores {unused}."))
            .says(" 5 distinct states");
    }
}

#[test]
fn a_field_with_one_value_is_not_worth_leaving_out() {
    history("[n |-> 0, by |-> A]", r"h.n < 9 /\ h' = [n |-> i, by |-> A]", "", "").never_says("ignores");
}

#[test]
fn a_trace_has_the_variables_that_were_left_out() {
    let output = history("<<>>", "h' = Append(h, n + i)", "Short == n < 3", "INVARIANT Short");
    output.exits(12).says("--reduce ignores h.").says("/\\ h = <<0, 1, 2>>");
}

#[test]
fn an_endless_history_no_longer_makes_the_search_endless() {
    let sandbox = Sandbox::model(
        "VARIABLES n, h\nInit == n = 0 /\\ h = 0\nNext == n < 2 /\\ n' = 1 - n /\\ h' = h + 1",
        "INIT Init NEXT Next",
    );
    sandbox.run("--reduce M").exits(0).says(" 2 distinct states");
    sandbox.run("--reduce --json M").says(r#""event":"note""#).says("--reduce ignores h.");
    sandbox.run("--reduce -simulate num=1 M").exits(0).says("no effect on a simulation");
}

#[test]
fn a_history_that_can_raise_an_error_or_stop_a_step_is_kept() {
    let (error, guard) = ("an evaluation error may depend on it", "a guard reads it");
    for (start, step, because) in [
        ("0", r"h' = h + i + 0 * (1 \div (3 - h))", error),
        ("0", r#"h' = IF Assert(h < 3, "many") THEN h + i ELSE 0"#, error),
        ("0", r#"h' = IF i = 1 THEN "one" ELSE h + 1"#, error),
        ("0", "h' = h + h + i", error),
        ("{}", r#"h' = h \cup {IF i = 1 /\ n = 2 THEN "one" ELSE n}"#, error),
        ("0", r"h' \in (h + i)..2", guard),
        ("0", r"h' = h + i /\ h' \in 0..2", guard),
        ("0", r"h' = h + i /\ ENABLED (h' \in h..2)", guard),
        ("{}", r"Cardinality(h) < 2 /\ h' = h \cup {[at |-> 0, by |-> i]}", guard),
    ] {
        history(start, step, "", "").says(&format!("declines h: {because}")).never_says("ignores");
    }
}

#[test]
fn a_history_that_a_check_reads_is_kept() {
    for (more, checks, report) in [
        ("Low == h < 3", "INVARIANT Low", "declines h: the invariant Low reads it"),
        ("Low == h < 3", "CONSTRAINT Low", "declines h: the constraint Low reads it"),
        ("Early == [][n < 3]_h", "PROPERTY Early", "declines h: the property Early reads it"),
        (
            "Ends == WF_<<n, h>>(Next) => <>(n = 4)",
            "PROPERTY Ends",
            "declines every variable: a temporal property",
        ),
        (
            r#"Near == TLCGet("level") < 4"#,
            "CONSTRAINT Near",
            "declines every variable: the model reads the level",
        ),
    ] {
        history("0", "h' = h + i", more, checks).says(report).never_says("ignores");
    }
    let (start, step) = ("[on |-> TRUE, last |-> 0]", r"h.on /\ h' = [h EXCEPT !.last = i]");
    history(start, step, "Low == h.last < 2", "INVARIANT Low")
        .says("declines h.last: the invariant Low reads it");
}

#[test]
fn an_invariant_that_looks_like_a_limit_on_the_level_keeps_the_history() {
    let body = "VARIABLES x, steps\nInit == x = 0 /\\ steps = 0\nNext == x' = 1 - x /\\ steps' = steps + 1";
    let sandbox = Sandbox::model(body, "INIT Init NEXT Next");
    sandbox.run(r#"--reduce -inv 'TLCGet("level") < 4 \/ x = 1' M"#).exits(12).says("State 5:");
    sandbox.run("--reduce -invlevel 4 M").exits(0).says("--reduce ignores x, steps.");
}
