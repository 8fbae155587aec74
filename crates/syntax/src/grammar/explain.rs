//! The message for a token that no rule could take.

use super::State;
use super::mistakes::Surroundings;
use super::unfinished::{open_bracket, unfinished};
use crate::lexer::{Kind, Kinds, Language, Token, spellings};
use crate::{CONFIG_KEYWORDS, Diagnostic, advice_for, nearest};

/// What can follow an operand.
const CONTINUATIONS: Kinds = Kinds::of(&[
    Kind::Operator,
    Kind::LeftParen,
    Kind::LeftBracket,
    Kind::Dot,
    Kind::Bang,
    Kind::DoubleColon,
]);

/// What is seldom meant where it may stand.
const RARE: Kinds = Kinds::of(&[
    Kind::ActionBracket,
    Kind::ComprehensionBrace,
    Kind::BoxProve,
    Kind::RightAngleSub,
    Kind::Extends,
]);

const PROOF_STARTS: Kinds = Kinds::of(&[Kind::Proof, Kind::By, Kind::Obvious, Kind::Omitted]);

const STEP_STARTS: Kinds = Kinds::of(&[
    Kind::Use,
    Kind::Hide,
    Kind::Instance,
    Kind::Have,
    Kind::Take,
    Kind::Witness,
    Kind::Define,
    Kind::Local,
    Kind::Pick,
    Kind::Suffices,
]);

/// Kinds that are named together: one that shows that the group is expected, the group and its name.
const TLA_GROUPS: [(Kind, Kinds, &str); 6] = [
    (Kind::Suffices, STEP_STARTS, "a step"),
    (
        Kind::Number,
        Kinds::EXPRESSION_STARTS.union(Kinds::of(&[
            Kind::Lambda,
            Kind::Assume,
            Kind::BoxAssume,
            Kind::Instance,
        ])),
        "an expression",
    ),
    (Kind::Dot, CONTINUATIONS, "an operator"),
    (Kind::Theorem, Kinds::UNIT_STARTS.union(PROOF_STARTS), "a new definition"),
    (Kind::Local, Kinds::of(&[Kind::Local, Kind::Recursive]), "a definition"),
    (Kind::By, PROOF_STARTS, "a proof"),
];

const CONFIG_GROUPS: [(Kind, Kinds, &str); 3] = [
    (Kind::Number, Kinds::EXPRESSION_STARTS, "a value"),
    (Kind::Bang, Kinds::of(&[Kind::Bang, Kind::LeftParen]), ""),
    (Kind::Constant, Kinds::of(&[Kind::Constant]), "a keyword"),
];

pub(super) fn unexpected(state: &State<'_>) -> Diagnostic {
    let token = state.token(state.next);
    if let Some(error) = Surroundings::of(state).foreign_text() {
        return error;
    }
    let ends_form = state.hidden_by.is_some()
        || token.starts_line
        || token.kind == Kind::End
        || Kinds::CLOSERS.contains(token.kind);
    let is_misspelled = misspelled_keyword(state, token).is_some() || advice_for(state.text(token)).is_some();
    if state.language == Language::Tla
        && ends_form
        && !is_misspelled
        && let Some(error) = unfinished(state)
    {
        return error;
    }
    let mut error = match state.hidden_by {
        Some(bullet) => outdented(state, token, state.token(bullet)),
        None => misplaced(state, token),
    };
    error.labels.extend(unclosed(state).map(|opener| (state.span(opener), "this is still open".to_owned())));
    error
}

fn outdented(state: &State<'_>, token: &Token, bullet: &Token) -> Diagnostic {
    Diagnostic::error(format!(
        "An item of a bulleted list is unfinished where {} ends it.",
        found(state, token)
    ))
    .label(state.span(token), "this is not to the right of the bullet")
    .label(state.span(bullet), "the list begins here")
    .help("Indent all of an item further than its bullet.")
}

fn misplaced(state: &State<'_>, token: &Token) -> Diagnostic {
    let message = match expectation(state, token) {
        Some(expected) => format!("Expected {expected}, but found {}.", found(state, token)),
        None => format!("Did not expect {} here.", found(state, token)),
    };
    let help = match state.language {
        Language::Tla => tla_help(state, token),
        Language::Config => config_help(state, token),
    };
    Diagnostic { help, ..Diagnostic::error(message).at(state.span(token)) }
}

