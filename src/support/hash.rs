//! A fixed, fast scrambler for integer keys.

/// Spreads every bit of `key` over the result, by folding a wide product.
#[inline]
pub(crate) fn mix(key: u64) -> u64 {
    let product = u128::from(key ^ 0x243f_6a88_85a3_08d3)
        * u128::from(key.rotate_left(32) ^ 0x9e37_79b9_7f4a_7c15);
    (product >> 64) as u64 ^ product as u64
}
