//! The order in which TLC first meets the words of a text.

use rustc_hash::FxHashSet;

use crate::ast::{Assigned, Config, ConfigValue, ConfigValueKind};
use crate::lexer::{Kind, Token};

fn distinct<'a>(words: impl Iterator<Item = &'a str>) -> impl Iterator<Item = &'a str> {
    let mut seen = FxHashSet::default();
    words.filter(move |word| seen.insert(*word))
}

pub(crate) fn token_words(text: &str, tokens: &[Token]) -> Vec<String> {
    let tokens = tokens.iter().filter(|token| !matches!(token.kind, Kind::String | Kind::End));
    distinct(tokens.map(|token| token.text(text))).map(str::to_owned).collect()
}

pub(crate) fn config_words(config: &Config) -> Vec<String> {
    let mut words = Vec::new();
    for assignment in &config.constants {
        if let Assigned::Value { arguments, value } = &assignment.assigned {
            arguments.iter().chain([value]).for_each(|value| add_value_words(value, &mut words));
        }
    }
    distinct(words.into_iter()).map(str::to_owned).collect()
}

fn add_value_words<'a>(value: &'a ConfigValue, words: &mut Vec<&'a str>) {
    match &value.kind {
        ConfigValueKind::Boolean(_) | ConfigValueKind::Integer(_) => {}
        ConfigValueKind::String(word) | ConfigValueKind::ModelValue(word) => words.push(word),
        ConfigValueKind::Set(items) | ConfigValueKind::Tuple(items) => {
            items.iter().for_each(|item| add_value_words(item, words));
        }
        ConfigValueKind::Record(fields) => {
            for (name, value) in fields {
                words.push(&name.text);
                add_value_words(value, words);
            }
        }
    }
}
