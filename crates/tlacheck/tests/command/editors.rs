//! Messages in the form and the order by which an editor puts them in the right place.

use crate::java::Home;
use crate::support::{Output, Sandbox, module};

const ALGORITHM: &str = "(* --algorithm A {\nvariable x = 0;\n{\none: x := x + 1;\ntwo: x := x + 2;\n}\n} *)";

fn with_library(body: &str, library: &str) -> Home {
    let root = format!("---- MODULE M ----\nEXTENDS Lib, Bags\n{body}\n====\n");
    let library = format!("---- MODULE Lib ----\nEXTENDS Naturals\n{library}\n====\n");
    Home::of(Sandbox::new().with("M.tla", root).with("M.cfg", "INIT Init NEXT Next").with("Lib.tla", library))
}

/// The module or the file that was named last before `text`.
#[track_caller]
fn current_at<'a>(output: &'a Output, text: &str) -> &'a str {
    let (before, _) = output.says(text).text.split_once(text).unwrap();
    let named = |line: &'a str| {
        line.strip_prefix("Parsing file ").or(line.strip_prefix("Semantic processing of module "))
    };
    before.lines().rev().find_map(named).unwrap()
}

#[test]
fn an_unknown_name_is_put_on_its_own_file() {
    let home = with_library("A == wrong", "B == nope");
    for (line, code) in
        [("tla2sany.SANY M.tla", 0), ("tla2sany.SANY -error-codes M", 4), ("tlc2.TLC -tool M", 150)]
    {
        let output = home.extension(line);
        assert_eq!(current_at(output.exits(code), "\nline 3, col 6 to line 3, col 9 of module Lib\n"), "Lib");
        assert_eq!(current_at(&output, "\nline 3, col 6 to line 3, col 10 of module M\n"), "M");
    }
}

#[test]
fn a_syntax_error_is_put_on_its_own_file() {
    let output = with_library("A == 1", "B == 1 + THEN").extension("tla2sany.SANY M.tla");
    let path = std::path::Path::new(current_at(output.exits(255), "***Parse Error***"));
    assert!(path.is_absolute() && path.ends_with("Lib.tla"), "{}", output.text);
    output.says(" at line 3, column 10 of module Lib");
}

#[test]
fn a_missing_file_is_fatal() {
    let home = Home::of(Sandbox::model("INSTANCE Nowhere", ""));
    home.java("tla2sany.SANY M").exits(255).says("Cannot find the module `Nowhere`");
    home.java("tla2sany.SANY Other").exits(255).says("There is no file Other.tla");
    home.java("tla2sany.SANY -s M").exits(0);
}

#[test]
fn an_evaluation_error_has_links() {
    let home = with_library("VARIABLE x\nInit == x = 1\nNext == x' = Pick(<<2>>, x)", "Pick(s, i) == s[i]");
    let output = home.extension("tlc2.TLC -tool M");
    output
        .exits(75)
        .says("line 3, column 15 to line 3, column 18 in Lib")
        .says("(line 5, column 14 to line 5");
}

#[test]
fn the_translator_reports_as_the_java_one_does() {
    let translate = |body: &str, options: &str| {
        Home::of(Sandbox::model(body, "")).extension(&format!("pcal.trans {options} -nocfg M.tla"))
    };
    translate("", "").exits(255).says("\n -- Beginning of algorithm string --algorithm not found");
    let unlabeled = ALGORITHM.replace("two: ", "");
    translate(&unlabeled, "")
        .exits(255)
        .says("\n -- this statement needs a label")
        .says(" at line 7, column 1.\n");
    translate(&unlabeled, "-reportLabels")
        .exits(0)
        .says("The following label was added:\n  Lbl_1 at line 7, column 1\n");
}

#[test]
fn a_stale_translation_says_which_side_was_edited() {
    let home = Home::of(Sandbox::model(ALGORITHM, ""));
    home.extension("pcal.trans -nocfg M.tla").exits(0).says("New file M.tla written.");
    let fresh = home.0.read("M.tla");
    assert!(!home.extension("tla2sany.SANY M.tla").exits(0).text.contains("Warnings"));
    let (algorithm, translation) = (("x := x + 2", "x := x + 3"), ("x' = x + 1", "x' = x + 7"));
    for (edits, code, words) in [
        (&[algorithm][..], 4804, "the PlusCal algorithm has changed since"),
        (&[translation], 4805, "the TLA+ translation has changed since"),
        (&[algorithm, translation], 4803, "have changed since the last translation"),
    ] {
        let text = edits.iter().fold(fresh.clone(), |text, (old, new)| text.replace(old, new));
        std::fs::write(home.0.path("M.tla"), text).unwrap();
        assert_eq!(
            current_at(home.extension("tla2sany.SANY M.tla").exits(0).says("*** Warnings: 1"), words),
            "M"
        );
        home.java(&format!("tla2sany.SANY -error-codes -messagesAsErrors {code} M")).exits(4);
        assert!(!home.java(&format!("tla2sany.SANY -suppressMessages {code} M")).text.contains(words));
    }
}

#[test]
fn a_warning_can_be_hidden_or_made_an_error() {
    let twin = |name: &str| format!("---- MODULE {name} ----\nSame == \"{name}\"\n====\n");
    let sandbox = Sandbox::new().with("M.tla", module("INSTANCE A\nINSTANCE B")).with("M.cfg", "");
    let sandbox = sandbox.with("A.tla", twin("A")).with("B.tla", twin("B"));
    sandbox.run("M -suppressMessages 4800 -messagesAsErrors 4804").exits(0).says("a second `Same`");
    let text = &sandbox.run("M -suppressMessages 4801,2185").text;
    assert!(
        !text.contains("a second") && !text.contains("Starting...") && text.contains("No error"),
        "{text}"
    );
    sandbox.run("M -messagesAsErrors 4801").exits(150).says("a second `Same`");
    sandbox.run("M -messagesAsErrors 2259").exits(0).says("does not look for TLC's warning 2259");
    sandbox.run("M -messagesAsErrors all").exits(1);
}

#[test]
fn a_warning_during_the_search_can_be_made_an_error() {
    let body =
        "VARIABLE n\nInit == n = 0\nNext == n' = 1 - n\nNever == n > 5\nSmall == n < 5\nLive == []<>(n < 2)";
    let vacuous = Sandbox::model(body, "INIT Init NEXT Next CONSTRAINT Never");
    for flags in ["-messagesAsErrors 1000", "-Dtlc2.output.MP.warning2error=true"] {
        assert!(
            !vacuous.run(&format!("M {flags}")).exits(151).says("no initial state").text.contains("No error")
        );
    }
    let constrained = Sandbox::model(body, "INIT Init NEXT Next CONSTRAINT Small PROPERTY Live");
    constrained.run("M").exits(0);
    constrained.run("M -messagesAsErrors 2284").exits(151).says("under a constraint");
}
