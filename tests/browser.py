"""A page as Chromium lays it out."""

import html
import json
import os
import re
import shutil
import subprocess

import pytest

BROWSER = os.environ.get("CHROMIUM") or next(
    filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None
)
needs_browser = pytest.mark.skipif(
    BROWSER is None and not os.environ.get("CI"), reason="needs Chromium on PATH, or named in CHROMIUM"
)

# Added to a copy of the page, this measures it as the browser laid it out.
PROBE = """<script id="probe">
document.querySelectorAll("details").forEach(section => section.open = true);
const overlap = (a, b) => Math.min(a.right, b.right) - Math.max(a.left, b.left) > 1
    && Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > 3;
const figures = [...document.querySelectorAll("figure svg")].map(svg => {
    const frame = svg.getBoundingClientRect();
    const texts = [...svg.querySelectorAll("text")], boxes = texts.map(text => text.getBoundingClientRect());
    return {
        width: frame.width,
        smallest: Math.min(...boxes.map(box => Math.min(box.height, box.width > 9 ? box.width : 99))),
        outside: boxes.filter(box => box.left < frame.left - 1 || box.right > frame.right + 1).length,
        overlaps: texts.filter((_, at) => boxes.some((box, other) => other != at && overlap(boxes[at], box)))
            .map(text => text.textContent),
    };
});
document.body.dataset.facts = JSON.stringify({
    figures,
    scripts: document.querySelectorAll("script:not(#probe)").length,
    fetched: performance.getEntriesByType("resource").length,
    sideways: document.documentElement.scrollWidth > innerWidth,
    scrolled: [...document.querySelectorAll(".scroll")].filter(box => box.scrollWidth > box.clientWidth + 1).length,
    headings: [...document.querySelectorAll("h2")].map(heading => heading.textContent),
    text: document.body.innerText,
});
</script></body>"""


def in_browser(page, tmp_path, width=1200):
    probed = tmp_path / "probed.html"
    probed.write_text(page.read_text("utf-8").replace("</body>", PROBE), "utf-8")
    flags = ["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking"]
    flags += [
        "--disable-component-update",
        "--disable-sync",
        f"--user-data-dir={tmp_path / 'profile'}",
        f"--window-size={width},900",
    ]
    flags += ["--no-sandbox"] * (hasattr(os, "geteuid") and os.geteuid() == 0)
    dom = subprocess.run(
        [BROWSER, *flags, "--dump-dom", probed.as_uri()], capture_output=True, encoding="utf-8", timeout=120
    ).stdout
    return json.loads(html.unescape(re.search(r'data-facts="([^"]*)"', dom)[1]))
