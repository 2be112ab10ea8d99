import os
import shutil
import tempfile

import pytest
from toolchains import missing

from wearout.codegen.runtime.compiler import compilers


def pytest_configure(config):
    """Start from an empty kernel cache, which parallel workers share, and leave the user's own alone."""
    if not hasattr(config, "workerinput"):
        cache = os.environ["WEAROUT_CACHE"] = tempfile.mkdtemp(prefix="wearout-tests-")
        config.add_cleanup(lambda: shutil.rmtree(cache, ignore_errors=True))


@pytest.fixture(scope="session")
def c_backend():
    """The name of the C back end. Its tests skip on a machine without a compiler."""
    return "c" if next(compilers(), None) else missing("no C compiler is installed")
