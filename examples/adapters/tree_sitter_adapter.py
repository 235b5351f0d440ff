"""Any tree-sitter grammar as a live parser. It needs `pip install tree-sitter`.

    smalti fuzz samples/ --live-subject 'python3 tree_sitter_adapter.py GRAMMAR'

GRAMMAR is a grammar's folder, which has `src/parser.c` and is compiled with `cc`. It may also be an
installed package, as `tree_sitter_go` or `tree_sitter_typescript:language_tsx`.
"""

import ctypes
import hashlib
import importlib
import json
import os
import re
import subprocess
import sys
from pathlib import Path
from typing import TypedDict

from tree_sitter import Language, Parser, Tree


class Edit(TypedDict):
    start: int
    end: int
    text: str


class Reply(TypedDict):
    errors: list[tuple[int, int, str]]
    nodes: list[tuple[str, int, int]]
    edited: bool


def compile_grammar(source: Path) -> Path:
    """Gives the shared library for the C files in `source`. It is built once for each version."""
    digest = hashlib.sha256()
    for path in sorted(source.rglob("*.[ch]")):
        digest.update(path.read_bytes())
    cache = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "smalti"
    library = cache / f"grammar-{digest.hexdigest()[:16]}.so"
    if not library.exists():
        cache.mkdir(parents=True, exist_ok=True)
        # Several adapters may start at once, so each writes a file of its own first.
        partial = library.with_suffix(f".{os.getpid()}")
        files = [str(path) for path in source.glob("*.c")]
        options = ["-shared", "-fPIC", "-O1", "-I", str(source), "-o", str(partial)]
        subprocess.run([os.environ.get("CC", "cc"), *options, *files], check=True)
        partial.replace(library)
    return library


def load_folder(source: Path) -> Language:
    code = (source / "parser.c").read_text(encoding="utf-8")
    entry = re.findall(r"\b(tree_sitter_\w+)\((?:void)?\) \{", code)[-1]
    function = ctypes.CDLL(str(compile_grammar(source)))[entry]
    function.restype = ctypes.c_void_p
    capsule = ctypes.pythonapi.PyCapsule_New
    capsule.restype = ctypes.py_object
    capsule.argtypes = [ctypes.c_void_p, ctypes.c_char_p, ctypes.c_void_p]
    return Language(capsule(function(), b"tree_sitter.Language", None))


def load(grammar: str) -> Language:
    if Path(grammar).is_dir():
        return load_folder(Path(grammar) / "src")
    module, _, function = grammar.partition(":")
    return Language(getattr(importlib.import_module(module), function or "language")())


def point(text: bytes, offset: int) -> tuple[int, int]:
    """The row and column of `offset`."""
    return text.count(b"\n", 0, offset), offset - text.rfind(b"\n", 0, offset) - 1


def parse(parser: Parser, text: bytes, edits: list[Edit]) -> Tree:
    """Parses `text`, and then again after each edit, reusing the tree before it."""
    tree = parser.parse(text)
    for edit in edits:
        start, end, typed = edit["start"], edit["end"], edit["text"].encode()
        new, new_end = text[:start] + typed + text[end:], start + len(typed)
        places = point(text, start), point(text, end), point(new, new_end)
        tree.edit(start, end, new_end, *places)
        text, tree = new, parser.parse(new, tree)
    # After an edit, tree-sitter does not promise the recovery that a fresh parse makes. So only
    # an edited tree that is free of errors is held to equal a fresh one.
    return parser.parse(text) if edits and tree.root_node.has_error else tree


def describe(tree: Tree, edited: bool) -> Reply:
    reply = Reply(errors=[], nodes=[], edited=edited)
    pending = [(tree.root_node, False)]
    while pending:
        node, is_in_error = pending.pop()
        is_error = node.is_error or node.is_missing
        if is_error and not is_in_error:
            message = f"missing {node.type}" if node.is_missing else "error"
            reply["errors"].append((node.start_byte, node.end_byte, message))
        elif node.is_named and not is_error and not node.is_extra:
            reply["nodes"].append((node.type, node.start_byte, node.end_byte))
        pending.extend((child, is_in_error or is_error) for child in reversed(node.children))
    # A missing token that the grammar hides has no node.
    if tree.root_node.has_error and not reply["errors"]:
        reply["errors"].append((0, 0, "missing token"))
    return reply


def main() -> None:
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    parser = Parser(load(sys.argv[1]))
    for line in sys.stdin.buffer:
        request = json.loads(line)
        tree = parse(parser, request["text"].encode(), request.get("edits", []))
        print(json.dumps(describe(tree, "edits" in request)), flush=True)


if __name__ == "__main__":
    main()
