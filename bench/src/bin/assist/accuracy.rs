//! Ranking, on packages that the shipped statistics were not counted from.

use smalti::assist::{Assistant, CompletionOptions, Fragment, RepairOptions};
use smalti::fuzz::{Mutation, Mutator};
use smalti::{Edit, Language, Node, Parse};
use smalti_bench::corpus::{self, File, GO, file};
use smalti_bench::{Failure, Options, Table, percent};

use crate::Draw;

/// Each language by its extension, with folders of it.
const CORPORA: &[(&str, &[File])] = &[
    (
        "js",
        &[
            file("@hapi/hapi@21.3.12", "lib"),
            file("d3-shape@3.2.0", "src"),
            file("mocha@10.8.2", "lib"),
            file("underscore@1.13.7", "modules"),
        ],
    ),
    ("ts", &[file("rxjs@7.8.1", "src/internal"), file("zod@3.25.76", "src/v3")]),
    ("tsx", &[file("@tanstack/react-router@1.95.1", "src")]),
    ("go", &[file(GO, "src/go"), file(GO, "src/os")]),
];

const SLIPS: [Mutation; 7] = [
    Mutation::TokenDropped,
    Mutation::CloserDropped,
    Mutation::OpenerDropped,
    Mutation::StrayToken,
    Mutation::QuoteDropped,
    Mutation::TokenReplaced,
    Mutation::HalfTyped,
];

/// One language's files, and its assistant with its own statistics and with a stranger's, as a new
/// language would have.
struct Sample {
    parses: Vec<Parse>,
    assistants: [Assistant; 2],
}

fn samples(options: &Options) -> Result<Vec<Sample>, Failure> {
    let mut samples = Vec::new();
    for (extension, folders) in CORPORA {
        let mut definitions = smalti::bundled::all().iter();
        let found = definitions.find(|known| known.extensions().contains(extension));
        let (Some(definition), Ok(folders)) = (found, options.select(folders)) else { continue };
        let (language, mut parses) = (definition.language(), Vec::new());
        for folder in folders {
            for path in folder.walk(extension)? {
                let text = corpus::read(&path)?;
                parses.extend((1000..12_000).contains(&text.len()).then(|| language.parse(text)));
            }
        }
        parses.retain(|parse| parse.is_valid() && parse.cover().tokens().len() > 100);
        let stranger = match *extension {
            "go" => include_str!("../../../../languages/javascript/javascript.stats"),
            _ => include_str!("../../../../languages/go/go.stats"),
        };
        let borrowed = Assistant::new(language).with_statistics(&stranger.parse()?);
        samples.push(Sample { parses, assistants: [Assistant::new(language), borrowed] });
    }
    Ok(samples)
}

pub fn repair(options: &Options) -> Result<(), Failure> {
    let mut table = Table::new(&[
        "language",
        "slip",
        "mended",
        "first",
        "top five",
        "first, borrowed",
        "sure",
        "sure and first",
    ]);
    for Sample { parses, assistants } in samples(options)? {
        let (language, mut draw) = (assistants[0].language(), Draw(options.seed));
        for slip in SLIPS {
            let cases = (0..100_000).filter_map(|_| {
                let original = &parses[draw.below(parses.len())];
                Some((original, damage(language, original, slip, draw.below(usize::MAX))?))
            });
            let rank = |(original, broken): (&Parse, Parse)| {
                let shapes = |assistant: &Assistant, count| {
                    let repairs = assistant.repairs(&broken, &RepairOptions::default()).take(count);
                    Vec::from_iter(
                        repairs
                            .flat_map(|it| it.apply(broken.text()))
                            .map(|text| shape(&language.parse(text))),
                    )
                };
                let (top, wanted) = (shapes(&assistants[0], 5), shape(original));
                let borrowed = shapes(&assistants[1], 1).contains(&wanted);
                let best = assistants[0].repairs(&broken, &RepairOptions::default()).next();
                let (sure, first) = (best.is_some_and(|it| it.sure), top.first() == Some(&wanted));
                [!top.is_empty(), first, top.contains(&wanted), borrowed, sure, sure && first]
            };
            let outcomes: Vec<_> = cases.take(options.runs(100)).map(rank).collect();
            table.row(
                [language.name().into(), slip.to_string()].into_iter().chain(shares(&outcomes)),
            );
        }
    }
    println!("{table}");
    Ok(())
}

pub fn next(options: &Options) -> Result<(), Failure> {
    let mut table = Table::new(&["language", "offered", "first", "top five", "top five, borrowed"]);
    for Sample { parses, assistants } in samples(options)? {
        let (language, mut draw) = (assistants[0].language(), Draw(options.seed));
        let cases = std::iter::repeat_with(|| {
            let parse = &parses[draw.below(parses.len())];
            let tokens = parse.cover().tokens();
            let token = tokens[draw.below(tokens.len())];
            let (before, wanted) =
                (&parse.text()[..token.start.into()], &parse.text()[token.range()]);
            let vocabulary = language.parser().lexer().vocabulary();
            let class = vocabulary.text(token.kind).to_lowercase();
            let is_word = vocabulary.is_word(token.kind);
            let is_plain = ["name", "string", "number"].contains(&class.as_str());
            if wanted.is_empty() || !is_plain && !vocabulary.is_literal(token.kind) {
                return None;
            }
            let is_wanted = |offered: &Fragment| match offered {
                Fragment::Class(name) => {
                    *name == format!("<{class}>") || is_word && name == "<name>"
                }
                _ => offered.to_string() == wanted,
            };
            let cut = language.parse(format!("{before} "));
            let [place, borrowed] = assistants.each_ref().map(|assistant| {
                let end = smalti::TextSize::of(cut.text());
                let next = assistant.complete(&cut, end, &CompletionOptions::default()).next;
                next.iter().position(|next| is_wanted(&next.token)).unwrap_or(usize::MAX)
            });
            Some([place < usize::MAX, place == 0, place < 5, borrowed < 5])
        });
        let outcomes: Vec<_> = cases.flatten().take(options.runs(1000)).collect();
        table.row([language.name().into()].into_iter().chain(shares(&outcomes)));
    }
    println!("{table}");
    Ok(())
}

/// `original` with a slip, if that makes it invalid.
fn damage(language: &Language, original: &Parse, slip: Mutation, seed: usize) -> Option<Parse> {
    let edit = Mutator::new(language, original.text()).pick(slip, seed as u64)?;
    Some(language.parse(Edit::apply(&[edit], original.text()).ok()?)).filter(|it| !it.is_valid())
}

/// The AST less names and literals, which no repair can know.
fn shape(parse: &Parse) -> Vec<String> {
    let label = |node: Node<'_>| {
        let field = node.schema().field_name(node.field_id());
        let is_atom = node.children().next().is_none() && !node.text().ends_with([']', '}', ';']);
        let kind = if is_atom { "_" } else { node.kind() };
        format!("{field}:{kind}{}", node.token("operator").unwrap_or_default())
    };
    parse.ast().descendants().map(label).collect()
}

fn shares<const N: usize>(outcomes: &[[bool; N]]) -> [String; N] {
    std::array::from_fn(|at| percent(outcomes.iter().filter(|one| one[at]).count(), outcomes.len()))
}
