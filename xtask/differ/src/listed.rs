//! The differences from TLC that docs/coming-from-tlc.md lists, as far as a random spec can show them.
//!
//! The generator avoids the others: it orders no string that is made during a run, and puts no
//! expression without a value in `Init` or a property, and no `ENABLED` in an instance.

use crate::answer::{Answer, Aspect};
use crate::process::Ending;
use crate::spec::Spec;

/// What to make of a part of the answers in which tlacheck and TLC differ.
#[derive(Debug, PartialEq, Eq)]
pub(crate) enum Judgement {
    /// The two say the same in other words, or need not say the same.
    Equivalent,
    /// A listed difference, by the name under which the summary counts it.
    Listed(&'static str),
    Disagreement,
}

pub(crate) fn judge(aspect: Aspect, spec: &Spec, ours: &Answer, theirs: &Answer) -> Judgement {
    let has_finding = |kind: &str| ours.findings.iter().any(|finding| finding["kind"] == kind);
    let (is_temporal, is_error) = (has_finding("temporal-property"), has_finding("evaluation-error"));
    let reduces_twice = spec.has_section("SYMMETRY") && spec.has_section("VIEW");
    let fails_before_search = theirs.ending == Ending::Exit(255) && theirs.distinct.is_none();
    match aspect {
        Aspect::Findings => Judgement::Equivalent,
        // The lasso may be another one.
        Aspect::TraceLength if is_temporal => Judgement::Equivalent,
        Aspect::ViolatedName if ours.name.is_some() && ours.name == name_at_line(spec, theirs) => {
            Judgement::Equivalent
        }
        Aspect::Distinct | Aspect::Generated | Aspect::Depth if is_temporal => {
            Judgement::Listed("the counts after the violation of a temporal property")
        }
        Aspect::Distinct | Aspect::Depth if is_error && theirs.distinct > ours.distinct => {
            Judgement::Listed("more distinct states after an evaluation error")
        }
        Aspect::ExitCode if (ours.ending, theirs.ending) == (Ending::Exit(75), Ending::Exit(255)) => {
            Judgement::Listed("exit code 255 for an error in a standard operator")
        }
        Aspect::ExitCode
            if matches!((ours.ending, theirs.ending), (Ending::Exit(76), Ending::Exit(14 | 75 | 255)))
                && theirs.message.starts_with("Error: Evaluating invariant") =>
        {
            Judgement::Listed("another exit code after an evaluation error in an invariant")
        }
        _ if theirs.message.contains("Overflow when computing") => Judgement::Listed("integers of 32 bits"),
        _ if fails_before_search && spec.has_section("PROPERTY") && ours.is_pass_or_violation() => {
            Judgement::Listed("an error in a branch of a temporal formula that is never taken")
        }
        _ if theirs.ending == Ending::TimeLimit => Judgement::Listed("no answer from TLC in the time limit"),
        _ if theirs.message.contains("Java StackOverflowError") && ours.is_pass_or_violation() => {
            Judgement::Listed("an overflow of TLC's stack in a recursion that ends")
        }
        _ if reduces_twice && ours.is_pass_or_violation() && theirs.is_pass_or_violation() => {
            Judgement::Listed("a stronger reduction under SYMMETRY with VIEW")
        }
        _ => Judgement::Disagreement,
    }
}

/// TLC names a conjunct of a property by its place. Each definition of a random spec is one line.
fn name_at_line(spec: &Spec, theirs: &Answer) -> Option<String> {
    let (_, place) = theirs.message.split_once("property line ")?;
    let line: usize = place.split(',').next()?.parse().ok()?;
    let (_, module) = spec.files().swap_remove(0);
    Some(module.lines().nth(line.checked_sub(1)?)?.split(' ').next()?.to_owned())
}

#[test]
fn a_listed_difference_excuses_nothing_else() {
    let spec = (0..).map(crate::generate::generate).find(|spec| !spec.has_section("VIEW")).unwrap();
    let error = r#"{"event": "finding", "kind": "evaluation-error"}"#;
    let ours = Answer { distinct: Some(5), ..Answer::from_json(Ending::Exit(75), error) };
    let theirs =
        |code, distinct| Answer { distinct: Some(distinct), ..Answer::from_tlc(Ending::Exit(code), "") };
    let is_excused = |aspect, theirs| judge(aspect, &spec, &ours, &theirs) != Judgement::Disagreement;
    assert!(is_excused(Aspect::Distinct, theirs(75, 6)) && is_excused(Aspect::ExitCode, theirs(255, 5)));
    assert!(!is_excused(Aspect::Distinct, theirs(75, 4)) && !is_excused(Aspect::ExitCode, theirs(0, 5)));
    assert!(!is_excused(Aspect::TraceLength, theirs(255, 6)));
}
