import shutil

import pytest
from playwright.sync_api import sync_playwright

import throng as package

NAME = "<b>x</b></script><!--"


@pytest.fixture
def visit():
    """Opens a file, and checks afterwards that it logged nothing and asked for nothing."""
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page, complaints, requests = browser.new_page(), [], []
        page.on("console", lambda message: complaints.append(message.text))
        page.on("pageerror", lambda error: complaints.append(str(error)))
        page.on("request", lambda request: requests.append(request.url))

        def go(path):
            page.goto(path.as_uri())
            return page

        yield go
        browser.close()
    assert complaints == []
    assert len([url for url in requests if not url.startswith("data:")]) == 1


def test_the_replay_moves_and_names_stay_text(throng, root, tmp_path, visit):
    names = [f"--set={key}.name='{NAME}'" for key in ("crowd.0", "exit.0", "zone.0")]
    scenario = (root / "tests/data/everything.toml").read_text().replace('"gallery"', f'"{NAME}"')
    (tmp_path / "s.toml").write_text(scenario)
    throng("run", "s.toml", "--out", "out", *names, f"--set=crowd.2.exit='{NAME}'")
    page = visit(tmp_path / "out/report.html")
    assert page.locator("b").count() == 0
    for element in ("td", "option", "svg text"):
        assert NAME in [text.strip() for text in page.locator(element).all_text_contents()]

    # It opens where the first crowd starts. That one stands still at first.
    assert page.input_value("#floor") == NAME
    page.select_option("#floor", index=0)
    seen = [page.evaluate("canvas.toDataURL()")]

    def changed():
        seen.append(page.evaluate("canvas.toDataURL()"))
        return seen[-1] != seen[-2]

    page.click("#play")
    page.wait_for_timeout(1500)
    page.click("#play")
    assert changed() and page.text_content("#clock") != "0.0 s"
    page.fill("#scrub", "10")
    assert changed() and page.text_content("#clock") == "10.0 s"
    page.select_option("#colour", "speed")
    assert changed()
    page.select_option("#floor", index=1)
    assert changed()
    page.click("#zoom-in")
    assert changed()


def test_a_sweeps_report_opens(throng, root, tmp_path, visit):
    varied = f"crowd.0.name='{NAME}',b"
    throng("sweep", root / "scenarios/example.toml", "--out", "out", "--seeds", 2, "--vary", varied)
    page = visit(tmp_path / "out/report.html")
    assert (page.locator("b").count(), page.locator("img").count()) == (0, 4)
    assert NAME in page.inner_text("table")


@pytest.mark.filterwarnings("ignore::throng.ScenarioWarning")
def test_a_notebook_shows_the_plan_and_a_replay_that_moves(root, tmp_path, visit):
    scenario = package.Scenario.load(root / "scenarios/example.toml")
    plan = scenario._repr_mimebundle_()["image/png"]
    result = package.run(scenario, out=tmp_path / "out", duration=10)
    page = tmp_path / "notebook.html"
    page.write_text(f"<meta charset='utf-8'><img src='data:image/png;base64,{plan}'>{result._repr_html_()}")
    page = visit(page)
    assert page.locator("img").evaluate("image => image.naturalWidth") > 500
    report = page.frame_locator("iframe")
    page.locator("iframe").scroll_into_view_if_needed()
    canvas = report.locator("canvas")
    first = canvas.evaluate("canvas => canvas.toDataURL()")
    report.locator("#play").click()
    canvas.scroll_into_view_if_needed()
    page.frames[1].wait_for_function("first => canvas.toDataURL() != first", arg=first, polling=100)
    page.screenshot(path=tmp_path / "notebook.png", full_page=True)
