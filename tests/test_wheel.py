import os
import subprocess
import sys
import zipfile

import pytest
from reference import ROOT


@pytest.mark.slow
def test_the_wheel_works_where_nothing_can_be_cached(tmp_path):
    build = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path]
    subprocess.run(build, cwd=ROOT, check=True, capture_output=True)
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        assert "pyjps/r_compat/cross_check.R" in wheel.namelist()
        assert {name.split("/")[0].split("-")[0] for name in wheel.namelist()} == {"pyjps"}
        wheel.extractall(tmp_path)
    # Files in the place of numba's cache folders block it even for root.
    blocked = tmp_path / "pyjps/_estimators/__pycache__"
    blocked.touch()
    environment = os.environ | dict.fromkeys(
        ["HOME", "XDG_CACHE_HOME", "NUMBA_CACHE_DIR"], str(blocked)
    )
    code = (
        "import pyjps as p; print(p.__file__, p.studies.run('frey-2011-table-3').counts['agrees'])"
    )
    printed = subprocess.check_output(
        [sys.executable, "-c", code], cwd=tmp_path, env=environment, text=True
    )
    assert printed.split() == [str(tmp_path / "pyjps/__init__.py"), "21"]
