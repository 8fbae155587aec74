//! Reasons, and what the steps of a trace choose and change, for `--json`.

use serde_json::{Value, json};
use tlacheck_checker::event::{
    Fact, FailedInstance, FairnessInLoop, Finding, GrowingPart, LassoReason, Reason,
};
use tlacheck_eval::{
    Change, ChangeKind, Evidence, Extent, ForbiddenStep, Member, NearMiss, NearMisses, Outcome, Path,
    Reading, differences,
};
use tlacheck_syntax::Sources;

use crate::encode::Encoding::Exact;
use crate::json::{action, array, expression, merged};
use crate::text::reason_text;
use crate::wording::growth_sentence;

/// The fields of the step into the state at `index`, or of the one that closes a loop.
pub(crate) fn step(finding: &Finding, index: usize, sources: &Sources) -> Value {
    let detail = finding.step(index);
    json!({
        "inner_actions": detail.map(|step| array(&step.actions[1..], |it| action(it, sources))),
        "choices": detail.map(|step| Exact.bindings(&step.choices)),
        "changes": array(&finding.trace.changes(index), change),
    })
}

pub(crate) fn reason(finding: &Finding, sources: &Sources) -> Option<Value> {
    let fields = match finding.reason.as_ref()? {
        Reason::Witnesses { witnesses, has_more } => {
            let origin =
                |reading: &Reading| Some(finding.trace.origin(reading, finding.trace.states.len() - 1));
            let witnesses = array(witnesses, |witness| evidence(witness, &origin, sources));
            json!({ "kind": "witnesses", "witnesses": witnesses, "has_more": has_more })
        }
        Reason::Deadlock(misses) => merged(json!({ "kind": "deadlock" }), near_misses(misses, sources)),
        Reason::Step(ForbiddenStep { mapped, misses }) => {
            let mapped = mapped.as_ref().map(|[before, after]| {
                let changes = array(&differences(before, after), change);
                json!({ "before": Exact.bindings(before), "after": Exact.bindings(after), "changes": changes })
            });
            merged(json!({ "kind": "step", "mapped": mapped }), near_misses(misses, sources))
        }
        Reason::Lasso(reason) => lasso(reason, sources),
    };
    Some(merged(fields, json!({ "text": reason_text(finding, sources) })))
}

/// An object with `nearest` and `left_out`.
pub(crate) fn near_misses(misses: &NearMisses, sources: &Sources) -> Value {
    let miss = |NearMiss { step, held, failures }: &NearMiss| {
        json!({
            "action": action(step.action(), sources),
            "choices": Exact.bindings(&step.choices),
            "held": held,
            "failures": array(failures, |failure| evidence(failure, &|_| None, sources)),
        })
    };
    json!({ "nearest": array(&misses.nearest, miss), "left_out": misses.left_out })
}

fn evidence(evidence: &Evidence, origin: &dyn Fn(&Reading) -> Option<usize>, sources: &Sources) -> Value {
    let (outcome, error) = match &evidence.outcome {
        Outcome::False => ("false", None),
        Outcome::True => ("true", None),
        Outcome::Empty => ("empty", None),
        Outcome::Error(message) => ("error", Some(message)),
    };
    let reading = |it: &Reading| {
        let value = Exact.value(&it.value);
        let fields = json!({ "primed": it.is_next, "member": it.extent != Extent::Whole, "value": value, "written": origin(it) });
        merged(path(&it.path), fields)
    };
    let fields = json!({
        "outcome": outcome,
        "error": error,
        "operands": Exact.bindings(&evidence.operands),
        "readings": array(&evidence.readings, reading),
        "mismatches": array(&evidence.mismatches, change),
    });
    merged(expression(&evidence.culprit, sources), fields)
}

fn path(path: &Path) -> Value {
    json!({ "path": path.to_string(), "variable": path.variable, "keys": array(&path.keys, |key| Exact.value(key)) })
}

fn change(change: &Change) -> Value {
    let member = |kind: &str, member: &Member| match member {
        Member::Element(value) => json!({ "kind": kind, "value": Exact.value(value) }),
        Member::Item { index, value } => json!({ "kind": kind, "key": index, "value": Exact.value(value) }),
        Member::Entry { key, value } => {
            json!({ "kind": kind, "key": Exact.value(key), "value": Exact.value(value) })
        }
    };
    let fields = match &change.kind {
        ChangeKind::Replaced { old, new } => {
            json!({ "kind": "replaced", "old": Exact.value(old), "new": Exact.value(new) })
        }
        ChangeKind::Added(added) => member("added", added),
        ChangeKind::Removed(removed) => member("removed", removed),
    };
    merged(path(&change.path), fields)
}

fn lasso(reason: &LassoReason, sources: &Sources) -> Value {
    let fact = |it: &Fact| json!({ "text": it.text, "step": it.is_step, "true_in": it.true_in, "false_for": array(&it.false_for, |names| Exact.bindings(names).into()) });
    let instance = |FailedInstance { name, culprit, from, facts }: &FailedInstance| {
        merged(
            expression(culprit, sources),
            json!({ "property": name, "from": from, "facts": array(facts, fact) }),
        )
    };
    let condition = |FairnessInLoop { culprit, is_strong, taken, disabled, guard }: &FairnessInLoop| {
        let guard = guard.as_ref().map(|guard| evidence(guard, &|_| None, sources));
        let fields = json!({ "strong": is_strong, "taken": taken, "disabled": disabled, "guard": guard });
        merged(expression(culprit, sources), fields)
    };
    json!({
        "kind": "lasso",
        "instances": array(&reason.instances, instance),
        "has_more": reason.has_more,
        "fairness": array(&reason.fairness, condition),
        "left_out": reason.fairness_left_out,
        "neglected": array(&reason.neglected, |it| action(it, sources)),
    })
}

pub(crate) fn growth(parts: &[GrowingPart]) -> Value {
    let part = |it: &GrowingPart| {
        json!({
            "variable": it.quantity.variable,
            "part": it.quantity.part,
            "size": it.quantity.is_size,
            "peaks": array(&it.peaks, |(level, value)| json!({ "level": level, "value": value })),
            "message": growth_sentence(it),
        })
    };
    json!({ "parts": array(parts, part) })
}
