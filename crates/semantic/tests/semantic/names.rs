use std::path::Path;

use insta::assert_snapshot;
use tlacheck_semantic::{Level, Loader};

use crate::fixture::{diagnostics, loader, modules, show};
use crate::print::Printer;

#[test]
fn expressions() {
    assert_snapshot!(show(
        modules,
        &[
            r"CONSTANT S ;; A == \E p, q \in S, <<r, s>> \in S : (p = s)",
            r"CONSTANT f ;; A == [f EXCEPT !.cell[1, 2] = <<@, f.cell, f[3, 4]>>]",
            r"VARIABLE v ;; A == WF_v(v' = 1) /\ [][v' = 2]_v",
            r"Twice(F(_), a) == F(F(a)) ;; Wrap(a) == {a} ;; A == Twice(Wrap, Twice(SUBSET, {}))",
            r"down[n \in {}] == down[n] ;; flat[n \in {}] == n",
            r"RECURSIVE Ping(_), Pong(_) ;; Ping(n) == Pong(n) ;; Pong(n) == Ping(n)",
            r"A == <<2.5, CHOOSE c : TRUE>>",
            r"ASSUME Sane == TRUE ;; AXIOM FALSE ;; THEOREM Claim == Sane ;; A == Claim",
        ]
    ));
}

#[test]
fn mistakes() {
    assert_snapshot!(show(
        modules,
        &[
            r"Balance == 1 ;; A == Balanse ;; B == Len(<<>>) ;; C == True",
            r"VARIABLE v ;; A(v) == \E w \in {} : \E w \in {} : TRUE ;; BOOLEAN == 1",
            r"One(a) == a ;; A == One ;; B == One(1, 2) ;; C == One(LAMBDA a : a)",
            r"Use(F(_)) == 1 ;; Two(a, b) == a ;; A == Use(Two) ;; B == Use(1) ;; C == Use(Use)",
            r"A == [k |-> @, k |-> 2] ;; f[a \in {}] == a ;; B == f[1, 2]",
            r"RECURSIVE Never(_), Odd(_) ;; Odd == 1 ;; CONSTANT Late",
            r"A == \A n \in {} : tag :: n ;; B == <<same :: 1, same :: 2>> ;; ASSUME stray :: TRUE",
        ]
    ));
}

#[test]
fn subexpressions() {
    assert_snapshot!(show(
        modules,
        &[
            r"A(p) == \A q \in {p} : <<p, q>> ;; B == A(1)!(2)!>> ;; C == A(1)!1",
            r"A(p) == LET Two == 2 IN \E q \in {} : tag(q) :: <<p, q, Two>> ;; B == A(1)!tag(3)",
            r"A(p) == LET Pair(q) == <<p, q>> IN p ;; Use(F(_, _)) == F(1, 2) ;; B == Use(A!:!Pair)",
            r"A == CASE TRUE -> 1 [] OTHER -> 2 ;; B == A!2!2",
            r"I(z) == INSTANCE Lib WITH K <- z ;; B == I(7)!A!1 ;; #Lib ;; CONSTANT K ;; A == {K}",
            r"A == <<tag :: 1>> ;; B == A!2 ;; C == A!teg ;; D == A!(1) ;; CONSTANT K ;; E == K!1",
            r"THEOREM T == ASSUME NEW n PROVE n = n ;; A == T!2 ;; B == T",
        ]
    ));
}

#[test]
fn proofs() {
    assert_snapshot!(show(
        modules,
        &[
            r"THEOREM ASSUME NEW n PROVE n = n ;; <1>a. PICK m : m = n ;; <1>b. @ = m BY <1>a ;; <1> QED BY <1>b",
            r"THEOREM TRUE ;; <1>a. ASSUME NEW n PROVE n ;; <1> QED BY n, <1>z DEF Missing",
            r"VARIABLE v ;; THEOREM []v ;; <1> CASE v ;; <1> QED",
            r"EXTENDS Base ;; A == Cardinality({}) ;; Range == 1 ;; THEOREM A BY FS_Lemma(LAMBDA a : a), Zenon ;; #Base ;; EXTENDS TLAPS, FiniteSetTheorems",
            r"EXTENDS TLAPS ;; A == Zenon",
        ]
    ));
}

#[test]
fn text_is_added_to_the_root_scope() {
    let mut spec = loader("VARIABLE v ;; Old == 1").load_modules(Path::new("M")).unwrap();
    let action = spec.add_expression("-inv", "v' = Old").unwrap();
    assert_eq!(spec.model[action].level, Level::Action);

    let errors = spec.add_definitions("input", "Fine == 1 Bad == Olf").unwrap_err();
    assert_eq!(
        diagnostics(&errors, &spec.model.sources),
        ["Error: `Olf` is not defined. «Olf» Did you mean `Old`?"]
    );
    assert!(spec.add_expression("input", "Fine").is_err());

    let first = spec.model.names["Old"];
    let defined = spec.add_definitions("input", r#"Old == <<Old, "new">>"#).unwrap();
    assert_eq!(defined, [spec.model.names["Old"]]);
    assert_ne!(defined, [first]);
    assert_eq!(
        Printer(&spec.model).expr(spec.model.definition(defined[0]).unwrap().body),
        r#"Tuple(Old, "new")"#
    );
}

#[test]
fn the_scratch_module_has_the_common_operators() {
    let mut spec = Loader::default().scratch().unwrap();
    let expr = spec.add_expression("input", "Cardinality(Range(1 :> -Len(<<>>)))").unwrap();
    assert_eq!(Printer(&spec.model).expr(expr), "Cardinality(Range(:>(1, -.(Len(Tuple())))))");
    assert_eq!(spec.warnings, []);
}
