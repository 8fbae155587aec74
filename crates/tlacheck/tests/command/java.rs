//! The command as `bin/java`: each command line of the VS Code extension, and what scripts add.

use std::fs;
use std::io::Write;
use std::process::{Command, Stdio};

use crate::support::{Output, Sandbox, module};

/// What the extension puts before each class. The jar need not exist.
const PREFIX: &str = "-cp ext/tools/tla2tools.jar -XX:+UseParallelGC -DTLA-Library=";
const CHECK: &str = "-Dtlc2.TLC.ide=vscode tlc2.TLC M.tla -tool -modelcheck -config M.cfg";
const DUMP: &str = "-fp 17 -dumptrace tlc M_trace.tlc";
const OPTIONS: &str = "-workers 1 -coverage 1";

const COUNTER: &str = "
VARIABLE n
Init == n = 0
Next == n' = (n + 1) % 4
Small == n < 2
";

/// A sandbox with a Java home, where no real java can be found.
pub(crate) struct Home(pub(crate) Sandbox);

impl Home {
    pub(crate) fn of(sandbox: Sandbox) -> Home {
        sandbox.run("java-home home").exits(0);
        Home(sandbox)
    }

    fn counter(checks: &str) -> Home {
        Home::of(Sandbox::model(COUNTER, &format!("INIT Init NEXT Next {checks}")))
    }

    pub(crate) fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(self.0.path("home/bin/java"));
        command.args(shlex::split(arguments).unwrap()).current_dir(self.0.path("")).stdin(Stdio::null());
        for name in ["CLASSPATH", "JAVA_TOOL_OPTIONS", "JDK_JAVA_OPTIONS", "TLACHECK_JAVA", "TLA_LIBRARY"] {
            command.env_remove(name);
        }
        command.env("JAVA_HOME", self.0.path("home")).env("PATH", self.0.path("home/bin"));
        command
    }

    pub(crate) fn java(&self, arguments: &str) -> Output {
        Output::of(&mut self.command(arguments))
    }

    pub(crate) fn extension(&self, arguments: &str) -> Output {
        self.java(&format!("{PREFIX} {arguments}"))
    }
}

/// A jar whose files are compressed.
fn jar(files: &[(&str, &str)]) -> Vec<u8> {
    let mut bytes = Vec::new();
    let mut archive = rawzip::ZipArchiveWriter::new(&mut bytes);
    for (name, text) in files {
        let (mut entry, config) =
            archive.new_file(*name).compression_method(rawzip::CompressionMethod::DEFLATE).start().unwrap();
        let mut writer = config.wrap(flate2::write::DeflateEncoder::new(&mut entry, Default::default()));
        writer.write_all(text.as_bytes()).unwrap();
        let (encoder, descriptor) = writer.finish().unwrap();
        encoder.finish().unwrap();
        entry.finish(descriptor).unwrap();
    }
    archive.finish().unwrap();
    bytes
}

fn library(name: &str, value: u32) -> String {
    format!("---- MODULE {name} ----\n{name}Value == {value}\n====\n")
}

#[test]
fn the_home_names_its_settings_and_spares_a_real_one() {
    let sandbox = Sandbox::new().with("jdk/release", "JAVA_VERSION=\"21\"");
    for _ in 0..2 {
        sandbox.run("java-home home").exits(0).says("\"tlaplus.java.home\": ").says("JAVA_HOME");
    }
    sandbox.run("java-home jdk").exits(153).says("already holds another Java");
    assert_eq!(sandbox.read("jdk/release"), "JAVA_VERSION=\"21\"");
}

#[test]
fn the_version_goes_to_standard_error() {
    let output = Home::of(Sandbox::new()).command("-version").output().unwrap();
    assert!(output.stdout.is_empty());
    Output::from(output).exits(0).says("version \"17.0.0\"\nThis is not Java. It is tlacheck");
}

