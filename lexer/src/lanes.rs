//! Searching sixteen bytes at a time. On x86-64 that takes no branch, which is what makes the end of
//! a word cheap to find. Elsewhere it is a plain loop.

/// Sixteen bytes of text.
pub(crate) type Lanes = [u8; 16];

/// The bytes at which a search stops.
#[derive(Clone, Copy)]
pub(crate) enum Stop<const N: usize> {
    /// At one in any of these inclusive ranges.
    In([(u8, u8); N]),
    /// At one in none of them.
    Outside([(u8, u8); N]),
}

/// At a byte that is no ASCII letter, digit or `_`.
pub(crate) const WORD_END: Stop<4> =
    Stop::Outside([(b'a', b'z'), (b'A', b'Z'), (b'0', b'9'), only(b'_')]);
/// At a byte that is no digit.
pub(crate) const DIGITS_END: Stop<1> = Stop::Outside([(b'0', b'9')]);

/// The range of one byte.
pub(crate) const fn only(byte: u8) -> (u8, u8) {
    (byte, byte)
}

impl<const N: usize> Stop<N> {
    #[inline(always)]
    pub(crate) fn holds(self, byte: u8) -> bool {
        let (Stop::In(ranges) | Stop::Outside(ranges)) = self;
        ranges.iter().any(|&(low, high)| low <= byte && byte <= high) == matches!(self, Stop::In(_))
    }

    /// How many of `lanes` come before the first stop.
    #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
    #[allow(unsafe_code, reason = "the compiler makes no vector code of a plain loop")]
    #[inline(always)]
    pub(crate) fn run(self, lanes: &Lanes) -> usize {
        use std::arch::x86_64 as sse;
        let (Stop::In(ranges) | Stop::Outside(ranges)) = self;
        // SAFETY: the `cfg` above shows that SSE2 is there, and the load, which needs no alignment,
        // reads exactly the sixteen bytes of `lanes`.
        let inside = unsafe {
            let (bytes, mut all) =
                (sse::_mm_loadu_si128(lanes.as_ptr().cast()), sse::_mm_setzero_si128());
            let mut at = 0;
            while at < N {
                let (low, high) = ranges[at];
                let above = sse::_mm_sub_epi8(bytes, sse::_mm_set1_epi8(low as i8));
                let capped = sse::_mm_min_epu8(above, sse::_mm_set1_epi8((high - low) as i8));
                all = sse::_mm_or_si128(all, sse::_mm_cmpeq_epi8(above, capped));
                at += 1;
            }
            sse::_mm_movemask_epi8(all)
        };
        let stops = if matches!(self, Stop::In(_)) { inside | 1 << 16 } else { !inside };
        stops.trailing_zeros() as usize
    }

    /// How many of `lanes` come before the first stop.
    #[cfg(not(all(target_arch = "x86_64", target_feature = "sse2")))]
    #[inline(always)]
    pub(crate) fn run(self, lanes: &Lanes) -> usize {
        lanes.iter().take_while(|&&byte| !self.holds(byte)).count()
    }

    /// The offset of the first stop at or after `at`, or the length.
    #[inline(always)]
    pub(crate) fn find(self, bytes: &[u8], mut at: usize) -> usize {
        while let Some(lanes) = bytes.get(at..).and_then(<[u8]>::first_chunk) {
            let length = self.run(lanes);
            at += length;
            if length < 16 {
                return at;
            }
        }
        while bytes.get(at).is_some_and(|&byte| !self.holds(byte)) {
            at += 1;
        }
        at
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_run_agrees_with_the_test_of_one_byte() {
        let quote = Stop::In([only(b'"'), (0, b'\r'), (0xe2, 0xff)]);
        for (byte, at) in (0..=255).flat_map(|byte| (0..16).map(move |at| (byte, at))) {
            let mut lanes = [b'a'; 16];
            lanes[at] = byte;
            assert_eq!(WORD_END.run(&lanes), if WORD_END.holds(byte) { at } else { 16 });
            assert_eq!(quote.run(&lanes), if quote.holds(byte) { at } else { 16 });
        }
    }
}
