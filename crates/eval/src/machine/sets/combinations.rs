//! Subsets of `0..count` in the order of values: by size, and then by their elements.

const TABLE_ROWS: usize = 65;

/// Pascal's triangle.
static BINOMIALS: [[u64; TABLE_ROWS]; TABLE_ROWS] = {
    let (mut table, mut row) = ([[0; TABLE_ROWS]; TABLE_ROWS], 0);
    while row < TABLE_ROWS {
        table[row][0] = 1;
        let mut column = 1;
        while column <= row {
            table[row][column] = table[row - 1][column - 1] + table[row - 1][column];
            column += 1;
        }
        row += 1;
    }
    table
};

/// In how many ways `taken` of `count` things can be chosen. Nothing if it overflows.
pub(in crate::machine) fn binomial(count: u64, taken: u64) -> Option<u64> {
    let Some(left) = count.checked_sub(taken) else { return Some(0) };
    if let Some(row) = BINOMIALS.get(count as usize) {
        return Some(row[taken as usize]);
    }
    (0..taken.min(left)).try_fold(1, |ways: u64, step| {
        (u128::from(ways) * u128::from(count - step) / u128::from(step + 1)).try_into().ok()
    })
}

pub(super) fn next_combination(mut chosen: Vec<usize>, count: usize) -> Option<Vec<usize>> {
    let size = chosen.len();
    let Some(last) = (0..size).rfind(|&place| chosen[place] + size - place < count) else {
        return (size < count).then(|| (0..=size).collect());
    };
    let first = chosen[last] + 1;
    chosen[last..].iter_mut().zip(first..).for_each(|(place, index)| *place = index);
    Some(chosen)
}

/// The subset with this number, counted from the first one that has `size` elements.
pub(super) fn combination_at(count: usize, mut size: usize, mut number: u64) -> Option<Vec<usize>> {
    let ways = |count: usize, size: usize| binomial(count as u64, size as u64);
    while number >= ways(count, size).filter(|&ways| ways > 0)? {
        number -= ways(count, size)?;
        size += 1;
    }
    // Counted from the end, the number is a sum of binomials whose upper halves are the elements.
    let (mut rest, mut ceiling) = (ways(count, size)? - 1 - number, count);
    let element = |left: usize| {
        let mut floor = left - 1;
        while floor + 1 < ceiling {
            let middle = floor.midpoint(ceiling);
            if ways(middle, left).is_some_and(|ways| ways <= rest) {
                floor = middle
            } else {
                ceiling = middle
            }
        }
        (rest, ceiling) = (rest - ways(floor, left)?, floor);
        Some(count - 1 - floor)
    };
    (1..=size).rev().map(element).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_follow_the_order_of_enumeration() {
        for (count, size) in [(0, 0), (1, 0), (9, 0), (9, 4), (70, 2), (70, 68)] {
            let all = std::iter::successors(Some((0..size).collect::<Vec<_>>()), |chosen| {
                next_combination(chosen.clone(), count)
            });
            for (number, chosen) in (0..3000).zip(all) {
                assert_eq!(combination_at(count, size, number), Some(chosen));
            }
        }
        assert_eq!(combination_at(3, 0, 8), None);
    }
}
