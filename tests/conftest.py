import gc
from unittest import mock

import pytest
from filelock import FileLock
from hypothesis import HealthCheck, settings

pytest.register_assert_rewrite("tests.helpers")

from .helpers import SIMULATED, cli_process  # noqa: E402

settings.register_profile(
    "seeded", derandomize=True, max_examples=120, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture(scope="session", autouse=True)
def quick():
    """No test cuts the power, so none needs its files on the disk. Nor need the libraries be searched for garbage."""
    gc.freeze()
    gc.set_threshold(100_000)
    with mock.patch("os.fsync"):
        yield


@pytest.fixture(scope="session")
def dataset(tmp_path_factory, worker_id):
    """The simulated archives, converted by the command, once for all workers. Tests only read it."""
    own = tmp_path_factory.getbasetemp()
    out = (own if worker_id == "master" else own.parent) / "simulated"
    with FileLock(out.with_suffix(".lock")):
        if not out.exists():
            assert cli_process("convert", SIMULATED, "-o", out, "--strict").returncode == 0
    return out


@pytest.fixture
def out(tmp_path):
    return tmp_path / "out"


@pytest.fixture
def src(tmp_path):
    return tmp_path / "src"
