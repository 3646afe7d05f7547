import io
import re
import zipfile

from tests import made_up
from tests.browser.rig import COMMAND, running, until


def test_the_app_in_jupyterlab_before_and_after_a_reload(new_visitor, tmp_path):
    settings = tmp_path / ".jupyter" / "CONFIG"
    settings.mkdir(parents=True)
    offline = (
        '{"LabApp": {"news_url": null, "extension_manager": "readonly", "check_for_updates_class": '
        '"jupyterlab.NeverCheckForUpdate"}}'
    )
    (settings / "jupyter_lab_config.json").write_text(offline)
    with running([*COMMAND, "lab", "mine", "--port", "{port}", "--no-browser"], tmp_path) as lab:
        token = until(lambda: re.search(r"token=(\w+)", lab.log.read_text()))[1]
        visitor, large = new_visitor(), []
        page = visitor.page
        page.on(
            "websocket", lambda socket: socket.on("framereceived", lambda frame: len(frame) > 1e6 and large.append(1))
        )
        page.goto(f"{lab.url}lab/tree/app.ipynb?token={token}")
        page.get_by_text(re.compile(r"\| Idle")).wait_for()
        visitor.find(".jp-Cell .cm-content").click()
        page.keyboard.press("Control+Enter")
        visitor.sees_answer("1.22")
        visitor.chart_shows("data?.[0].x.length === 60")
        visitor.press("Files", "radio")
        visitor.upload("Stock file, or one with both", "both.csv", made_up.csv(made_up.prices(50)))
        visitor.chart_shows("data[0].x.length === 49")
        assert zipfile.is_zipfile(io.BytesIO(visitor.download("Download workbook")))
        visitor.tab("Calculator")
        visitor.field("Correlation ρ slider").press("End")
        visitor.sees_answer("1.33")
        # Keys that are the notebook's shortcuts must reach the inputs.
        visitor.field("Correlation ρ slider").press("ArrowLeft")
        visitor.sees_answer("1.32")
        visitor.field("Correlation ρ slider").press("ArrowRight")
        visitor.field("Stock volatility σ").fill("")
        visitor.field("Stock volatility σ").press_sequentially("30")
        visitor.sees_answer("2.00")
        assert len(large) == 1
        visitor.press("Copy link")
        assert visitor.field("Link").input_value().startswith(f"{lab.url}voila/render/app.ipynb?tab=calculator")

        visitor.find(".jp-Cell .cm-content").click()
        page.keyboard.press("Control+s")
        until(lambda: "widget-view" in (tmp_path / "mine" / "app.ipynb").read_text())
        page.on("dialog", lambda dialog: dialog.accept())
        page.reload()
        visitor.sees_answer("2.00")
        visitor.field("Correlation ρ slider").press("Home")
        visitor.sees_answer("−2.00")
        visitor.chart_shows("data?.[1].x[0] === -1")
        page.context.close()
        # JupyterLab's own scripts report errors as a page unloads.
        visitor.errors.clear()
