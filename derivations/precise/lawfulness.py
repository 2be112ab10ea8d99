"""Whether a user's formula describes a lifetime at all, for a derivation in which its parameters have no values."""

from contextlib import suppress

from mpmath import mp

from wearout.derivations.abstract import R, r, t
from wearout.derivations.errors import InputError
from wearout.derivations.precise.model import Model
from wearout.derivations.precise.running import NOT_REAL, NoValue, Real
from wearout.derivations.precise.samples import samples
from wearout.derivations.problem import Problem

_TRIES = 40
_SLACK = 1e-9
_GONE = 1e-30
_LAST_OCTAVE_OF_A_PDF = 5
"""Its hazard needs an integral, which is slow far out."""
_MOST_KINKS = 9
_OCTAVES = (-40, -20, -10, *(k / 4 for k in range(-20, 21)), 7, 10, 20, 40)


def require_a_law(problem: Problem) -> None:
    """Raise InputError if the formula is a law for none of the values tried."""
    if problem.law is None or problem.law.name:
        return
    faults = []
    with mp.workdps(30):
        for values in samples(problem.law.parameters, problem.law.constraints, _TRIES, decades=1):
            found = _fault(Model(problem, values))
            if found is None:
                return
            shown = ", ".join(f"{name}={float(value):g}" for name, value in values.items())
            faults.append(f"{found} with {shown}, and no other values tried give a law" if values else found)
    if faults:
        raise InputError(f"{faults[0]}. Check the formula, or fix or --assume its parameters.")


def _fault(model: Model) -> str | None:
    """What keeps the formula from being a law at these values, if anything is seen to."""
    law = model.problem.law
    assert law is not None
    survival, hazard = model.function(R(t)), model.function(r(t))
    try:
        start = survival(mp.ldexp(model.scale, -3000))
    except NoValue:
        return "the law has no real value just after t = 0"
    if abs(start - 1) > _SLACK:
        what = "the integral of the pdf" if law.given == "pdf" else "the survival function at t = 0"
        return f"{what} is {mp.nstr(start, 4)} instead of 1"
    end = end_of_life(model)
    given = model.function(law.formula)
    octaves = (octave for octave in _OCTAVES if octave <= _LAST_OCTAVE_OF_A_PDF or law.given != "pdf")
    for time in (time for octave in octaves if (time := model.scale * mp.mpf(2) ** octave) < end):
        place = f"at t = {mp.nstr(time, 4)}"
        try:
            value = given(time)
            if (law.given == "survival" and value < -_SLACK) or (law.given == "cdf" and value > 1 + _SLACK):
                return f"the survival function is negative {place} (Max or Piecewise can end it at 0)"
        except NoValue as error:
            if str(error) == NOT_REAL:
                return f"the law has no real value {place}"
        with suppress(NoValue):
            if hazard(time) * time < -_SLACK:
                return f"the hazard is negative, and the survival function rises, {place}"
    return None


def end_of_life(model: Model) -> Real:
    """The first kink at which the survival function falls to 0, or infinity."""
    survival = model.function(R(t))
    for kink in model.kinks[:_MOST_KINKS]:
        with suppress(NoValue):
            if survival(kink / 2) < _GONE:
                break
            near, nearer = (survival(kink * (1 - mp.ldexp(1, -bits))) for bits in (mp.prec // 8, mp.prec * 3 // 4))
            if nearer <= near / 2:
                return kink
    return mp.inf
