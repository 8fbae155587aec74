//! Runs the passes, from the tokens of an algorithm to the text of its translation.

use tlacheck_syntax::{Diagnostic, Span};

use crate::ast::{Algorithm, DEFAULT_VALUE};
use crate::generate::{Gotos, OptionalParts, generate};
use crate::marks::Marks;
use crate::module::Module;
use crate::options::Options;
use crate::{checksum, labels, macros, names, parser};

/// Starts the first line of a translation. The flags that it was made with follow.
pub(crate) const SIGNATURE: &str = "\\* Written by tlacheck pcal";

/// An algorithm without macros, with all its labels, and with unique names.
pub(crate) struct Translator {
    algorithm: Algorithm,
    shape: OptionalParts,
    renamings: Vec<String>,
    /// The flags that were given, which the module itself does not record.
    flags: String,
    /// The flags, overridden by the module's own options.
    pub(crate) options: Options,
    pub(crate) warnings: Vec<Diagnostic>,
}

impl Translator {
    pub(crate) fn new(module: &Module<'_>, flags: &Options) -> Result<Self, Vec<Diagnostic>> {
        let single = |error| vec![error];
        let options = module.options(flags).map_err(single)?;
        let tokens = module.algorithm_tokens();
        let mut algorithm = parser::parse(&tokens, options.is_version_1_5()).map_err(single)?;
        let gotos = Gotos::of(&algorithm);
        let mut warnings = macros::expand(&mut algorithm, &tokens, module.preamble()).map_err(single)?;
        warnings.extend(labels::add_missing(&mut algorithm, &options)?);
        let renamings = names::make_unique(&mut algorithm).map_err(single)?;
        let shape = OptionalParts::of(&algorithm, gotos, &options);
        Ok(Translator { algorithm, shape, renamings, flags: flags.significant_flags(), options, warnings })
    }

    /// The text between the markers. Its messages put the algorithm `line_shift` lines further down.
    pub(crate) fn translation(&self, line_shift: i64) -> Result<String, Diagnostic> {
        let renamings: String = self.renamings.iter().map(|note| format!("\\* {note}\n")).collect();
        let definitions = generate(&self.algorithm, self.shape, &self.options, line_shift, Marks::Off)?;
        let text = format!("{SIGNATURE}{}\n{renamings}{definitions}", self.flags);
        // A comment in an expression leaves its lines empty, and one such line is enough.
        let lines = Vec::from_iter(text.split('\n'));
        let kept = lines.chunk_by(|a, b| a.trim().is_empty() && b.trim().is_empty()).map(|run| run[0]);
        Ok(Vec::from_iter(kept).join("\n"))
    }

    pub(crate) fn marked_translation(&self) -> Result<String, Diagnostic> {
        generate(&self.algorithm, self.shape, &self.options, 0, Marks::On)
    }

    /// The place of the algorithm's name.
    pub(crate) fn name(&self) -> Span {
        self.algorithm.name.span
    }

    pub(crate) fn checksum(&self) -> String {
        checksum::of_algorithm(&self.algorithm, &self.options)
    }

    pub(crate) fn config(&self) -> String {
        let mut config = "SPECIFICATION Spec\n".to_owned();
        if self.options.termination && self.shape.can_terminate {
            config += "PROPERTY Termination\n";
        }
        if self.algorithm.uses_default_value() {
            config += &format!("CONSTANT {DEFAULT_VALUE} = {DEFAULT_VALUE}\n");
        }
        config
    }
}
