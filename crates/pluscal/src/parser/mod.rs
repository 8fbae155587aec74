//! Tokens to an [`Algorithm`], in the P or the C syntax.

mod mistakes;
mod rule;
mod statement;

use chumsky::error::{RichPattern, RichReason};
use chumsky::prelude::*;
use tlacheck_syntax::Diagnostic;

use self::rule::*;
use self::statement::{braced, non_empty, statements};
use crate::ast::{
    Algorithm, Choice, Expression, Fairness, Macro, Name, Process, Routine, Statement, Variable,
};
use crate::lexer::Token;

/// Parses the algorithm at the start of `tokens`, which begin with its `--`.
/// With `allow_fair_body`, `fair` may precede the body of an algorithm without processes.
pub(crate) fn parse(tokens: &[Token<'_>], allow_fair_body: bool) -> Result<Algorithm, Diagnostic> {
    let after_name = tokens.iter().skip_while(|token| token.text != "algorithm").nth(2);
    let syntax = if after_name.is_some_and(|token| token.text == "{") { Syntax::C } else { Syntax::P };
    let grammar = Grammar { syntax, statements: statements(syntax) };
    let rule = grammar.algorithm(allow_fair_body).then_ignore(any().repeated());
    rule.parse(tokens).into_result().map_err(|errors| diagnostic(&errors[0], tokens))
}

struct Grammar<'a> {
    syntax: Syntax,
    statements: Rule<'a, Vec<Statement>>,
}

/// The processes of an algorithm, or its one body and whether that is marked `fair`.
type Code = (Vec<Process>, Option<(bool, Vec<Statement>)>);

impl<'a> Grammar<'a> {
    fn algorithm(&self, allow_fair_body: bool) -> Rule<'a, Algorithm> {
        let header =
            word("--").ignore_then(word("fair").or_not()).then_ignore(word("algorithm")).then(name());
        let open = if self.syntax == Syntax::C { word("{").ignored().boxed() } else { empty().boxed() };
        let sections = group((
            header.then_ignore(open).boxed(),
            variables(choice_of_value()),
            self.definitions().or_not(),
            self.macro_definition().repeated().collect(),
            self.procedure().repeated().collect(),
            self.code(allow_fair_body).then_ignore(self.end("algorithm")),
        ));
        let rule =
            sections.map(|((fair, name), globals, definitions, macros, procedures, (processes, main))| {
                let is_fair = fair.is_some() || matches!(main, Some((true, _)));
                let main = main.map(|(_, body)| Routine {
                    name: Name { text: String::new(), span: name.span },
                    parameters: Vec::new(),
                    locals: Vec::new(),
                    body,
                });
                let definitions = definitions.unwrap_or_default();
                Algorithm { name, is_fair, globals, definitions, macros, procedures, processes, main }
            });
        rule.boxed()
    }

    fn code(&self, allow_fair_body: bool) -> Rule<'a, Code> {
        let processes = self.process().repeated().at_least(1).collect().map(|processes| (processes, None));
        let is_fair = match allow_fair_body {
            true => fairness().map(|fairness| fairness.is_some()).boxed(),
            false => empty().to(false).boxed(),
        };
        let body = match self.syntax {
            Syntax::P => word("begin").ignore_then(non_empty(self.statements.clone())).boxed(),
            Syntax::C => braced(self.statements.clone()),
        };
        processes.or(is_fair.then(body).map(|main| (Vec::new(), Some(main)))).boxed()
    }

    fn definitions(&self) -> Rule<'a, Expression> {
        let text = match self.syntax {
            Syntax::P => tla_text(&[]),
            Syntax::C => word("{").ignore_then(tla_text(&["}"])).boxed(),
        };
        text.delimited_by(word("define"), self.end("define").then(semicolon())).boxed()
    }

    fn macro_definition(&self) -> Rule<'a, Macro> {
        let parts = word("macro").ignore_then(name()).then(list(name())).then(self.body("macro"));
        parts.map(|((name, parameters), body)| Macro { name, parameters, body }).boxed()
    }

    fn procedure(&self) -> Rule<'a, Routine> {
        let value = word("=").ignore_then(expression()).map(|expr| Choice { is_set: false, expr }).boxed();
        let parts = group((
            word("procedure").ignore_then(name()),
            list(variable(value.clone())),
            variables(value),
            self.body("procedure"),
        ));
        parts.map(|(name, parameters, locals, body)| Routine { name, parameters, locals, body }).boxed()
    }

    fn process(&self) -> Rule<'a, Process> {
        let head = name().then(choice_of_value()).boxed();
        let parts = group((
            fairness().then_ignore(word("process")),
            if self.syntax == Syntax::C { in_parentheses(head) } else { head },
            variables(choice_of_value()),
            self.body("process"),
        ));
        let rule = parts.map(|(fairness, (name, ids), locals, body)| Process {
            fairness,
            ids,
            routine: Routine { name, parameters: Vec::new(), locals, body },
        });
        rule.boxed()
    }

    /// The statements of a macro, procedure or process, with what encloses them.
    fn body(&self, keyword: &'static str) -> Rule<'a, Vec<Statement>> {
        let begin = word(if self.syntax == Syntax::C { "{" } else { "begin" });
        non_empty(self.statements.clone())
            .delimited_by(begin, self.end(keyword).then(word(";").or_not()))
            .boxed()
    }

    fn end(&self, keyword: &'static str) -> Rule<'a, Token<'a>> {
        match self.syntax {
            Syntax::P => word("end").ignore_then(word(keyword)).boxed(),
            Syntax::C => word("}"),
        }
    }
}

