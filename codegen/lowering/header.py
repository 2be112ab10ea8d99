"""The lines that open a kernel: what it computes, where that comes from, and where it holds."""

from wearout.derivations.calculus import stationarity
from wearout.derivations.catalogue import LAWS
from wearout.derivations.formulas import write_formula
from wearout.derivations.problem import Problem

_FUNCTIONS = "R is survival, F = 1 - R, r the hazard, H its integral, I the integral of R, M the renewal function."


def header(problem: Problem, task: str) -> list[str]:
    policy, law = problem.policy, problem.law
    lines = [f"{policy.name}: {policy.title}." if policy.name else f"{task}."]
    if law:
        title = f"{LAWS[law.name].title}, " if law.name else ""
        lines.append(f"Law: {title}{law.given.replace('_', ' ')} {write_formula(law.formula)}")
    if problem.process:
        lines.append(f"Process: {problem.process.kind.replace('_', ' ')} {write_formula(problem.process.formula)}")
    if policy.name:
        sense = "evaluate" if task == "point" else "maximise" if policy.maximize else "minimise"
        lines += [f"Model: {sense} {write_formula(problem.objective)}", f"Source: {policy.source}"]
        lines.append(f"Condition: {write_formula(stationarity(problem.objective, policy.maximize).condition)} = 0")
        lines += [_FUNCTIONS] if problem.process is None else []
    domain = [f"{one.name} {one.domain}" for one in problem.parameters] + list(map(write_formula, problem.constraints))
    lines.append(f"Domain: {', '.join(domain) or 'no parameters'}")
    if problem.fixed:
        lines.append(f"Fixed: {', '.join(f'{symbol} = {write_formula(value)}' for symbol, value in problem.fixed)}")
    return lines
