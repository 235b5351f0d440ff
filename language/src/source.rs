//! Bytes to text and back, in the file's own encoding.

use std::fmt;
use std::path::Path;

use encoding_rs::WINDOWS_1252;
use smalti_ast::Diagnostic;
use text_size::{TextRange, TextSize};

/// How many bytes tell whether a file is UTF-16 or binary.
const SAMPLE: usize = 4096;

/// How a file's characters are stored.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum Encoding {
    /// UTF-8.
    #[default]
    Utf8,
    /// UTF-16, low byte first.
    Utf16Le,
    /// UTF-16, high byte first.
    Utf16Be,
    /// Windows-1252: what a file is taken for when it is none of the others.
    Windows1252,
}

/// Why bytes are not text, or text cannot be stored.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum EncodingError {
    /// The bytes are not text in any known encoding.
    Binary,
    /// The bytes begin as UTF-16, but are not.
    BrokenUtf16,
    /// The bytes begin as UTF-32, which is not read.
    Utf32,
    /// The file's encoding has no such character.
    Unmappable(char),
}

impl fmt::Display for EncodingError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            EncodingError::Binary => out.write_str("it is a binary file"),
            EncodingError::BrokenUtf16 => {
                out.write_str("it begins as UTF-16, but is not valid UTF-16")
            }
            EncodingError::Utf32 => out.write_str("it is UTF-32; save it as UTF-8"),
            EncodingError::Unmappable(character) => {
                write!(out, "Windows-1252 has no `{character}`")
            }
        }
    }
}

impl std::error::Error for EncodingError {}

/// The text of a file. A byte order mark stays in it as U+FEFF, which counts as whitespace.
///
/// ```
/// use smalti_language::{Encoding, Source};
///
/// let source = Source::decode(b"caf\xe9".to_vec())?;
/// assert_eq!((source.text(), source.encoding()), ("café", Encoding::Windows1252));
/// assert_eq!(source.encoding().encode(source.text())?, b"caf\xe9");
/// # Ok::<(), smalti_language::EncodingError>(())
/// ```
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Source {
    text: String,
    encoding: Encoding,
    /// Where in the text the first byte stands that is not UTF-8, if the encoding is a guess.
    stray: Option<usize>,
}

impl Source {
    /// Finds the encoding of `bytes` and decodes them.
    pub fn decode(bytes: Vec<u8>) -> Result<Source, EncodingError> {
        if let [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] = bytes[..] {
            return Err(EncodingError::Utf32);
        } else if let Some(encoding) = utf16(&bytes) {
            return Source::from_utf16(&bytes, encoding).ok_or(EncodingError::BrokenUtf16);
        }
        match String::from_utf8(bytes) {
            Ok(text) if is_binary_utf8(text.as_bytes()) => Err(EncodingError::Binary),
            Ok(text) => Ok(Source { text, encoding: Encoding::Utf8, stray: None }),
            Err(error) if is_binary(error.as_bytes()) => Err(EncodingError::Binary),
            Err(error) => {
                let before = &error.as_bytes()[..error.utf8_error().valid_up_to()];
                let (text, stray) = (windows_1252(error.as_bytes()), windows_1252(before).len());
                Ok(Source { text, encoding: Encoding::Windows1252, stray: Some(stray) })
            }
        }
    }

    fn from_utf16(bytes: &[u8], encoding: Encoding) -> Option<Source> {
        let unit =
            if encoding == Encoding::Utf16Le { u16::from_le_bytes } else { u16::from_be_bytes };
        let (pairs, []) = bytes.as_chunks() else { return None };
        let text: Result<_, _> = char::decode_utf16(pairs.iter().copied().map(unit)).collect();
        Some(Source { text: text.ok()?, encoding, stray: None })
    }

    /// The text.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The text, owned.
    pub fn into_text(self) -> String {
        self.text
    }

    /// How it was stored.
    pub fn encoding(&self) -> Encoding {
        self.encoding
    }

