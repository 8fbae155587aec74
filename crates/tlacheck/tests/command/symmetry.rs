//! A declared `SYMMETRY`: whether it holds, and temporal properties under it.

use crate::support::{Output, Sandbox};

const CONFIG: &str = "CONSTANTS P = {a, b, c} A = a SPECIFICATION Spec CHECK_DEADLOCK FALSE";

fn run(body: &str, checks: &str) -> Output {
    let head = "INSTANCE FiniteSetsExt Ext == INSTANCE SequencesExt CONSTANTS P, A All == Permutations(P)";
    Sandbox::model(&format!("{head}\n{}", body.trim()), &format!("{CONFIG} {checks}")).run("M")
}

/// `Pick` is on line 5.
fn picking(pick: &str) -> Output {
    let body = format!(
        r"VARIABLES n, last
Pick(p) == {pick}
Init == n = [p \in P |-> 0] /\ last = {{}}
Next == \E p \in P : n[p] < 3 /\ n' = [n EXCEPT ![p] = @ + 1] /\ last' = {{Pick(p)}}
Spec == Init /\ [][Next]_n"
    );
    run(&body, "SYMMETRY All")
}

#[test]
fn a_model_that_tells_the_values_apart_gets_a_warning_with_the_place() {
    for (pick, remark) in [
        (r"CHOOSE q \in P : n[q] >= n[p]", "the result of this CHOOSE depends on their order"),
        (
            r"IF n[p] = 2 THEN Ext!SetToSeq({q \in P : n[q] = 2})[1] ELSE p",
            "the result of this SetToSeq depends",
        ),
        ("FoldSet(LAMBDA q, rest : n[q] - rest, 0, P)", "the result of this FoldSet depends"),
        ("IF p = A THEN 1 ELSE 2", "a constant with the value a tells them apart"),
    ] {
        picking(pick)
            .exits(0)
            .says("can tell apart the values that All permutes")
            .says("M.tla:5:")
            .says(remark);
    }
}

#[test]
fn a_value_that_only_the_initial_predicate_names_is_not_blamed_on_a_choice() {
    let body = r"
VARIABLE owner
Spec == owner = A /\ [][\E p \in P : owner' = CHOOSE q \in P : q = p]_owner";
    run(body, "SYMMETRY All")
        .says("in its initial predicate")
        .says("changes no verdict")
        .never_says("this CHOOSE");
}

#[test]
fn a_choice_or_fold_whose_order_never_matters_gets_no_warning() {
    for pick in [
        r"CHOOSE q \in P : q = p",
        r"n[CHOOSE q \in P : \A r \in P : n[q] >= n[r]]",
        r"Len(Ext!SetToSeq({q \in P : n[q] = 2}))",
        r"FoldSet(LAMBDA q, rest : (n[q] + rest) % 2, 0, P)",
    ] {
        picking(pick).exits(0).never_says("Warning");
    }
}

/// The process at the head of the queue goes to its end. `Pass` lets the first two take turns for ever.
const QUEUE: &str = r"
VARIABLE queue
Init == queue \in Ext!SetToSeqs(P)
Serve(p) == queue[1] = p /\ queue' = <<queue[2], queue[3], p>>
Pass(p) == queue[1] = p /\ queue' = <<queue[2], p, queue[3]>>
Rounds == Init /\ [][\E p \in P : Serve(p)]_queue /\ \A p \in P : WF_queue(Serve(p))
Turns == Init /\ [][\E p \in P : Serve(p) \/ Pass(p)]_queue /\ \A p \in P : WF_queue(Serve(p) \/ Pass(p))
Strong == Turns /\ \A p \in P : SF_queue(Serve(p))
Served == \A p \in P : []<>(queue[1] = p)
Stays == \E p \in P : <>[](queue[3] = p)
Follows == \A p, q \in P : queue[2] = p /\ queue[3] = q ~> queue[1] = q
First == []<>(queue[1] = A)
Spec == TRUE
Rotations == {[p \in P |-> LET s == Ext!SetToSeq(P) IN s[(Ext!SelectInSeq(s, LAMBDA q : q = p) % 3) + 1]]}";

#[test]
fn a_temporal_property_has_the_verdict_of_the_full_graph() {
    for (spec, property, code) in [
        ("Rounds", "Served", 0),
        ("Rounds", "Follows", 0),
        ("Rounds", "Stays", 13),
        ("Turns", "Served", 13),
        ("Turns", "Follows", 13),
        ("Strong", "Served", 0),
    ] {
        for (symmetry, states) in [("", 6), ("SYMMETRY All", 1), ("SYMMETRY Rotations", 2)] {
            let output = run(QUEUE, &format!("CONSTANT Spec <- {spec} PROPERTY {property} {symmetry}"));
            output.exits(code).says(&format!(" {states} distinct states found")).never_says("Warning");
        }
    }
}

#[test]
fn a_lasso_goes_round_until_it_returns_to_the_same_state() {
    let output = run(QUEUE, "CONSTANT Spec <- Rounds PROPERTY Stays SYMMETRY All");
    output.says("queue = <<b, c, a>>").says("queue = <<c, a, b>>").says("Back to state 1: <Serve(c)");
}

#[test]
fn a_property_of_one_process_keeps_that_out_of_the_symmetry() {
    for (spec, code) in [("Rounds", 0), ("Turns", 13)] {
        let output = run(QUEUE, &format!("CONSTANT Spec <- {spec} PROPERTY First SYMMETRY All"));
        output.exits(code).says("The temporal formulas are not symmetric").says(" 3 distinct states found");
    }
}

#[test]
fn a_view_still_gets_its_warning() {
    let body = format!("{QUEUE}\nWhole == <<queue, Len(queue)>>");
    for (spec, code) in [("Rounds", 0), ("Turns", 13)] {
        let checks = format!("CONSTANT Spec <- {spec} PROPERTY Served SYMMETRY All VIEW Whole");
        run(&body, &checks).exits(code).says("A VIEW merges states");
    }
}

#[test]
fn a_property_with_thousands_of_cases_is_checked_without_the_symmetry() {
    let body = r"CONSTANT P VARIABLES new, old
All == Permutations(P)
Spec == new \in P /\ old \in P /\ [][new' \in P /\ old' = new]_<<new, old>>
Some == \E p \in P : \A q \in P : old = p ~> (new = q \/ old = p)";
    let config = "CONSTANT P = {a, b, c, d, e} SPECIFICATION Spec PROPERTY Some SYMMETRY All";
    let output = Sandbox::model(body, config).run("M");
    output.exits(0).says("the search uses no symmetry").says(" 25 distinct states found");
}
