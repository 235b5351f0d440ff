//! What mends cost. The unit is about one nat: a cost of 1 more is e times less likely.
//!
//! An edit that undoes one slip costs that slip's [price](crate::slips::price), as it does in
//! repair. The costs here are for what only recovery does, and for texts too short to have habits.

/// The cost of one kind of edit.
#[derive(Debug, Clone, Copy)]
pub(super) struct Cost {
    /// In a text too short to have habits. These follow tylr's order: operand grout, then ghosts,
    /// then sort transitions, then infix grout, then dropping what the author wrote.
    pub(super) alone: f32,
    /// In a long text, on top of how unusual the result is there.
    pub(super) with_habits: f32,
}

const fn cost(alone: f32, with_habits: f32) -> Cost {
    Cost { alone, with_habits }
}

/// What every mend adds to the price of its slip, so that leaving the text alone wins a tie.
const MEND: f32 = 0.8;

/// The cost of undoing a slip of this `price`, with the weight that it has in a short text.
pub(super) fn undoing(alone: f32, price: f32) -> Cost {
    cost(alone, MEND + price)
}

// The weights in a short text.
pub(super) const OPERAND: f32 = 1.0;
/// A ghost that an open form waits for.
pub(super) const GHOST: f32 = 1.5;
pub(super) const GHOST_OPENER: f32 = 2.8;
/// A ghost that begins a form, and so guesses at what the author meant.
pub(super) const INVENTION: f32 = 4.2;
/// Skipping a bracket, a separator or a keyword.
pub(super) const SKIP: f32 = 2.6;
/// Skipping an operator, a name or a literal.
pub(super) const SKIP_TERM: f32 = 6.0;
pub(super) const REPLACE: f32 = 3.5;
/// A name that is nearly a keyword, or that the definition lists as a confusion.
pub(super) const MISSPELT: f32 = 0.4;

pub(super) const NOTHING: Cost = cost(0.0, 0.0);
/// An opener and its closer, with text between them.
pub(super) const BRACKET_PAIR: Cost = cost(4.5, 8.0);
pub(super) const TRANSITION: Cost = cost(3.2, 9.0);
pub(super) const INFIX: Cost = cost(4.0, 2.0);
/// Skipping the keyword that a line begins with, which would change what the whole line is.
pub(super) const SKIP_LEAD: Cost = cost(5.0, 8.0);
/// Reading a keyword as the name that is due. It is dearer than one missing token, and cheaper than
/// skipping the keyword and adding a name.
pub(super) const RESERVED: Cost = cost(3.0, 7.0);
/// Reading a statement as a form that only the cover knows.
pub(super) const COVER: Cost = cost(0.5, 3.0);
/// The same for a keyword, which has forms of its own that a mend should reach first.
pub(super) const COVER_KEYWORD: Cost = cost(5.0, 9.0);
pub(super) const COVER_OPERATOR: Cost = cost(3.0, 6.0);
pub(super) const COVER_BRACKET: Cost = cost(4.5, 9.0);
/// Several ghosts in a row, before each is counted.
pub(super) const WALK: Cost = cost(1.0, 2.0);
pub(super) const WALK_IN_LINE: Cost = cost(4.0, 6.0);
/// Lexing anew with a delimiter added.
pub(super) const RELEX: Cost = cost(0.5, 1.0);
/// Giving up on a stretch of text.
pub(super) const JUNK: Cost = cost(24.0, 26.0);

/// About the least that dropping a token costs.
pub(super) const LEAST_SKIP: f32 = 3.5;
/// Each further line of such a stretch.
pub(super) const JUNK_LINE: f32 = 8.0;

/// One step of a walk that the open form cannot do without, and any other.
pub(super) const FORCED_STEP: f32 = 0.3;
pub(super) const FREE_STEP: f32 = 1.2;

/// An opener in a walk that no closer in the text asks for.
pub(super) const INVENTED_OPENER: f32 = 2.0;
/// Grout for a term that is never just a name, with more ghosts after it.
pub(super) const ELIDED_TERM: f32 = 3.0;
/// The melder stopping again only because the text has ended.
pub(super) const UNFINISHED: f32 = 7.0;

/// A bracket with no partner.
pub(super) const UNMATCHED: f32 = 9.0;
/// A closer that begins a line, but is not under the line of its opener.
pub(super) const MISALIGNED: f32 = 4.0;
/// A ghost in the middle of a line that closes an indented body.
pub(super) const MID_LINE: f32 = 6.0;
/// A line that leaves the indented body of a bracket before its closer.
pub(super) const DEDENTED: f32 = 4.0;
/// Layout that is unusual, but which some styles have.
pub(super) const UNTIDY: f32 = 1.5;
/// Each of the first lines that a mended string or template runs over.
pub(super) const SWALLOWED_LINE: f32 = 2.5;
/// The closer of a hole that a mend turns into the text of its template.
pub(super) const SPARE_CLOSER: f32 = 12.0;
/// A token with no end.
pub(super) const UNCLOSED: f32 = 6.0;

/// The cost of the melder stopping again, `progress` tokens after a mend.
pub(super) fn stuck_again(progress: usize) -> f32 {
    14.0 + 10.0 * (1.0 - progress.min(20) as f32 / 20.0) + 2.0 / (1.0 + progress as f32 / 20.0)
}

/// The same on a later line, where it is likely a slip of its own.
pub(super) fn stuck_later(progress: usize) -> f32 {
    8.0 + 3.0 / (1.0 + progress as f32 / 10.0)
}
