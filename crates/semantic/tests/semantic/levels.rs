use insta::assert_snapshot;

use crate::fixture::{modules, show};

#[test]
fn inferred() {
    assert_snapshot!(show(
        modules,
        &[
            r"EXTENDS Naturals ;; VARIABLE v ;; A == v + 1 ;; B == ENABLED (v' = A) ;; C == <>B",
            r"VARIABLE v ;; First(a, b) == a ;; A == First(1, v') ;; B == First(v', 1)",
            r"VARIABLE v ;; Use(F(_)) == F(1) ;; A == Use(LAMBDA a : <<a, v>>)",
            r"VARIABLE v ;; RECURSIVE A(_), B(_), C(_) ;; A(n) == B(n) ;; B(n) == C(n) ;; C(n) == <<A(n), v>>",
            r"VARIABLE v ;; A == LET f[n \in {}] == <<f[n], v'>> IN f[1]",
            r"VARIABLE v ;; I == INSTANCE Lib WITH K <- v' ;; #Lib ;; CONSTANT K ;; Uses == K ;; Ignores == 1",
            r"VARIABLE v ;; I(z) == INSTANCE Lib WITH w <- z ;; A == I(v')!Ignores ;; #Lib ;; VARIABLE w ;; Ignores == 1",
        ]
    ));
}

#[test]
fn too_high() {
    assert_snapshot!(show(
        modules,
        &[
            r"VARIABLE v ;; A == (v')' ;; B == {[]v} ;; ASSUME v",
            r"VARIABLE v ;; A == [](v' = v) ;; B == <>[v']_v ;; C == v' ~> v ;; D == v' /\ <>v ;; E == \E a \in v' : []a",
            r"VARIABLE v ;; Next(a) == a' ;; Via(b) == Next({b}) ;; A == Via(v')",
            r"VARIABLE v ;; Use(F(_), a) == F(a) ;; A == Use(LAMBDA b : b', v')",
            r"VARIABLE v ;; Use(F(_)) == F(v') ;; Pass(G(_)) == Use(G) ;; A == Pass(UNCHANGED)",
            r"VARIABLE v ;; RECURSIVE Swap(_, _), Late ;; Swap(a, b) == <<Swap(b, a), <<a, Late>>'>> ;; Late == v'",
            r"RECURSIVE Loop(_) ;; Loop(a) == Loop(a')",
            r"VARIABLE v ;; INSTANCE Lib WITH K <- v, w <- v' ;; #Lib ;; CONSTANT K ;; VARIABLE w",
            r"VARIABLE v ;; I(z) == INSTANCE Lib WITH w <- z ;; A == I(v')!Step ;; #Lib ;; VARIABLE w ;; Step == w' = 1",
            r"INSTANCE Lib WITH F <- ENABLED ;; #Lib ;; CONSTANT F(_)",
        ]
    ));
}
