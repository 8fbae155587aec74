//! Java's options and TLC's properties on the plain command.

use crate::support::Sandbox;

const ENDLESS: &str = "VARIABLE n\nInit == n = 0\nNext == n' = n + 1\nShort == n < 30";

#[test]
fn the_library_is_a_list_of_folders() {
    let sandbox = Sandbox::model("INSTANCE Lib\nASSUME One = 1", "")
        .with("lib/Lib.tla", "---- MODULE Lib ----\nOne == 1\n====");
    let folders = std::env::join_paths(["absent", "", "lib"]).unwrap();
    for command in ["M", "parse M", "eval One M"] {
        sandbox.run(&format!("{command} '-DTLA-Library={}'", folders.display())).exits(0);
    }
    sandbox.run("-DTLA-Library=lib -DTLA-Library= M").exits(150);
}

#[test]
fn a_time_limit_ends_an_endless_run() {
    let sandbox = Sandbox::model(ENDLESS, "INIT Init NEXT Next");
    for flags in ["-Dtlc2.TLC.stopAfter=1", "--time-limit 0.1s", "--time-limit 0.1 -simulate"] {
        assert!(!sandbox.run(&format!("{flags} M")).exits(0).says("time limit").text.contains("No error"));
    }
    sandbox.run("-Dtlc2.TLC.stopAfter=soon M").exits(1).says("takes a whole number");
}

#[test]
fn the_newest_state_can_be_taken_first() {
    let body =
        "VARIABLE s\nInit == s = <<>>\nNext == \\E b \\in 1..2 : s' = Append(s, b)\nShort == Len(s) < 10";
    let sandbox = Sandbox::model(body, "INIT Init NEXT Next INVARIANT Short");
    for flags in ["-Dtlc2.tool.queue.IStateQueue=StateDeque", "--order depth-first"] {
        sandbox.run(&format!("{flags} M")).exits(12).says("\n20 states generated");
    }
    sandbox.run("-Dtlc2.tool.queue.IStateQueue=MemStateQueue M").exits(12).says("\n1024 states generated");
}

#[test]
fn the_heap_is_the_budget_unless_there_is_another() {
    let sandbox = Sandbox::model("", "");
    sandbox.run("-Xmx1g -Xmx96m M").exits(0).says("and 96MB of memory");
    sandbox.run("--memory 80M -XX:MaxHeapSize=96m M").exits(0).says("and 80MB of memory");
}

#[test]
fn only_a_property_that_is_meant_for_tlc_gets_a_warning() {
    let sandbox = Sandbox::model("", "");
    let quiet = "-Dtlc2.tool.fp.FPSet.impl=x -Dtlc2.tool.impl.Tool.cdot=true -Dfile.encoding=UTF-8 M";
    assert!(!sandbox.run(quiet).exits(0).text.contains("property"));
    sandbox
        .run("-Dtlc2.TLC.stopafter=1 M")
        .exits(0)
        .says("is unknown")
        .says("Did you mean tlc2.TLC.stopAfter?");
    sandbox.run("-Dtlc2.tool.Simulator.rl=true M").exits(0).says("is not supported");
    sandbox.run("-Dedlock M").exits(1);
}

#[test]
fn a_spec_reads_properties() {
    let sandbox = Sandbox::model(r#"ASSUME TLCGet("-Dsize") = "a=b" /\ TLCGet("-Dother") = "-Dother""#, "");
    sandbox.run("-Dsize=0 -Dsize=a=b M").exits(0);
}

#[test]
fn symmetry_can_be_turned_off() {
    let body = "CONSTANT P\nVARIABLE p\nInit == p \\in P\nNext == p' \\in P\nAll == Permutations(P)";
    let sandbox = Sandbox::model(body, "CONSTANT P = {a, b} INIT Init NEXT Next SYMMETRY All");
    sandbox.run("M").exits(0).says(" 1 distinct states");
    sandbox.run("-Dtlc2.tool.impl.ModelConfig.nosymmetry=true M").exits(0).says(" 2 distinct states");
}

#[test]
fn values_wrap_at_the_given_width() {
    let sandbox = Sandbox::model("VARIABLE s\nInit == s = 1..3\nNext == FALSE", "INIT Init NEXT Next");
    sandbox.run("-Dtlc2.value.Values.width=5 M").exits(11).says("s = { 1,\n");
}
