//! The trees of expressions.

use tlacheck_syntax::ast::ExprKind;
use tlacheck_syntax::{Sources, parse_expression};

use crate::check;

#[test]
fn precedence() {
    check!(
        parse_expression,
        "1 + 2 * 3 - 4",
        "a - b - c",
        "-a ^ 2 + b",
        "a * -b + c",
        r"~a = b /\ c => d",
        r"[]p /\ <>q ~> r",
        "x'[1].f + 1",
        r"a \X b \X c \in (a \X b) \X c",
        r"SUBSET s \cup DOMAIN f",
        "1 :> a @@ 2 :> b @@ f",
        "1 + IF p THEN 2 ELSE 3 + 4",
    );
}

#[test]
fn precedence_conflicts() {
    check!(parse_expression, r"a /\ b \/ c", "a = b = c", "[]x = 1", r"a \div -b * c", "a * L:: b + c");
}

#[test]
fn synonyms() {
    check!(
        parse_expression,
        r"(a \land b) ∧ ¬c",
        r"{a # b, a ≠ b, a =< b, a \leq b, a \geq b, a \equiv b}",
        r"a \union b ∪ (c \intersect d)",
        r"(a (+) b) \circ c",
        "∀ n ∈ ℕ : □◇⟨n' ≥ 0⟩_n",
    );
}

#[test]
fn bulleted_lists() {
    check!(
        parse_expression,
        "/\\ a\n/\\ \\/ b\n   \\/ c\n/\\ d",
        "/\\ \\E x \\in s : p\n/\\ q",
        "/\\ \\E x \\in s : p\n /\\ q",
        "/\\ a\n/\\ b\n=> c",
        "/\\ a\n/\\ b\n  => c",
        "/\\ a\n\\/ b",
        "IF /\\ a\n   /\\ b THEN 1\nELSE 2",
        "(* é *) ∧ a\n        ∧ b",
        "\t/\\ a\n\t/\\ b",
    );
}

#[test]
fn brackets() {
    check!(
        parse_expression,
        r"{{}, {x \in s}, {x \in s /\ p, q}, {\A y : p}}",
        r"{x \in a \sim b : \E y \in t : p}",
        r"{<<x, y>> \in s : x \in t}",
        r"{CHOOSE z : p : x, y \in s, <<u, v>> \in t}",
        r"[x, y \in s |-> [s -> t]]",
        "[a |-> 1, DOMAIN |-> [b : s]].DOMAIN",
        "[f EXCEPT ![1, 2].a = @ + 1, !.b = 0]",
        r"[][x \in s /\ x' = x]_<<x, y>>",
        "<<x<1>>",
        "<<a>>_M(1)!v",
        r"WF_v(a) /\ SF_<<x>>(a) /\ WF_M!v(a) /\ WF_f(1)(a)",
    );
}

#[test]
fn names_and_keywords() {
    check!(
        parse_expression,
        "A!B(x)!1!<<!>>!:!@!(y)!+(1, 2)",
        r"F(+, -, -., /\, ~, - 1, LAMBDA a, b : a)",
        r"\A i \in s : L(i):: p",
        "CASE a -> 1 [] b -> []c [] OTHER -> 3",
        r"LET RECURSIVE f(_) f(n) == n a ++ b == a g[i \in s] == i IN 1",
        r"\EE x, y : CHOOSE <<a, b>> \in s : p",
        r#"<<\b101, \o17, \hFf, 1..2, 1.5, 9223372036854775807, 9223372036854775808, 2x, "a\"\n(*">>"#,
    );
}

#[test]
fn locations_count_columns_as_tlc_does() {
    let text = "\n (* é *)\tWF_vars(A)";
    let mut sources = Sources::default();
    let file = sources.add("M.tla".into(), text.to_owned());
    let expr = parse_expression(file, text).unwrap().tree;
    assert_eq!(sources.location(expr.span).to_string(), "line 2, col 17 to line 2, col 26 of module M");
    let ExprKind::Fairness(_, subscript, action) = &expr.kind else { panic!("{expr:?}") };
    assert_eq!((sources.text(subscript.span), sources.text(action.span)), ("vars", "A"));
}
