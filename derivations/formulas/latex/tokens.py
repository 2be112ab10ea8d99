"""LaTeX as tokens: one for each letter, digit and sign, with sizes, fonts and thin spaces gone."""

import re
from collections.abc import Iterator

from wearout.derivations.formulas.characters import SIGNS, SUBSCRIPTS, SUPERSCRIPTS
from wearout.derivations.formulas.tree import FormulaError, Token
from wearout.derivations.greek import GREEK

ACCENTS = {r"\bar": "bar", r"\hat": "hat", r"\tilde": "tilde"}
OPERATORS = {
    **{rf"\{name}": name for name in ("exp", "ln", "log", "sin", "cos", "tan", "sinh", "cosh", "tanh", "erf", "erfc")},
    **{rf"\arc{name}": f"a{name}" for name in ("sin", "cos", "tan")},
    r"\min": "Min",
    r"\max": "Max",
}

_SPELLINGS = {
    "<=": r"\le \leq \leqslant \leqq",
    ">=": r"\ge \geq \geqslant \geqq",
    "!=": r"\ne \neq",
    "<": r"\lt",
    ">": r"\gt",
    "=": r"\equiv \coloneqq \triangleq :=",
    "*": r"\cdot \times \ast",
    "/": r"\div",
    "and": r"\land \wedge",
    "or": r"\lor \vee",
    "[": r"\lbrack",
    "]": r"\rbrack",
    r"\{": r"\lbrace",
    r"\}": r"\rbrace",
    "|": r"\vert",
    r"\quad": r"\qquad",
    r"\frac": r"\dfrac \tfrac \cfrac",
    r"\binom": r"\dbinom \tbinom",
    r"\bar": r"\overline \widebar",
    r"\hat": r"\widehat",
    r"\tilde": r"\widetilde",
    r"\to": r"\rightarrow \longrightarrow →",
    r"\infty": "∞",
    r"\int": "∫",
    r"\sum": "∑",
    r"\prod": "∏",
    r"\partial": "∂",
}
_SYNONYMS = {**SIGNS, **{other: mark for mark, others in _SPELLINGS.items() for other in others.split()}}
_OTHERS = r"\\ \sqrt \lim \over \choose \prime \star \uparrow \downarrow \lvert \rvert \lfloor \rfloor \lceil \rceil"
_COMMANDS = {*ACCENTS, *OPERATORS, *_SPELLINGS, *_OTHERS.split()}
_WORDS = {"for": "for", "forall": "for", "if": "for", "when": "for", "and": "and", "or": "or"}
_WORDS |= dict.fromkeys(("otherwise", "else", "elsewhere"), "otherwise")
_LAYOUTS = r"(?:equation|aligned|align|split|gathered|gather|multline|eqnarray|displaymath)\*?"
_INVISIBLE = re.compile(
    rf"""\s | ~ | \\[,;:!>\s] | \\(?:left|right)\s*\. | \\(?:begin|end)\s*\{{{_LAYOUTS}\}}
    | \\(?:tag|label)\*?\s*\{{[^{{}}]*\}}
    | \\(?:[bB]igg?[lrm]?|middle|(?:display|text|script)style|(?:no)?limits|nonumber|notag|thinspace|rm|it)(?![a-zA-Z])
    | \\(?:left|right)(?![a-zA-Z])(?!\s*(?:\||\\vert))""",
    re.VERBOSE,
)
_SIZED_BAR = re.compile(r"\\(l|r)(?:eft|ight)\s*(?:\||\\vert)")
_CASES = re.compile(r"\\(begin|end)\s*\{d?cases\}")
_UPRIGHT = re.compile(r"\\(?:mathrm|mathit|operatorname|text|textrm|textit|mbox)\s*(?:\{([^{}]*)\}|\s([a-zA-Z]))")
_PIECE = re.compile(r"\\[a-zA-Z]+|\\\\(?:\[[0-9.]+[a-z]{2}\])?|\\.|:=|<=|>=|.", re.DOTALL)
# In a double-quoted string of TOML or Python, \tau is a tab and "au", and would be read as a times u.
_EATEN = re.compile(r"[\a\b\f\v]|\t(?:au|heta|imes|ilde|ext|frac|anh?|ag|o)(?![a-zA-Z])|\r(?:ho|ight)")
_EATEN_NEWLINE = re.compile(r"\n(?:u|eq?)(?![a-zA-Z^])")
_ADVICE = {
    **dict.fromkeys((r"\approx", r"\simeq", r"\sim"), "compare printed digits with ~, outside the $ signs"),
    **dict.fromkeys((r"\dots", r"\ldots", r"\cdots"), r"write the terms out, or use \sum or \prod"),
    **dict.fromkeys((r"\pm", r"\mp"), "write one formula for each sign"),
    **dict.fromkeys(("%", r"\%"), "write 5% as 0.05, and leave comments out"),
}


