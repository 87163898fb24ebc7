//! Sets of rows.

/// A bit for each row.
pub type Mask = Vec<u64>;

pub fn mask(bits: impl Iterator<Item = bool>) -> Mask {
    let mut words = Mask::new();
    for (index, bit) in bits.enumerate() {
        words.extend((index % 64 == 0).then_some(0));
        words[index / 64] |= u64::from(bit) << (index % 64);
    }
    words
}

/// The rows of a mask, from this one on and then from the first.
pub fn members(mask: &Mask, first: usize) -> impl Iterator<Item = usize> + '_ {
    let turn = first as u32 % 64;
    (first / 64..mask.len()).chain(0..first / 64).flat_map(move |index| {
        let words = std::iter::successors(Some(mask[index].rotate_right(turn)), |word| {
            Some(word & word.wrapping_sub(1))
        });
        words
            .take_while(|&word| word != 0)
            .map(move |word| index * 64 + ((word.trailing_zeros() + turn) % 64) as usize)
    })
}
