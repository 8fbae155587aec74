//! What the command says about the mistakes of people who are new to TLA+ and PlusCal.

use crate::support::{Output, Sandbox, module};

/// The errors and warnings with their excerpts, without the trace and the counts.
fn messages(output: &Output) -> String {
    let is_wanted = |line: &&str| {
        let starts = ["Error", "Warning", " ", "An ", "Only ", "This ", "The error", "The action"];
        let routine =
            ["behavior up to", "analysis failed", "─╯", "The depth", "fingerprint", "val = ", "Estimates"];
        starts.iter().any(|start| line.starts_with(start))
            && !routine.iter().any(|words| line.contains(words))
            && line.trim() != "│"
    };
    output.text.lines().filter(is_wanted).flat_map(|line| [line.trim_end(), "\n"]).collect()
}

/// Each text, followed by what is said about the module that `complete` makes of it.
fn outcomes(code: i32, complete: fn(&str) -> String, texts: &[&str]) -> String {
    let outcome = |text: &&str| {
        let output = Sandbox::new().with("M.tla", module(&complete(text))).run("-workers 1 M");
        format!("{text}\n{}", messages(output.exits(code)))
    };
    Vec::from_iter(texts.iter().map(outcome)).join("\n")
}

macro_rules! check {
    ($code:expr, $complete:expr, $($text:expr),+ $(,)?) => {
        insta::with_settings!({ omit_expression => true }, {
            insta::assert_snapshot!(outcomes($code, $complete, &[$($text),+]));
        })
    };
}

fn with_variables(definitions: &str) -> String {
    format!("VARIABLES x, pc\nInit == x = 0 /\\ pc = <<[at |-> 1], [at |-> 1]>>\n{definitions}")
}

fn as_next(body: &str) -> String {
    with_variables(&format!("Next ==\n  {}", body.replace('\n', "\n  ")))
}

fn as_algorithm(code: &str) -> String {
    format!("(* --algorithm A\n{code}\nend algorithm *)")
}

/// The statements come on line 5.
fn as_statements(statements: &str) -> String {
    as_algorithm(&format!("variables x = 0, f = <<0>>; begin A:\n{statements}"))
}

#[test]
fn a_missing_part_is_not_blamed_on_the_indentation() {
    check!(
        150,
        as_next,
        "/\\ IF x < 2 THEN x' = x + 1\n/\\ UNCHANGED pc",
        "IF x < 2 THEN IF x < 1 THEN x' = 1 ELSE x' = 2",
        "(IF x < 2 THEN x' = 1) /\\ UNCHANGED pc",
        "/\\ IF x < 2\n/\\ UNCHANGED pc",
        "/\\ LET y == x + 1\n/\\ x' = y",
        "/\\ x' = (x + 1\n/\\ UNCHANGED pc",
    );
}

#[test]
fn the_indentation_is_blamed_when_it_is_at_fault() {
    check!(150, as_next, "/\\ IF x < 2 THEN x' = 1\nELSE x' = 2", "x' = 1\nUNCHANGED pc", "x' = 1\npc' = pc");
}

#[test]
fn operators_of_other_languages() {
    check!(
        150,
        as_next,
        "x = 1 || x = 2",
        "x < 1 && x > 2",
        "(x = 1) || (x = 2)",
        "x' = 1 && UNCHANGED pc",
        "x = 1 and x = 2",
        "not x = 1",
        "!(x = 1)",
        "x <> 1",
        "x not in {1}",
        "\\E i in {1} : x' = i",
        "{i \\in {1} | i > x} = {}",
        "x = 1 -> x' = 2",
        "0 < x < 5",
        "x := x + 1",
        "x' += 1",
        "x' = (x > 0) ? 1 : 2",
        "x' = 1; pc' = pc",
    );
}

#[test]
fn keywords_and_comments_of_other_languages() {
    check!(
        150,
        as_next,
        "if x = 1 then x' = 1 else x' = 2",
        "IF x = 1 THEN x' = 1 ELSEIF x = 2 THEN x' = 2 ELSE x' = 3",
        "UNCHANGE <<x, pc>>",
        "UNCHANGED x, pc",
        "x' = 1 // one more",
        "x' = 1 /* one */",
    );
}

#[test]
fn values_of_other_languages() {
    check!(
        150,
        as_next,
        "x' = 'ready'",
        "x' \\in {'not ready', 'b'}",
        "x' = [1, 2]",
        "x' = (1, 2)",
        "x' = []",
        "x' = [a = 1]",
        "x' = {a: 1}",
        "x' = [i \\in {1} -> 0]",
        "x' = null",
        "x' = pc(1)",
        "x' = Len[pc]",
        "x' = Init()",
        "pc' = [pc EXCEPT [1] = 2]",
        "pc' = [pc EXCEPT ![1] := 2]",
    );
}

#[test]
fn names_out_of_order() {
    check!(
        150,
        with_variables,
        "Next == Step\nStep == x' = 1",
        "Next == y' = 1\nVARIABLE y",
        "Next == LET a == b\n            b == 1 IN x' = a",
        "Sum(n) == IF n = 0 THEN 0 ELSE n + Sum(n - 1)",
        "Next == /\\ \\E i \\in {1} : x' = i\n        /\\ pc[i] = 1",
        "Next == x' = b\nOther == LET b == 1 IN b",
    );
}

#[test]
fn a_prime_too_many() {
    check!(150, as_next, "UNCHANGED x'", "(x' + 1)' = 2");
}

