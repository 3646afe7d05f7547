"""Install outside the checkout, as a user would, and use what was installed."""

import json
import subprocess
import sys

import pytest

from tests import made_up
from tests.browser.rig import running
from tests.outside import ROOT

pytestmark = pytest.mark.release


def run(*command, cwd):
    done = subprocess.run(list(map(str, command)), cwd=cwd, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr[-2000:]
    return done.stdout


@pytest.mark.parametrize("origin", ["wheel", "git"])
def test_the_installed_package_serves_the_app_and_the_lessons(new_visitor, tmp_path, origin):
    source = f"git+{ROOT.as_uri()}"
    if origin == "wheel":
        run(sys.executable, "-m", "build", "--outdir", tmp_path, ROOT, cwd=tmp_path)
        source = next(tmp_path.glob("*.whl"))
    run(sys.executable, "-m", "venv", "env", cwd=tmp_path)
    run("env/bin/pip", "install", "-q", source, cwd=tmp_path)
    command = tmp_path / "env" / "bin" / "betawidgets"
    licences = next((tmp_path / "env").glob("lib/*/site-packages/betawidgets/data/sample")).glob("LICENSE-*")
    assert len(list(licences)) == 2

    made_up.prices().to_csv(tmp_path / "both.csv")
    printed = json.loads(run(command, "beta", "both.csv", "--json", cwd=tmp_path))
    assert printed["beta"] == pytest.approx(made_up.beta_of(made_up.prices()))
    with running([command, "--port", "{port}", "--no-browser"], tmp_path) as server:
        visitor = new_visitor().open(server.url)
        visitor.sees_answer("1.22")
        visitor.open(server.url + "lessons/5-debt-and-value").sees("When lenders ask more")
        visitor.leave()

    (tmp_path / "mine").mkdir()
    (tmp_path / "mine" / "app.ipynb").write_text("my edits")
    with running([command, "lab", "mine", "--port", "{port}", "--no-browser"], tmp_path):
        assert len(list((tmp_path / "mine" / "lessons").glob("*.ipynb"))) == 6
        assert (tmp_path / "mine" / "app.ipynb").read_text() == "my edits"
