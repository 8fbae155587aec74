//! The command line itself.

use crate::support::Sandbox;

#[test]
fn an_unknown_flag_suggests_the_nearest() {
    Sandbox::new().run("Spec -wokers 2").exits(1).says("unknown flag `-wokers`; did you mean `-workers`?");
    Sandbox::new().run("parse --syntaxonly Spec").exits(1).says("did you mean `--syntax-only`?");
}

#[test]
fn what_cannot_be_honored_is_refused() {
    let refused = ["-dump class,Writer", "-simulate sched=rl"];
    for flags in refused {
        Sandbox::new().run(&format!("{flags} Spec")).exits(1).says("not supported");
    }
}

#[test]
fn a_bad_value_names_its_flag() {
    Sandbox::new().run("-workers 0 Spec").exits(1).says("-workers").says("`auto`");
    Sandbox::new().run("--memory lots Spec").exits(1).says("--memory").says("512M");
    Sandbox::new().run("Spec -config").exits(1).says("-config");
    Sandbox::new().run("-deadlock").exits(1).says("<SPEC>");
    Sandbox::new().run("-dfid 3 -simulate Spec").exits(1).says("cannot be used with");
}

#[test]
fn help_version_and_completions() {
    Sandbox::new().run("-help").exits(0).says("Long runs:").says("Examples:");
    Sandbox::new().run("pcal -h").exits(0).says("-nocfg");
    Sandbox::new().run("--version").exits(0).says(env!("CARGO_PKG_VERSION"));
    Sandbox::new().run("completions bash").exits(0).says("--maxSetSize");
}

#[test]
fn runs_leaves_other_folders_alone() {
    Sandbox::new().with("states/notes/a.txt", "mine").run("runs").exits(0).says("No run in states");
}

#[test]
fn a_module_may_have_the_name_of_a_subcommand_that_takes_a_spec() {
    for name in ["tests", "conform"] {
        let text = format!("---- MODULE {name} ----\nVARIABLE x\nInit == x = 1\nNext == x' = 2\n====\n");
        let sandbox = Sandbox::new().with(&format!("{name}.tla"), text);
        let sandbox = sandbox.with(&format!("{name}.cfg"), "INIT Init NEXT Next");
        for arguments in [name.to_owned(), format!("{name} -workers 1"), format!("-workers 1 {name}")] {
            sandbox.run(&arguments).exits(0).says("2 distinct states found");
        }
        sandbox.run(&format!("tests {name}")).exits(0).never_says("2 distinct states found");
    }
}
