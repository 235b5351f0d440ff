//! The image of a plan. Hooks are code, so whoever unpacks one adds them again.

use smalti_image::{choice, record};

use crate::plan::{Again, Binding, Condition, Effect, Meaning, Part, Plan, Rule, Usage, Visible};

record!(Plan { rules, bindings, namespaces, scopes, required, known, roles, references, hook_names; hooks });
record!(Rule { conditions, effects, scope, shorthand });
record!(Binding {
    name,
    meaning,
    namespaces,
    family,
    hoists,
    visible,
    again,
    repeats,
    is_unshadowed,
    is_public,
    must_be_used,
    is_module
});
choice!(Meaning { Variable, Parameter, Function, Type, Property, Method, Label, Keyword });
choice!(Usage { Declares, Reads, Writes, Updates, Member, Key, Imported, Exported });
choice!(Part {
    Statement,
    Expression,
    Block,
    Clause,
    Chain,
    Optional,
    Assertion,
    Markup,
    Embed,
    Spread,
    Attribute,
    Comma,
    Semicolon,
    Call,
    Assign,
    Arrow,
    Angle,
    Unangle
});
choice!(Visible { InScope, FromName, AfterNode });
choice!(Again { Merges, Shadows, Reuses });
choice!(Condition {
    With(field, texts, kinds), Not(inner), In(kinds, conditions), As(fields), Within(kinds), Under(bindings), Lower, Upper,
});
choice!(Effect {
    Declares { binding, after }, Uses { usage, namespaces }, Passes, Ignores, Shows(meaning), Outside, Joins,
    Exports, Imports,
});
