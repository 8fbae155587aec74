//! Model values as names, for expressions that are typed in after the configuration has been read.

use tlacheck_syntax::ast;

use super::Resolver;
use crate::{ConfigValue, ExprId, ExprKind, Replacement, SymbolKind};

impl Resolver {
    /// The model value of this name, unless the name has a meaning. So it never stands in the way of one.
    pub(super) fn model_value(&mut self, name: &ast::Name) -> Option<ExprId> {
        if !self.named_model_values.contains(&name.text) || self.context.scope.get(&name.text).is_some() {
            return None;
        }
        let symbol = self.add_symbol(&name.text, name.span, 0, SymbolKind::Constant);
        let value = ConfigValue::ModelValue(self.word(&name.text));
        self.model.replacements.insert(symbol, Replacement::Value(value));
        Some(self.add(ExprKind::Apply(symbol, Vec::new()), name.span))
    }
}
