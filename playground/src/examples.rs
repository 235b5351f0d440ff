//! The page's menu.

use std::borrow::Cow;

use smalti_language::{Language, Loader, bundled, definition_language};

const HAZEL: &str = include_str!("../samples/hazel.smalti");

macro_rules! texts {
    ($($language:literal $title:literal $file:literal;)*) => {
        &[$(($language, $title, include_str!(concat!("../samples/", $file)))),*]
    };
}

const TEXTS: &[(&str, &str, &str)] = texts! {
    "hazel" "A first look" "first.hazel.txt";
    "hazel" "Half written" "holes.hazel.txt";
    "javascript" "Regexes, templates and semicolons" "tour.js.txt";
    "javascript" "Half written" "holes.js.txt";
    "javascript" "Macros" "macros.js.txt";
    "jsx" "Markup" "list.jsx.txt";
    "typescript" "Angle brackets" "angles.ts.txt";
    "tsx" "Types and markup" "props.tsx.txt";
    "go" "Flow control and generics" "generics.go.txt";
    "java" "Declarations and casts" "casts.java.txt";
    "rust" "Heads, lifetimes and macros" "heads.rs.txt";
    "c" "Before the preprocessor" "directives.c.txt";
    "json" "Half written" "holes.json.txt";
    "jsonc" "Settings" "settings.jsonc.txt";
    "toy" "Operators of your own" "operators.toy.txt";
    "c_like" "Forms that no rule names" "cover.txt";
};

/// A text with its definition.
#[derive(Default)]
pub struct Example {
    pub group: String,
    pub title: String,
    pub text: Cow<'static, str>,
    pub definition: Cow<'static, str>,
    /// The name of its language, if that comes with Smalti.
    pub language: Option<String>,
}

impl Example {
    /// An empty text in `language`.
    pub fn of(language: &Language) -> Example {
        Example { title: language.name().into(), ..Example::named(language.name()) }
    }

    fn named(name: &str) -> Example {
        let definition = bundled::find(name).map_or("", bundled::Definition::text).into();
        Example {
            group: name.into(),
            definition,
            language: Some(name.into()),
            ..Example::default()
        }
    }

    /// `None` if its definition is broken.
    pub fn language(&self, loader: &Loader) -> Option<Language> {
        match self.language.as_deref().map(bundled::find) {
            Some(Some(definition)) => Some(definition.language().clone()),
            Some(None) => Some(definition_language().clone()),
            None => loader.load(&self.title, &self.definition).ok(),
        }
    }
}

pub fn all() -> impl Iterator<Item = Example> {
    TEXTS.iter().map(|&(language, title, text)| {
        let example =
            Example { title: title.into(), text: text.into(), ..Example::named(language) };
        match language {
            "hazel" => Example { definition: HAZEL.into(), language: None, ..example },
            _ => example,
        }
    })
}
