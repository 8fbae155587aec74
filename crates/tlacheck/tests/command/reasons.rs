//! Traces that tell what changed, and the reason of each kind of finding, word for word.

use insta::assert_snapshot;
use serde_json::{Value as Json, json};
use tlacheck::{Cancel, Event, Finding, Model, Options, Verdict};

use crate::support::{Sandbox, module};

const POST: &str = r#"
CONSTANT Node
VARIABLES net, seen
Init == net = {} /\ seen = [n \in Node |-> <<>>]
Send(from, to) == /\ from # to /\ net = {} /\ seen[to] = <<>>
                  /\ net' = {[kind |-> "hello", from |-> from, to |-> to]}
                  /\ UNCHANGED seen
Greet(n, m) == /\ m.kind = "hello"
               /\ net' = (net \ {m}) \cup {[kind |-> "thanks", from |-> n, to |-> m.from]}
               /\ seen' = [seen EXCEPT ![n] = Append(@, m.from)]
Drop(m) == m.kind = "thanks" /\ net' = net \ {m} /\ UNCHANGED seen
Next == \/ \E a, b \in Node : Send(a, b)
        \/ \E m \in net : Greet(m.to, m) \/ Drop(m)
Mutual(a, b) == Len(seen[a]) > 0 /\ seen[a][1] = b
OneWay == ~\E a, b \in Node : Mutual(a, b) /\ Mutual(b, a)
Polite == \A m \in net : m.kind = "thanks" => Len(seen[m.from]) > 1"#;

