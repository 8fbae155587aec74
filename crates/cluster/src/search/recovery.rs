//! Opening each member's stores: empty, or from the shares of a checkpoint.
//!
//! Any member that finds a share in its folder of runs can take it over, so the number of members
//! may differ from that of the shares.

use bincode::{Decode, Encode};
use tlacheck_checker::event::Failure;
use tlacheck_checker::run::Run;
use tlacheck_checker::search::{Resumption, Shares, Start, Stores};
use tlacheck_eval::Registers;

use crate::net::Mesh;

/// Where all workers start.
#[derive(Default, Encode, Decode)]
pub(super) struct StartingPoint {
    pub(super) first_item: u64,
    pub(super) distinct: u64,
    /// By worker.
    pub(super) registers: Vec<Registers>,
    /// The most states in the trace log of any member.
    pub(super) longest_log: u64,
}

/// Only process 0 gets a [`Start`].
pub(super) fn open(mesh: &Mesh, run: &Run<'_>) -> Result<(Stores, StartingPoint, Option<Start>), Failure> {
    let Some(id) = &run.options.recover else {
        return Ok((
            Stores::new(run)?,
            StartingPoint::default(),
            (mesh.index == 0).then(|| Start::afresh(run)),
        ));
    };
    let resumption = (mesh.index == 0).then(|| Resumption::open(run, id)).transpose()?;
    let describe = |Resumption { start: Start { state, registers, .. }, shares, .. }: &Resumption| {
        let (first_item, distinct) = (state.items_taken(), state.distinct());
        (shares.clone(), StartingPoint { first_item, distinct, registers: registers.clone(), longest_log: 0 })
    };
    let described: Option<(Shares, StartingPoint)> = mesh.broadcast(|| resumption.as_ref().map(describe))?;
    let (shares, starting_point) =
        described.ok_or_else(|| Failure::internal("process 0 has no checkpoint"))?;
    let (start, first_share) = resumption.map(|it| (it.start, (0, it.first_share))).unzip();

    let found = shares.find(&run.options.runs_folder)?;
    let owners = assign(shares.count, &mesh.exchange(found.keys().copied().collect())?);
    let owners = owners.map_err(|index| shares.missing(index))?;
    let own = found.iter().filter(|(index, _)| owners.get(**index as usize) == Some(&mesh.index));
    let own = own.map(|(&index, saved)| saved.open().map(|recovery| (index, recovery)));
    let own = first_share.map(Ok).into_iter().chain(own).collect::<Result<_, _>>()?;
    // No folder changes before all are known to be whole.
    mesh.exchange(())?;
    let stores = shares.merge(run, own)?;
    let longest_log = mesh.exchange(stores.log.states())?.into_iter().max().unwrap_or(0);
    Ok((stores, StartingPoint { longest_log, ..starting_point }, start))
}

/// The member that takes each share, given the shares that each has found, or a share that none has.
fn assign(shares: u64, found: &[Vec<u64>]) -> Result<Vec<usize>, u64> {
    let mut owners = vec![0];
    for share in 1..shares {
        let load = |member: &usize| owners.iter().filter(|owner| *owner == member).count();
        owners.push(
            (0..found.len())
                .filter(|&member| found[member].contains(&share))
                .min_by_key(load)
                .ok_or(share)?,
        );
    }
    Ok(owners)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn shares_are_spread_over_the_members_that_have_them() {
        assert_eq!(assign(3, &[vec![1, 2], vec![1, 2], vec![1, 2], vec![1, 2]]), Ok(vec![0, 1, 2]));
        assert_eq!(assign(4, &[vec![2], vec![1, 3]]), Ok(vec![0, 1, 0, 1]));
        assert_eq!(assign(3, &[vec![], vec![1]]), Err(2));
    }
}
