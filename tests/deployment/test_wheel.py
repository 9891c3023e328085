import subprocess
import sys
import sysconfig
import venv

import pytest

from tests.support.installation import CHECKOUT, Installation, fetch

pytestmark = pytest.mark.drill


def test_the_wheel_runs_the_demo_outside_the_checkout(tmp_path):
    subprocess.run(
        [sys.executable, "-m", "hatchling", "build", "--target=wheel", f"--directory={tmp_path}"],
        cwd=CHECKOUT,
        check=True,
    )
    [wheel] = tmp_path.glob("*.whl")
    venv.create(environment := tmp_path / "venv", symlinks=True)
    python = environment / "bin/python"
    pip = [sys.executable, "-m", "pip", "--python", python, "--disable-pip-version-check"]
    subprocess.run([*pip, "install", "--no-index", "--no-deps", "--no-compile", wheel], check=True)
    # The dependencies are borrowed. A path given this way brings no link to the checkout with it.
    [packages] = environment.glob("lib/*/site-packages")
    (packages / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    user = Installation(tmp_path / "home", PYTHONPATH="")
    user.interpreter = python

    demo = user.json("demo", "--no-serve")

    assert user.python("import casework; print(casework.__file__)").startswith(str(packages))
    assert len(demo["free_sites"]) >= 6
    assert (environment / "bin/reband").exists()
    with user.web() as web:
        for path in (
            "/",
            "/demo/",
            "/rules/",
            "/check/",
            "/accounts/login/",
            "/static/reband/portal.css",
        ):
            assert fetch(web.url + path).status_code == 200, path
        disputes = fetch(f"{web.url}/api/v1/disputes/", token=demo["people"]["customer"]["token"])
        assert disputes.json()["results"]
