//! Configurations.

use chumsky::prelude::{IterParser, Parser, choice, custom, recursive};

use super::primitives::{
    Input, Matched, ahead, begin_with, between, identifier, list, named, nested, operator, optional_list,
    span, token, token_where,
};
use super::recovery::recovering;
use super::{Parse, Rule, State};
use crate::ast::{Assigned, Assignment, Config, ConfigValue, ConfigValueKind, Name};
use crate::lexer::{Kind, Kinds, Token, integer_value};
use crate::{CONFIG_KEYWORDS, Diagnostic};

/// The field of a [`Config`] that a keyword fills.
enum Field {
    One(fn(&mut Config) -> &mut Option<Name>),
    Many(fn(&mut Config) -> &mut Vec<Name>),
    Constants,
    Deadlock,
}

enum Section {
    One(fn(&mut Config) -> &mut Option<Name>, Name),
    Many(fn(&mut Config) -> &mut Vec<Name>, Vec<Name>),
    Constants(Vec<Assignment>),
    Deadlock(Name),
}

fn field(keyword: &str) -> Field {
    match keyword {
        "INIT" => Field::One(|config| &mut config.init),
        "NEXT" => Field::One(|config| &mut config.next),
        "SPECIFICATION" => Field::One(|config| &mut config.specification),
        "SYMMETRY" => Field::One(|config| &mut config.symmetry),
        "VIEW" => Field::One(|config| &mut config.view),
        "ALIAS" => Field::One(|config| &mut config.alias),
        "_PERIODIC" => Field::One(|config| &mut config.periodic),
        "_RL_REWARD" => Field::One(|config| &mut config.reward),
        "INVARIANT" | "INVARIANTS" => Field::Many(|config| &mut config.invariants),
        "PROPERTY" | "PROPERTIES" => Field::Many(|config| &mut config.properties),
        "CONSTRAINT" | "CONSTRAINTS" => Field::Many(|config| &mut config.constraints),
        "POSTCONDITION" | "POSTCONDITIONS" => Field::Many(|config| &mut config.postconditions),
        "_POSSIBLE" => Field::Many(|config| &mut config.possible),
        "CONSTANT" | "CONSTANTS" => Field::Constants,
        "CHECK_DEADLOCK" => Field::Deadlock,
        _ => Field::Many(|config| &mut config.action_constraints),
    }
}

fn is_keyword(state: &State<'_>, token: &Token) -> bool {
    CONFIG_KEYWORDS.contains(&state.text(token))
}

pub(crate) fn config<'a>() -> Rule<'a, Config> {
    let sections = recovering(section(), Kind::End, |state, token, _| is_keyword(state, token));
    sections.map_with(|sections, matched| assemble(sections, matched.state())).boxed()
}

fn section<'a>() -> Rule<'a, (Name, Section)> {
    let keyword = named(token_where(Kind::Constant, is_keyword));
    let listed = path(named(token_where(Kind::Identifier, is_free_name)));
    let names = listed.repeated().collect::<Vec<_>>().boxed();
    let assignments = assignment().repeated().collect::<Vec<_>>().boxed();
    let single = path(named(token_where(Kind::Identifier, is_single_name)));
    custom(move |input: &mut Input<'a, '_>| {
        let keyword = input.parse(&keyword)?;
        let section = match field(&keyword.text) {
            Field::One(field) => Section::One(field, input.parse(&single)?),
            Field::Many(field) => Section::Many(field, input.parse(&names)?),
            Field::Constants => Section::Constants(input.parse(&assignments)?),
            Field::Deadlock => Section::Deadlock(input.parse(&single)?),
        };
        Ok((keyword, section))
    })
    .boxed()
}

fn is_free_name(state: &State<'_>, token: &Token) -> bool {
    token.kind == Kind::Identifier && !is_keyword(state, token)
}

/// A definition may be named like a keyword, as in `INIT INIT`. In `INIT NEXT Next` the name is missing.
fn is_single_name(state: &State<'_>, token: &Token) -> bool {
    token.kind == Kind::Identifier
        && !(is_keyword(state, token) && is_free_name(state, state.token(state.next + 1)))
}

/// `I!Op`, as one name.
fn path<'a>(first: impl Parse<'a, Name>) -> Rule<'a, Name> {
    let later = token(Kind::Bang).ignore_then(named(token(Kind::Identifier).or(operator(|_| true))));
    first
        .foldl(later.repeated(), |mut path, part| {
            path.text.extend(["!", &part.text]);
            Name { span: path.span.to(part.span), ..path }
        })
        .boxed()
}

