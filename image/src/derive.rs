//! Macros that give an image to a struct or an enum, from a list of its parts.

/// Gives an image to structs of one unnamed field.
#[macro_export]
macro_rules! wrappers {
    ($($name:ident),* $(,)?) => {$(
        #[doc(hidden)]
        impl $crate::Pack for $name {
            fn pack(&self, out: &mut Vec<u8>) {
                $crate::Pack::pack(&self.0, out);
            }

            #[inline]
            fn unpack(bytes: &mut &[u8]) -> Option<Self> {
                $crate::Pack::unpack(bytes).map($name)
            }
        }
    )*};
}

/// Gives an image to a struct. A field that is `in` a module is packed by that module's `pack` and
/// `unpack`. The fields after a `;` are left out, and come back as their defaults.
#[macro_export]
macro_rules! record {
    ($name:ident { $($field:ident $(in $way:ident)?),* $(; $($cache:ident),*)? }) => {
        #[doc(hidden)]
        impl $crate::Pack for $name {
            fn pack(&self, out: &mut Vec<u8>) {
                $($crate::record!(@pack $($way)?)(&self.$field, out);)*
            }

            #[inline]
            fn unpack(bytes: &mut &[u8]) -> Option<Self> {
                Some($name {
                    $($field: $crate::record!(@unpack $($way)?)(bytes)?,)*
                    $($($cache: Default::default(),)*)?
                })
            }
        }
    };
    (@$verb:ident) => { $crate::Pack::$verb };
    (@$verb:ident $way:ident) => { $way::$verb };
}

/// Gives an image to an enum. Each variant is written as a pattern that names all its parts.
#[macro_export]
macro_rules! choice {
    ($name:ident {
        $($variant:ident $(($($part:ident),*))? $({ $($field:ident),* })?),* $(,)?
    }) => {
        const _: () = {
            enum Tag { $($variant),* }

            #[doc(hidden)]
            impl $crate::Pack for $name {
                fn pack(&self, out: &mut Vec<u8>) {
                    match self {$(
                        $name::$variant $(($($part),*))? $({ $($field),* })? => {
                            out.push(Tag::$variant as u8);
                            $($($crate::Pack::pack($part, out);)*)?
                            $($($crate::Pack::pack($field, out);)*)?
                        }
                    )*}
                }

                #[inline]
                fn unpack(bytes: &mut &[u8]) -> Option<Self> {
                    let tag = <u8 as $crate::Pack>::unpack(bytes)?;
                    $(if tag == Tag::$variant as u8 {
                        $($(let $part = $crate::Pack::unpack(bytes)?;)*)?
                        $($(let $field = $crate::Pack::unpack(bytes)?;)*)?
                        return Some($name::$variant $(($($part),*))? $({ $($field),* })?);
                    })*
                    None
                }
            }
        };
    };
}
