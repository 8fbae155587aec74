---- MODULE _LoadedTrace ----
\* `-loadTrace` adds `Follows` to the constraints and `Position` to the view.
LOCAL INSTANCE TLC

\* The number of the trace's state that belongs at this level, or 0 after the end of a finite trace.
PositionAt(level) == CHOOSE native : TRUE

\* Whether a tuple of all variables agrees with the trace's state of that number, if there is one.
Fits(position, state) == CHOOSE native : TRUE

Position == PositionAt(TLCGet("level"))
Follows(state) == Fits(Position, state)
====
