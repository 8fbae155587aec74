use std::thread::Builder;

use tlacheck_semantic::Level;
use tlacheck_syntax::MAX_NESTING;

use crate::fixture::{configured, modules};

fn level_of_top(fixture: &str) -> Level {
    let model = modules(fixture).unwrap().model;
    model[model.definition(model.names["Top"]).unwrap().body].level
}

#[test]
fn a_long_chain_of_operators_fits_on_the_stack() {
    assert_eq!(level_of_top(&format!("VARIABLE v ;; Top == v{}", r" \cup {}".repeat(30_000))), Level::State);
}

#[test]
fn chains_inside_chains_are_bounded() {
    let error = modules(&format!("Top == ({{}}{0}){0}", r" \cup {}".repeat(55_001))).unwrap_err();
    let messages: Vec<&str> = error.diagnostics.iter().map(|error| error.message.as_str()).collect();
    assert_eq!(messages, ["The chains of operators around this are together more than 110000 long."]);
}

#[test]
fn a_long_chain_of_modules_fits_on_the_stack() {
    let chain: String = (0..1_000).map(|n| format!(" ;; #L{n} ;; EXTENDS L{}", n + 1)).collect();
    assert_eq!(
        level_of_top(&format!("EXTENDS L0{chain} ;; #L1000 ;; VARIABLE v ;; Top == v'")),
        Level::Action
    );
}

#[test]
fn nested_recursion_is_not_checked_exponentially_often() {
    let nest = |inner, n| format!(r"LET f{n}[a{n} \in {{}}] == <<f{n}[a{n}], {inner}>> IN f{n}");
    assert_eq!(
        level_of_top(&format!("VARIABLE v ;; Top == {}", (0..100).fold("v".to_owned(), nest))),
        Level::State
    );
}

#[test]
fn what_is_nested_to_the_limit_loads_on_a_small_stack() {
    let depth = MAX_NESTING - 2;
    let each = |line: &dyn Fn(usize) -> String| (0..depth).map(line).collect::<String>();
    let algorithm = format!("(* --algorithm A {{ variable x; {{ {} skip }} }} *)", "if (x) ".repeat(198));
    let macros = each(&|n| format!("macro M{}(v) {{ M{n}(v) }}\n", n + 1));
    let fixtures = [
        each(&|n| format!("---- MODULE I{n} ----\n")) + &"====\n".repeat(depth),
        format!("THEOREM TRUE {}{}", "<+> TRUE ".repeat(depth), "<*> QED ".repeat(depth)),
        format!("A == {} TRUE", each(&|n| format!("l{n}:: "))),
        format!("A == {} TRUE", each(&|n| format!("LET a{n} == 1 IN "))),
        format!("CONSTANT c ;; #M.cfg ;; CONSTANT c = {}{}", "{".repeat(depth), "}".repeat(depth)),
        format!("(* --algorithm A {{ variable x; macro M0(v) {{ x := v }} {macros} {{ M{depth}(1) }} }} *)"),
        algorithm,
        format!(
            "I == INSTANCE L0 WITH c <- 1 ;; #M.cfg ;; CONSTANT I!A = 2{} ;; #L{depth} ;; CONSTANT c ;; A == c B == A",
            each(&|n| format!(" ;; #L{n} ;; CONSTANT c INSTANCE L{}", n + 1))
        ),
    ];
    for fixture in fixtures {
        let load = move || configured(&fixture).map(drop).map_err(|error| error.diagnostics);
        assert_eq!(Builder::new().stack_size(32 << 10).spawn(load).unwrap().join().unwrap(), Ok(()));
    }
}
