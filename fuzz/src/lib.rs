//! What must hold for any file, whatever its bytes.

use tlacheck_syntax::{Diagnostic, FileId, ParseResult, Sources, decode, encode_like};

/// A decoded file.
pub struct Input {
    pub file: FileId,
    sources: Sources,
}

impl Input {
    /// Decodes the bytes, and checks that they can be written back as they were.
    pub fn new(bytes: &[u8]) -> Input {
        let text = decode(bytes).text;
        assert_eq!(encode_like(bytes, &text), bytes);
        let mut sources = Sources::default();
        Input { file: sources.add("Fuzz".into(), text), sources }
    }

    pub fn text(&self) -> &str {
        &self.sources.file(self.file).text
    }

    /// Checks that a failure has a message, and that each message shows a place.
    pub fn check<T>(&self, result: ParseResult<T>) -> Option<T> {
        let (tree, diagnostics) = match result {
            Ok(parsed) => (Some(parsed.tree), parsed.warnings),
            Err(errors) => (None, errors),
        };
        assert!(tree.is_some() || !diagnostics.is_empty());
        self.check_places(&diagnostics);
        tree
    }

    pub fn check_places(&self, diagnostics: &[Diagnostic]) {
        for diagnostic in diagnostics {
            assert!(diagnostic.render(&self.sources, false).contains("Fuzz:"), "{diagnostic:?}");
        }
    }
}