#[test]
fn a_check_that_passes() {
    let home = Home::counter("");
    let output = home.extension(&format!("{CHECK} {DUMP} {OPTIONS}"));
    output.exits(0).says("STARTMSG 2193:0").says("STARTMSG 2772:0").says("STARTMSG 2186:0");
    assert!(!home.0.path("M_trace.tlc").exists());
}

#[test]
fn a_trace_is_written_and_loaded_again() {
    let home = Home::counter("INVARIANT Small");
    let output = home.extension(&format!("{CHECK} {DUMP} {OPTIONS}"));
    output.exits(12).says("\n\"CounterExample written: M_trace.tlc\"\n");
    for extra in ["-cleanup -loadtrace tlc M_trace.tlc", "-cleanup -fp 17 -loadtrace tlc M_trace.tlc"] {
        home.extension(&format!("{CHECK} {extra} {OPTIONS}")).exits(12).says("3: <Next line");
    }
}

#[test]
fn an_assistant_checks_smokes_and_explores() {
    let home = Home::counter("");
    let properties = "-Dtlc2.TLC.ide=TLAiVSCode -Dutil.ExecutionStatisticsCollector.waitForCompletion=true";
    let output = home.extension(&format!("{properties} {CHECK} {DUMP} -cleanup -modelcheck {OPTIONS}"));
    assert!(!output.exits(0).text.contains(":3 @!@!@"), "{}", output.text);
    let smoke = format!("-Dtlc2.TLC.stopAfter=1 {CHECK} -cleanup -simulate");
    home.extension(&format!("{smoke} {OPTIONS}")).exits(0).says("STARTMSG 2210:0");
    home.extension(&format!("{smoke} -invlevel 3 {OPTIONS}")).exits(12).says("3: <Next line");
}

#[test]
fn an_expression_is_evaluated_by_a_check() {
    let body = "E == {1 + 1}\nASSUME PrintT(<<\"$!@\", E>>)\nVARIABLES v\nI == FALSE /\\ v = 0\nN == FALSE /\\ v' = v";
    let home = Home::of(Sandbox::model(body, "INIT I NEXT N"));
    home.extension(&format!("{CHECK} {DUMP} {OPTIONS}")).exits(0).says("\n<<\"$!@\", {2}>>\n").says("2193:0");
}

#[test]
fn the_repl_reads_its_input_or_its_argument() {
    let home = Home::of(Sandbox::new().with("input", "Cardinality({1, 5})\n"));
    let input = fs::File::open(home.0.path("input")).unwrap();
    assert_eq!(Output::of(home.command(&format!("{PREFIX} tlc2.REPL")).stdin(input)).exits(0).text, "2\n");
    assert_eq!(home.java("tlc2.REPL '-1 + 3'").exits(0).text, "2\n");
}

const OTHER_TOOLS: [&str; 3] = [
    "-cp tla2tools.jar -XX:+UseParallelGC -DTLA-Library= tla2sany.xml.XMLExporter -o -u -r M.tla",
    "-DTLA-Library= -cp tla2tools.jar:CommunityModules-deps.jar formatter.Main -v ERROR t.tla t.tla",
    "-cp tla2tools.jar -XX:+UseParallelGC tla2tex.TLA -number -nops -shade -grayLevel 0.85 M.tla",
];

#[test]
fn without_a_real_java_other_classes_get_a_message() {
    let home = Home::counter("");
    for line in OTHER_TOOLS {
        home.java(line).exits(1).says("error: the class ").says("needs Java, and this `java` is tlacheck");
    }
    let home = Home(home.0.with("M.class", ""));
    home.java("tlc2.TLC M").exits(1).says("this model's Java override M.class needs Java");
}

