use std::path::Path;

use insta::assert_snapshot;
use tlacheck_semantic::Loader;

use crate::fixture::{modules, show};

#[test]
fn instances() {
    assert_snapshot!(show(
        modules,
        &[
            r"CONSTANT K, F(_) ;; INSTANCE Lib ;; #Lib ;; CONSTANT K, F(_) ;; Op(G(_)) == G(F(K)) ;; LOCAL Hidden == 1",
            r"I(z) == INSTANCE Lib WITH K <- z ;; A == I(1)!Op(2) ;; #Lib ;; CONSTANT K ;; Op(a) == <<K, a>>",
            r"A(z) == LET I == INSTANCE Lib WITH K <- z IN I!Op ;; #Lib ;; CONSTANT K ;; Op == K",
            r"I == INSTANCE Mid ;; A == I!J(1)!Op ;; #Mid ;; J(z) == INSTANCE Lib WITH K <- z ;; #Lib ;; CONSTANT K ;; Op == K",
            r"CONSTANT Outer ;; ---- MODULE Inner ---- ;; CONSTANT K ;; Op == <<K, Outer>> ;; ==== ;; I == INSTANCE Inner WITH K <- 3",
            r"INSTANCE Lib WITH Sizes <- 1 ;; #Lib ;; CONSTANT Size",
            r"I == INSTANCE Lib ;; A == I ;; B == I!Opp ;; C == I!Hidden ;; #Lib ;; Op == 1 ;; LOCAL Hidden == 2",
        ]
    ));
}

#[test]
fn finding_and_extending() {
    assert_snapshot!(show(
        modules,
        &[
            r"EXTENDS Left, Right ;; #Left ;; EXTENDS Base ;; #Right ;; EXTENDS Base ;; #Base ;; ASSUME TRUE ;; Op == 1",
            r"EXTENDS Left, Right ;; #Left ;; Op == 1 ;; #Right ;; Op == 2",
            r"EXTENDS Left, Right ;; #Left ;; Op == 1 ;; #Right ;; CONSTANT Op",
            r"EXTENDS Near, Far ;; #Near ;; A == 1 ;; #include/Near ;; A == 2 ;; #include/Far ;; B == 3",
            r"EXTENDS Later ;; ==== ;; ---- MODULE Later ---- ;; A == 1",
            r"EXTENDS Lib ;; A == Loop ;; #Lib ;; RECURSIVE Loop ;; LOCAL Loop == Loop",
            r"EXTENDS Lib ;; Loop == 1 ;; #Lib ;; RECURSIVE Loop ;; LOCAL Loop == Loop",
            r"EXTENDS Sequence, Nowhere ;; A == Unknown",
            r"EXTENDS Lib ;; #Lib ;; INSTANCE M",
            r"EXTENDS Lib ;; #Lib.tla ;; ---- MODULE Other ---- ;; ====",
            r"A == 1 ;; #M.class",
        ]
    ));
}

#[test]
fn copies_of_bundled_modules() {
    let copy = r"Range(fun) == { fun[key] (* all *) : key \in DOMAIN fun } ;; Restrict(fun, keys) == [key \in keys |-> fun[key]]";
    let inverse =
        r"AntiFunction(fun) == [value \in Range(fun) |-> CHOOSE key \in DOMAIN fun : fun[key] = value]";
    assert_snapshot!(show(
        modules,
        &[
            &format!("EXTENDS Functions ;; #Functions ;; {copy} ;; IsInjective(fun) == TRUE ;; Mine == 1"),
            &format!("EXTENDS Functions ;; #Functions ;; Range(fun) == {{}} ;; {inverse}"),
            r"EXTENDS Sequences ;; #Sequences ;; Len(list) == 7",
        ]
    ));
}

#[test]
fn a_module_without_parameters_always_gives_the_same_symbols() {
    let spec = modules(
        "EXTENDS Naturals ;; I == INSTANCE Naturals ;; J == INSTANCE Lib WITH K <- 1 ;; #Lib ;; EXTENDS Integers ;; CONSTANT K",
    );
    let model = spec.unwrap().model;
    assert_eq!([model.names["I!+"], model.names["J!+"]], [model.names["+"]; 2]);
    assert_eq!(model.definition(model.names["+"]).unwrap().library, Some("Naturals"));
}

#[test]
fn every_bundled_module_loads_without_a_warning() {
    for file in Path::new(env!("CARGO_MANIFEST_DIR")).join("modules").read_dir().unwrap() {
        let name = file.unwrap().path().file_stem().unwrap().to_string_lossy().into_owned();
        let spec = modules(&format!("EXTENDS {name}")).unwrap();
        assert_eq!(spec.warnings, [], "{name}");
        assert_eq!(spec.files[1], Path::new(&format!("<bundled>/{name}.tla")));
    }
}

#[test]
fn an_algorithm_without_a_translation_is_translated() {
    let model = modules("(* --algorithm Once { variable count = 0; { Set: count := 1 } } *)").unwrap().model;
    let mut variables: Vec<&str> =
        model.variables.iter().map(|&variable| model[variable].name.as_str()).collect();
    variables.sort();
    assert_eq!(variables, ["count", "pc"]);
    assert!(model.names.contains_key("Spec"));
}

#[test]
fn files_are_found_beside_the_specification() {
    let folder = tempfile::tempdir().unwrap();
    let write = |name: &str, text: &str| std::fs::write(folder.path().join(name), text).unwrap();
    write("Top.tla", "---- MODULE Top ----\r\nEXTENDS Part\r\n====");
    write("Part.tla", "\u{feff}---- MODULE Part ----\nCONSTANT K\n====");
    write("Small.v2.cfg", "CONSTANT K = 1");
    let load = |config: &str| Loader::default().load(&folder.path().join("Top"), Some(Path::new(config)));

    let spec = load("Small.v2").unwrap();
    assert_eq!(spec.files, ["Top.tla", "Part.tla"].map(|name| folder.path().join(name)));
    assert_eq!(spec.model.replacements.len(), 1);
    assert_eq!(
        load("Smal.v2").unwrap_err().diagnostics[0].help.as_deref(),
        Some("Did you mean `Small.v2.cfg`?")
    );
}
