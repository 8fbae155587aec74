//! Temporal properties, decided on the graph of states.
