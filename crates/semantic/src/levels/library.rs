//! The levels of the bundled operators.

/// Whether SANY leaves the argument at `position` out of the level of a use of this operator. It does
/// so where the published definition does not mention the parameter, as in `PrintT(out) == TRUE`.
pub(super) fn ignores_argument(module: &str, operator: &str, position: usize) -> bool {
    match (module, operator) {
        ("TLC", "Print") => position == 0,
        ("TLC", "Assert")
        | ("TLCExt", "AssertError" | "TLCCache")
        | ("Combinatorics", "choose")
        | ("Randomization", "RandomSetOfSubsets" | "TestRandomSetOfSubsets")
        | ("Reals", "/") => position == 1,
        ("SVG", "NodesOfDirectedMultiGraph") => position >= 1,
        ("VectorClocks", "CausalOrder") => position >= 2,
        ("BagsExt", "MapThenFoldBag") => position == 3,
        ("IOUtils", _) => !matches!(operator, "atoi" | "zeroPadN"),
        ("Json", _) => !operator.starts_with("ToJson"),
        ("CSV" | "GraphViz", _)
        | ("Naturals", "*")
        | ("SVG", "SVGElemToString" | "NodeOfRingNetwork" | "SVGSerialize")
        | ("TLC", "PrintT" | "TLCGet" | "TLCSet")
        | (
            "TLCExt",
            "TLCGetOrDefault" | "TLCGetAndSet" | "ToTrace" | "TLCDefer" | "TLCFP" | "TLCEvalDefinition",
        )
        | ("_Possible", "_Track") => true,
        _ => false,
    }
}
