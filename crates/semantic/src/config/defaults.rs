//! What is checked when there is no configuration.

use tlacheck_pluscal::DEFAULT_VALUE;
use tlacheck_syntax::ast::{Assigned, Assignment, Config, ConfigValue, ConfigValueKind, Name};

use crate::{Model, SymbolKind};

const INVARIANTS: [&str; 3] = ["TypeOK", "Inv", "Safety"];

/// The configuration that the usual names suggest, and a sentence that says what it is.
pub(crate) fn defaults(model: &Model) -> (Config, String) {
    let defined = |name: &str| {
        let symbol = model.names.get(name).filter(|&&symbol| model.definition(symbol).is_some())?;
        (model[*symbol].arity == 0).then(|| Name { text: name.to_owned(), span: model[*symbol].span })
    };
    let mut config = Config { specification: defined("Spec"), ..Config::default() };
    config.constants.extend(default_value(model));
    let behavior = if config.specification.is_some() {
        "SPECIFICATION Spec"
    } else if let (Some(init), Some(next)) = (defined("Init"), defined("Next")) {
        (config.init, config.next) = (Some(init), Some(next));
        "INIT Init, NEXT Next"
    } else {
        return (config, "There is no configuration, so only the assumptions are checked.".to_owned());
    };
    config.invariants = INVARIANTS.into_iter().filter_map(defined).collect();
    let names: Vec<&str> = config.invariants.iter().map(|name| name.text.as_str()).collect();
    let invariants = match names.len() {
        0 => "no invariant (define TypeOK, Inv or Safety to have one)".to_owned(),
        1 => format!("INVARIANT {}", names[0]),
        _ => format!("INVARIANTS {}", names.join(" ")),
    };
    let note = format!("There is no configuration, so this run uses {behavior} and {invariants}.");
    (config, note)
}

/// The constant that a PlusCal translation declares for variables without an initial value.
fn default_value(model: &Model) -> Option<Assignment> {
    let symbol = &model[*model.names.get(DEFAULT_VALUE)?];
    let (text, span) = (DEFAULT_VALUE.to_owned(), symbol.span);
    let value = ConfigValue { kind: ConfigValueKind::ModelValue(text.clone()), span };
    let assigned = Assigned::Value { arguments: Vec::new(), value };
    matches!(symbol.kind, SymbolKind::Constant).then_some(Assignment {
        name: Name { text, span },
        module: None,
        assigned,
        span,
    })
}
