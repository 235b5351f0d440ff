//! What fills a hole.

use std::sync::Arc;

use crate::Code;
use crate::code::Note;

/// What fills a hole: code, a string, a name, a number, or a list of these.
///
/// A Rust string never becomes code. It is an escaped literal, or a checked name where the hole takes
/// only a name. To make code of a string, use [`Code::parse`].
#[derive(Debug, Clone)]
pub struct Value(pub(crate) Content);

#[derive(Debug, Clone)]
pub(crate) enum Content {
    Code(Code),
    Text(String),
    /// A `char`, which is a string where the language has no literal for one.
    Letter(String),
    Name(String),
    /// A number or a truth value, as it is spelled.
    Literal(String),
    /// The items, and the comments that stood in a captured list that has none.
    List(Vec<Value>, Arc<[Note]>),
    /// `None`: it fills a hole with no text.
    Nothing,
    /// Something that no hole takes, with what it is.
    Unfit(String),
}

impl Value {
    /// A name. It is checked when it is spliced, and a macro's hygiene leaves it alone.
    pub fn name(name: impl Into<String>) -> Value {
        Value(Content::Name(name.into()))
    }

    /// A list, for `${...xs}` or a repeated quote.
    pub fn list<T: Splice>(items: impl IntoIterator<Item = T>) -> Value {
        items.into_iter().map(|item| item.to_value()).collect()
    }

    /// The code, if that is what it is.
    pub fn code(&self) -> Option<&Code> {
        if let Content::Code(code) = &self.0 { Some(code) } else { None }
    }

    /// The items, if it is a list.
    pub fn items(&self) -> Option<&[Value]> {
        if let Content::List(items, _) = &self.0 { Some(items) } else { None }
    }

    /// How many lists deep it is, up to `limit`.
    pub(crate) fn depth(&self, limit: usize) -> usize {
        match self.items().filter(|_| limit > 0) {
            Some(items) => 1 + items.iter().map(|item| item.depth(limit - 1)).max().unwrap_or(0),
            None => 0,
        }
    }
}

impl FromIterator<Value> for Value {
    fn from_iter<I: IntoIterator<Item = Value>>(items: I) -> Value {
        Value(Content::List(items.into_iter().collect(), Arc::default()))
    }
}

/// A type that can fill a hole. Implement it to splice your own types with `quasi!`.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot fill a hole",
    note = "a hole takes `Code`, a string, a number, a `bool`, a list of these, or a type that implements `Splice`"
)]
pub trait Splice {
    /// What fills the hole.
    fn to_value(&self) -> Value;
}

impl Splice for Value {
    fn to_value(&self) -> Value {
        self.clone()
    }
}

impl<T: Splice + ?Sized> Splice for &T {
    fn to_value(&self) -> Value {
        T::to_value(self)
    }
}

impl<T: Splice + ?Sized> Splice for Box<T> {
    fn to_value(&self) -> Value {
        T::to_value(self)
    }
}

impl<T: Splice> Splice for Option<T> {
    fn to_value(&self) -> Value {
        self.as_ref().map_or(Value(Content::Nothing), T::to_value)
    }
}

impl<T: Splice> Splice for [T] {
    fn to_value(&self) -> Value {
        Value::list(self)
    }
}

impl<T: Splice, const N: usize> Splice for [T; N] {
    fn to_value(&self) -> Value {
        Value::list(self)
    }
}

impl<T: Splice> Splice for Vec<T> {
    fn to_value(&self) -> Value {
        Value::list(self)
    }
}

impl<T: Splice> From<Vec<T>> for Value {
    fn from(items: Vec<T>) -> Value {
        Value::list(items)
    }
}

impl Splice for str {
    fn to_value(&self) -> Value {
        Value(Content::Text(self.into()))
    }
}

impl From<&str> for Value {
    fn from(text: &str) -> Value {
        text.to_value()
    }
}

macro_rules! splice {
    ($($type:ty),+ => |$value:ident| $content:expr) => {$(
        impl Splice for $type {
            fn to_value(&self) -> Value {
                let $value = self;
                Value($content)
            }
        }

        impl From<$type> for Value {
            fn from(value: $type) -> Value {
                value.to_value()
            }
        }
    )+};
}

splice!(Code => |code| Content::Code(code.clone()));
splice!(String => |text| Content::Text(text.clone()));
splice!(char => |letter| Content::Letter(letter.to_string()));
splice!(bool, i8, i16, i32, i64, i128, isize, u8, u16, u32, u64, u128, usize
    => |value| Content::Literal(value.to_string()));
splice!(f32, f64 => |number| match number.is_finite() {
    true => Content::Literal(format!("{number:?}")),
    false => Content::Unfit(format!("the number {number}")),
});
