import json
import os
import subprocess
import sys
import zipfile

import pytest

from batchwright.bundled import FRONTEND
from tests.support.cases import ROOT
from tests.support.stack import Stack


@pytest.mark.skipif(not FRONTEND.is_dir(), reason="the browser app is not built")
def test_the_wheel_works_outside_the_checkout(folder):
    build = [sys.executable, "-m", "hatchling", "build", "--target", "wheel", "--directory", folder]
    subprocess.run(build, cwd=ROOT, env={**os.environ, "BATCHWRIGHT_FRONTEND_IS_BUILT": "1"}, check=True)
    [wheel] = folder.glob("*.whl")
    site = folder / "site"
    with zipfile.ZipFile(wheel) as archive:
        archive.extractall(site)

    # The dependencies are this environment's, and both packages are the wheel's.
    with Stack(folder, PYTHONPATH=str(site)) as stack:

        def python(*arguments):
            return subprocess.check_output([sys.executable, *arguments], env=stack.environment, cwd=folder, text=True)

        where = "import batchwright.bundled as b, batchwright_worker as w; print(b.FRONTEND, b.MIGRATIONS, w.__file__)"
        assert [path.startswith(str(site)) for path in python("-c", where).split()] == [True] * 3
        problem = site / "batchwright" / "_bundled" / "examples" / "swap-nis.json"
        assert json.loads(python(*stack.command[1:], "solve", problem, "--json"))["status"] == "optimal"

        stack.start()
        assert stack.api.get(stack.url).text == (FRONTEND / "index.html").read_text()
        plan = stack.api.post("/examples/swap-nis/open").json()["plan"]
        assert stack.ended(stack.submit(plan_id=plan["id"]))["status"] == "optimal"