fn fairness<'a>() -> Rule<'a, Option<Fairness>> {
    let strength = word("+").or_not().map(|plus| plus.map_or(Fairness::Weak, |_| Fairness::Strong));
    word("fair").ignore_then(strength).or_not().boxed()
}

fn variable<'a>(initial: Rule<'a, Choice>) -> Rule<'a, Variable> {
    variable_name().then(initial.or_not()).map(|(name, initial)| Variable { name, initial }).boxed()
}

/// A `variables` section, or nothing.
fn variables<'a>(initial: Rule<'a, Choice>) -> Rule<'a, Vec<Variable>> {
    let declarations = variable(initial).then_ignore(comma_or_semicolon()).repeated().collect();
    spelled(&["variables", "variable"])
        .ignore_then(declarations)
        .or_not()
        .map(Option::unwrap_or_default)
        .boxed()
}

fn diagnostic(error: &Error<'_>, tokens: &[Token<'_>]) -> Diagnostic {
    let expects = |text: &str| {
        error.expected().any(|pattern| matches!(pattern, RichPattern::Label(label) if label == text))
    };
    if let Some(mistake) = mistakes::known(tokens, error.span().start, expects) {
        return mistake;
    }
    let found = tokens.get(error.span().start);
    let message = match error.reason() {
        RichReason::Custom(message) => message.clone(),
        RichReason::ExpectedFound { expected, .. } => {
            let found =
                found.map_or("the end of the comment".to_owned(), |token| format!("`{}`", token.text));
            format!("expected {}, found {found}", alternatives(expected))
        }
    };
    found.or(tokens.last()).into_iter().fold(Diagnostic::error(message), |error, token| error.at(token.span))
}

fn alternatives(expected: &[RichPattern<'_, Token<'_>>]) -> String {
    let described = expected.iter().filter_map(|pattern| match pattern {
        RichPattern::Label(label) if label.contains(' ') => Some(label.to_string()),
        RichPattern::Label(label) => Some(format!("`{label}`")),
        _ => None,
    });
    match described.collect::<Vec<_>>().as_slice() {
        [others @ .., last] if !others.is_empty() => format!("{} or {last}", others.join(", ")),
        few => few.concat(),
    }
}
