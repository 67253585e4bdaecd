"""Finish the site that nbdev-docs has built, and check its links."""

import re
import shutil
import sys
from pathlib import Path

from .links import broken_links

SITE = Path(__file__).parents[2] / "_quarto_site"
# Quarto loads these from another host on any page with an HTML output. Ours are plain tables, which need neither.
NEEDLESS = re.compile(
    r'<script src="https://[^"]*/(jquery|require)\.min\.js"[^>]*></script>|<script[^>]*>define\(.*?</script>'
)
# The changelog lies outside nbs/, where Quarto does not look, so the site gets it as plain text.
CHANGELOG = re.compile(r'href="[./]*CHANGELOG\.md"')

shutil.copy(SITE.parent / "CHANGELOG.md", SITE / "changelog.txt")
for page in SITE.rglob("*.html"):
    text = NEEDLESS.sub("", page.read_text(encoding="utf-8"))
    page.write_text(CHANGELOG.sub('href="changelog.txt"', text), encoding="utf-8")
if broken := broken_links(SITE):
    sys.exit("\n  ".join(["The site has broken links.", *broken]))
print(f"No link is broken. Open {(SITE / 'index.html').as_uri()}")
