"""Which letters d are differentials. They are marked before parsing, since an integrand needs to know its variable."""

from wearout.derivations.formulas.latex.naming import Declared
from wearout.derivations.formulas.latex.tokens import ACCENTS
from wearout.derivations.formulas.tree import FormulaError, Token

DIFFERENTIAL, DERIVATIVE = "differential", "derivative"


def with_differentials(tokens: list[Token], declared: Declared) -> list[Token]:
    tokens = list(tokens)
    for index in range(len(tokens)):
        if tokens[index].is_mark(r"\frac"):
            _mark_derivative(tokens, index, declared)
    integrals: list[Token] = []
    candidates = [index for index in range(len(tokens) - 1) if _could_be_differential(tokens, index)]
    if declared.knows("d") and len(candidates) > sum(token.is_mark(r"\int") for token in tokens):
        candidates = [index for index in candidates if tokens[index].kind == "word"]
    marked = []
    for index, token in enumerate(tokens):
        if token.is_mark(r"\int"):
            integrals.append(token)
        elif integrals and index in candidates:
            integrals.pop()
            tokens[index] = Token("mark", DIFFERENTIAL, token.position)
            marked.append(index)
    if integrals:
        example = r"\mathrm{d}t, since d is declared" if declared.knows("d") else "dt"
        raise FormulaError(f"this integral needs a differential such as {example}", integrals[-1].position)
    for index in reversed(marked):
        _move_out_of_numerator(tokens, index)
    return tokens


def _is_d(token: Token) -> bool:
    return token.kind in ("name", "word") and token.text == "d"


def _could_be_differential(tokens: list[Token], index: int) -> bool:
    following = tokens[index + 1]
    before = tokens[index - 1]
    is_script = before.is_mark("_", "^") or (before.is_mark("{") and tokens[index - 2].is_mark("_", "^"))
    return _is_d(tokens[index]) and not is_script and (following.kind == "name" or following.is_mark(*ACCENTS))


def _closing(tokens: list[Token], opening: int) -> int | None:
    """Where the group that starts at `opening` ends, if one starts there."""
    depth = 0
    for index in range(opening, len(tokens)):
        depth += tokens[index].is_mark("{") - tokens[index].is_mark("}")
        if depth <= 0:
            return index if index > opening else None
    return None


def _mark_derivative(tokens: list[Token], fraction: int, declared: Declared) -> None:
    middle = _closing(tokens, fraction + 1)
    if middle is None or _closing(tokens, middle + 1) is None:
        return
    letters = (fraction + 2, middle + 2)
    if all(_is_d(tokens[index]) or tokens[index].is_mark(r"\partial") for index in letters):
        if declared.knows("d") and tokens[fraction + 2].kind == "name":
            raise FormulaError(
                r"d is declared: write \mathrm{d} for a derivative, or cancel it", tokens[fraction].position
            )
        for index in (fraction, *letters):
            tokens[index] = Token("mark", DERIVATIVE, tokens[index].position)


def _move_out_of_numerator(tokens: list[Token], differential: int) -> None:
    r"""Turn \frac{f dt}{g} into \frac{f}{g} dt."""
    depth, is_sum = 0, False
    for start in range(differential - 1, 0, -1):
        token = tokens[start]
        depth += token.is_mark("}", ")", "]", r"\}") - token.is_mark("{", "(", "[", r"\{")
        if depth < 0:
            break
        if depth == 0 and token.is_mark(r"\int"):
            return
        is_sum |= depth == 0 and token.is_mark("+", "-") and not tokens[start - 1].is_mark("{")
    else:
        return
    middle = _closing(tokens, start)
    end = middle and _closing(tokens, middle + 1)
    if middle and end and not is_sum and tokens[start - 1].is_mark(r"\frac"):
        one = [Token("number", "1", tokens[differential].position)] if start + 1 == differential else []
        tokens[differential : end + 1] = one + tokens[middle : end + 1] + tokens[differential:middle]
