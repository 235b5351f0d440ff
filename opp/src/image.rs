//! The image of a table, with its grammar.

use smalti_image::{choice, record, runs, wrappers};

use crate::slips::{Confusion, Delimiters, Slips, Tags};
use crate::table::{Action, Candidate, Cell, Choice, Mold, State, StateDetail, StateId};
use crate::{
    Context, Edge, EdgeId, Form, FormGraph, FormId, Guard, GuardId, Level, Look, MoldId, Position,
    PositionId, Slot, Sort, SortId, Step, Symbol, Table,
};

wrappers!(SortId, FormId, PositionId, EdgeId, GuardId, MoldId, StateId, Level, Context, Cell);

record!(FormGraph { sorts, forms, positions, edges, guards, infix_grout, transition_end });
record!(Sort { name, start, tail, grout, transition });
record!(Form { name, sort, fits, binds, left, covering });
record!(Position { symbol, form, edges });
choice!(Symbol { Start, Tile(kinds), Slot(slot), End });
record!(Slot { sort, bound, with, without });
record!(Edge { to, guards });
choice!(Guard { Ahead(look), Holds(look) });
choice!(Look {
    Token(kinds), Group(kinds), Sequence(looks), Choice(looks), Repeat(look), Not(look),
    Without(flags), Within(facts), Awaited(kind), Recursive(number, look), Recur(number),
    Rule(number), Term(sort),
});

record!(Table {
    grammar, cells in runs, states, details, molds, choices, steps, starts, cover_firsts, wait_bits,
    looked_for, semicolon, separators; exits, glances
});
choice!(Action { Shift(mold), Enter(mold), Choose(choice), Pass });
record!(Choice { guards, outcomes });
record!(Candidate { action, unsure });
record!(State { row, operators, as_left, semicolon, whole, binds });
record!(StateDetail { sort, endings, moves, takes, after_operand, covering, is_start, cover });
record!(Mold {
    target,
    target_row,
    start_row,
    fits,
    left,
    first,
    whole,
    slot,
    start,
    waits,
    steps
});
record!(Step { edge, from });

record!(Slips { confusions, tags });
record!(Confusion { wrote, meant, message, is_native });
record!(Delimiters { open, close });
record!(Tags { open, end, close, empty, has_fragments, void });
