use tlacheck_semantic::Level;

use crate::fixture::modules;

fn level_of_top(fixture: &str) -> Level {
    let model = modules(fixture).unwrap().model;
    model[model.definition(model.names["Top"]).unwrap().body].level
}

#[test]
fn a_long_chain_of_operators_fits_on_the_stack() {
    assert_eq!(level_of_top(&format!("VARIABLE v ;; Top == v{}", r" \cup {}".repeat(30_000))), Level::State);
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
