"""A page as Chromium lays it out and prints it, driven through a pipe by the DevTools protocol."""

import base64
import itertools
import json
import os
import shutil
import subprocess
from contextlib import contextmanager

import pytest

BROWSER = os.environ.get("CHROMIUM") or next(
    filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None
)
needs_browser = pytest.mark.skipif(
    os.name != "posix" or (BROWSER is None and not os.environ.get("CI")),
    reason="needs Chromium on PATH, or named in CHROMIUM",
)

PHONE = 390
# The printable width of A4, in CSS pixels.
A4 = 680
FLAGS = [
    "--headless",
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--hide-scrollbars",
    "--remote-debugging-pipe",
]
KEY_CODES = {"Tab": 9, "Enter": 13, "End": 35, "Home": 36, "ArrowLeft": 37, "ArrowRight": 39}

MEASURE = """(() => {
document.querySelectorAll("details").forEach(section => section.open = true);
const shown = selector => [...document.querySelectorAll(selector)].filter(element => element.checkVisibility());
const overlap = (a, b) => Math.min(a.right, b.right) - Math.max(a.left, b.left) > 1
    && Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > 3;
const figures = shown("figure > svg").map(svg => {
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
return {
    figures,
    scripts: document.scripts.length,
    fetched: performance.getEntriesByType("resource").length,
    sideways: document.documentElement.scrollWidth > document.documentElement.clientWidth,
    clipped: shown(".scroll").filter(box => box.scrollWidth > box.clientWidth + 1).map(box => box.innerText),
    cards: shown("table").filter(table => getComputedStyle(table).display == "block").length,
    headings: shown("h2").map(heading => heading.textContent),
    text: document.body.innerText,
};
})()"""


class Tab:
    """`errors` holds what the pages' scripts have thrown."""

    def __init__(self, commands, answers):
        self.commands, self.answers = commands, answers
        self.numbers, self.unread, self.session = itertools.count(1), b"", {}
        self.errors, self.is_loaded = [], False
        target = self.call("Target.createTarget", url="about:blank")
        self.session = self.call("Target.attachToTarget", flatten=True, **target)
        self.call("Page.enable")
        self.call("Runtime.enable")

    def call(self, method, **params):
        number = next(self.numbers)
        self.commands.write(json.dumps({"id": number, "method": method, "params": params, **self.session}).encode())
        self.commands.write(b"\0")
        self.commands.flush()
        while (message := self._next_message()).get("id") != number:
            pass
        assert "result" in message, message
        return message["result"]

    def _next_message(self):
        while b"\0" not in self.unread:
            more = self.answers.read1(1 << 20)
            assert more, "the browser has ended"
            self.unread += more
        text, _, self.unread = self.unread.partition(b"\0")
        message = json.loads(text)
        self.is_loaded |= message.get("method") == "Page.loadEventFired"
        if message.get("method") in ("Runtime.exceptionThrown", "Page.javascriptDialogOpening"):
            self.errors.append(message["params"])
        return message

    def open(self, page, width=1200, height=800, scripts=True):
        self.call("Emulation.setScriptExecutionDisabled", value=not scripts)
        self.resize(width, height)
        self.is_loaded = False
        self.call("Page.navigate", url=page.as_uri())
        while not self.is_loaded and not self.errors:
            self._next_message()
        assert not self.errors

    def resize(self, width, height=800, media="screen"):
        self.call("Emulation.setEmulatedMedia", media=media if media == "print" else "")
        self.call("Emulation.setDeviceMetricsOverride", width=width, height=height, deviceScaleFactor=1, mobile=False)

    def value(self, expression):
        answer = self.call("Runtime.evaluate", expression=expression, returnByValue=True)
        assert "exceptionDetails" not in answer and not self.errors, (answer, self.errors)
        return answer["result"].get("value")

    def text(self, selector):
        """Of all that match it and are shown."""
        found = f"[...document.querySelectorAll({json.dumps(selector)})].filter(each => each.checkVisibility())"
        return self.value(f"{found}.map(each => each.innerText ?? each.textContent).join('\\n')")

    def facts(self):
        return self.value(MEASURE)

    def press(self, *keys):
        for key in keys:
            text = {"text": "\r"} if key == "Enter" else {}
            self.call("Input.dispatchKeyEvent", type="keyDown", key=key, windowsVirtualKeyCode=KEY_CODES[key], **text)
            self.call("Input.dispatchKeyEvent", type="keyUp", key=key, windowsVirtualKeyCode=KEY_CODES[key])

    def print_to(self, path):
        path.write_bytes(base64.b64decode(self.call("Page.printToPDF", preferCSSPageSize=True)["data"]))
        return path


@contextmanager
def browser_tab(folder):
    flags = [*FLAGS, f"--user-data-dir={folder / 'profile'}"] + ["--no-sandbox"] * (os.geteuid() == 0)
    # Chromium reads commands from descriptor 3, and answers on 4.
    command = ["sh", "-c", 'exec "$@" 3<&0 4>&1 </dev/null >/dev/null', "sh", BROWSER, *flags]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as browser:
        try:
            yield Tab(browser.stdin, browser.stdout)
        finally:
            browser.terminate()


def in_browser(page, tmp_path, width=1200, media="screen"):
    with browser_tab(tmp_path) as tab:
        tab.open(page, width)
        tab.resize(width, media=media)
        return tab.facts()
