"""The page and the notebook's cards, as a real browser lays them out."""

import html
import json
import re
import shutil
import subprocess

import longwave as lw
import pytest

# Each document is loaded in a frame of its own, and measured from outside.
_MEASURE = """
const measure = ({contentDocument: page, contentWindow: view}) => ({
  title: page.title,
  text: page.body.innerText,
  tags: [...new Set([...page.querySelectorAll("body *")].map(node => node.localName))],
  headings: [...page.querySelectorAll("h1, h2")].map(node => node.innerText),
  rows: [...page.querySelectorAll("tr")].map(row => [...row.cells].map(cell => cell.innerText)),
  images: [...page.images].map(image => image.naturalWidth),
  links: [...page.querySelectorAll("[src], [href]")].map(to => (to.src || to.href).slice(0, 5)),
  overflow: page.documentElement.scrollWidth - page.documentElement.clientWidth,
  first: page.querySelector("p").innerText,
  colour: view.getComputedStyle(page.querySelector("p")).borderLeftColor,
});
onload = () => {
  const frames = [...document.querySelectorAll("iframe")];
  const results = Object.fromEntries(frames.map(frame => [frame.id, measure(frame)]));
  document.body.textContent = JSON.stringify(results);
};
"""
_OUR_TAGS = set("div style h1 h2 p dl dt dd table thead tbody tr th td img pre".split())  # noqa: SIM905


@pytest.fixture(scope="module")
def browser(unavailable):
    for name in ("chromium", "chromium-browser", "google-chrome"):
        if found := shutil.which(name):
            return found
    return unavailable("Chromium is not installed")


@pytest.fixture(scope="module")
def rushed():
    return lw.fit(lw.simulate(64, d=0.3, seed=1), draws=8, seed=1)


@pytest.fixture(scope="module")
def tools(names):
    y, X = lw.simulate(128, d=0.2, seed=1), {names["x"]: lw.simulate(128, seed=2)}
    return {
        "memory": lw.estimate_d(y, X, method="exact"),
        "variance": lw.variance_test(y, [names["x"]] * 64 + ["b"] * 64),
        "penalized": lw.fit_penalized(y, X),
    }


@pytest.fixture(scope="module")
def seen(browser, page, jumping, rushed, tools, tmp_path_factory):
    folder = tmp_path_factory.mktemp("browser")
    rushed.to_html(folder / "rushed.html")
    sources = {"page": page.name, "phone": page.name, "rushed": "rushed.html"}
    shutil.copy(page, folder)
    for name, result in {"card": jumping, "rushed_card": rushed, **tools}.items():
        sources[name] = f"{name}.html"
        (folder / sources[name]).write_text(result._repr_html_(), encoding="utf-8-sig")
    frames = "".join(
        f'<iframe id="{name}" src="{source}" width="{360 if name == "phone" else 1200}"></iframe>'
        for name, source in sources.items()
    )
    (folder / "frames.html").write_text(f"<!DOCTYPE html><script>{_MEASURE}</script>{frames}")
    options = [
        "--headless",
        "--no-sandbox",  # It cannot start as root, as in a container.
        "--disable-gpu",
        "--disable-dev-shm-usage",
        "--disable-background-networking",
        "--host-resolver-rules=MAP * ~NOTFOUND",
        "--allow-file-access-from-files",
        f"--user-data-dir={folder / 'profile'}",
    ]
    command = [browser, *options, "--dump-dom", (folder / "frames.html").as_uri()]
    shown = subprocess.run(command, capture_output=True, encoding="utf-8", timeout=120, check=True)
    return json.loads(html.unescape(re.search("<body>(.*)</body>", shown.stdout, re.S)[1]))


def test_the_page_leads_with_the_finding_and_draws_every_figure(seen, jumping):
    page = seen["page"]
    assert page["first"] == jumping.finding
    assert {"Parameters", "Changes", "The rate", "The noise", "Checks"} < set(page["headings"])
    assert len(page["images"]) == 5 and min(page["images"]) > 1000
    assert set(page["links"]) == {"data:"}


@pytest.mark.parametrize("view", ["page", "card"])
def test_the_tables_hold_the_fits_numbers(seen, jumping, view):
    rows = {name: cells for name, *cells in seen[view]["rows"]}
    for name, row in jumping.summary().iterrows():
        expected = list(row[["mean", "sd", "lower", "upper"]])
        assert list(map(float, rows[name][:4])) == pytest.approx(expected, abs=0.06 * row["sd"])
    assert rows["jump"][0] == "2005-01"


def test_a_users_text_stays_text(seen, names):
    assert seen["page"]["headings"][0] == names["title"]
    assert seen["page"]["title"].startswith(names["title"])
    assert all(words in seen[view]["text"] for words in names.values() for view in ("page", "card"))
    for view in seen.values():
        assert set(view["tags"]) <= _OUR_TAGS


def test_it_fits_a_phone(seen):
    assert seen["phone"]["overflow"] == seen["page"]["overflow"] == 0


@pytest.mark.parametrize("view", ["rushed", "rushed_card"])
def test_a_fit_that_cannot_be_relied_on_says_so_first(seen, rushed, view):
    assert seen[view]["first"].startswith("This fit cannot be relied on")
    assert seen[view]["colour"] != seen["memory"]["colour"]
    assert rushed.warnings and all(warning in seen[view]["text"] for warning in rushed.warnings)


def test_the_quick_tools_show_their_numbers(seen, tools, names):
    def cell(tool, row, column):
        header, *rows = seen[tool]["rows"]
        return float({cells[0]: cells for cells in rows}[row][header.index(column)])

    x = names["x"]
    assert f"d = {tools['memory'].d:.3f}" in seen["memory"]["first"]
    assert f"p = {tools['variance'].pvalue:.3g}" in seen["variance"]["first"]
    found = [
        cell("memory", f"beta[{x}]", "estimate"),
        cell("variance", x, "variance"),
        cell("penalized", x, "beta"),
    ]
    expected = [
        tools["memory"].summary().loc[f"beta[{x}]", "estimate"],
        tools["variance"].variances[x],
        tools["penalized"].beta[x],
    ]
    assert found == pytest.approx(expected, rel=1e-3)
