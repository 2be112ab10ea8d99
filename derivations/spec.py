"""A request for a model as plain text. It needs no SymPy, and is the key under which kernels are cached."""

from dataclasses import dataclass

LAW_FORMULAS = ("hazard", "cumulative_hazard", "survival", "cdf", "pdf")
PROCESS_FORMULAS = ("cost_rate", "total_cost")
# Those of the policies and the catalogue, known here so that a request needs no SymPy.
OPTIONAL_PARAMETERS = frozenset({"discount", "location", "pm_time", "tf", "tp"})


@dataclass(frozen=True)
class Spec:
    """Which policy, which law, and what is known of their parameters."""

    policy: str
    """A built-in policy's name, a policy file's name, or "" where only the law matters."""
    kind: str
    """"law", one of LAW_FORMULAS or PROCESS_FORMULAS, "numeric", or "abstract" for any law at all."""
    text: str
    """The catalogue name or the formula."""
    policy_text: str = ""
    """The contents of the policy file, where there is one."""
    optional: tuple[str, ...] = ()
    """The optional parameters in use, sorted."""
    fixed: tuple[tuple[str, str], ...] = ()
    """Parameters replaced by exact values, as (name, formula)."""
    assume: tuple[str, ...] = ()
    """Inequalities among the parameters."""
    signed: tuple[str, ...] = ()
    """A formula's parameters that may be zero or negative. The others are positive."""
