//! The translator's options, from flags and from a module's `PlusCal options` line.

use tlacheck_syntax::Diagnostic;

const MIN_LINE_WIDTH: usize = 60;
const LABEL_ROOT: &str = "Lbl_";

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
    /// `-version`: the major and minor version of PlusCal that the algorithm is written for.
    pub version: Option<(u32, u32)>,
}

impl Default for Options {
    fn default() -> Self {
        Options {
            fairness: None,
            termination: false,
            add_labels: false,
            report_labels: false,
            label_root: LABEL_ROOT.to_owned(),
            no_done_disjunct: false,
            line_width: 78,
            no_config: false,
            version: None,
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

    /// These options with those in the parentheses of a `PlusCal options` line, where `-` is optional.
    pub(crate) fn overridden_by(&self, list: &str) -> Result<Options, Diagnostic> {
        let mut options = Options { fairness: None, ..self.clone() };
        let mut words = list.split(|c: char| c == ',' || c.is_whitespace()).filter(|word| !word.is_empty());
        while let Some(word) = words.next() {
            options.set(word.strip_prefix('-').unwrap_or(word), &mut words)?;
        }
        Ok(Options { fairness: options.fairness.or(self.fairness), ..options })
    }

    /// The flags that can change the meaning of a translation, each after a space.
    pub(crate) fn significant_flags(&self) -> String {
        let fairness = self.fairness.map(|fairness| match fairness {
            FairnessOption::Weak => "wf",
            FairnessOption::Strong => "sf",
            FairnessOption::WeakNext => "wfNext",
            FairnessOption::None => "nof",
        });
        let flags = [
            fairness.map(str::to_owned),
            self.termination.then(|| "termination".to_owned()),
            self.add_labels.then(|| "label".to_owned()),
            (self.label_root != LABEL_ROOT).then(|| format!("labelRoot {}", self.label_root)),
            self.no_done_disjunct.then(|| "noDoneDisjunct".to_owned()),
            self.version.map(|(major, minor)| format!("version {major}.{minor}")),
        ];
        flags.into_iter().flatten().map(|flag| format!(" -{flag}")).collect()
    }

    pub(crate) fn predates_version_1_5(&self) -> bool {
        self.version.is_some_and(|version| version < (1, 5))
    }

    pub(crate) fn is_version_1_5(&self) -> bool {
        self.version == Some((1, 5))
    }

    /// Applies the option `name`, which takes its value, if it has one, from `rest`.
    fn set<'a>(&mut self, name: &str, rest: &mut impl Iterator<Item = &'a str>) -> Result<(), Diagnostic> {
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
            "version" => self.version = Some(version(value()?)?),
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

fn version(version: &str) -> Result<(u32, u32), Diagnostic> {
    let (major, minor) = version.split_once('.').unwrap_or((version, "0"));
    let numbers = major.parse().ok().zip(minor.parse().ok());
    numbers
        .ok_or_else(|| Diagnostic::error(format!("`-version` needs a number such as 1.5, not `{version}`")))
}
