//! Running one spec in every way, and comparing the answers.

use std::fmt;
use std::path::Path;
use std::process::Command;

use crate::answer::{Answer, Aspect};
use crate::listed::{Judgement, judge};
use crate::process::{Ending, run_with_limit};
use crate::spec::{MODULE, Spec};
use crate::subject::Subject;
use crate::tlc::{self, Tlc};
use crate::{Error, TIME_LIMIT};

/// A way to check a spec.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Way {
    /// With these flags.
    Tlacheck(&'static str),
    Tlc,
}

impl fmt::Display for Way {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Way::Tlacheck(flags) => write!(out, "tlacheck {flags} -lncheck final {MODULE}"),
            Way::Tlc => write!(out, "java -cp tla2tools.jar tlc2.TLC {} {MODULE}", tlc::FLAGS.join(" ")),
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) enum Fault {
    Disagreement {
        way: Way,
        aspect: Aspect,
        plain: Answer,
        other: Answer,
    },
    /// The ways agree on an error, which a well-typed spec should not have.
    UnplannedError(Answer),
}

impl Fault {
    /// Whether a smaller spec still shows the same fault, as far as one can tell.
    fn resembles(&self, other: &Fault) -> bool {
        self.endings() == other.endings()
    }

    pub(crate) fn is_time_limit(&self) -> bool {
        self.endings().contains(&Ending::TimeLimit)
    }

    /// How the runs end, if that is what is wrong.
    fn endings(&self) -> Vec<Ending> {
        match self {
            Fault::Disagreement { aspect: Aspect::ExitCode, plain, other, .. } => {
                vec![plain.ending, other.ending]
            }
            Fault::Disagreement { .. } => Vec::new(),
            Fault::UnplannedError(plain) => vec![plain.ending],
        }
    }

    /// The commands that show it, and their answers.
    pub(crate) fn account(&self, subject: Subject) -> String {
        let first = subject.plain_way();
        match self {
            Fault::Disagreement { way, aspect, plain, other } => {
                format!("These differ in {aspect}.\n\n$ {first}\n{plain}\n\n$ {way}\n{other}\n")
            }
            Fault::UnplannedError(plain) => {
                format!("This spec should pass or have a violation.\n\n$ {first}\n{plain}\n")
            }
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) enum Comparison {
    Agreement,
    /// Agreement, with fewer states than the plain way has.
    Reduced,
    /// A difference from TLC that is listed.
    Listed(&'static str),
    Fault(Box<Fault>),
}

impl Comparison {
    fn fault(self) -> Option<Fault> {
        if let Comparison::Fault(fault) = self { Some(*fault) } else { None }
    }
}

pub(crate) struct Comparer<'a> {
    pub(crate) binary: &'a Path,
    pub(crate) subject: Subject,
    pub(crate) tlc: Option<Tlc>,
}

impl Comparer<'_> {
    /// Returns the plain answer, and how the first way that differs from it does so.
    pub(crate) fn compare_all(&mut self, spec: &Spec) -> Result<(Answer, Comparison), Error> {
        let folder = written(spec)?;
        let plain = self.run(self.subject.plain_way(), folder.path())?;
        let ways = self.subject.other_ways().iter().copied().chain(self.tlc.is_some().then_some(Way::Tlc));
        let mut is_reduced = false;
        for way in ways.filter(|_| plain.ending != Ending::TimeLimit) {
            let other = self.run(way, folder.path())?;
            is_reduced |= other.distinct < plain.distinct && way != Way::Tlc;
            let mut comparison = compare(self.subject, spec, way, &plain, other);
            if way == Way::Tlc && matches!(comparison, Comparison::Fault(_)) {
                comparison = compare(self.subject, spec, way, &plain, self.tlc().run_alone(folder.path())?);
            }
            if !matches!(comparison, Comparison::Agreement) {
                return Ok((plain, comparison));
            }
        }
        let fault = unplanned_error(spec, plain.clone());
        let agreement = if is_reduced { Comparison::Reduced } else { Comparison::Agreement };
        Ok((plain, fault.map_or(agreement, |fault| Comparison::Fault(Box::new(fault)))))
    }

    /// What a smaller spec shows of a known fault.
    pub(crate) fn reproduce(&mut self, spec: &Spec, known: &Fault) -> Result<Option<Fault>, Error> {
        let folder = written(spec)?;
        let plain = self.run(self.subject.plain_way(), folder.path())?;
        let fault = match *known {
            _ if known.endings().first().is_some_and(|&ending| ending != plain.ending) => None,
            Fault::Disagreement { way, .. } => {
                compare(self.subject, spec, way, &plain, self.run(way, folder.path())?).fault()
            }
            Fault::UnplannedError(_) => unplanned_error(spec, plain),
        };
        Ok(fault.filter(|fault| fault.resembles(known)))
    }

    /// A disagreement with TLC counts only if a new JVM shows it too.
    pub(crate) fn confirm(&mut self, spec: &Spec, fault: Fault) -> Result<Option<Fault>, Error> {
        let Fault::Disagreement { way: Way::Tlc, plain, .. } = &fault else { return Ok(Some(fault)) };
        Ok(compare(self.subject, spec, Way::Tlc, plain, self.tlc().run_alone(written(spec)?.path())?).fault())
    }

    fn tlc(&mut self) -> &mut Tlc {
        self.tlc.as_mut().expect("TLC is a way only if there is a jar")
    }

    fn run(&mut self, way: Way, folder: &Path) -> Result<Answer, Error> {
        let Way::Tlacheck(flags) = way else { return self.tlc().run_shared(folder) };
        let mut command = Command::new(self.binary);
        command.args(flags.split(' ')).args(["-lncheck", "final", "--json", MODULE]);
        let (ending, output) =
            run_with_limit(command.current_dir(folder).env_remove("TLA_LIBRARY"), TIME_LIMIT)?;
        Ok(Answer::from_json(ending, &output))
    }
}

fn written(spec: &Spec) -> Result<tempfile::TempDir, Error> {
    let folder = tempfile::tempdir()?;
    spec.write(folder.path())?;
    Ok(folder)
}

fn unplanned_error(spec: &Spec, plain: Answer) -> Option<Fault> {
    let is_planned = spec.has_planned_error && plain.verdict() == "evaluation error";
    (!is_planned && !plain.is_pass_or_violation()).then_some(Fault::UnplannedError(plain))
}

fn compare(subject: Subject, spec: &Spec, way: Way, plain: &Answer, other: Answer) -> Comparison {
    let mut comparison = Comparison::Agreement;
    let counts = |&aspect: &Aspect| aspect.differs(plain, &other) && subject.compares(aspect, plain, &other);
    for aspect in Aspect::ALL.into_iter().filter(counts) {
        match if way == Way::Tlc { judge(aspect, spec, plain, &other) } else { Judgement::Disagreement } {
            Judgement::Equivalent => {}
            Judgement::Listed(name) => comparison = Comparison::Listed(name),
            Judgement::Disagreement => {
                let plain = plain.clone();
                return Comparison::Fault(Box::new(Fault::Disagreement { way, aspect, plain, other }));
            }
        }
    }
    comparison
}
