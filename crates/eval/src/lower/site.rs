//! An expression together with the environment that gives its names their meaning.

use tlacheck_semantic::ExprId;

use crate::ir::ScopeId;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct EnvFrameId(pub(super) usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct ThunkId(pub(super) usize);

/// The default is the root module.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct InstanceScopeId(pub(super) usize);

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Env {
    pub(super) frame: Option<EnvFrameId>,
    pub(super) instance: InstanceScopeId,
    pub(super) scope: Option<ScopeId>,
    /// Some argument in reach is a temporal formula, so levels may be higher than they say.
    pub(super) temporal: bool,
}

/// An expression with the meaning of its names.
#[derive(Clone, Copy, Debug)]
pub(super) struct Site {
    pub(super) expr: ExprId,
    pub(super) env: Env,
}

impl Site {
    pub(super) fn root(expr: ExprId) -> Site {
        Site { expr, env: Env::default() }
    }

    pub(super) fn at(self, expr: ExprId) -> Site {
        Site { expr, ..self }
    }
}
