"""A local stand-in for Wikipedia's API and for a file server. It keeps to their limits."""

import json
import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlsplit

PAGE_SIZE = 7  # so that every list needs continuing
REDIRECTS = {"ja": {"ねこ": "記事0", "子猫": "記事0#子"}, "en": {"Old name": "Article 1"}}
LINKS = {f"記事{n}": f"Article {n}" for n in range(60)} | {
    "記事1": "Old name",
    "曖昧": "Vague",
    "節": "Article 0#Part",
    "消えた": "Deleted",
}
TEXTS = {
    "ja": {
        title: f"{title}の本文。猫と猫と猫。\n\n\n== 歴史 ==\n昔の話。\n\n== 脚注 =="
        for title in (*LINKS, "孤独")
    },
    "en": {
        f"Article {n}": f"Text {n}: cat, cat, cat.\n  \n    x\n== Past ==\nOld." for n in range(60)
    },
}
CATEGORIES = {
    "Category:動物": [*(f"記事{n}" for n in range(55)), "孤独", "Category:猫"],
    "Category:猫": ["記事0", "記事55", "Category:動物", "Category:深い"],
    "Category:深い": ["記事56"],
}


def _members(asked):
    names, at = CATEGORIES.get(asked["cmtitle"], []), int(asked.get("cmcontinue", 0))
    members = [{"title": n, "ns": 14 * (n in CATEGORIES)} for n in names[at : at + PAGE_SIZE]]
    more = {"cmcontinue": str(at + PAGE_SIZE)} if at + PAGE_SIZE < len(names) else None
    return {"categorymembers": members}, more


def _pages(language, asked):
    titles, found = asked["titles"].split("|"), {"normalized": [], "redirects": [], "pages": []}
    for n, title in enumerate(titles):
        if title.startswith("カテゴリ:"):
            titles[n] = title.replace("カテゴリ", "Category")
            found["normalized"].append({"from": title, "to": titles[n]})
        if title in REDIRECTS[language] and "redirects" in asked:
            titles[n], _, fragment = REDIRECTS[language][title].partition("#")
            found["redirects"].append(
                {"from": title, "to": titles[n]} | ({"tofragment": fragment} if fragment else {})
            )
    props, titles = asked.get("prop", ""), sorted(set(titles))
    key = "excontinue" if "extracts" in props else "llcontinue"
    at, size = (
        int(asked.get(key, 0)),
        1 if key == "excontinue" and "exintro" not in asked else PAGE_SIZE,
    )
    for n, title in enumerate(titles):
        page = {"title": title, "ns": 14 * (title in CATEGORIES)}
        if title not in TEXTS[language] and title not in CATEGORIES:
            page["missing"] = True
        elif at <= n < at + size and "extracts" in props:
            page["extract"] = (
                TEXTS[language][title].split("==")[0]
                if "exintro" in asked
                else TEXTS[language][title]
            )
            page["fullurl"] = f"https://{language}.example.org/wiki/{title}"
        elif at <= n < at + size and title in LINKS and asked.get("lllang") == "en":
            page["langlinks"] = [{"lang": "en", "title": LINKS[title]}]
            page |= {"pageprops": {"disambiguation": ""}} if title == "曖昧" else {}
        found["pages"].append(page)
    return found, {key: str(at + size)} if at + size < len(titles) else None


def _wiki(language, asked):
    if len(asked.get("titles", "").split("|")) > 50:
        return {"error": {"code": "toomanyvalues", "info": "The limit is 50."}}
    if "meta" in asked:
        return {"query": {"rightsinfo": {"text": "CC BY-SA 4.0", "url": "https://example.org/l"}}}
    found, more = _members(asked) if "list" in asked else _pages(language, asked)
    return {"query": found} | ({"continue": more | {"continue": "||"}} if more else {})


class _Handler(BaseHTTPRequestHandler):
    def log_message(self, *_):
        pass

    def answer(self, status, body, headers=None, sent=None):
        headers = {"Content-Length": len(body)} | (headers or {})
        if isinstance(body, dict):
            body = json.dumps(body).encode()
            headers |= {"Content-Type": "application/json", "Content-Length": len(body)}
        self.send_response(status)
        for name, value in headers.items():
            self.send_header(name, str(value))
        self.end_headers()
        self.wfile.write(body[:sent])

    def do_GET(self):
        server, (*_, path, query, _) = self.server, urlsplit(self.path)
        server.log.append((path, dict(parse_qsl(query)), self.headers))
        if fault := server.faults.pop(len(server.log), None):
            return fault(self)
        if path.endswith("api.php"):
            return self.answer(200, _wiki(path.split("/")[1], server.log[-1][1]))
        if (body := server.files.get(path)) is None:
            return self.answer(404, b"")
        headers = {"ETag": f'"{hash(body)}"'}
        if self.headers["If-Range"] != headers["ETag"]:
            return self.answer(200, body, headers, server.cuts.pop(path, None))
        start = int(self.headers["Range"][len("bytes=") : -1])
        if start >= len(body):
            return self.answer(416, b"")
        headers["Content-Range"] = f"bytes {start}-{len(body) - 1}/{len(body)}"
        return self.answer(206, body[start:], headers)


@contextmanager
def services():
    """`files` are served by path, and broken off once after `cuts` bytes. `faults` has a function
    of the handler that answers request number n instead. `log` has every request.
    """
    with ThreadingHTTPServer(("127.0.0.1", 0), _Handler) as server:
        server.log, server.faults, server.files, server.cuts = [], {}, {}, {}
        threading.Thread(target=server.serve_forever, args=(0.02,), daemon=True).start()
        yield server
        server.shutdown()
