"""A small stdio LSP client."""

from __future__ import annotations

import json
import queue
import shlex
import subprocess
import threading
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any, Self
from urllib.parse import unquote, urlparse

Json = dict[str, Any]

CAPABILITIES = {
    "textDocument": {
        "definition": {"linkSupport": True},
        "hover": {"contentFormat": ["markdown", "plaintext"]},
        "publishDiagnostics": {"versionSupport": True, "relatedInformation": True, "tagSupport": {"valueSet": [1]}},
    },
    "experimental": {"statusNotification": True},
}


class Client:
    def __init__(self, command: str, root: Path, patience: float) -> None:
        self.patience = patience
        self.process = subprocess.Popen(
            shlex.split(command), cwd=root, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL
        )
        assert self.process.stdin and self.process.stdout
        self.to_server, self.from_server = self.process.stdin, self.process.stdout
        self.inbox: queue.Queue[Json | None] = queue.Queue()
        self.published: dict[str, Json] = {}
        self.settled: dict[str, int] = {}
        self.responses: dict[int, Json] = {}
        self.last_id = 0
        threading.Thread(target=self._read, daemon=True).start()
        folder = {"uri": root.as_uri(), "name": root.name}
        hello = {"processId": None, "rootUri": root.as_uri(), "rootPath": str(root), "workspaceFolders": [folder]}
        try:
            welcome = self.request("initialize", {**hello, "capabilities": CAPABILITIES})
            if not welcome:
                raise ConnectionError("the server refused to initialize")
        except BaseException:
            self.__exit__()
            raise
        self.reports_status = bool((welcome["capabilities"].get("experimental") or {}).get("statusNotification"))
        self.notify("initialized", {})

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.process.kill()
        self.process.wait()

    def _read(self) -> None:
        stream, length = self.from_server, 0
        for line in stream:
            if line.lower().startswith(b"content-length:"):
                length = int(line.split(b":")[1])
            elif not line.strip() and length:
                self.inbox.put(json.loads(stream.read(length)))
                length = 0
        self.inbox.put(None)

    def _send(self, message: Json) -> None:
        body = json.dumps({"jsonrpc": "2.0", **message}).encode()
        self.to_server.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
        self.to_server.flush()

    def _until(self, done: Callable[[Json], bool], patience: float) -> Json:
        message: Json = {}
        deadline = time.monotonic() + patience
        while not done(message):
            try:
                received = self.inbox.get(timeout=max(0, deadline - time.monotonic()))
            except queue.Empty:
                raise TimeoutError(f"no answer in {patience:g} s") from None
            if received is None:
                raise ConnectionError("the server exited")
            message = received
            method, params = message.get("method"), message.get("params", {})
            if method == "textDocument/publishDiagnostics":
                self.published[params["uri"]] = params
            elif method == "schemeflow/status" and params["settled"]:
                self.settled[params["uri"]] = params["version"]
            elif method and "id" in message:
                empty = [None] * len(params["items"]) if method == "workspace/configuration" else None
                self._send({"id": message["id"], "result": empty})
            elif "id" in message:
                self.responses[message["id"]] = message
        return message

    def notify(self, method: str, params: Any) -> None:
        self._send({"method": method, "params": params})

    def begin(self, method: str, params: Any) -> int:
        """Sends a request, and gives its id without waiting."""
        self.last_id += 1
        self._send({"id": self.last_id, "method": method, "params": params})
        return self.last_id

    def result(self, request: int) -> Any:
        self._until(lambda _: request in self.responses, self.patience)
        return self.responses.pop(request).get("result")

    def request(self, method: str, params: Any) -> Any:
        return self.result(self.begin(method, params))

    def peak_megabytes(self) -> float:
        """The most memory that the server has had resident. It needs Linux."""
        lines = Path(f"/proc/{self.process.pid}/status").read_text().splitlines()
        return next(int(line.split()[1]) for line in lines if line.startswith("VmHWM:")) / 1024

    def open(self, path: Path, text: str) -> None:
        document = {"uri": path.as_uri(), "languageId": "scheme", "version": 1, "text": text}
        self.notify("textDocument/didOpen", {"textDocument": document})

    def insert(self, path: Path, version: int, position: Json, text: str) -> None:
        change = {"range": {"start": position, "end": position}, "text": text}
        document = {"uri": path.as_uri(), "version": version}
        self.notify("textDocument/didChange", {"textDocument": document, "contentChanges": [change]})

    def diagnostics(self, path: Path, version: int = 1) -> list[Json]:
        """The final diagnostics of this version; from a server that reports no status, its first."""
        uri = path.as_uri()
        if self.reports_status:
            self._until(lambda _: self.settled.get(uri) == version, self.patience)
        else:
            try:
                self._until(lambda _: uri in self.published, min(self.patience, 5))
            except TimeoutError:
                pass
        return list(self.published.get(uri, {}).get("diagnostics", []))

    def ask(self, method: str, path: Path, position: Json) -> Any:
        return self.request(f"textDocument/{method}", {"textDocument": {"uri": path.as_uri()}, "position": position})

    def definitions(self, path: Path, position: Json) -> list[tuple[Path, list[Json]]]:
        """Each target's file, and where its selection and its whole range start."""
        found = self.ask("definition", path, position) or []
        return [
            (
                Path(unquote(urlparse(link.get("targetUri") or link["uri"]).path)),
                [link[key]["start"] for key in ("targetSelectionRange", "targetRange", "range") if key in link],
            )
            for link in (found if isinstance(found, list) else [found])
        ]
