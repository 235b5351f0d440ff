//! The image of a definition's layout. Hooks are code, so whoever unpacks one adds them again.

use smalti_image::{choice, record};

use crate::rules::{Clause, Gap, Rule, Rules, Spacing, Target, Trailing};
use crate::{Hugged, Indent, List, Placing, Wrap};

record!(Rules {
    of_nodes, spacings, width, indent, keeps_lines, aligns_comments, writes_semicolons, quote, switches, attached, hook_names;
    hooks
});
record!(Rule { conditions, clauses, spacings });
record!(Spacing { target, is_after, gap });
choice!(Gap { Tight, Space, Column, Soft, Line, Hard });
choice!(Target { Token(kind), Field(field) });
choice!(Trailing { AsWritten, Nothing, Token(kind) });
choice!(Indent { Spaces(width), Tab(width) });
choice!(List { Usual, Fits, Stays, Broken, Flat });
choice!(Hugged { Last, First, Only, None });
choice!(Placing { Usual, Beside, Below });
choice!(Wrap { AsWritten, IfBroken, IfFlat, Always });
choice!(Clause {
    List(list), Hugged(hugged), Placing(placing), Wrap(wrap), Trailing(trailing), Hugs, Leads, Last, Flush,
    Outdented, Verbatim, Documented, Hook(index),
});