#[cfg(unix)]
#[test]
fn a_real_java_gets_the_very_same_arguments() {
    let home = Home::of(Sandbox::model("", "").with("Lib.tla", library("Lib", 1)).with("Lib.cfg", ""));
    // This stands for a java that prints its arguments.
    fs::create_dir(home.0.path("real")).unwrap();
    std::os::unix::fs::symlink("/bin/echo", home.0.path("real/java")).unwrap();
    let home = Home(home.0.with("own.jar", jar(&[("tlc2/overrides/TLCOverrides.class", "")])));
    let home = Home(home.0.with("module.jar", jar(&[("tlc2/module/M.class", "")])));
    let search_path = std::env::join_paths([home.0.path("home/bin"), home.0.path("real")]).unwrap();
    let overridden = ["-cp own.jar tlc2.TLC M", "-cp module.jar tlc2.TLC M", "-jar own.jar M"];
    for line in OTHER_TOOLS.into_iter().chain(overridden) {
        assert_eq!(Output::of(home.command(line).env("PATH", &search_path)).exits(0).text.trim_end(), line);
    }
    home.java("-cp module.jar tlc2.TLC Lib").exits(0).says("tlacheck Version");
}

#[test]
fn a_namesake_of_a_class_of_tlc_has_no_override() {
    let tools = jar(&[("tlc2/TLC.class", ""), ("tlc2/module/M.class", "")]);
    Home::of(Sandbox::model("", "").with("tools.jar", tools)).java("-cp tools.jar tlc2.TLC M").exits(0);
}

#[test]
fn modules_are_found_in_jars_and_folders_in_order() {
    let spec = "---- MODULE M ----\nEXTENDS A, B, C, D\nASSUME <<AValue, BValue, CValue, DValue>> = <<1, 2, 3, 4>>\n====";
    let manifest = "Main-Class: tlc2.TLC\r\nClass-Path: absent.jar sec\r\n ond.jar ../classes/\r\n";
    let first =
        [("META-INF/MANIFEST.MF", manifest), ("A.tla", &library("A", 0)), ("B.tla", &library("B", 2))];
    let second = [("B.tla", &*library("B", 0)), ("tla2sany/StandardModules/C.tla", &library("C", 3))];
    let sandbox = Sandbox::new().with("M.tla", spec).with("M.cfg", "").with("own/A.tla", library("A", 1));
    let sandbox = sandbox.with("lib/first.jar", jar(&first)).with("lib/second.jar", jar(&second));
    let home = Home::of(sandbox.with("classes/D.tla", library("D", 4)).with("options", "-cp 'lib/*' -ea"));
    for start in ["-ea -jar lib/first.jar", "-classpath lib/first.jar tlc2.TLC", "@options tlc2.TLC"] {
        home.java(&format!("-DTLA-Library=own {start} M")).exits(0).says("No error has been found");
    }
    home.java("-cp lib/first.jar tlc2.TLC M").exits(10);
    home.java("-cp M.cfg tla2sany.SANY own/A").exits(0).says("Cannot read the jar M.cfg");
}

#[test]
fn the_bundled_modules_replace_those_of_the_community() {
    let files =
        [("tlc2/overrides/SequencesExt.class", ""), ("tlc2/overrides/IOUtils.class", ""), ("Folds.tla", "?")];
    let sandbox = Sandbox::new().with("M.tla", module("INSTANCE Folds")).with("M.cfg", "");
    let home = Home::of(sandbox.with("community.jar", jar(&files)).with("proofs/Folds.tla", "?"));
    let class_path = std::env::join_paths(["community.jar", "proofs"]).unwrap();
    Output::of(home.command("tlc2.TLC M").env("CLASSPATH", class_path)).exits(0);
    home.java("-cp proofs tlc2.TLC M").exits(150);
}

#[test]
fn a_spec_may_have_the_name_of_a_subcommand() {
    let home = Home::of(Sandbox::new().with("parse.tla", library("parse", 1)).with("parse.cfg", ""));
    home.java("-Xmx64m -jar tla2tools.jar parse").exits(0).says("and 64MB of memory");
    home.java("-cp").exits(1).says("`-cp` needs a value");
    home.java("tlc2.TLC -wrkers 2 parse").exits(1).says("did you mean `-workers`");
}