const LOCK: &str = r#"
CONSTANT P
VARIABLES pc, owner
vars == <<pc, owner>>
Init == pc = [p \in P |-> "idle"] /\ owner = {}
Ask(p) == pc[p] = "idle" /\ pc' = [pc EXCEPT ![p] = "wait"] /\ UNCHANGED owner
Enter(p) == pc[p] = "wait" /\ owner = {} /\ owner' = {p} /\ pc' = [pc EXCEPT ![p] = "in"]
Leave(p) == pc[p] = "in" /\ owner' = {} /\ pc' = [pc EXCEPT ![p] = "idle"]
Next == \E p \in P : Ask(p) \/ Enter(p) \/ Leave(p)
Unfair == Init /\ [][Next]_vars
Fair == Unfair /\ \A p \in P : WF_vars(Enter(p)) /\ WF_vars(Leave(p))
Stuck == Init /\ [][\E p \in P : Ask(p) \/ Enter(p)]_vars
Served == \A p \in P : pc[p] = "wait" ~> pc[p] = "in"
Nested == [](\A p \in P : pc[p] = "in" => [](owner # {}))
Stays == [][\A p \in P : pc[p] = "in" => pc'[p] = "in"]_vars
A == INSTANCE Ticket WITH stage <- [p \in P |-> IF pc[p] = "idle" THEN 0 ELSE IF p \in owner THEN 2 ELSE 1]
Refines == A!Spec
Progresses == A!Live
AllAsk == <>(\A p \in P : pc[p] # "idle")
Selfish == Unfair /\ LET one == CHOOSE p \in P : TRUE IN WF_vars(Ask(one) \/ Enter(one) \/ Leave(one))"#;

const TICKET: &str = r"---- MODULE Ticket ----
EXTENDS Naturals
CONSTANT P
VARIABLE stage
Draw(p) == /\ \A q \in P : stage[q] # 1
           /\ stage' = [stage EXCEPT ![p] = 1]
Move(p) == stage[p] > 0 /\ stage' = [stage EXCEPT ![p] = (@ + 1) % 3]
Spec == stage = [p \in P |-> 0] /\ [][\E p \in P : Draw(p) \/ Move(p)]_stage
Live == \A p \in P : SF_stage(Move(p))
====";

fn post(checks: &str) -> Sandbox {
    Sandbox::model(POST, &format!("CONSTANT Node = {{n1, n2}} INIT Init NEXT Next {checks}"))
}

fn lock_config(checks: &str) -> String {
    format!("CONSTANT P = {{a, b}} SPECIFICATION {checks}")
}

fn lock(checks: &str) -> Sandbox {
    Sandbox::model(LOCK, &lock_config(checks)).with("Ticket.tla", TICKET)
}

/// The finding alone, with its trace as changes.
fn told(sandbox: &Sandbox, code: i32) -> String {
    let output = sandbox.run("--trace changes M");
    let lines = output.exits(code).text.lines().skip_while(|line| !line.starts_with("Error:"));
    let is_finding = |line: &&str| !line.starts_with("Finished") && !line.ends_with("on queue.");
    lines.take_while(is_finding).collect::<Vec<_>>().join("\n")
}

/// What follows the trace.
fn reason(sandbox: &Sandbox, code: i32) -> String {
    told(sandbox, code).trim_end().rsplit("\n\n").next().unwrap().to_owned()
}

fn event(sandbox: &Sandbox, arguments: &str, name: &str) -> Json {
    let output = sandbox.run(&format!("--json {arguments} M"));
    let mut events = output.text.lines().map(|line| serde_json::from_str::<Json>(line).unwrap());
    events.rfind(|event| event["event"] == name).expect(name)
}

fn load(body: &str, config: &str) -> Model {
    let builder = Model::builder("M.tla").file("M.tla", module(body)).file("M.cfg", config);
    builder.file("Ticket.tla", TICKET).load().unwrap()
}

fn finding(body: &str, config: &str) -> Finding {
    load(body, config).check(&Options::new()).finding().unwrap().clone()
}

#[test]
fn steps_name_their_choices_and_a_negated_exists_its_witnesses() {
    assert_snapshot!(told(&post("INVARIANT OneWay"), 12));
}

#[test]
fn an_element_is_traced_to_the_step_that_added_it() {
    assert_snapshot!(reason(&post("INVARIANT Polite"), 12));
}

#[test]
fn witnesses_are_found_in_recursions_and_behind_shadowing_names() {
    let body = r"
VARIABLE rows
Init == rows = <<<<1, 2>>, <<3, 0>>>>
Next == UNCHANGED rows
RECURSIVE Positive(_)
Positive(row) == IF row = <<>> THEN TRUE ELSE Head(row) > 0 /\ Positive(Tail(row))
Distinct(row) == \A i \in DOMAIN row : row[i] # 3
Recursive == \A i \in DOMAIN rows : Positive(rows[i])
Shadowed == \A i \in DOMAIN rows : Distinct(rows[i])
Inner == \/ rows = <<>>
         \/ \A i \in DOMAIN rows : rows[i][2] # 0";
    let each = ["Recursive", "Shadowed", "Inner"]
        .map(|name| reason(&Sandbox::model(body, &format!("INIT Init NEXT Next INVARIANT {name}")), 12));
    assert_snapshot!(each.join("\n\n"));
}

#[test]
fn a_deep_recursion_gives_a_short_reason() {
    let body = r"
VARIABLE n
Init == n = 300
Next == UNCHANGED n
RECURSIVE Above(_)
Above(k) == k > 0 /\ Above(k - 1)
Never == Above(n)";
    let text = reason(&Sandbox::model(body, "INIT Init NEXT Next INVARIANT Never"), 12);
    assert!(text.contains("outer k = 300\n    k = 0\n") && text.lines().count() < 20, "{text}");
}

#[test]
fn a_deadlock_lists_each_action_with_its_guard() {
    assert_snapshot!([reason(&lock("Stuck"), 11), reason(&post(""), 11)].join("\n\n"));
}

#[test]
fn a_lasso_names_the_process_that_starves() {
    assert_snapshot!(told(&lock("Fair PROPERTY Served"), 13));
}

#[test]
fn stuttering_names_the_actions_that_nothing_forces() {
    assert_snapshot!(reason(&lock("Unfair PROPERTY Served"), 13));
}

#[test]
fn an_instance_is_found_inside_a_temporal_operator() {
    assert_snapshot!(reason(&lock("Unfair PROPERTY Nested"), 12));
}

#[test]
fn a_goal_for_all_processes_names_the_one_that_never_reaches_it() {
    assert_snapshot!(reason(&lock("Selfish PROPERTY AllAsk"), 13));
}

#[test]
fn an_argument_that_depends_on_the_state_is_shown() {
    let body = r"
VARIABLE n
Init == n = 1
Set(k, unused) == k < 9 /\ n' = k
Next == Set(n + n, 0) \/ Set(n * 5, 0)
Small == n < 5";
    let text = told(&Sandbox::model(body, "INIT Init NEXT Next INVARIANT Small"), 12);
    assert!(text.contains("State 2: Set(5, 0)  M.tla:5:19\n  n: 1 -> 5"), "{text}");
}

#[test]
fn of_two_instances_the_one_with_fewer_wrong_parts_is_nearer() {
    let body = r"
VARIABLE count
Init == count = <<0, 0>>
Next == count' = <<0, 2>>
Add(p) == count' = [count EXCEPT ![p] = @ + 1]
ByOne == [][\E p \in 1..2 : Add(p)]_count";
    let text = reason(&Sandbox::model(body, "INIT Init NEXT Next PROPERTY ByOne"), 13);
    assert!(text.contains("Add(2) needs") && text.ends_with("count'[2] is 2, and should be 1"), "{text}");
}

#[test]
fn an_abstract_fairness_condition_says_where_it_is_enabled() {
    assert_snapshot!(reason(&lock("Fair PROPERTY Progresses"), 13));
}

#[test]
fn a_broken_refinement_shows_the_mapped_step() {
    assert_snapshot!(reason(&lock("Unfair PROPERTY Refines"), 13));
}

#[test]
fn an_action_property_shows_both_values() {
    assert_snapshot!(reason(&lock("Unfair PROPERTY Stays"), 13));
}

#[test]
fn a_pipe_and_an_editor_keep_the_form_of_tlc() {
    let sandbox = post("INVARIANT OneWay");
    for flags in ["", "--trace states", "-tool"] {
        let output = sandbox.run(&format!("{flags} M"));
        output
            .exits(12)
            .says("3: <Next line 14,")
            .says("/\\ net = {")
            .says("written in state 3 by Greet(n1, m)");
    }
    assert!(!sandbox.run("-terse M").exits(12).text.contains("written in"));
    sandbox.run("-tool --trace changes M").says("cannot be used with");
}

#[test]
fn explaining_repeats_no_effect() {
    let body = r#"
LOCAL INSTANCE CSV
VARIABLE n
Init == n = 0
Next == PrintT("tried") /\ CSVWrite("%1$s", <<n>>, "tried.csv") /\ n < 0 /\ n' = n"#;
    let [plain, explained] = ["-terse", ""].map(|flags| {
        let sandbox = Sandbox::model(body, "INIT Init NEXT Next");
        let text = sandbox.run(&format!("{flags} M")).exits(11).text.clone();
        (text.contains("needs n < 0"), text.matches("\"tried\"\n").count(), sandbox.read("tried.csv"))
    });
    assert_eq!([plain, explained], [(false, 1, "0\n".to_owned()), (true, 1, "0\n".to_owned())]);
}

#[test]
fn what_cannot_be_repeated_or_takes_too_long_is_left_out() {
    let body = r"
VARIABLE n
Init == n = 0
Drawn == RandomElement({1}) = 2 /\ n' = n
Slow == \E k \in 1..200000 : n > k /\ n' = k
Plain == n > 0 /\ n' = 0
Next == Drawn \/ Slow \/ Plain";
    let text = reason(&Sandbox::model(body, "INIT Init NEXT Next"), 11);
    assert!(text.contains("Plain needs n > 0") && text.contains("and 2 more actions"), "{text}");
    assert!(!text.contains("Drawn"), "{text}");
}

#[test]
fn json_has_the_steps_and_each_kind_of_reason() {
    let found = event(&post("INVARIANT Polite"), "", "finding");
    let step = &found["trace"]["states"][2];
    assert_eq!(
        (&step["inner_actions"][0]["name"], &step["choices"]["m"]["kind"]),
        (&json!("Greet"), &json!("hello"))
    );
    let appended = json!({
        "path": "seen[n1]", "variable": "seen", "keys": [{ "#model": "n1" }],
        "kind": "added", "key": 1, "value": { "#model": "n2" },
    });
    assert_eq!(step["changes"][2], appended);
    let read = &found["reason"]["witnesses"][0]["readings"][0];
    assert_eq!((&read["path"], &read["member"], &read["written"]), (&json!("net"), &json!(true), &json!(2)));

    let reason = |checks: &str| event(&lock(checks), "", "finding")["reason"].take();
    assert_eq!(reason("Stuck")["nearest"][0]["failures"][0]["text"], "owner = {}");
    assert_eq!(reason("Unfair PROPERTY Refines")["mapped"]["changes"][0]["path"], "stage[b]");
    let lasso = reason("Fair PROPERTY Served");
    assert_eq!(lasso["instances"][0]["bindings"], json!({ "p": { "#model": "a" } }));
    assert_eq!(
        (&lasso["fairness"][0]["taken"], &lasso["fairness"][0]["disabled"]),
        (&json!([]), &json!([3]))
    );
}

#[test]
fn the_library_has_them_too() {
    let found = finding(POST, "CONSTANT Node = {n1, n2} INIT Init NEXT Next INVARIANT Polite");
    let step = found.trace()[2].step().unwrap();
    assert!(step.action().unwrap().starts_with("Greet(n1, [") && step.choices().all(|(name, _)| name == "m"));
    assert_eq!(step.changes()[2].to_string(), "seen[n1]: + n2");
    let witness = &found.reason().unwrap().witnesses()[0];
    assert_eq!(witness.expression().to_string(), "Len(seen[m.from]) > 1");
    let readings: Vec<_> = witness.readings().iter().map(|it| (it.path(), it.written())).collect();
    assert_eq!(readings, [("net".to_owned(), Some(2)), ("seen[n1]".to_owned(), Some(2))]);

    let reason = |checks: &str| finding(LOCK, &lock_config(checks)).reason().unwrap().clone();
    assert_eq!(reason("Stuck").near_misses()[0].action(), "Enter(b)");
    assert_eq!(reason("Unfair PROPERTY Refines").mapped_changes()[0].to_string(), "stage[b]: 0 -> 1");
    let lasso = reason("Fair PROPERTY Served");
    assert_eq!(lasso.failed_instances()[0].false_from(), Some(1));
    assert_eq!(lasso.fairness()[0].guard().unwrap().expression().to_string(), "owner = {}");
}

#[test]
fn a_cancelled_search_names_what_has_no_bound() {
    // The set grows too, but only because the clock does.
    let body = r"
VARIABLES node, turn, used
Init == node = [n \in 1..2 |-> [clock |-> 0, up |-> TRUE]] /\ turn = 0 /\ used = {}
Next == \E n \in 1..2 : /\ node' = [node EXCEPT ![n].clock = @ + 1]
                        /\ turn' = (turn + 1) % 9
                        /\ used' = used \cup {node[n].clock}";
    let (cancel, mut parts) = (Cancel::new(), Vec::new());
    let outcome =
        load(body, "INIT Init NEXT Next").check_with(&Options::new(), &cancel, |event| match event {
            Event::Progress(counts) if counts.depth > 40 => cancel.cancel(),
            Event::Growing(growing) => parts = growing,
            _ => {}
        });
    assert_eq!(outcome.verdict(), Verdict::Incomplete);
    let parts: Vec<_> = parts.iter().map(|part| (part.variable(), part.part(), part.is_size())).collect();
    assert_eq!(parts, [("node", "node[_].clock", false), ("used", "(an element of used)", false)]);
}
