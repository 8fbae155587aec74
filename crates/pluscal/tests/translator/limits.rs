//! Input that is too deep, too large or cut short.

use tlacheck_pluscal::{Options, Status, status, status_with, translate};

use crate::{FILE, module};

fn first_error(algorithm: &str) -> String {
    translate(&module(algorithm), FILE, &Options::default()).unwrap_err().remove(0).message
}

/// An algorithm with `count` macros, each of which has `body` with `@` for the one before.
fn macro_chain(count: usize, body: &str) -> String {
    let link =
        |index: usize| format!("macro M{index}(v) {{ {} }}\n", body.replace('@', &format!("M{}", index - 1)));
    let chain: String = (1..=count).map(link).collect();
    format!("--algorithm A {{ variable x; macro M0(v) {{ print v }}\n{chain} {{ M{count}(x) }} }}")
}

#[test]
fn nesting_is_bounded() {
    let nested = |depth| format!("--algorithm A {{ variable x; {{ {} skip }} }}", "if (x) ".repeat(depth));
    let elsifs = "elsif x then skip ".repeat(20_000);
    let chain = format!("--algorithm A variable x; begin if x then skip {elsifs} end if end algorithm");
    for algorithm in [nested(20_000), chain, macro_chain(300, "if (x) @(v)")] {
        assert_eq!(first_error(&algorithm), "statements are nested more than 200 deep");
    }
    let deepest = translate(&module(&nested(199)), FILE, &Options::default()).unwrap().text;
    assert_eq!(
        status_with(&deepest.replace("UNCHANGED x", "x' = x"), FILE, &Options::default()),
        Status::Current
    );
}

#[test]
fn macro_expansion_is_bounded() {
    assert_eq!(
        first_error(&macro_chain(60, "@(v); @(v)")),
        "the text made on the way to the translation grows past the limit of 128 MiB"
    );
    assert_eq!(
        first_error(&macro_chain(60, "@(v + v + v + v)")),
        "the translation of one construct grows past the limit of 8 MiB"
    );
}

#[test]
fn a_deep_translation_is_stale() {
    let text =
        translate(&module("--algorithm A { variable x; { skip } }"), FILE, &Options::default()).unwrap().text;
    for opener in ["(", "/\\ ", "\\E i : "] {
        assert!(matches!(status(&text.replace("TRUE", &opener.repeat(5_000)), FILE), Status::Stale(_)));
    }
}

#[test]
fn a_module_cut_anywhere_gives_a_result_or_a_placed_error() {
    let algorithm = r#"PlusCal options (wf) --fair algorithm A { variable x ∈ {"é\""}; macro M(v) { v := 1 }
        procedure F() { f: return } process (P = 1) { a:+ M(x); call F() } }"#;
    let text = translate(&module(algorithm), FILE, &Options::default()).unwrap().text;
    for (index, character) in text.char_indices() {
        for damaged in
            [text[..index].to_owned(), format!("{}{}", &text[..index], &text[index + character.len_utf8()..])]
        {
            status(&damaged, FILE);
            for error in translate(&damaged, FILE, &Options::default()).err().unwrap_or_default() {
                let span = error.labels[0].0;
                assert!(damaged.get(span.start as usize..span.end as usize).is_some());
            }
        }
    }
}
