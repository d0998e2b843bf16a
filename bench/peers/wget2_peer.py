"""wget2 saves the pages, and lxml then reads the files on every core. See index.js for what it reads and prints."""
import json
import multiprocessing
import subprocess
import sys
from pathlib import Path

import lxml.etree

work = json.loads(Path(sys.argv[1]).read_text())
origin = "/".join(work["seeds"][0].split("/")[:3])
parser = lxml.etree.HTMLParser(encoding="utf-8")
SAVED = Path("saved")
UNNEEDED = "config robots cookies hsts hpkp ocsp tls-resume netrc proxy tcp-fastopen host-directories".split()


def row_of(file):
    tree = lxml.etree.parse(str(file), parser)
    headings = ["".join(node.itertext()) for node in tree.iter("h1", "h2", "h3")]
    url = f"{origin}/{file.relative_to(SAVED)}"
    return json.dumps({"url": url, "title": tree.findtext(".//title"), "headings": headings})


print("begin", flush=True)
subprocess.run(
    ["wget2", *(f"--no-{feature}" for feature in UNNEEDED), "--quiet", "--recursive", "--level=0", "--tries=1"]
    + [f"--max-threads={work['concurrency']}", "--compression=gzip", f"--directory-prefix={SAVED}"]
    + ["--filter-urls", f"--accept-regex={work['filePattern']}", *work["seeds"]]
)
with multiprocessing.get_context("fork").Pool() as pool:
    Path(work["out"]).write_text("\n".join(pool.imap_unordered(row_of, SAVED.rglob("*.html"), 16)))
print("end", flush=True)
sys.stdin.read()
