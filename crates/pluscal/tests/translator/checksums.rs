//! The checksums on the marker line.

use tlacheck_pluscal::{Options, Status, status, status_with, translate};
use tlacheck_syntax::Cause;

use crate::{FILE, module};

const PROCESSES: &str = r#"--algorithm A {
  variables x \in 0..1, f = [i \in 1..2 |-> "a\"b"], u;
  define {
    Low == /\ x < 2
           (* a remark
              on two lines *)
           /\ \/ x \notin {5}
              \/ f[1] = "c"
  }
  macro Put(place, value) { place := value || u := <<value>> }
  procedure Inner(p) variable t = 0; { i1: t := p; i2: if (t > 0) { call Inner(t - 1); return } else return }
  procedure Outer() variable s; { o1:+ either { call Inner(1); return } or { o2: call Inner(2); goto o3 }; o3: return }
  fair+ process (P \in 1..2) variable t = self; {
    a:- while (Low) {
          Put(f[self], x + 1);
          if (x = 0) { either { b: skip } or await x > 0 } else { call Outer() };
       c: with (v \in 1..2, w = v) { if (w = 1) goto a else print w };
       d: assert t > 0
        }
  }
  process (Q = 3) { e: call Outer(); g: x := 0 }
}"#;

const SEQUENTIAL: &str = "--algorithm B
  variable n = 0
  procedure Up() begin u: n := n + 1; return end procedure
begin
  l: while n < 2 do call Up() end while;
  m: if n = 0 then skip elsif n = 1 then k: skip else goto Done end if
end algorithm";

fn translated(text: &str) -> String {
    translate(text, FILE, &Options::default()).unwrap().text
}

fn marker(text: &str) -> &str {
    text.lines().find(|line| line.contains("BEGIN TRANSLATION")).unwrap()
}

fn cause(text: &str) -> Option<Cause> {
    if let Status::Stale(warning) = status(text, FILE) { warning.cause } else { None }
}

#[test]
fn an_algorithm_has_the_checksum_that_the_java_translator_gives_it() {
    let fair = SEQUENTIAL.replace("--", "--fair ");
    for (algorithm, sum) in [(PROCESSES, "cc8d34eb"), (SEQUENTIAL, "b5c5df1d"), (&fair, "7c28162a")] {
        let text = translated(&module(algorithm));
        assert!(marker(&text).contains(&format!("chksum(pcal) = \"{sum}\"")), "{}", marker(&text));
    }
}

#[test]
fn a_marker_keeps_its_form() {
    let text = translated(&module(SEQUENTIAL));
    let with = |line: &str| translated(&text.replace(marker(&text), &format!("\\* BEGIN TRANSLATION{line}")));
    assert_eq!(marker(&with(" é")), "\\* BEGIN TRANSLATION é");
    assert_eq!(
        marker(&with(r#" (checksum(PlusCal) = "" /\ CHKSUM(tla+) \in STRING) mine"#)),
        r#"\* BEGIN TRANSLATION (checksum(PlusCal) = "b5c5df1d" /\ CHKSUM(tla+) \in STRING) mine"#
    );
}

#[test]
fn an_edit_that_keeps_the_meaning_is_noticed_but_passes_the_check() {
    let text = translated(&module(SEQUENTIAL)).replace("vars ==", "\\* mine\nvars ==");
    assert_eq!(cause(&text), Some(Cause::TranslationEdited));
    assert_eq!(status_with(&text, FILE, &Options::default()), Status::Current);
}

#[test]
fn a_side_without_a_checksum_may_be_edited() {
    let text = translated(&module(SEQUENTIAL)).replace("n' = n + 1", "n' = 7");
    assert_eq!(cause(&text), Some(Cause::TranslationEdited));
    let open = r#"\* BEGIN TRANSLATION (chksum(pcal) = "b5c5df1d" /\ chksum(tla) \in STRING)"#;
    let text = text.replace(marker(&text), open);
    assert_eq!(cause(&text), None);
    assert_eq!(cause(&text.replace("n := n + 1", "n := 5")), Some(Cause::AlgorithmEdited));
}
