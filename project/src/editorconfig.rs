//! What `.editorconfig` files say about the layout of a file.

use std::path::Path;

use ec4rs::property::{EndOfLine, IndentSize, IndentStyle, MaxLineLen, TabWidth};
use smalti_print::{FormatOptions, Indent};

/// `usual`, with what the `.editorconfig` files above `path` say. `indent` is the language's own, which
/// fills in a size or a style that they leave out.
pub fn format_options(
    path: &Path,
    mut usual: FormatOptions,
    indent: Indent,
) -> Result<FormatOptions, String> {
    let mut all = ec4rs::properties_of(path)
        .map_err(|cause| format!("cannot read an `.editorconfig`: {cause}"))?;
    all.use_fallbacks();
    let size = match (all.get::<IndentSize>(), all.get::<TabWidth>()) {
        (Ok(IndentSize::Value(size)), _) | (_, Ok(TabWidth::Value(size))) => {
            u8::try_from(size).ok().filter(|&it| it > 0)
        }
        _ => None,
    };
    let indent = usual.indent.unwrap_or(indent);
    usual.indent = match (all.get::<IndentStyle>(), indent) {
        (Ok(IndentStyle::Tabs), _) | (Err(_), Indent::Tab(_)) => {
            Some(Indent::Tab(size.unwrap_or(indent.width() as u8)))
        }
        _ => Some(Indent::Spaces(size.unwrap_or(indent.width() as u8))),
    };
    match all.get::<MaxLineLen>() {
        Ok(MaxLineLen::Value(width)) => usual.width = Some(width),
        Ok(MaxLineLen::Off) => usual.width = Some(u32::MAX as usize),
        Err(_) => {}
    }
    let line_end = all.get::<EndOfLine>().ok().map(|end| match end {
        EndOfLine::Lf => "\n",
        EndOfLine::CrLf => "\r\n",
        EndOfLine::Cr => "\r",
    });
    usual.line_end = line_end.or(usual.line_end);
    Ok(usual)
}
