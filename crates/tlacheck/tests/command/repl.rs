//! `tlacheck eval` and `tlacheck repl`

use std::fs::File;

use crate::support::{Output, Sandbox};

fn counter() -> Sandbox {
    let body = r"
CONSTANT Max
VARIABLES n, on
Init == n \in 0..1 /\ on = FALSE
Add(k) == n + k <= Max /\ n' = n + k /\ UNCHANGED on
Flip == on' = ~on /\ UNCHANGED n
Next == (\E k \in 1..2 : Add(k)) \/ Flip
Small == n < 3";
    Sandbox::model(body, "CONSTANT Max = 3 INIT Init NEXT Next INVARIANT Small")
}

fn repl(sandbox: Sandbox, arguments: &str, input: &str) -> Output {
    let sandbox = sandbox.with("input", input);
    Output::of(
        sandbox.command(&format!("repl {arguments}")).stdin(File::open(sandbox.path("input")).unwrap()),
    )
}

#[test]
fn eval_prints_the_value_alone() {
    let value = |arguments: &str| counter().run(&format!("eval {arguments}")).exits(0).text.clone();
    assert_eq!(value(r"'{x * x : x \in -2..2}'"), "{0, 1, 4}\n");
    assert_eq!(value("'-3 + 1'"), "-2\n");
    assert_eq!(value("'Max + 1' M"), "4\n");
    assert_eq!(value(r#"'TLCGet("level")'"#), "0\n");
}

#[test]
fn eval_shows_where_an_error_is() {
    let sandbox = counter();
    sandbox
        .run(r"eval '\A k \in 1..3 : 6 \div (k - 2) < 9'")
        .exits(75)
        .says("input:1:17")
        .says("where k = 2");
    sandbox.run("eval '1 + absent'").exits(150).says("`absent` is not defined");
    sandbox.run("eval Small M").exits(75).says("no current state");
}

#[test]
fn definitions_stay_and_may_span_lines() {
    let input = r#"
Both(a) == /\ a > 0
           /\ a < 5
Both(7)
RECURSIVE Sum(_)
Sum(k) == IF k = 0 THEN 0 ELSE k + Sum(k - 1)
LET ten == 10
IN Sum(ten)
Both(a) == "a == b"
Both(1)
(* two
   lines *) TLCSet(1, 8)
TLCGet(1)
:quit
1 + 1"#;
    assert_eq!(repl(Sandbox::new(), "", input).exits(0).text, "FALSE\n55\n\"a == b\"\nTRUE\n8\n");
}

#[test]
fn a_script_goes_on_after_an_error_and_exits_with_the_first() {
    repl(Sandbox::new(), "", "Head(<<>>)\n:step\n40 + 2\n{1,")
        .exits(75)
        .says("no model")
        .says("42")
        .says("end of");
}

#[test]
fn a_module_without_values_for_its_constants_can_be_used() {
    let sandbox = Sandbox::new().with("N.tla", "---- MODULE N ----\nCONSTANT C\nPair(a) == <<a, a>>\n====");
    repl(sandbox, "N", "Pair(1)\nC").exits(75).says("<<1, 1>>").says("C has no value");
}

#[test]
fn a_model_is_stepped_through() {
    let input = ":init\n:init 2\n:actions\n:step Add(2)\n<<n, TLCGet(\"level\"), TLCGet(\"action\").name>>\n\
                 n' - n\nENABLED Add(1)\n:back\n:step 3\n:trace\n";
    let expected = r#"State 1: initial
/\ n = 0
/\ on = FALSE
  1  n = 0 /\ on = FALSE
  2  n = 1 /\ on = FALSE
State 1: initial
/\ n = 1
/\ on = FALSE
  1  Add(1): n' = 2
  2  Add(2): n' = 3
  3  Flip: on' = TRUE
State 2: Add(2)
/\ n = 3
/\ on = FALSE
The invariant Small is violated.
<<3, 2, "Add">>
2
FALSE
State 1: initial
/\ n = 1
/\ on = FALSE
State 2: Flip
/\ n = 1
/\ on = TRUE
State 1: initial
/\ n = 1
/\ on = FALSE

State 2: Flip
/\ n = 1
/\ on = TRUE
"#;
    assert_eq!(repl(counter(), "M", input).exits(0).text, expected);
}

#[test]
fn a_step_that_is_not_one_is_refused() {
    let output = repl(counter(), "M", ":step Add\n:step 9\n:back\n:init 0\nn' = n\n");
    output.exits(1).says("fits 2 steps").says("No such step").says("past the initial state");
    output.says("no initial state number 0").says("none has been taken");
}

#[test]
fn a_counterexample_is_loaded_and_model_values_can_be_named() {
    let body = r"
CONSTANT Node
VARIABLE up
Init == up = {}
Start(n) == n \notin up /\ up' = up \cup {n}
Next == \E n \in Node : Start(n)
Some == up # Node";
    for format in ["json", "tlc"] {
        let sandbox = Sandbox::model(body, "CONSTANT Node = {a, b} INIT Init NEXT Next INVARIANT Some");
        sandbox.run(&format!("M -dumpTrace {format} saved")).exits(12);
        assert_eq!(
            sandbox.run(&format!("eval 'up \\ {{a}}' M -loadTrace {format} saved")).exits(0).text,
            "{b}\n"
        );
        let input = ":load saved\n:goto 2\nHas(n) == n \\in up\n<<Has(a), Has(b)>>\n:next\nup' \\ up\n\
                     \\E a \\in {1} : a = 1\n:next\n";
        let output = repl(sandbox, "M", input);
        output
            .exits(1)
            .says("State 3: Start(b)\n/\\ up = {a, b}\nThe invariant Some is violated.\nThis is the last");
        output
            .says("State 2: Start(a)\n/\\ up = {a}\n<<TRUE, FALSE>>\n")
            .says("{b}\nTRUE\n")
            .says("no state 4");
    }
}

#[test]
fn a_trace_that_the_model_cannot_follow_is_refused() {
    let sandbox = counter().with("Low.cfg", "CONSTANT Max = 1 INIT Init NEXT Next");
    sandbox.run("M -dumpTrace json saved").exits(12);
    let output = repl(sandbox, "M -config Low", ":load saved\n:load absent\n:load M.cfg\nn\n");
    output
        .exits(1)
        .says("allows only 1 of the 2 states")
        .says("trace in absent")
        .says("trace in M.cfg")
        .says("\n0\n");
}