#[test]
fn assignments_that_assign_nothing() {
    check!(
        75,
        as_next,
        "\\E t \\in 1..2 : pc[t]' = \"done\" /\\ x' = x",
        "pc'[1].at = 2 /\\ x' = x",
        "x + 1 = x' /\\ pc' = pc",
        "x' > x /\\ pc' = pc",
        "x = 0 /\\ UNCHANGED pc",
    );
    let output =
        Sandbox::model("VARIABLE f\nInit == f[1] = 0\nNext == f' = f", "INIT Init NEXT Next").run("M");
    output.exits(75).says("gives a value to all of a variable, as in f = [i \\in S |-> ...]");
}

#[test]
fn a_forgotten_prime_that_disables_an_action() {
    let stuck = Sandbox::new().with("M.tla", module(&as_next("x = x + 1 /\\ UNCHANGED pc"))).run("M");
    stuck.exits(11).says("This action gives no next value to `x`. Is a prime missing?");
    check!(
        0,
        with_variables,
        "Move(t) == x' = x /\\ pc[t].at = 2\nNext == UNCHANGED <<x, pc>> \\/ \\E t \\in 1..2 : Move(t)",
    );
}

#[test]
fn an_idle_action_with_all_its_primes_gets_no_advice() {
    let definitions = r"
vars == <<x, pc>>
Set(v, e) == v' = e
Waits == x = 5 /\ UNCHANGED vars
Sets == x = 5 /\ Set(x, 1) /\ pc' = pc
Next == Waits \/ Sets \/ UNCHANGED vars";
    let output = Sandbox::new().with("M.tla", module(&with_variables(definitions))).run("M");
    assert!(!output.exits(0).text.contains("Warning"), "{}", output.text);
}

#[test]
fn pluscal_statements() {
    check!(
        150,
        as_statements,
        "x = x + 1;",
        "f[1] = 2;",
        "x += 1;",
        "x' = 1;",
        "x := 1\nf := <<>>;",
        "x := 1\nawait x > 0;",
        "if x = 1 || x = 2 then skip; end if;",
        "await (x = 1 || x = 2);",
        "if x := 1 then skip; end if;",
        "if x = 1 then skip; else if x = 2 then skip; end if;",
        "for i in 1..3 do skip; end for;",
        "with i in 1..3 do skip; end with;",
        "X := 1;",
    );
}

#[test]
fn pluscal_declarations() {
    check!(150, as_algorithm, "variables x := 0; begin A: skip;", "variables x = 0\n  y = 0; begin A: skip;");
}

#[test]
fn expressions_in_an_algorithm() {
    check!(
        150,
        as_statements,
        "x := 1 + ;",
        "x := 'a';",
        "if x == 1 then skip; end if;",
        "await x < 1 && x > 2;",
        "x := IF x = 0 THEN 1;",
        "f[1] := f[1] + cuont;",
        "x := 1; await x' > 0;",
        "with x \\in {1} do skip; end with;",
        "with i \\in {1} do skip; end with; x := i;",
    );
}

#[test]
fn names_in_an_algorithm() {
    let with_definition_below = |code: &str| format!("{}\nLimit == 3", as_algorithm(code));
    check!(
        150,
        with_definition_below,
        "variables x = Limit; begin A: skip;",
        "fair process P \\in Procs variables v = 0; begin A: skip; end process;",
        "define Ok == v > 0 end define; process P = 1 variables v = 0; begin A: skip; end process;",
        "variables x = 0;\nmacro Put(v) begin x := v + 1; end macro;\nbegin A: Put(nothing);",
    );
}

#[test]
fn failures_while_an_algorithm_runs() {
    check!(
        75,
        as_algorithm,
        "variables x = Head(<<>>); begin A: skip;",
        "process P \\in 1..2 variables q = <<>>, n = 0; begin\nA: n := 1;\n   q := <<1 + q[n]>>;\nend process;",
        "variables q = <<>>;\nmacro Pop(s) begin s := Tail(s); end macro;\nbegin A: Pop(q);",
        "procedure F(n) begin B: return; end procedure;\nbegin A: call F(1 \\div 0);",
        "variables x = 0; begin\nA: while x do\n  x := 1;\nend while;",
    );
}

#[test]
fn a_translation_in_the_file_leads_to_the_algorithm_too() {
    let in_file = |statements: &str| {
        let sandbox = Sandbox::new().with("M.tla", module(&as_statements(statements)));
        sandbox.run("pcal M").exits(0);
        sandbox
    };
    in_file("x := 1 + ;").run("M").exits(150).says("M.tla:5:9");
    in_file("x := y;").run("M").exits(150).says("M.tla:5:6");
    in_file("assert x > 0;").run("M").exits(14).says("at M.tla:5:1");
    let sandbox = in_file("x := 1; B: x := f[2];");
    // The line of an action is the one that TLC gives.
    sandbox.run("M").exits(75).says("at M.tla:5:17").says("<A line 20, col 3");

    // Another layout and more parentheses, as the Java translator writes them.
    let text = sandbox.read("M.tla").replace("x' = f[2]", "x' = (\n         f[2])");
    let sandbox = sandbox.with("M.tla", &text);
    sandbox.run("M").exits(75).says("at M.tla:5:17");

    // A translation with another meaning is the only place to show.
    let output = sandbox.with("M.tla", text.replace("f[2])", "f[3])")).run("M");
    output.exits(75).says("|          f[3])");
}

#[test]
fn no_format_names_a_translation_that_is_in_no_file() {
    let sandbox = Sandbox::new().with("M.tla", module(&as_statements("x := 1;\nB: x := f[2];")));
    for flags in ["", "-tool", "--json", "-coverage 0"] {
        let output = sandbox.run(&format!("{flags} M"));
        assert!(!output.exits(75).text.contains("<translation>"), "{}", output.text);
    }
    sandbox.run("M").says("<A line 4, col 35 to line 5, col 6 of module M>");
    sandbox.run("-tool M").says("line 6, column 9 to line 6, column 12 in M");
}
