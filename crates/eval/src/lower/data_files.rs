//! Giving the strings in data files their places in the order of values.
//!
//! TLC reads the files of constant definitions in the order in which those are written, and ranks
//! each string as it first meets it. Here only the compiler can rank a string, since all workers
//! must agree. So it reads ahead where its own evaluation would read later, or in another order.

use std::path::Path;

use tlacheck_semantic::{ExprId, ExprKind, SymbolId};

use super::Compiler;
use super::site::Site;
use crate::ir::{Effect, Op, SlotKind};
use crate::machine::natives;

/// The module and name of each operator that reads many strings, and which argument is the file.
const READERS: [(&str, &str, usize); 3] =
    [("Json", "JsonDeserialize", 0), ("Json", "ndJsonDeserialize", 0), ("CSV", "CSVRead", 2)];

impl Compiler<'_> {
    /// Runs `lower`, and has read every file that a constant expression names by the end.
    pub(super) fn with_data_files<T>(&mut self, lower: impl FnOnce(&mut Self) -> T) -> T {
        let model = self.model;
        let read = |expr: ExprId| match &model[expr].kind {
            ExprKind::Apply(symbol, arguments) => Some((expr, *arguments.get(self.file_argument(*symbol)?)?)),
            _ => None,
        };
        let reads: Vec<(ExprId, ExprId)> =
            (0..model.exprs.len() as u32).map(ExprId).filter_map(read).collect();
        if reads.len() > 1 {
            reads.iter().for_each(|&read| self.read_ahead(read));
        }
        let result = lower(self);
        // A single file, which may be a long log, is read just once if a definition holds it.
        if let ([read], false) = (&reads[..], self.heap().has_input_strings()) {
            self.read_ahead(*read);
        }
        result
    }

    fn file_argument(&self, symbol: SymbolId) -> Option<usize> {
        let module = self.model.definition(symbol)?.library?;
        let name = self.model[symbol].name.rsplit('!').next()?;
        READERS.iter().find(|reader| (reader.0, reader.1) == (module, name)).map(|reader| reader.2)
    }

    fn read_ahead(&mut self, (read, file): (ExprId, ExprId)) {
        let (file, read) = (self.value(Site::root(file)), self.value(Site::root(read)));
        let (ir, environment) = (self.ir(), natives::find("IOUtils", "IOEnv"));
        let varies = |kind: &SlotKind| !matches!(kind, SlotKind::Effect(Effect::Output));
        let has_effect = |op: &Op| matches!(*op, Op::Native(native, _) if natives::get(native).effect.is_some() && Some(native) != environment);
        if ir.reads(&ir[read].inputs, varies)
            || ir[read].operands.iter().any(|&operand| ir.has_operator(operand.into(), has_effect))
        {
            return;
        }
        let file = self.fold(file, u64::MAX);
        let path = self.ir().constant(file).and_then(|file| self.evaluator.heap().text(file).ok());
        // A pipe can be read only once.
        if path.is_some_and(|path| Path::new(path).is_file()) {
            self.fold(read, u64::MAX);
        }
    }
}
