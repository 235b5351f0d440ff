//! The images of numbers, texts and containers. They do not depend on the machine, since a build
//! script may run on another than its program does.

use std::sync::Arc;

use smol_str::SmolStr;

use crate::Pack;

macro_rules! numbers {
    ($($number:ty),*) => {$(
        impl Pack for $number {
            fn pack(&self, out: &mut Vec<u8>) {
                out.extend(self.to_le_bytes());
            }

            #[inline]
            fn unpack(bytes: &mut &[u8]) -> Option<Self> {
                let own;
                (own, *bytes) = bytes.split_first_chunk()?;
                Some(Self::from_le_bytes(*own))
            }
        }
    )*};
}
numbers!(u8, u16, u32, u64);

impl Pack for usize {
    fn pack(&self, out: &mut Vec<u8>) {
        (*self as u64).pack(out);
    }

    #[inline]
    fn unpack(bytes: &mut &[u8]) -> Option<usize> {
        u64::unpack(bytes)?.try_into().ok()
    }
}

impl Pack for bool {
    fn pack(&self, out: &mut Vec<u8>) {
        out.push(u8::from(*self));
    }

    #[inline]
    fn unpack(bytes: &mut &[u8]) -> Option<bool> {
        u8::unpack(bytes).map(|byte| byte != 0)
    }
}

impl Pack for char {
    fn pack(&self, out: &mut Vec<u8>) {
        u32::from(*self).pack(out);
    }

    fn unpack(bytes: &mut &[u8]) -> Option<char> {
        char::from_u32(u32::unpack(bytes)?)
    }
}

#[doc(hidden)]
impl Pack for SmolStr {
    fn pack(&self, out: &mut Vec<u8>) {
        (self.len() as u32).pack(out);
        out.extend(self.bytes());
    }

    fn unpack(bytes: &mut &[u8]) -> Option<SmolStr> {
        let length = u32::unpack(bytes)? as usize;
        str::from_utf8(bytes.split_off(..length)?).ok().map(SmolStr::new)
    }
}

impl<T: Pack> Pack for Option<T> {
    fn pack(&self, out: &mut Vec<u8>) {
        self.is_some().pack(out);
        self.iter().for_each(|value| value.pack(out));
    }

    #[inline]
    fn unpack(bytes: &mut &[u8]) -> Option<Option<T>> {
        if bool::unpack(bytes)? { T::unpack(bytes).map(Some) } else { Some(None) }
    }
}

impl<T: Pack> Pack for Vec<T> {
    fn pack(&self, out: &mut Vec<u8>) {
        (self.len() as u32).pack(out);
        self.iter().for_each(|item| item.pack(out));
    }

    #[inline]
    fn unpack(bytes: &mut &[u8]) -> Option<Vec<T>> {
        let length = u32::unpack(bytes)? as usize;
        let mut items = Vec::with_capacity(length.min(bytes.len()));
        for _ in 0..length {
            items.push(T::unpack(bytes)?);
        }
        Some(items)
    }
}

impl<A: Pack, B: Pack> Pack for (A, B) {
    fn pack(&self, out: &mut Vec<u8>) {
        self.0.pack(out);
        self.1.pack(out);
    }

    #[inline]
    fn unpack(bytes: &mut &[u8]) -> Option<(A, B)> {
        Some((A::unpack(bytes)?, B::unpack(bytes)?))
    }
}

macro_rules! pointers {
    ($($pointer:ident),*) => {$(
        impl<T: Pack> Pack for $pointer<T> {
            fn pack(&self, out: &mut Vec<u8>) {
                (**self).pack(out);
            }

            fn unpack(bytes: &mut &[u8]) -> Option<Self> {
                T::unpack(bytes).map(Self::new)
            }
        }
    )*};
}
pointers!(Box, Arc);
