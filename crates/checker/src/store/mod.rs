//! What grows with the state space: in memory within a budget, on disk past it.
