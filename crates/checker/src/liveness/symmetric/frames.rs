//! Permutations of model values, as the graph stores them: a byte for each, after the predicates' bits.

use tlacheck_eval::Permutation;

const POINTS_IN_WORD: usize = 8;

/// How the frames of one symmetry are packed.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Frames {
    pub(super) points: usize,
}

impl Frames {
    pub(super) const MAX_POINTS: usize = 256;

    pub(crate) fn words(self) -> usize {
        self.points.div_ceil(POINTS_IN_WORD)
    }

    pub(crate) fn pack(frame: &Permutation) -> impl Iterator<Item = u64> {
        let word = |images: &[usize]| images.iter().rfold(0, |word, &image| word << 8 | image as u64);
        frame.chunks(POINTS_IN_WORD).map(word)
    }

    /// The frame at the end of some bits.
    pub(super) fn images(self, bits: &[u64]) -> impl Iterator<Item = u8> {
        bits[bits.len() - self.words()..].iter().flat_map(|word| word.to_le_bytes()).take(self.points)
    }

    /// First `permutation`, and then the frame at the end of `bits`.
    pub(crate) fn after(self, permutation: &Permutation, bits: &[u64]) -> Permutation {
        let frame: Vec<u8> = self.images(bits).collect();
        permutation.iter().map(|&image| frame[image].into()).collect()
    }

    /// First `permutation`, and then the inverse of the frame at the end of `bits`.
    pub(crate) fn undone_after(self, permutation: &Permutation, bits: &[u64]) -> Permutation {
        let mut inverse = vec![0; self.points];
        self.images(bits).enumerate().for_each(|(point, image)| inverse[usize::from(image)] = point);
        permutation.iter().map(|&image| inverse[image]).collect()
    }
}
