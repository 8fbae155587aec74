//! The report on a log that a hand-written trace specification rejects.

use crate::support::{Output, Sandbox};

/// The third entry is in line 5, and the first is the same text.
const LOG: &str = r#"{"event": "add", "total": 1}
{"event": "debug"}
{"event": "add", "total": 2}

{"event": "add", "total": 1}
{"event": "reset", "total": 0}
"#;

const COMMON: &str = r#"
J == INSTANCE Json
VARIABLES total, l
Log == SelectSeq(J!ndJsonDeserialize("run.ndjson"), LAMBDA line : line.event # "debug")
Init == total = 0 /\ l = 1
Add == total' = total + 1
Reset == total' = 0
Accepted == TLCGet("stats").diameter = Len(Log) + 1
"#;

const IN_ACTIONS: &str = r#"
Is(event) == l <= Len(Log) /\ Log[l].event = event /\ l' = l + 1
TraceAdd == Is("add") /\ Add /\ total' = Log[l].total
TraceReset == Is("reset") /\ Reset
Next == TraceAdd \/ TraceReset
Ends == <>(l > Len(Log))
Spec == Init /\ [][Next]_<<total, l>> /\ WF_<<total, l>>(Next)
"#;

fn check(body: &str, config: &str, log: &str, flags: &str) -> Output {
    Sandbox::model(&[COMMON, body].concat(), config).with("run.ndjson", log).run(&format!("M {flags}"))
}

#[test]
fn the_line_and_the_false_conjunct_are_named_however_the_spec_fails() {
    let ways = [
        ("POSTCONDITION Accepted", "-deadlock", 10),
        ("POSTCONDITION Accepted", "-deadlock --order depth-first", 10),
        ("PROPERTY Ends", "-deadlock", 13),
        ("", "", 11),
    ];
    for (config, flags, code) in ways {
        let output = check(IN_ACTIONS, &format!("SPECIFICATION Spec {config}"), LOG, flags);
        output.exits(code).says("No behavior explains line 5 of run.ndjson. The 2 entries before it match.");
        output.says("TraceAdd needs total' = Log[l].total").says("total' is 3, and should be 1");
    }
    let output = check(IN_ACTIONS, "SPECIFICATION Spec", LOG, "--json");
    output.says(r#""event":"rejection","log":"run.ndjson""#).says(r#""matched":2,"line":5"#);
}

#[test]
fn a_constraint_may_compare_with_the_log() {
    let body = r#"
Next == (Add \/ Reset) /\ l' = l + 1
Follows == TLCGet("level") <= Len(Log) /\ total' = Log[TLCGet("level")].total"#;
    let output = check(body, "INIT Init NEXT Next ACTION_CONSTRAINT Follows POSTCONDITION Accepted", LOG, "");
    output.exits(10).says("line 5 of run.ndjson").says("needs total' = Log[TLCGet(\"level\")].total");
}

#[test]
fn no_line_is_blamed_unless_the_search_is_stuck_at_one() {
    let good = LOG.replacen("\n\n{\"event\": \"add\", \"total\": 1}", "", 1);
    let cases = [
        (good.as_str(), "POSTCONDITION Accepted", "-deadlock", 0),
        (good.as_str(), "", "", 11),
        (LOG, "", "-inv 'total < 2'", 12),
        (LOG, "POSTCONDITION Accepted CONSTRAINT Stop", "-deadlock", 10),
    ];
    let body = format!("{IN_ACTIONS}Stop == l = 2 => TLCSet(\"exit\", TRUE)");
    for (log, config, flags, code) in cases {
        let output = check(&body, &format!("SPECIFICATION Spec {config}"), log, flags);
        assert!(!output.exits(code).text.contains("No behavior explains"), "{}", output.text);
    }
}
