import json
import os
import subprocess
import sys
import venv
import zipfile
from importlib.metadata import Distribution, distribution

import pytest
from packaging.requirements import Requirement

from batchwright.bundled import FRONTEND
from tests.support.cases import ROOT
from tests.support.stack import COMMAND, Stack


def link_dependencies(needing, extras, site, linked):
    """Lend this environment's copy of each declared dependency and of nothing else, as pip would install them."""
    for needed in map(Requirement, needing.requires or ()):
        applies = not needed.marker or any(needed.marker.evaluate({"extra": extra}) for extra in ("", *extras))
        if applies and str(needed) not in linked:
            linked.add(str(needed))
            installed = distribution(needed.name)
            for name in {file.parts[0] for file in installed.files} - {"..", "__pycache__"}:
                if not (site / name).exists():
                    (site / name).symlink_to(installed.locate_file(name))
            link_dependencies(installed, needed.extras, site, linked)


@pytest.mark.skipif(not FRONTEND.is_dir(), reason="the browser app is not built")
def test_the_wheel_works_outside_the_checkout_with_only_its_declared_dependencies(folder):
    build = [sys.executable, "-m", "hatchling", "build", "--target", "wheel", "--directory", folder]
    subprocess.run(build, cwd=ROOT, env={**os.environ, "BATCHWRIGHT_FRONTEND_IS_BUILT": "1"}, check=True)
    [wheel] = folder.glob("*.whl")
    venv.create(folder / "env", symlinks=True)
    [site] = folder.glob("env/lib/*/site-packages")
    with zipfile.ZipFile(wheel) as archive:
        archive.extractall(site)
    link_dependencies(Distribution.at(*site.glob("*.dist-info")), (), site, set())

    with Stack(folder, command=[folder / "env/bin/python", *COMMAND[1:]], PYTHONPATH="") as stack:
        problem = site / "batchwright" / "_bundled" / "examples" / "swap-nis.json"
        solved = subprocess.check_output(
            [*stack.command, "solve", problem, "--json"], env=stack.environment, cwd=folder
        )
        assert json.loads(solved)["status"] == "optimal"

        stack.start()
        assert stack.api.get(stack.url).text == (FRONTEND / "index.html").read_text()
        plan = stack.api.post("/examples/swap-nis/open").json()["plan"]
        job = stack.ended(stack.submit(plan_id=plan["id"]))
        assert job["status"] == "optimal"
        exports = [f"/jobs/{job['id']}/export?format={name}" for name in ("xlsx", "svg", "html")]
        for address in ("/docs", "/metrics", f"/jobs/{job['id']}/b2mml?start=2027-03-01", *exports):
            stack.api.get(address).raise_for_status()