fn expectation(state: &State<'_>, token: &Token) -> Option<String> {
    let groups: &[_] = if state.language == Language::Tla { &TLA_GROUPS } else { &CONFIG_GROUPS };
    let mut rest = state.expected;
    let mut names = Vec::new();
    for &(sign, group, name) in groups {
        // The `.` of an `EXCEPT` path follows no operand.
        if rest.contains(sign) && (sign != Kind::Dot || rest.contains(Kind::Operator)) {
            rest = rest.without(group);
            // Where a line or the text ends, an operator is seldom what is missing.
            let is_likely = sign != Kind::Dot || !(token.starts_line || token.kind == Kind::End);
            names.extend((is_likely && !name.is_empty()).then(|| name.to_owned()));
        }
    }
    names.extend(rest.without(RARE).iter().map(describe));
    let last = names.pop()?;
    Some(if names.is_empty() { last } else { format!("{} or {last}", names.join(", ")) })
}

fn describe(kind: Kind) -> String {
    match (kind, kind.spellings()) {
        (_, [spelling, ..]) => return format!("`{spelling}`"),
        (Kind::Operator, _) => "an operator",
        (Kind::Number, _) => "a number",
        (Kind::Step, _) => "the next step of this proof",
        (Kind::Separator, _) => "`----`",
        (Kind::ModuleEnd, _) => "the `====` that ends the module",
        _ => "a name",
    }
    .to_owned()
}

fn found(state: &State<'_>, token: &Token) -> String {
    let text = state.text(token);
    match token.kind {
        Kind::End if state.is_fragment => "nothing more".to_owned(),
        Kind::End => "the end of the text".to_owned(),
        Kind::ModuleEnd => "`====`".to_owned(),
        Kind::Separator => "`----`".to_owned(),
        Kind::String => "a string".to_owned(),
        _ if token.starts_definition => "the start of a definition".to_owned(),
        _ => format!("`{}`", text.chars().take(40).collect::<String>()),
    }
}

/// The bracket whose end was expected.
fn unclosed<'a>(state: &State<'a>) -> Option<&'a Token> {
    Kinds::CLOSERS.iter().find(|closer| state.expected.contains(*closer))?;
    open_bracket(state)
}

fn tla_help(state: &State<'_>, token: &Token) -> Option<String> {
    let misspelled = misspelled_symbol(state).or_else(|| misspelled_keyword(state, token));
    let is_keyword = state.is_word(token) && token.kind != Kind::Identifier;
    let wants_name = state.expected.contains(Kind::Identifier) && !state.expected.contains(Kind::Number);
    let advice = || Surroundings::of(state).advice().map(str::to_owned);
    let misspelled = misspelled.filter(|_| advice_for(state.text(token)).is_none());
    misspelled.map(did_you_mean).or_else(advice).or_else(|| {
        (is_keyword && wants_name && !token.starts_line)
            .then(|| format!("`{}` is a keyword, and cannot be a name.", state.text(token)))
    })
}

fn misspelled_keyword(state: &State<'_>, token: &Token) -> Option<&'static str> {
    let expected = state.expected.iter().flat_map(|kind| kind.spellings().iter().copied());
    nearest(state.text(token), expected.filter(|word| word.starts_with(char::is_alphabetic)))
        .filter(|_| token.kind == Kind::Identifier && !token.starts_definition)
}

/// `\subsetq` is read as `\subset q`, and `\unoin` as `\ unoin`.
fn misspelled_symbol(state: &State<'_>) -> Option<&'static str> {
    let [.., symbol, word] = &state.tokens[..state.next] else { return None };
    let is_split =
        symbol.end == word.start && word.kind == Kind::Identifier && state.text(symbol).starts_with('\\');
    nearest(&[state.text(symbol), state.text(word)].concat(), spellings()).filter(|_| is_split)
}

fn config_help(state: &State<'_>, token: &Token) -> Option<String> {
    // After `CONSTANTS`, a misspelled keyword passes for a constant until its `=` is missed.
    // In a list of names, a misspelled `CONSTANT` and its first name pass for two more.
    let back = match token.kind {
        _ if state.expected.contains(Kind::Gets) => 1,
        Kind::Equals | Kind::Gets => 2,
        _ => 0,
    };
    let suspect = state.token(state.next.saturating_sub(back));
    if !CONFIG_KEYWORDS.contains(&state.text(suspect))
        && let Some(keyword) = nearest(state.text(suspect), CONFIG_KEYWORDS)
    {
        return Some(did_you_mean(keyword));
    }
    match token.kind {
        Kind::Comma if state.expected.contains(Kind::Constant) => {
            Some("Separate entries with spaces or line breaks.")
        }
        _ if state.text(suspect) == ".." => Some("List the elements, as in `{1, 2, 3}`."),
        _ => None,
    }
    .map(str::to_owned)
}

fn did_you_mean(spelling: &str) -> String {
    format!("Did you mean `{spelling}`?")
}
