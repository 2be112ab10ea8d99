"""The NumPy target: a module with the routines, the helpers that they need, and the function that users call."""

import json

from wearout.codegen.printers.numpy import NumpyPrinter, docstring
from wearout.codegen.printers.numpy_support import support_for
from wearout.codegen.printers.package import REGIMES, Package, domain_tests, requirement
from wearout.codegen.printers.text import paragraphs, prose

_OWN_NAMES = ("solve", "evaluate", "PARAMETERS", "FAILURES", "REGIMES", "FIELDS", "PER_ASSET")


def _quoted(value: object) -> str:
    return json.dumps(value, ensure_ascii=False)


def numpy_files(package: Package) -> dict[str, str]:
    entry = package.unit.entry
    printer = NumpyPrinter(package.unit, _OWN_NAMES)
    rules = []
    for argument in package.program.arguments:
        tests = domain_tests(argument.domain, "x")
        holds = " & ".join(f"({test})" if tests[1:] else test for test in tests) or "True"
        rules.append(f'{_quoted(argument.name)}: ("{requirement(argument.domain)}", lambda x: {holds}),')
    fill = package.template(
        "numpy.txt",
        kernel=printer.globals["kernel"],
        rules=rules,
        failures=[f"{code}: {_quoted(text)}," for code, (_, text) in package.failures.items()],
        described=prose(package.described(package.parameters).replace("\\", "\\\\")),
        fields=[f'"{name}": "{kind.name}",' for name, kind in entry.result.fields],
        per_asset=str(entry.per_asset),
        chunk="1" if entry.per_asset else "CHUNK",
        rows=[
            f"({_quoted(dict(zip(package.parameters, case.arguments, strict=True)))}, "
            f'"{REGIMES[case.status] * package.solves}", {printer.numbers(case.expected)}),'
            for case in package.cases
        ],
    )
    code = paragraphs([fill("entry"), *printer.definitions()], 2, only_in_brackets=True)
    imports, helpers = support_for(code)
    test = [*docstring(package.test_header(f"python {package.name}_test.py")), "", *fill("test")]
    opening = "\n".join([*docstring(package.header), "", *imports])
    return {
        f"{package.name}.py": "\n\n\n".join([f"{opening}\n\n{code.rstrip()}", *helpers]) + "\n",
        f"{package.name}_test.py": "\n".join(test) + "\n",
    }
