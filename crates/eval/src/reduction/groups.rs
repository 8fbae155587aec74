//! Some members of a symmetry that stand for all.

use itertools::Itertools;

use crate::value::{Permutation, Symmetry};

impl Symmetry {
    /// For each two points `i < j`, a member that keeps those before `i` and takes `i` to `j`, if it has one.
    /// Every member is a product of at most one of these for each `i`.
    pub(super) fn transversal(&self) -> Vec<Permutation> {
        match &self.classes {
            Some(classes) => {
                let pairs = classes.iter().flat_map(|class| class.clone().tuple_combinations());
                pairs.map(|(first, second)| self.rotation(&[first, second])).collect()
            }
            None => {
                let first_move =
                    |member: &Permutation| member.iter().copied().enumerate().find(|it| it.0 != it.1);
                let members = self.members.iter().flatten().filter(|member| first_move(member).is_some());
                members.unique_by(|member| first_move(member)).cloned().collect()
            }
        }
    }

    pub(super) fn few_generators(&self) -> Vec<Permutation> {
        let Some(classes) = &self.classes else { return self.transversal() };
        let classes = classes.iter().map(|class| class.clone().collect_vec()).filter(|class| class.len() > 1);
        classes.flat_map(|class| [self.rotation(&class[..2]), self.rotation(&class)]).dedup().collect()
    }

    fn rotation(&self, cycle: &[usize]) -> Permutation {
        let mut permutation: Permutation = (0..self.points.len()).collect();
        cycle.iter().circular_tuple_windows().for_each(|(&from, &to)| permutation[from] = to);
        permutation
    }
}