    /// A warning at the first byte that is not UTF-8, if the encoding was a guess.
    pub fn warning(&self) -> Option<Diagnostic> {
        let at = self.stray?;
        let guessed = self.text[at..].chars().next()?;
        let range = TextRange::at(TextSize::try_from(at).ok()?, TextSize::of(guessed));
        Some(Diagnostic::warning(
            "encoding",
            range,
            "the file is not UTF-8, so it is read as Windows-1252",
        ))
    }
}

impl Encoding {
    /// `text` as the bytes of a file.
    pub fn encode(self, text: &str) -> Result<Vec<u8>, EncodingError> {
        Ok(match self {
            Encoding::Utf8 => text.into(),
            Encoding::Utf16Le => text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            Encoding::Utf16Be => text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            Encoding::Windows1252 => {
                let (mark, text) =
                    text.strip_prefix('\u{feff}').map_or(("", text), |rest| ("\u{feff}", rest));
                let fails =
                    |character: &char| WINDOWS_1252.encode(character.encode_utf8(&mut [0; 4])).2;
                match WINDOWS_1252.encode(text) {
                    (bytes, _, false) => [mark.as_bytes(), &bytes].concat(),
                    _ => {
                        return Err(EncodingError::Unmappable(
                            text.chars().find(fails).unwrap_or_default(),
                        ));
                    }
                }
            }
        })
    }
}

/// Reads the file at `path`. The error is a whole message.
pub(crate) fn read_source(path: &Path) -> Result<Source, String> {
    let cannot =
        |cause: &dyn std::fmt::Display| format!("cannot read `{}`: {cause}", path.display());
    if std::fs::metadata(path).is_ok_and(|found| !found.is_file()) {
        return Err(cannot(&"it is not a file"));
    }
    let bytes = std::fs::read(path).map_err(|cause| cannot(&cause))?;
    Source::decode(bytes).map_err(|cause| cannot(&cause))
}

/// UTF-16 shows by its mark, or else by the zero in every other byte of its ASCII.
fn utf16(bytes: &[u8]) -> Option<Encoding> {
    let pairs = bytes[..bytes.len().min(SAMPLE)].as_chunks::<2>().0;
    let mostly_ascii = |low: usize| {
        let ascii = |pair: &&[u8; 2]| {
            pair[1 - low] == 0 && (pair[low].is_ascii_graphic() || pair[low].is_ascii_whitespace())
        };
        pairs.iter().filter(ascii).count() * 2 > pairs.len() && !pairs.contains(&[0, 0])
    };
    match bytes {
        [0xff, 0xfe, ..] => Some(Encoding::Utf16Le),
        [0xfe, 0xff, ..] => Some(Encoding::Utf16Be),
        _ if pairs.len() < 2 || !pairs.as_flattened().contains(&0) => None,
        _ if mostly_ascii(0) => Some(Encoding::Utf16Le),
        _ => mostly_ascii(1).then_some(Encoding::Utf16Be),
    }
}

/// A UTF-8 byte order mark stays one: as Windows-1252 it would not read as whitespace.
fn windows_1252(bytes: &[u8]) -> String {
    let mark = if bytes.starts_with("\u{feff}".as_bytes()) { "\u{feff}" } else { "" };
    mark.to_owned() + &WINDOWS_1252.decode_without_bom_handling(&bytes[mark.len()..]).0
}

fn is_binary(bytes: &[u8]) -> bool {
    let sample = &bytes[..bytes.len().min(SAMPLE)];
    sample.contains(&0) || controls(sample).count() * 20 > sample.len()
}

/// Valid UTF-8 needs more evidence, because a program may hold any character: it must begin with
/// many control bytes, zero and others.
fn is_binary_utf8(bytes: &[u8]) -> bool {
    let sample = &bytes[..bytes.len().min(SAMPLE)];
    sample.contains(&0)
        && controls(sample).any(|byte| byte != 0)
        && controls(sample).count() * 3 > sample.len()
}

fn controls(bytes: &[u8]) -> impl Iterator<Item = u8> {
    bytes.iter().copied().filter(|byte| byte.is_ascii_control() && !byte.is_ascii_whitespace())
}
