//! The names that a log may use.

use itertools::Itertools;
use rustc_hash::FxHashMap;
use tlacheck_eval::{ActionCall, Program, StepQuery};
use tlacheck_syntax::Diagnostic;

use super::LogRules;
use super::candidates::ActionSet;
use super::fault::{LogFault, advice, shortened};
use super::report::LogsSummary;

pub(super) struct Vocabulary<'a> {
    pub(super) program: &'a Program,
    pub(super) rules: &'a LogRules,
    /// For each name, a query for every named action that lies inside a definition of that name.
    actions: FxHashMap<&'a str, Vec<StepQuery>>,
    initial_names: Vec<&'a str>,
    pub(super) every_action: Vec<StepQuery>,
    pub(super) silent_actions: Vec<StepQuery>,
}

impl<'a> Vocabulary<'a> {
    pub(super) fn new(program: &'a Program, rules: &'a LogRules) -> Result<Vocabulary<'a>, Diagnostic> {
        // `Send` also stands for `Channel!Send`, unless it is a name itself.
        let mut actions = queries_by_name(program, |name| name.rsplit('!').next().unwrap_or(name));
        actions.extend(queries_by_name(program, |name| name));
        let declared = program.init_place.iter().map(|place| place.label.name.as_str());
        let initial_names = declared.chain([crate::initial_name(program)]);
        let mut vocabulary = Vocabulary {
            program,
            rules,
            initial_names: initial_names.filter(|name| !actions.contains_key(name)).collect(),
            actions,
            every_action: (0..program.named_actions.len()).map(StepQuery::all_of).collect(),
            silent_actions: Vec::new(),
        };
        let silent = rules.silent.iter().map(|name| vocabulary.action(name)).flatten_ok();
        let silent: Vec<usize> =
            silent.map_ok(|query| query.action).try_collect().map_err(|fault: LogFault| {
                Diagnostic::error(format!("An action that is to be silent is unknown. {fault}"))
            })?;
        vocabulary.silent_actions = silent.into_iter().sorted().dedup().map(StepQuery::all_of).collect();
        Ok(vocabulary)
    }

    pub(super) fn action(&self, name: &str) -> Result<&[StepQuery], LogFault> {
        self.actions.get(name).map(Vec::as_slice).ok_or_else(|| {
            let all = || format!("Its actions are {}.", self.names().join(", "));
            let known = self.names().chain(self.initial_names.iter().copied());
            LogFault::UnknownAction { name: shortened(name), advice: advice(name, known, all) }
        })
    }

    pub(super) fn is_initial(&self, name: &str) -> bool {
        self.initial_names.contains(&name)
    }

    pub(super) fn is_ignored(&self, key: &str) -> bool {
        self.rules.ignored.iter().any(|ignored| ignored == key)
    }

    pub(super) fn call(&self, query: &StepQuery) -> &'a ActionCall {
        &self.program.named_actions[query.action].calls[query.call]
    }

    /// The name of the whole next-state relation is left out, unless an action has no other.
    fn names(&self) -> impl Iterator<Item = &'a str> + use<'a> {
        let calls =
            self.program.named_actions.iter().flat_map(|it| &it.calls[usize::from(it.calls.len() > 1)..]);
        calls.map(|call| call.name.as_str()).unique()
    }

    /// Lists the names that none of the `taken` actions has.
    pub(super) fn summary(&self, taken: &ActionSet) -> LogsSummary {
        let is_outside = |name: &&str| !self.actions[name].iter().any(|query| taken.contains(query.action));
        let is_silent = |query: &StepQuery| self.silent_actions.iter().any(|it| it.action == query.action);
        let outside = self.names().filter(is_outside).map(str::to_owned);
        let (never_needed, never_taken) =
            outside.partition(|name| self.actions[name.as_str()].iter().all(is_silent));
        LogsSummary { never_taken, never_needed }
    }
}

/// For each name that `name_of` gives a call, the named actions that have such a call.
fn queries_by_name(program: &Program, name_of: fn(&str) -> &str) -> FxHashMap<&str, Vec<StepQuery>> {
    let mut all = FxHashMap::<&str, Vec<StepQuery>>::default();
    for (action, named) in program.named_actions.iter().enumerate() {
        for (call, ActionCall { name, .. }) in named.calls.iter().enumerate() {
            let queries = all.entry(name_of(name)).or_default();
            if queries.last().is_none_or(|last| last.action != action) {
                queries.push(StepQuery { call, ..StepQuery::all_of(action) });
            }
        }
    }
    all
}
