//! `tlacheck pcal`, `tlacheck parse`, and what they do to files.

use std::fs;

use crate::support::{Output, Sandbox, module};

const ALGORITHM: &str = "
(* --algorithm Count {
  variables n = 0;
  { Step: while (n < 3) { n := n + 1 } }
} *)
\\* café";

fn sandbox() -> Sandbox {
    Sandbox::new().with("M.tla", module(ALGORITHM))
}

#[test]
fn check_fails_until_the_translation_is_current() {
    let sandbox = sandbox();
    sandbox.run("pcal --check M").exits(150).says("has not been translated");
    assert_eq!(sandbox.read("M.tla"), module(ALGORITHM));
    sandbox.run("pcal M").exits(0).says("Wrote M.cfg");
    sandbox.run("pcal M.tla --check").exits(0);
    sandbox.run("pcal M").exits(0).says("up to date");
    let edited = sandbox.read("M.tla").replacen("n < 3", "n < 4", 1);
    sandbox.with("M.tla", edited).run("pcal --check M").exits(150);
}

const FAILING: &str = "
(* --algorithm Count {
  variables n = 0, spare;
  { Step: while (n < 3) {
      n := n + 1;
      assert n < 2 } }
} *)
Inv == n < 1";

#[test]
fn a_translation_in_memory_keeps_the_lines_of_the_file() {
    let sandbox = Sandbox::new().with("M.tla", module(FAILING));
    sandbox.run("M").exits(12).says("at M.tla:9:8:");
    let unchecked = sandbox.with("M.tla", module(&FAILING.replace("Inv", "Other")));
    unchecked.run("M").exits(14).says("Failure of assertion at line 7, column 7.");
    unchecked.with("M.tla", module(&format!("{FAILING} +"))).run("M").exits(150).says("M.tla:10:1");
}

#[test]
fn a_translation_in_memory_orders_words_as_a_written_one() {
    let body = "
Early == [c |-> 0]
(* --algorithm Pick {
  variables r = [b |-> 0, c |-> 0];
  { Step: print DOMAIN r \\cup {\"a\"} }
} *)
Late == [a |-> 0, b |-> 0]";
    let sandbox = Sandbox::new().with("M.tla", module(body));
    sandbox.run("M").exits(0).says(r#"{"c", "b", "a"}"#);
    sandbox.run("pcal M").exits(0);
    sandbox.run("M").exits(0).says(r#"{"c", "b", "a"}"#);
}

#[test]
fn only_a_stale_translation_gets_a_warning() {
    let sandbox = sandbox();
    sandbox.run("pcal M").exits(0);
    assert!(!sandbox.run("M").exits(0).text.contains("Warning"));
    let edited = sandbox.read("M.tla").replacen("n < 3", "n < 4", 1);
    sandbox.with("M.tla", edited).run("M").exits(0).says("does not match its algorithm");
}

#[test]
fn a_long_module_gets_that_warning_too() {
    let padding = "\n\\* This line makes the module long.".repeat(7000);
    let sandbox = Sandbox::new().with("M.tla", module(&format!("{ALGORITHM}{padding}")));
    sandbox.run("pcal M").exits(0);
    sandbox.run("M").exits(0).never_says("Warning");
    let edited = sandbox.read("M.tla").replacen("n < 3", "n < 4", 1);
    let sandbox = sandbox.with("M.tla", &edited);
    sandbox.run("M").exits(0).says("does not match its algorithm");
    let broken = sandbox.with("M.tla", edited.replacen("====", "Broken == missing\n====", 1));
    broken.run("M").exits(150).says("does not match its algorithm");
}

#[test]
fn a_configuration_is_never_overwritten() {
    let configured = sandbox().with("M.cfg", "mine");
    configured.run("pcal M").exits(0);
    assert_eq!(configured.read("M.cfg"), "mine");
    let bare = sandbox();
    bare.run("pcal -nocfg M").exits(0);
    assert!(!bare.path("M.cfg").exists());
}

#[test]
fn an_error_leaves_everything_as_it_was() {
    let broken = module(&ALGORITHM.replace("n := n + 1", "n := := 1"));
    let sandbox = Sandbox::new().with("M.tla", &broken);
    sandbox.run("pcal M").exits(150).says("M.tla:5");
    assert_eq!(sandbox.read("M.tla"), broken);
    assert_eq!(fs::read_dir(sandbox.path("")).unwrap().count(), 1);
}

#[test]
fn the_encoding_and_line_ends_are_kept() {
    let utf16 = |text: &str| -> Vec<u8> {
        format!("\u{feff}{}", text.replace('\n', "\r\n")).encode_utf16().flat_map(u16::to_le_bytes).collect()
    };
    let (plain, wide) = (sandbox(), Sandbox::new().with("M.tla", utf16(&module(ALGORITHM))));
    plain.run("pcal M").exits(0);
    wide.run("pcal M").exits(0);
    assert_eq!(fs::read(wide.path("M.tla")).unwrap(), utf16(&plain.read("M.tla")));
}

#[cfg(unix)]
#[test]
fn links_and_permissions_are_kept() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let sandbox = Sandbox::new().with("real/M.tla", module(ALGORITHM));
    fs::set_permissions(sandbox.path("real/M.tla"), fs::Permissions::from_mode(0o640)).unwrap();
    symlink("real/M.tla", sandbox.path("M.tla")).unwrap();
    sandbox.run("pcal M").exits(0);
    assert!(sandbox.path("M.tla").is_symlink() && sandbox.read("real/M.tla").contains("Step =="));
    assert_eq!(fs::metadata(sandbox.path("M.tla")).unwrap().permissions().mode() & 0o777, 0o640);
}

#[test]
fn parse_finds_modules_on_the_library_path() {
    let library = "---- MODULE Library ----\nOne == 1\n====";
    let sandbox = Sandbox::model("INSTANCE Library\nTwo == One + One", "").with("lib/Library.tla", library);
    sandbox.run("parse M").exits(150).says("Library");
    sandbox.run("parse --syntax-only M.tla").exits(0);
    sandbox.run("parse -I lib M").exits(0);
    Output::of(sandbox.command("parse M").env("TLA_LIBRARY", "lib")).exits(0);
}