fn assignment<'a>() -> Rule<'a, Assignment> {
    let symbol = token_where(Kinds::NONE, |_, token| token.operator.is_some() && token.kind != Kind::Equals);
    let target = path(named(token_where(Kind::Identifier, is_free_name).or(symbol.clone())));
    let module =
        ahead(|_, tokens| begin_with(tokens, &[Kind::LeftBracket, Kind::Identifier, Kind::RightBracket]))
            .ignore_then(between(Kind::LeftBracket, identifier().boxed(), Kind::RightBracket))
            .or_not()
            .boxed();
    let replaced = token(Kind::Gets)
        .ignore_then(module.clone())
        .then(path(named(token(Kind::Identifier).or(symbol))).map(Assigned::Definition));
    let value = value();
    let given = between(Kind::LeftParen, list(value.clone()), Kind::RightParen)
        .or_not()
        .then_ignore(token(Kind::Equals))
        .then(module)
        .then(value)
        .map(|((arguments, module), value)| {
            (module, Assigned::Value { arguments: arguments.unwrap_or_default(), value })
        });
    target
        .then(replaced.or(given))
        .map_with(|(name, (module, assigned)), matched| Assignment {
            name,
            module,
            assigned,
            span: span(matched),
        })
        .boxed()
}

fn value<'a>() -> Rule<'a, ConfigValue> {
    nested(recursive(|value| {
        let value = nested(value);
        let values = optional_list(value.clone());
        let fields = list(identifier().then_ignore(token(Kind::MapsTo)).then(value));
        choice((
            integer(),
            // In a configuration every word is an identifier.
            identifier().map(|name| match name.text.as_str() {
                "TRUE" => ConfigValueKind::Boolean(true),
                "FALSE" => ConfigValueKind::Boolean(false),
                _ => ConfigValueKind::ModelValue(name.text),
            }),
            named(token(Kind::String))
                .map(|quoted| ConfigValueKind::String(quoted.text[1..quoted.text.len() - 1].to_owned())),
            between(Kind::LeftBrace, values.clone(), Kind::RightBrace).map(ConfigValueKind::Set),
            between(Kind::LeftAngle, values, Kind::RightAngle).map(ConfigValueKind::Tuple),
            between(Kind::LeftBracket, fields, Kind::RightBracket).map_with(record),
        ))
        .map_with(|kind, matched| ConfigValue { kind, span: span(matched) })
    }))
}

fn integer<'a>() -> Rule<'a, ConfigValueKind> {
    let sign = token_where(Kinds::NONE, |state, token| state.text(token) == "-").or_not();
    sign.then(token(Kind::Number))
        .map_with(|(sign, digits), matched: &mut Matched<'a, '_>| {
            let value = integer_value(matched.state().text(digits))
                .map(|value| if sign.is_some() { -value } else { value });
            ConfigValueKind::Integer(value.and_then(|value| i64::try_from(value).ok()).unwrap_or_else(|| {
                let error = Diagnostic::error("This number does not fit in 64 bits.").at(span(matched));
                matched.state().reject(error);
                0
            }))
        })
        .boxed()
}

fn record(fields: Vec<(Name, ConfigValue)>, matched: &mut Matched<'_, '_>) -> ConfigValueKind {
    let mut seen = rustc_hash::FxHashSet::default();
    if let Some((name, _)) = fields.iter().find(|(name, _)| !seen.insert(&name.text)) {
        matched
            .state()
            .reject(Diagnostic::error(format!("The field `{}` is given twice.", name.text)).at(name.span));
    }
    ConfigValueKind::Record(fields)
}

fn assemble(sections: Vec<(Name, Section)>, state: &mut State<'_>) -> Config {
    let mut config = Config::default();
    let mut deadlock = None;
    for (keyword, section) in sections {
        let mut set = |field: &mut Option<Name>, name: Name| {
            if let Some(earlier) = field.replace(name) {
                let error = Diagnostic::error(format!("`{}` is given twice.", keyword.text));
                state.reject(error.label(keyword.span, "again here").label(earlier.span, "first here"));
            }
        };
        match section {
            Section::One(field, name) => set(field(&mut config), name),
            Section::Many(field, names) => field(&mut config).extend(names),
            Section::Constants(assignments) => config.constants.extend(assignments),
            Section::Deadlock(name) => set(&mut deadlock, name),
        }
    }
    config.check_deadlock = deadlock.map(|name| {
        if name.text != "TRUE" && name.text != "FALSE" {
            state.reject(Diagnostic::error("`CHECK_DEADLOCK` takes `TRUE` or `FALSE`.").at(name.span));
        }
        name.text == "TRUE"
    });
    config
}
