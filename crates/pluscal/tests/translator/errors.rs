//! Algorithms that are refused, and where the errors point.

use insta::assert_snapshot;

use crate::outcome;

/// The errors of algorithms in the C syntax that declare `x` and go on, in line 3, with each of `rests`.
fn errors(rests: &[&str]) -> String {
    let of = |rest| outcome("", &format!("--algorithm A {{ variable x;\n{rest} }}"));
    rests.iter().map(|rest| format!("> {rest}\n{}", of(rest))).collect()
}

#[test]
fn missing_labels() {
    assert_snapshot!(errors(&[
        "process (P = 1) { skip }",
        "{ a: skip; while (x) skip }",
        "{ a: x := 1; x := 2; x := 3 }",
        "{ a: if (x) x := 1; x := 2 }",
        "{ a: goto a; skip }",
        "{ a: if (x) { b: skip }; skip }",
        "{ a: either goto a or skip; skip }",
        "{ a: with (i = 1) goto a; skip }",
        "{ a: x := 1; with (i = 1) x := i }",
        "procedure F() { f: return; skip } { a: call F(); skip }",
        "procedure F(n) { f: n := 1; return } { a: skip }",
        "macro M() { x := 1 } { a: M(); M() }",
    ]), @r"
    > process (P = 1) { skip }
    Error: this statement needs a label, because it is the first of its body
      3:19 `skip`
    > { a: skip; while (x) skip }
    Error: this statement needs a label, because it is a `while`
      3:12 `while`
    > { a: x := 1; x := 2; x := 3 }
    Error: this statement needs a label, because it assigns to `x` a second time in one step
      3:14 `x`
    Error: this statement needs a label, because it assigns to `x` a second time in one step
      3:22 `x`
    > { a: if (x) x := 1; x := 2 }
    Error: this statement needs a label, because it assigns to `x` a second time in one step
      3:21 `x`
    > { a: goto a; skip }
    Error: this statement needs a label, because it follows a `goto`
      3:14 `skip`
    > { a: if (x) { b: skip }; skip }
    Error: this statement needs a label, because it follows an `if` or `either` in which a step can end
      3:26 `skip`
    > { a: either goto a or skip; skip }
    Error: this statement needs a label, because it follows an `if` or `either` in which a step can end
      3:29 `skip`
    > { a: with (i = 1) goto a; skip }
    Error: this statement needs a label, because it follows a `with` that contains a `call`, `return` or `goto`
      3:27 `skip`
    > { a: x := 1; with (i = 1) x := i }
    Error: this statement needs a label, because it assigns to `x` a second time in one step
      3:14 `with`
    > procedure F() { f: return; skip } { a: call F(); skip }
    Error: this statement needs a label, because it follows a `return`
      3:28 `skip`
    Error: this statement needs a label, because it follows a `call`
      3:50 `skip`
    > procedure F(n) { f: n := 1; return } { a: skip }
    Error: this statement needs a label, because it assigns to `n` a second time in one step
      3:29 `return`
    > macro M() { x := 1 } { a: M(); M() }
    Error: this statement needs a label, because it assigns to `x` a second time in one step
      3:13 `x`
      3:32 `M` in the macro called here
    ");
}

#[test]
fn misplaced_labels() {
    assert_snapshot!(errors(&[
        "{ a: with (i = 1) { b: skip } }",
        "{ a: with (i = 1) { while (x) skip } }",
        "{ a: with (i = 1) { x := 1; x := 2 } }",
        "{ a: with (i = 1) { goto a; skip } }",
        "macro M() { m: skip } { a: skip }",
        "{ a: { b: skip } }",
        "{ a: skip; a: skip }",
        "{ Done: skip }",
        "{ Error: skip }",
        "process (P = 1) { a: goto b } process (Q = 2) { b: skip }",
    ]), @r"
    > { a: with (i = 1) { b: skip } }
    Error: a `with` cannot contain a label
      3:21 `b`
    > { a: with (i = 1) { while (x) skip } }
    Error: this statement needs a label, because it is a `while`
      3:21 `while`
    > { a: with (i = 1) { x := 1; x := 2 } }
    Error: this statement needs a label, because it assigns to `x` a second time in one step
      3:29 `x`
    > { a: with (i = 1) { goto a; skip } }
    Error: this statement needs a label, because it follows a `goto`
      3:29 `skip`
    > macro M() { m: skip } { a: skip }
    Error: a macro cannot contain a label
      3:13 `m`
    > { a: { b: skip } }
    Error: this statement has two labels
      3:3 `a`
    > { a: skip; a: skip }
    Error: the label `a` is declared twice
      3:12 `a`
      3:3 `a` first declared here
    > { Done: skip }
    Error: `Done` cannot be used as a label
      3:3 `Done`
    > { Error: skip }
    Error: `Error` cannot be used as a label
      3:3 `Error`
    > process (P = 1) { a: goto b } process (Q = 2) { b: skip }
    Error: there is no label `b` in `P`
      3:27 `b`
    ");
}

#[test]
fn names_and_calls() {
    assert_snapshot!(errors(&[
        "x; { a: skip }",
        "pc; { a: skip }",
        "defaultInitValue = 1; { a: skip }",
        "process (P = 1) variable x; { a: skip }",
        "process (P = 1) { a: skip } process (P = 2) { b: skip }",
        "{ a: y := 1 }",
        "{ a: x := 1 || x[1] := 2 }",
        "{ a: return }",
        "{ a: call F() }",
        "procedure F(n) { f: return } { a: call F() }",
    ]), @r"
    > x; { a: skip }
    Error: the variable `x` is declared twice
      3:1 `x`
      2:26 `x` first declared here
    > pc; { a: skip }
    Error: the translation needs the name `pc` for itself
      3:1 `pc`
    > defaultInitValue = 1; { a: skip }
    Error: the translation needs the name `defaultInitValue` for itself
      3:1 `defaultInitValue`
    > process (P = 1) variable x; { a: skip }
    Error: the variable `x` is declared twice
      3:26 `x`
      2:26 `x` first declared here
    > process (P = 1) { a: skip } process (P = 2) { b: skip }
    Error: the process `P` is declared twice
      3:38 `P`
      3:10 `P` first declared here
    > { a: y := 1 }
    Error: `y` is not a variable of the algorithm
      3:6 `y`
    > { a: x := 1 || x[1] := 2 }
    Error: `x` is assigned twice in one step
      3:6 `x`
    > { a: return }
    Error: `return` is only allowed in a procedure
      3:6 `return`
    > { a: call F() }
    Error: there is no procedure `F`
      3:6 `call`
    > procedure F(n) { f: return } { a: call F() }
    Error: `F` takes 1 argument, not 0
      3:35 `call`
      3:11 `F` defined here
    ");
    assert_snapshot!(outcome("", "--algorithm A { { while (TRUE) skip } }"), @r"
    Error: the algorithm has no variables
      2:13 `A`
    ");
}

#[test]
fn macros() {
    assert_snapshot!(errors(&[
        "macro M() { M() } { a: skip }",
        "macro M() { skip } macro M() { skip } { a: skip }",
        "macro M() { skip } { a: M(1) }",
        "macro M(v) { v := 1 } { a: M(x + 1) }",
    ]), @r"
    > macro M() { M() } { a: skip }
    Error: there is no macro `M`
      3:13 `M`
    > macro M() { skip } macro M() { skip } { a: skip }
    Error: the macro `M` is defined twice
      3:26 `M`
      3:7 `M` first defined here
    > macro M() { skip } { a: M(1) }
    Error: `M` takes 0 arguments, not 1
      3:25 `M`
      3:7 `M` defined here
    > macro M(v) { v := 1 } { a: M(x + 1) }
    Error: the argument for `v` must be a variable
      3:28 `M`
      3:14 `v` the macro assigns to it here
    ");
}

#[test]
fn syntax() {
    assert_snapshot!(errors(&[
        "{ a: x = 1 }",
        "{ a: x := 1 print x }",
        "{ a: x := ; }",
        "{ a: x := (1; }",
        "{ a: x := 1] }",
        "{ a: x := \\E i \\in {1}; }",
        "{ a: x := \"open }",
        "{ a: either skip }",
        "{ a: if x skip }",
        "{ a: skip; 1 }",
        "{ }",
        "{ a: skip",
    ]), @r#"
    > { a: x = 1 }
    Error: an assignment is written with `:=`, not `=`
      3:8 `=`
    > { a: x := 1 print x }
    Error: expected `||` or `;`, found `print`
      3:13 `print`
    > { a: x := ; }
    Error: expected an expression, found `;`
      3:11 `;`
    > { a: x := (1; }
    Error: this `(` is not closed before `;`
      3:11 `(`
    > { a: x := 1] }
    Error: this `]` closes nothing
      3:12 `]`
    > { a: x := \E i \in {1}; }
    Error: this `\E` has no `:` before `;`
      3:11 `\E`
    > { a: x := "open }
    Error: this string does not end on its line
      3:11 `"open } }`
    > { a: either skip }
    Error: expected `;` or `or`, found `}`
      3:18 `}`
    > { a: if x skip }
    Error: expected `(`, found `x`
      3:9 `x`
    > { a: skip; 1 }
    Error: expected a statement or `}`, found `1`
      3:12 `1`
    > { }
    Error: expected a statement, found `}`
      3:3 `}`
    > { a: skip
    Error: expected `}`, found the end of the comment
      3:11 `}`
    "#);
    assert_snapshot!(outcome("", "--algorithm A begin while TRUE do skip end if end algorithm"), @r"
    Error: expected `while`, found `if`
      2:44 `if`
    ");
}
