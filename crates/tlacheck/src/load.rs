//! Why a model could not be loaded, and checks that are added from outside its configuration.

use std::error::Error;
use std::fmt;

use tlacheck_report::{Rejected, Status};
use tlacheck_semantic::{FaultyInput, ImplicitModules, Model, Named, Specification};
use tlacheck_syntax::{Diagnostic, Sources};

/// The modules or the configuration have errors. It displays them with excerpts of the source.
#[derive(Clone)]
pub struct LoadError {
    status: Status,
    sources: Sources,
    diagnostics: Vec<Diagnostic>,
}

impl LoadError {
    /// What the command exits with: 150 for a module and 151 for the configuration, but as in TLC
    /// 76 for an invariant that is no state predicate, and 75 for an `INIT` alone.
    pub fn exit_code(&self) -> u8 {
        self.status as u8
    }

    pub(crate) fn new(error: tlacheck_semantic::LoadError) -> LoadError {
        let status = match error.fault {
            FaultyInput::Module => Status::BadModule,
            FaultyInput::Configuration => Status::BadConfiguration,
            FaultyInput::Invariant => Status::SafetyEvaluation,
            FaultyInput::NoAction => Status::SpecEvaluation,
        };
        LoadError { status, sources: error.sources, diagnostics: error.diagnostics }
    }

    pub(crate) fn rejected(&self) -> Rejected<'_> {
        Rejected { status: self.status, sources: &self.sources, diagnostics: &self.diagnostics }
    }
}

impl fmt::Display for LoadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.diagnostics
            .iter()
            .try_for_each(|diagnostic| f.write_str(&diagnostic.render(&self.sources, false)))
    }
}

/// The same as `Display`, so that `unwrap` shows the errors and not whole source files.
impl fmt::Debug for LoadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl Error for LoadError {}

#[derive(Clone, Debug)]
pub(crate) enum ExtraCheck {
    Invariant(String),
    /// An invariant that is false from this level on.
    Level(u64),
    /// An expression, or `Module!Operator`.
    Postcondition(String),
    /// A constraint that allows only the behavior of `-loadTrace`.
    LoadedTrace,
    /// A view that keeps a state apart from itself at another place in that behavior.
    PositionInTrace,
}

impl ExtraCheck {
    /// Adds the modules that TLC reads for this check.
    pub(crate) fn add_modules_to(&self, modules: &mut ImplicitModules) {
        match self {
            ExtraCheck::Invariant(text) => {
                let words: Vec<&str> = text
                    .split(|c: char| !c.is_alphanumeric() && c != '_')
                    .filter(|word| !word.is_empty())
                    .collect();
                let instances = words.windows(2).filter(|pair| pair[0] == "INSTANCE");
                modules.of_invariants.extend(instances.map(|pair| pair[1].to_owned()));
            }
            ExtraCheck::Level(_) => modules.of_invariants.extend(["TLC", "Naturals"].map(str::to_owned)),
            ExtraCheck::Postcondition(text) => {
                modules.of_postconditions.extend(text.split_once('!').map(|(module, _)| module.to_owned()))
            }
            ExtraCheck::LoadedTrace | ExtraCheck::PositionInTrace => {}
        }
    }

    pub(crate) fn add_to(&self, specification: &mut Specification) -> Result<(), LoadError> {
        let (origin, name, text) = match self {
            ExtraCheck::Invariant(text) => ("-inv", text.clone(), text.clone()),
            ExtraCheck::Level(level) => {
                let modules = "LevelTLC_ == INSTANCE TLC LevelNaturals_ == INSTANCE Naturals";
                let text = format!("LET {modules} IN LevelNaturals_!<(LevelTLC_!TLCGet(\"level\"), {level})");
                ("-invlevel", format!("TLCGet(\"level\") < {level}"), text)
            }
            ExtraCheck::Postcondition(text) => {
                ("-postCondition", text.clone(), imported(text, specification))
            }
            ExtraCheck::LoadedTrace => about_trace("LoadedTrace_!Follows(STATE)", &specification.model),
            ExtraCheck::PositionInTrace => {
                about_trace("<<LoadedTrace_!Position, STATE>>", &specification.model)
            }
        };
        let expr = specification.add_expression(origin, &text).map_err(|diagnostics| LoadError {
            status: Status::BadModule,
            sources: specification.model.sources.clone(),
            diagnostics,
        })?;
        let checks = &mut specification.model.checks;
        match self {
            ExtraCheck::Invariant(_) => checks.invariants.push(Named { name, expr }),
            ExtraCheck::Level(_) => {
                checks.level_limit = Some(name.clone());
                checks.invariants.push(Named { name, expr });
            }
            ExtraCheck::Postcondition(_) => checks.postconditions.push(Named { name, expr }),
            ExtraCheck::LoadedTrace => checks.constraints.push(Named { name, expr }),
            ExtraCheck::PositionInTrace => checks.view = Some(Named { name, expr }),
        }
        Ok(())
    }
}

/// The origin, the name and the text of an expression in which `STATE` is a tuple of all variables.
fn about_trace(expression: &str, model: &Model) -> (&'static str, String, String) {
    let variables = Vec::from_iter(model.variables.iter().map(|&variable| model[variable].name.as_str()));
    let expression = expression.replace("STATE", &format!("<<{}>>", variables.join(", ")));
    (
        "-loadTrace",
        "_LoadedTrace".to_owned(),
        format!("LET LoadedTrace_ == INSTANCE _LoadedTrace IN {expression}"),
    )
}

/// An expression for TLC's `Module!Operator`, whose module need not be one that the spec uses.
fn imported(text: &str, specification: &Specification) -> String {
    let names = &specification.model.names;
    let is_name = |part: &str| part.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
    let qualified = text.split_once('!').filter(|(module, operator)| is_name(module) && is_name(operator));
    let Some((module, operator)) = qualified.filter(|_| !names.contains_key(text)) else {
        return text.to_owned();
    };
    let model = &specification.model;
    match names.get(operator) {
        Some(&symbol) if model.sources.location(model[symbol].span).module == module => operator.to_owned(),
        Some(_) if model.name == module => operator.to_owned(),
        _ => format!("LET Postcondition_ == INSTANCE {module} IN Postcondition_!{operator}"),
    }
}
