//! Synthetic parentheses, so that a template is one group and each of its holes another.

use smalti_lexer::{Flags, TextRange, Token, TokenKind};

/// The parentheses before and after `text`, a run of template text.
pub(crate) fn parentheses(text: &mut Token) -> [Token; 2] {
    let continues = text.is(Flags::CLOSES_HOLE);
    let before = if continues { TokenKind::HOLE_CLOSE } else { TokenKind::TEMPLATE_OPEN };
    let after = match text.is(Flags::OPENS_HOLE) {
        true => TokenKind::HOLE_OPEN,
        false => TokenKind::TEMPLATE_CLOSE,
    };
    // The parenthesis now comes first, so it takes over what is known of the gap before the text.
    let of_gap = Flags::LAYOUT | Flags::AFTER_SEMICOLON;
    let flags = text.flags & of_gap | Flags::SYNTHETIC;
    text.flags = text.flags.without(of_gap);
    [
        Token::new(before, TextRange::empty(text.start), flags),
        Token::new(after, TextRange::empty(text.end), Flags::SYNTHETIC),
    ]
}
