"""The entry to the global search, alone or as the fallback of the direct solver."""

from wearout.codegen.routines.direct import solve_directly
from wearout.codegen.routines.law import Model
from wearout.codegen.routines.reach import level
from wearout.codegen.routines.search import search
from wearout.codegen.routines.status import INTERIOR, Answer


def search_all(p: Model) -> Answer:
    found = search(p)
    optimum = level(p, found.optimum) if found.status == INTERIOR else found.optimum
    return Answer(optimum, found.value, found.baseline, found.status, False)


def solve_or_search(p: Model) -> Answer:
    """Search where these values leave the trend unproved, or make closed forms lose digits that quadrature keeps."""
    answer, error = solve_directly(p)
    if answer.status < 0 or error > 1e-13:
        found = search_all(p)
        if answer.status < 0 or found.status == answer.status:
            answer = Answer(found.optimum, found.value, found.baseline, found.status, answer.status >= 0)
    return answer
