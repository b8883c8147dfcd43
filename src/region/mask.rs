//! A set of sample points, as bits.

use std::ops::{BitAnd, BitOr, Sub};

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Mask(u128, u128);

impl Mask {
    pub const CAPACITY: usize = 256;

    #[inline]
    pub fn insert(&mut self, index: usize) {
        *(if index < 128 { &mut self.0 } else { &mut self.1 }) |= 1 << (index % 128);
    }

    #[inline]
    pub fn count(self) -> u32 {
        self.0.count_ones() + self.1.count_ones()
    }

    #[inline]
    pub fn is_empty(self) -> bool {
        self.0 | self.1 == 0
    }

    #[inline]
    pub fn meets(self, other: Mask) -> bool {
        !(self & other).is_empty()
    }

    #[inline]
    pub fn is_within(self, other: Mask) -> bool {
        (self - other).is_empty()
    }
}

impl BitAnd for Mask {
    type Output = Mask;

    #[inline]
    fn bitand(self, other: Mask) -> Mask {
        Mask(self.0 & other.0, self.1 & other.1)
    }
}

impl BitOr for Mask {
    type Output = Mask;

    #[inline]
    fn bitor(self, other: Mask) -> Mask {
        Mask(self.0 | other.0, self.1 | other.1)
    }
}

impl Sub for Mask {
    type Output = Mask;

    #[inline]
    fn sub(self, other: Mask) -> Mask {
        Mask(self.0 & !other.0, self.1 & !other.1)
    }
}
