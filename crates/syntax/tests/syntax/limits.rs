//! Large, deep and garbled input.

use std::io::ErrorKind;

use tlacheck_syntax::{
    Diagnostic, FileId, MAX_CHAIN, MAX_FILE_BYTES, MAX_NESTING, ParseResult, Sources, Span, parse_config,
    parse_expression, read_text,
};

use crate::units;

const NESTINGS: [(&str, &str); 12] = [
    ("(", ")"),
    ("{", "}"),
    ("{", r" : x \in s}"),
    (r"{x \in ", " : p}"),
    ("<<", ">>"),
    ("[a |-> ", "]"),
    ("[", " EXCEPT ![1] = 2]"),
    ("[a]_", ""),
    ("F(", ")"),
    (r"/\ ", ""),
    ("IF p THEN 1 ELSE ", ""),
    ("LET a == ", " IN a"),
];

const CHAINS: [(&str, &str); 5] = [("", " + x"), ("~ ", ""), ("", "[1]"), ("", ".f"), ("", r" \X x")];

fn repeated((before, after): (&str, &str), count: usize) -> String {
    format!("{}x{}", before.repeat(count), after.repeat(count))
}

/// Parses, copies and drops on a small stack, and gives the messages.
fn messages<T: Clone>(parse: fn(FileId, &str) -> ParseResult<T>, text: &str) -> Vec<String> {
    let work = || match parse(FileId(0), text) {
        Ok(parsed) => {
            drop(parsed.clone());
            Vec::new()
        }
        Err(errors) => errors.into_iter().map(|error| error.message).collect(),
    };
    std::thread::scope(|scope| {
        std::thread::Builder::new().stack_size(2 << 20).spawn_scoped(scope, work).unwrap().join().unwrap()
    })
}

fn too_deep() -> [String; 1] {
    [format!("This is nested more than {MAX_NESTING} levels deep.")]
}

#[test]
fn expressions_nest_up_to_the_limit() {
    for nesting in NESTINGS {
        assert_eq!(messages(parse_expression, &repeated(nesting, MAX_NESTING)), [""; 0], "{nesting:?}");
        assert_eq!(
            messages(parse_expression, &repeated(nesting, 20 * MAX_NESTING)),
            too_deep(),
            "{nesting:?}"
        );
    }
}

#[test]
fn modules_proofs_and_values_nest_up_to_the_limit() {
    let modules = |depth| "---- MODULE M ----\n".repeat(depth) + &"====\n".repeat(depth + 1);
    let proofs = |depth| format!("THEOREM p {}{}", "<+> p ".repeat(depth), "<*> QED ".repeat(depth));
    let values = |depth| format!("CONSTANT c = {}", repeated(("{", "}"), depth));
    for (depth, expected) in [(MAX_NESTING - 2, &[][..]), (2 * MAX_NESTING, &too_deep()[..])] {
        assert_eq!(messages(units, &modules(depth)), expected);
        assert_eq!(messages(units, &proofs(depth)), expected);
        assert_eq!(messages(parse_config, &values(depth)), expected);
    }
}

/// With backtracking this would take some 2^200 steps.
#[test]
fn an_error_deep_inside_is_found_once() {
    for nesting in NESTINGS.into_iter().chain([(r"\E y : p /\ (", ")")]) {
        let text = repeated(nesting, 200);
        let (before, after) = text.split_at(nesting.0.len() * 200);
        assert_eq!(messages(parse_expression, &format!("{before} THEN {after}")).len(), 1, "{nesting:?}");
    }
}

#[test]
fn operators_chain_up_to_the_limit() {
    let refusal = [format!("This expression chains more than {MAX_CHAIN} operators.")];
    for chain in CHAINS {
        assert_eq!(messages(parse_expression, &repeated(chain, MAX_CHAIN)), [""; 0], "{chain:?}");
        assert_eq!(messages(parse_expression, &repeated(chain, MAX_CHAIN + 1)), refusal, "{chain:?}");
    }
}

#[test]
fn errors_stop_at_twenty() {
    assert_eq!(messages(units, &"a == )\n".repeat(1000)).len(), 20);
    assert_eq!(messages(units, &"a == 1 ;\n".repeat(1000)).len(), 20);
}

#[test]
fn a_huge_line_is_shown_in_part() {
    let (text, mut sources) = (format!("a == 1 {} 2", "é".repeat(100_000)), Sources::default());
    let file = sources.add("M.tla".into(), text.clone());
    let error =
        Diagnostic::error(text.clone()).at(Span { file, start: 7, end: text.len() as u32 }).help(text);
    assert!(error.render(&sources, false).len() < 2000);
}

#[test]
fn an_oversized_file_is_refused() {
    let file = tempfile::NamedTempFile::new().unwrap();
    file.as_file().set_len(MAX_FILE_BYTES as u64 + 1).unwrap();
    assert_eq!(read_text(file.path()).unwrap_err().kind(), ErrorKind::FileTooLarge);
}

#[test]
fn any_cut_of_a_text_gives_a_tree_or_an_error_that_can_be_shown() {
    let text = "CONSTANT N = {1, \"é\"} a(b) == ∧ [c ↦ WF_d(e)]\n\t∧ {f ∈ g : “h”} (* i *) THEOREM j <1>k. QED BY l!1";
    let offsets: Vec<usize> = text.char_indices().map(|(offset, _)| offset).collect();
    for (index, &start) in offsets.iter().enumerate() {
        for &end in offsets[index..].iter().step_by(3) {
            let (part, mut sources) = (&text[start..end], Sources::default());
            let file = sources.add("M.tla".into(), part.to_owned());
            for errors in [units(file, part).err(), parse_config(file, part).err()].into_iter().flatten() {
                assert!(errors[0].render(&sources, false).contains("M.tla:"), "{part}");
            }
        }
    }
}
