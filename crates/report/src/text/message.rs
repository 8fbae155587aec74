//! One message of a transcript, and the numbers by which `-tool` tells messages apart.

/// TLC's message codes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Code {
    General = 1000,
    NestedExpression = 2103,
    AssumptionFalse = 2104,
    AssumptionFailed = 2105,
    InitialStateIncomplete = 2106,
    InvariantViolatedInitially = 2107,
    PropertyViolatedInitially = 2108,
    SuccessorIncomplete = 2109,
    InvariantViolated = 2110,
    InvariantFailed = 2111,
    ActionPropertyViolated = 2112,
    ActionPropertyFailed = 2113,
    Deadlock = 2114,
    TemporalPropertyViolated = 2116,
    Behavior = 2121,
    BackToState = 2122,
    AssertionFailed = 2132,
    Starting = 2185,
    Finished = 2186,
    BreadthFirst = 2187,
    Simulation = 2188,
    ComputingInitialStates = 2189,
    InitialStates = 2190,
    InitialStatesWithRepeats = 2191,
    CheckingTemporal = 2192,
    Success = 2193,
    Depth = 2194,
    CheckpointStarted = 2195,
    CheckpointWritten = 2196,
    Recovering = 2197,
    Recovered = 2198,
    Counts = 2199,
    Progress = 2200,
    CoverageStart = 2201,
    CoverageEnd = 2202,
    SimulationProgress = 2209,
    SimulationCounts = 2210,
    TemporalBranches = 2212,
    State = 2217,
    Stuttering = 2218,
    ParsingFinished = 2219,
    ParsingStarted = 2220,
    CoveragePart = 2221,
    Version = 2262,
    CounterExample = 2264,
    CheckedTemporal = 2267,
    Outdegree = 2268,
    DepthFirst = 2271,
    PostconditionFalse = 2404,
    PostconditionFailed = 2405,
    CoverageAction = 2772,
    CoverageInit = 2773,
    CoverageProperty = 2774,
    CoverageConstraint = 2778,
    CoverageVariable = 2779,
    ParsingFailed = 3002,
    BadConfiguration = 5002,
}

/// TLC's message classes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Class {
    Information = 0,
    Error = 1,
    Warning = 3,
    State = 4,
}

#[derive(Clone, Debug)]
pub(super) struct Message {
    pub(super) code: Code,
    pub(super) class: Class,
    /// Without `Error:` and the like, and without a final line end.
    pub(super) text: String,
}

impl Message {
    pub(super) fn new(code: Code, text: impl Into<String>) -> Message {
        Message { code, class: Class::Information, text: text.into() }
    }

    pub(super) fn error(code: Code, text: impl Into<String>) -> Message {
        Message { class: Class::Error, ..Message::new(code, text) }
    }

    pub(super) fn state(code: Code, text: impl Into<String>) -> Message {
        Message { class: Class::State, ..Message::new(code, text) }
    }

    /// The message between the lines that editors look for.
    pub(super) fn framed(&self) -> String {
        let (code, class) = (self.code as u32, self.class as u32);
        format!("@!@!@STARTMSG {code}:{class} @!@!@\n{}\n@!@!@ENDMSG {code} @!@!@", self.text)
    }
}
