"""Debian's Firefox and WebKit, which Playwright cannot drive. Both take WebDriver's commands."""

import contextlib
import json
import socket

import requests

from ..processes import Process, free_port, wait_until

ENTER, CONTROL, ALT, ESCAPE = "\ue007", "\ue009", "\ue00a", "\ue00c"
_MARIONETTE_NAMES = {
    "session": "NewSession",
    "url": "Navigate",
    "execute/sync": "ExecuteScript",
    "actions": "PerformActions",
    "window/rect": "SetWindowRect",
}


class Browser(Process):
    def is_ready(self):
        with contextlib.suppress(OSError), socket.create_connection(("127.0.0.1", self.port)):
            return True

    def open(self, url):
        self.send("url", url=url)

    def evaluate(self, expression, *arguments):
        return self.send("execute/sync", script=f"return {expression}", args=arguments)

    def until(self, expression, *arguments):
        return wait_until(lambda: self.evaluate(expression, *arguments), seconds=60, pause=0.1)

    def drag(self, selector, shares):
        """Presses at the first share of the element's width, and lets go at the last."""
        element = "document.querySelector(arguments[0])"
        self.until(f"{element}?.offsetWidth", selector)
        self.evaluate(f"{element}.scrollIntoView({{block: 'nearest'}})", selector)
        box = self.evaluate(f"{element}.getBoundingClientRect().toJSON()", selector)
        y = round(box["y"] + box["height"] / 2)
        first, *rest = (
            {"type": "pointerMove", "x": round(box["x"] + share * box["width"]), "y": y}
            for share in shares
        )
        down, up = ({"type": kind, "button": 0} for kind in ("pointerDown", "pointerUp"))
        steps = [first, down, *rest, up]
        self.send("actions", actions=[{"type": "pointer", "id": "mouse", "actions": steps}])

    def click(self, selector):
        self.drag(selector, [0.5])

    def keys(self, text, holding=""):
        events = [("keyDown", key) for key in holding]
        events += [(kind, key) for key in text for kind in ("keyDown", "keyUp")]
        events += [("keyUp", key) for key in holding]
        steps = [{"type": kind, "value": key} for kind, key in events]
        self.send("actions", actions=[{"type": "key", "id": "keyboard", "actions": steps}])


class Firefox(Browser):
    """Debian has no geckodriver, so this speaks Marionette: a length, a colon, and JSON."""

    def __init__(self, folder):
        self.port, self.downloads = free_port(), folder / "downloads"
        preferences = {
            "marionette.port": self.port,
            "browser.download.folderList": 2,
            "browser.download.dir": str(self.downloads),
            "browser.download.alwaysOpenPanel": False,
            "network.dns.disabled": True,  # it needs nothing but loopback
        }
        lines = (f"user_pref({json.dumps(pair)[1:-1]});\n" for pair in preferences.items())
        (folder / "user.js").write_text("".join(lines))
        self.downloads.mkdir()
        command = ["firefox-esr", "--marionette", "--no-remote", "--profile", folder]
        super().__init__(command, folder / "firefox.log", HOME=folder)

    @contextlib.contextmanager
    def session(self):
        address = ("127.0.0.1", self.port)
        with socket.create_connection(address, 120) as line, line.makefile("rwb") as self.stream:
            self._receive()  # its greeting
            self.send("session")
            yield

    def _receive(self):
        length = b""
        while (byte := self.stream.read(1)) not in (b":", b""):
            length += byte
        return json.loads(self.stream.read(int(length)))

    def send(self, command, **parameters):
        message = json.dumps([0, 0, f"WebDriver:{_MARIONETTE_NAMES[command]}", parameters])
        self.stream.write(f"{len(message)}:{message}".encode())
        self.stream.flush()
        _, _, error, result = self._receive()
        assert not error, error
        return result.get("value")


class WebKit(Browser):
    downloads = None  # WebDriver cannot tell its browser where to save

    def __init__(self, folder):
        self.port = free_port()
        self.url = f"http://127.0.0.1:{self.port}"
        command = ["WebKitWebDriver", f"--port={self.port}"]
        super().__init__(command, folder / "webkit.log", cwd=folder, HOME=folder)

    @contextlib.contextmanager
    def session(self):
        self.url += f"/session/{self.send('session', capabilities={})['sessionId']}"
        yield

    def send(self, command, **parameters):
        reply = requests.post(f"{self.url}/{command}", json=parameters, timeout=120)
        assert reply.ok, reply.text
        return reply.json()["value"]