def tokenize(text: str, start: int, end: int) -> list[Token]:
    """The tokens of text[start:end]. A word set upright is one token; other letters are one each."""
    eaten = _EATEN.search(text, start, end) or ("\\" not in text[start:end] and _EATEN_NEWLINE.search(text, start, end))
    if eaten:
        raise FormulaError(
            "a backslash was taken as an escape: put LaTeX in single quotes, or double it", eaten.start()
        )
    tokens = list(_scan(text, start, end))
    # \varphi is \phi, unless the formula uses both.
    names = {token.text for token in tokens if token.kind == "name"}
    variants = {f"var{name}": name for name in GREEK.values() if name not in names}
    return [t._replace(text=variants.get(t.text, t.text)) if t.kind == "name" else t for t in tokens]


def _scan(text: str, index: int, end: int) -> Iterator[Token]:
    while index < end:
        if match := _INVISIBLE.match(text, index, end):
            pass
        elif match := _SIZED_BAR.match(text, index, end):
            yield Token("mark", rf"\{match[1]}vert", index)
        elif match := _CASES.match(text, index, end):
            yield Token("mark", f"{match[1]} cases", index)
        elif match := _UPRIGHT.match(text, index, end):
            yield from _upright(match[2] or match[1], index)
        elif match := _PIECE.match(text, index, end):
            yield from _piece(match[0], index)
        index = match.end() if match else end


def _upright(content: str, position: int) -> Iterator[Token]:
    word = re.sub(r"\\[,;: ]|~", " ", content).replace(r"\_", "_").strip(" ,.")
    if word.replace(" ", "") in _WORDS:
        yield Token("mark", _WORDS[word.replace(" ", "")], position)
    elif word.isidentifier() or word.isalnum():
        yield Token("word", word, position)
    elif word:
        raise FormulaError("words are not a formula: put a declared symbol in their place", position)
    elif "," in content:
        yield Token("mark", ",", position)


def _piece(piece: str, position: int) -> Iterator[Token]:
    piece = r"\\" if piece.startswith(r"\\") else _SYNONYMS.get(piece, piece)
    if piece in SUPERSCRIPTS or piece in SUBSCRIPTS:
        yield Token("mark", "^" if piece in SUPERSCRIPTS else "_", position)
        yield from _piece({**SUPERSCRIPTS, **SUBSCRIPTS}[piece], position)
    elif piece in "0123456789":
        yield Token("number", piece, position)
    elif len(piece) == 1 and piece.isalpha() and piece.isidentifier():
        yield Token("name", GREEK.get(piece, piece), position)
    elif piece == r"\ell" or (piece[0] == "\\" and piece[1:].removeprefix("var") in GREEK.values()):
        yield Token("name", piece[1:], position)
    elif piece == r"\forall":
        yield Token("mark", "for", position)
    elif piece in _COMMANDS or piece in "+-^_(){},.;!'&":
        yield Token("mark", piece, position)
    else:
        advice = f": {_ADVICE[piece]}" if piece in _ADVICE else ""
        raise FormulaError(
            f"{piece if piece.isprintable() else repr(piece)} is not understood in LaTeX{advice}", position
        )
