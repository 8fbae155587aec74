//! The translator's options, from flags and from a module's `PlusCal options` line.

use tlacheck_syntax::Diagnostic;

const MIN_LINE_WIDTH: usize = 60;

/// The fairness that `Spec` gets beyond what the algorithm's `fair` keywords ask for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FairnessOption {
    /// `-wf`: processes without a keyword are weakly fair.
    Weak,
    /// `-sf`: processes without a keyword are strongly fair.
    Strong,
    /// `-wfNext`: weak fairness of `Next`.
    WeakNext,
    /// `-nof`: no fairness at all.
    None,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Options {
    pub fairness: Option<FairnessOption>,
    /// `-termination`: the configuration checks `Termination`, and fairness defaults to weak.
    pub termination: bool,
    /// `-label`: missing labels are added instead of being errors.
    pub add_labels: bool,
    /// `-reportLabels`: each added label gets a warning.
    pub report_labels: bool,
    /// `-labelRoot`: what the names of added labels start with.
    pub label_root: String,
    /// `-noDoneDisjunct`: `Next` has no stuttering step at termination.
    pub no_done_disjunct: bool,
    /// `-lineWidth`: where generated lists are wrapped.
    pub line_width: usize,
    /// `-nocfg`: no configuration is wanted.
    pub no_config: bool,
}

impl Default for Options {
    fn default() -> Self {
        Options {
            fairness: None,
            termination: false,
            add_labels: false,
            report_labels: false,
            label_root: "Lbl_".to_owned(),
            no_done_disjunct: false,
            line_width: 78,
            no_config: false,
        }
    }
}

impl Options {
    /// Reads the Java translator's flags. Also returns the arguments that are not flags: the files.
    pub fn from_flags<S: AsRef<str>>(arguments: &[S]) -> Result<(Options, Vec<String>), Diagnostic> {
        let mut options = Options::default();
        let mut files = Vec::new();
        let mut arguments = arguments.iter().map(AsRef::as_ref);
        while let Some(argument) = arguments.next() {
            match argument.strip_prefix('-') {
                Some(name) => options.set(name, &mut arguments)?,
                None => files.push(argument.to_owned()),
            }
        }
        Ok((options, files))
    }

    /// Applies the option `name`, which takes its value, if it has one, from `rest`.
    pub(crate) fn set<'a>(
        &mut self,
        name: &str,
        rest: &mut impl Iterator<Item = &'a str>,
    ) -> Result<(), Diagnostic> {
        let mut value = || rest.next().ok_or_else(|| Diagnostic::error(format!("`-{name}` needs a value")));
        match name {
            "wf" => self.set_fairness(FairnessOption::Weak)?,
            "sf" => self.set_fairness(FairnessOption::Strong)?,
            "wfNext" => self.set_fairness(FairnessOption::WeakNext)?,
            "nof" => self.set_fairness(FairnessOption::None)?,
            "termination" => self.termination = true,
            "label" => self.add_labels = true,
            "reportLabels" => (self.add_labels, self.report_labels) = (true, true),
            "labelRoot" => self.label_root = label_root(value()?)?,
            "noDoneDisjunct" => self.no_done_disjunct = true,
            "lineWidth" => self.line_width = line_width(value()?)?,
            "nocfg" => self.no_config = true,
            "version" => drop(value()?),
            // No backup is written and line ends are kept, so these have nothing to change.
            "noold" | "unixEOL" | "debug" => {}
            _ => return Err(Diagnostic::error(format!("unknown PlusCal option `-{name}`"))),
        }
        Ok(())
    }

    fn set_fairness(&mut self, fairness: FairnessOption) -> Result<(), Diagnostic> {
        match self.fairness.replace(fairness) {
            Some(_) => Err(Diagnostic::error("only one of `-wf`, `-sf`, `-wfNext` and `-nof` may be given")),
            None => Ok(()),
        }
    }
}

fn label_root(root: &str) -> Result<String, Diagnostic> {
    let is_name = root.starts_with(|c: char| c.is_ascii_alphabetic())
        && root.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
    if is_name {
        Ok(root.to_owned())
    } else {
        Err(Diagnostic::error(format!("`-labelRoot` needs a name that starts with a letter, not `{root}`")))
    }
}

fn line_width(width: &str) -> Result<usize, Diagnostic> {
    width.parse().ok().filter(|&width| width >= MIN_LINE_WIDTH).ok_or_else(|| {
        Diagnostic::error(format!("`-lineWidth` needs a number of at least {MIN_LINE_WIDTH}, not `{width}`"))
    })
}
