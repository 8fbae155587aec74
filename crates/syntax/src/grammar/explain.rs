//! The message for a token that no rule could take.

use super::State;
use crate::lexer::{Kind, Kinds, Language, Token, spellings};
use crate::{CONFIG_KEYWORDS, Diagnostic, nearest};

/// What can always follow an operand, and so goes without saying.
const CONTINUATIONS: Kinds = Kinds::of(&[
    Kind::Operator,
    Kind::LeftParen,
    Kind::LeftBracket,
    Kind::Dot,
    Kind::Bang,
    Kind::DoubleColon,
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
    (Kind::Dot, CONTINUATIONS, ""),
    (
        Kind::Theorem,
        Kinds::UNIT_STARTS.union(PROOF_STARTS).union(Kinds::of(&[Kind::Extends])),
        "a definition or a declaration",
    ),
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
    let message = match expectation(state) {
        Some(expected) => format!("Expected {expected}, but found {}.", found(state, token)),
        None => format!("Did not expect {} here.", found(state, token)),
    };
    let mut error = Diagnostic::error(message).at(state.span(token));
    if let Some(opener) = unclosed(state) {
        error = error.label(state.span(opener), "this is still open");
    }
    if let Some(bullet) = state.hidden_by {
        return error
            .label(state.span(state.token(bullet)), "this bullet's item ends before it")
            .help("All of an item must stand to the right of its bullet.");
    }
    error.help = match state.language {
        Language::Tla => tla_help(state, token),
        Language::Config => config_help(state, token),
    };
    error
}

fn expectation(state: &State<'_>) -> Option<String> {
    let groups: &[_] = if state.language == Language::Tla { &TLA_GROUPS } else { &CONFIG_GROUPS };
    let mut rest = state.expected;
    let mut names = Vec::new();
    for &(sign, group, name) in groups {
        // The `.` of an `EXCEPT` path is no mere continuation.
        if rest.contains(sign) && (sign != Kind::Dot || rest.contains(Kind::Operator)) {
            rest = rest.without(group);
            names.extend((!name.is_empty()).then(|| name.to_owned()));
        }
    }
    names.extend(rest.without(Kinds::of(&[Kind::BoxProve, Kind::RightAngleSub])).iter().map(describe));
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
        (Kind::ActionBracket, _) => "`[`",
        _ => "a name",
    }
    .to_owned()
}

fn found(state: &State<'_>, token: &Token) -> String {
    let text = state.text(token);
    match token.kind {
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
    let mut depth = 0;
    state.tokens[..state.next].iter().rev().find(|token| {
        depth +=
            i32::from(Kinds::CLOSERS.contains(token.kind)) - i32::from(Kinds::OPENERS.contains(token.kind));
        depth < 0
    })
}

fn tla_help(state: &State<'_>, token: &Token) -> Option<String> {
    let rest = &state.tokens[state.next..];
    let mut line = rest.iter().skip(1).take_while(|token| !token.starts_line);
    let previous = state.token(state.next.saturating_sub(1));
    let help = match token.kind {
        _ if token.starts_definition && !token.starts_line => {
            "`==` makes a definition. To compare, write `=`."
        }
        Kind::Defines if previous.kind != Kind::Identifier && state.expected.contains(Kind::Dot) => {
            "`==` makes a definition. To compare, write `=`."
        }
        Kind::Extends => "`EXTENDS` comes once, right after the module's first line.",
        Kind::Lambda => "A `LAMBDA` can only be an argument of an operator, or follow `<-`.",
        Kind::Step if state.expected.contains(Kind::Step) => {
            "The steps of a proof have one level, and the last is a `QED` step."
        }
        Kind::Bang if state.text(state.token(state.next + 1)) == "=" => {
            "For \"not equal\" write `/=` or `#`."
        }
        _ if previous.kind == Kind::Bang && token.kind == Kind::Equals => {
            "For \"not equal\" write `/=` or `#`."
        }
        Kind::Identifier if let Some(keyword) = misspelled_keyword(state, token) => {
            return Some(did_you_mean(keyword));
        }
        Kind::Identifier
            if token.starts_line
                && state.expected.contains(Kind::Local)
                && line.any(|token| token.kind == Kind::Equals) =>
        {
            "A definition is written with `==`."
        }
        _ if state.expected.contains(Kind::Identifier)
            && state.is_word(token)
            && !token.starts_line
            && token.kind != Kind::Identifier =>
        {
            return Some(format!("`{}` is a keyword, and cannot be a name.", state.text(token)));
        }
        _ => return misspelled_symbol(state).map(did_you_mean),
    };
    Some(help.to_owned())
}

fn misspelled_keyword(state: &State<'_>, token: &Token) -> Option<&'static str> {
    let expected = state.expected.iter().flat_map(|kind| kind.spellings().iter().copied());
    nearest(state.text(token), expected.filter(|word| word.starts_with(char::is_alphabetic)))
        .filter(|_| state.text(token).len() > 1)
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
    let suspect = if state.expected.contains(Kind::Gets) { state.token(state.next - 1) } else { token };
    if !CONFIG_KEYWORDS.contains(&state.text(suspect))
        && let Some(keyword) = nearest(state.text(suspect), CONFIG_KEYWORDS)
    {
        return Some(did_you_mean(keyword));
    }
    match token.kind {
        Kind::Comma if state.expected.contains(Kind::Constant) => {
            Some("Separate entries with spaces or line breaks.")
        }
        Kind::Operator if state.text(token) == ".." => Some("List the elements, as in `{1, 2, 3}`."),
        _ => None,
    }
    .map(str::to_owned)
}

fn did_you_mean(spelling: &str) -> String {
    format!("Did you mean `{spelling}`?")
}
