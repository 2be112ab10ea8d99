r"""Print does not show where \sum, \prod and \lim end. They take one term; this refuses where more may be meant."""

from wearout.derivations.formulas.tree import FormulaError, Node

_BINDERS = {"integrate": "integral", "Sum": "sum", "Product": "product", "limit": "limit", "diff": "derivative"}


def check_reach(node: Node) -> None:
    if node.kind in ("sum", "product"):
        for index, part in enumerate(node.args):
            binder = _last_binder(part)
            if (
                binder
                and _may_reach(binder, node)
                and any(_mentions(n, _variable(binder)) for n in node.args[index + 1 :])
            ):
                raise _unclear(binder)
    if node.kind == "builtin" and node.text == "Product" and node.args[0].kind == "product":
        uses = [_mentions(factor, _variable(node)) for factor in node.args[0].args]
        if any(uses) and not uses[-1]:
            raise _unclear(node)
    for arg in node.args:
        check_reach(arg)


def _unclear(binder: Node) -> FormulaError:
    return FormulaError(f"it is not clear where this {_BINDERS[binder.text]} ends: add brackets", binder.position)


def _last_binder(node: Node) -> Node | None:
    while node.kind in ("product", "negative", "reciprocal"):
        node = node.args[-1]
    return node if node.kind == "builtin" and node.text in _BINDERS else None


def _variable(binder: Node) -> str:
    return (binder.args[1].args[0] if binder.args[1].kind == "tuple" else binder.args[1]).text


def _may_reach(binder: Node, around: Node) -> bool:
    if binder.text == "diff":
        return False
    # A differential ends its integral, except in the style that puts it first. Where the variable is also a bound,
    # it has a meaning outside.
    return binder.text != "integrate" or (around.kind == "product" and not _mentions(binder, _variable(binder)))


def _mentions(node: Node, name: str) -> bool:
    """Whether the name is free in the tree."""
    parts = node.args
    if node.kind == "builtin" and node.text in _BINDERS and node.text != "diff" and _variable(node) == name:
        parts = node.args[1].args[1:] or node.args[2:]
    return (node.kind == "name" and node.text == name) or any(_mentions(part, name) for part in parts)
