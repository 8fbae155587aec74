use insta::assert_snapshot;

use crate::fixture::{configured, show};

#[test]
fn replacements() {
    assert_snapshot!(show(
        configured,
        &[
            r#"CONSTANT A, B, F(_), G(_) ;; Op(a) == a ;; #M.cfg ;; CONSTANTS A = {m, "s", -1} B <- A F(1) = m F(2) = <<>> G <- Op m = m"#,
            r"CONSTANT A ;; Op == 1 ;; #M.cfg ;; CONSTANTS A <- Op A = 2 Unused = 3",
            r"EXTENDS Naturals ;; I == INSTANCE Naturals ;; Few == {n \in I!Nat : n < 3} ;; A == Nat ;; #M.cfg ;; CONSTANT Nat <- Few",
            r"LOCAL INSTANCE Naturals ;; INSTANCE Lib ;; Few == {} ;; A == Nat ;; #Lib ;; LOCAL INSTANCE Naturals ;; B == Nat ;; #M.cfg ;; CONSTANT Nat <- Few",
            r"INSTANCE Lib ;; Few == {} ;; #Lib ;; LOCAL INSTANCE Naturals ;; B == Nat ;; #M.cfg ;; CONSTANT Nat <- [Lib] Few",
            r"EXTENDS Lib ;; I == INSTANCE Lib ;; #Lib ;; CONSTANT K ;; Op == K ;; #M.cfg ;; CONSTANTS K = 1 Op = 2",
            r"I == INSTANCE Lib WITH K <- 1 ;; #Lib ;; CONSTANT K ;; Op == K ;; #M.cfg ;; CONSTANTS Op = [Lib] 2",
            r"INSTANCE Lib WITH K <- 1 ;; #Lib ;; CONSTANT K ;; Op == K ;; #M.cfg ;; CONSTANTS Op = 2",
        ]
    ));
}

#[test]
fn levels_follow_the_replacements() {
    let counter = "VARIABLE v ;; #M.cfg ;; INIT A NEXT A CONSTANTS";
    assert_snapshot!(show(
        configured,
        &[
            &format!(
                "EXTENDS Vars ;; Hook == TRUE ;; A == ~Hook ;; Step == v' ;; #Vars ;; {counter} Hook <- Step"
            ),
            &format!("EXTENDS Vars ;; Live == <>v ;; A == Live /\\ v ;; #Vars ;; {counter} Live = TRUE"),
            &format!(
                "EXTENDS Vars ;; CONSTANT F(_) ;; A == F(v) ;; Primed(a) == a' ;; #Vars ;; {counter} F <- Primed"
            ),
            &format!(
                "EXTENDS Vars ;; B == 1 ;; C == 2 ;; A == B ;; D == C ;; E == v ;; #Vars ;; {counter} B <- D C <- E"
            ),
        ]
    ));
}

#[test]
fn mistakes() {
    let counter = r"VARIABLE v ;; Init == v = 0 ;; Next == v' = v ;; Takes(a) == a ;; #M.cfg ;;";
    assert_snapshot!(show(
        configured,
        &[
            r"CONSTANT Size, F(_) ;; #M.cfg ;; CONSTANT Sise = 1",
            r"CONSTANT A, B, C, F(_) ;; One == 1 ;; #M.cfg ;; CONSTANTS A <- Ome B <- A F <- One C(1) = 2 One <- [Lib] B",
            r"CONSTANT A ;; VARIABLE v ;; Now == v ;; #M.cfg ;; CONSTANT A <- Now INIT Now NEXT Now",
            r"A == 1 ;; B == 2 ;; #M.cfg ;; CONSTANTS A <- [M] B B <- A",
            &format!("{counter} INIT Init NEXT Next SPECIFICATION Init"),
            &format!("{counter} INIT Init"),
            &format!("{counter} INVARIANT Init"),
            &format!("{counter} INIT Init NEXT Nxt INVARIANT Takes VIEW v"),
            &format!("{counter} INIT Init NEXT Next INVARIANT Next"),
        ]
    ));
}

#[test]
fn without_a_file() {
    assert_snapshot!(show(
        configured,
        &[
            r"VARIABLE v ;; Init == v ;; Next == v' ;; Spec == Init ;; Safety == v ;; TypeOK == v",
            r"A ;; #M.tla ;; VARIABLE v ;; Init == v = -1 ;; Next == v' = v",
            r"ASSUME TRUE",
            r"VARIABLE v ;; Start == v",
            r"VARIABLE v ;; Go == v ;; ==== ;; ---- CONFIG M ---- ;; SPECIFICATION Go",
        ]
    ));
}
