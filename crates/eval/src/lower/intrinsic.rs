//! The table of the bundled modules' operators that the compiler handles itself.

use tlacheck_semantic::Symbol;

use crate::ir::Binary;
use crate::machine::natives;

#[derive(Clone, Copy)]
pub(super) enum Intrinsic {
    Binary(Binary),
    Native(usize),
    Assert,
    AssertError,
    Get,
    /// `TLCEvalDefinition`.
    Definition,
    IsInjective(usize),
    Trace,
    Cache,
    /// Gives advice to TLC, and has the value of its first argument.
    Identity,
}

impl Intrinsic {
    pub(super) fn find(module: &str, symbol: &Symbol) -> Option<Intrinsic> {
        Some(match (module, symbol.name.as_str()) {
            ("Naturals", "+") => Intrinsic::Binary(Binary::Add),
            ("Naturals", "-") => Intrinsic::Binary(Binary::Subtract),
            ("Naturals", "<") => Intrinsic::Binary(Binary::Less),
            ("Naturals", ">") => Intrinsic::Binary(Binary::Greater),
            ("Naturals", "<=" | "=<" | "\\leq") => Intrinsic::Binary(Binary::AtMost),
            ("Naturals", ">=" | "\\geq") => Intrinsic::Binary(Binary::AtLeast),
            ("Naturals", "..") => Intrinsic::Binary(Binary::Interval),
            ("TLC", "Assert") => Intrinsic::Assert,
            ("TLC", "TLCGet") => Intrinsic::Get,
            ("TLC", "TLCEval") | ("TLCExt", "TLCNoOp") => Intrinsic::Identity,
            ("TLCExt", "TLCCache") => Intrinsic::Cache,
            ("TLCExt", "TLCEvalDefinition") => Intrinsic::Definition,
            ("Functions", name @ "IsInjective") => Intrinsic::IsInjective(natives::find(module, name)?),
            ("TLCExt", "AssertError") => Intrinsic::AssertError,
            ("TLCExt", "Trace") | ("Toolbox", "_TETrace") => Intrinsic::Trace,
            (module, name) => Intrinsic::Native(natives::find(module, name)?),
        })
    }
}
