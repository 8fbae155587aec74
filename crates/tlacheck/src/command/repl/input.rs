//! Lines from a terminal, with editing and history, or from a pipe.

use std::io::{self, IsTerminal, Lines, StdinLock};
use std::iter::Peekable;

use rustyline::DefaultEditor;
use rustyline::error::ReadlineError;

pub(super) enum Line {
    Text(String),
    /// Ctrl-C
    Interrupted,
    End,
    Failed(String),
}

pub(super) enum Input {
    Terminal(Box<DefaultEditor>),
    /// It shows no prompt.
    Pipe(Peekable<Lines<StdinLock<'static>>>),
}

impl Input {
    pub(super) fn new() -> Input {
        match io::stdin().is_terminal().then(DefaultEditor::new) {
            Some(Ok(editor)) => Input::Terminal(Box::new(editor)),
            _ => Input::Pipe(io::stdin().lines().peekable()),
        }
    }

    pub(super) fn is_interactive(&self) -> bool {
        matches!(self, Input::Terminal(_))
    }

    pub(super) fn read(&mut self, prompt: &str) -> Line {
        let line = match self {
            Input::Terminal(editor) => editor.readline(prompt),
            Input::Pipe(lines) => lines.next().map_or(Err(ReadlineError::Eof), |line| Ok(line?)),
        };
        match line {
            Ok(line) => Line::Text(line),
            Err(ReadlineError::Interrupted) => Line::Interrupted,
            Err(ReadlineError::Eof) => Line::End,
            Err(error) => Line::Failed(error.to_string()),
        }
    }

    /// The next line of a pipe, if it is indented.
    pub(super) fn continuation(&mut self) -> Option<String> {
        let Input::Pipe(lines) = self else { return None };
        lines.next_if(|line| line.as_ref().is_ok_and(|line| line.starts_with([' ', '\t'])))?.ok()
    }

    pub(super) fn remember(&mut self, entry: &str) {
        if let Input::Terminal(editor) = self {
            // The history is in memory, where adding to it does not fail.
            let _ = editor.add_history_entry(entry.trim_end());
        }
    }
}
