"""Sphinx's settings."""

import re
from importlib import metadata

from docutils import nodes
from sphinx.addnodes import pending_xref
from sphinx.application import Sphinx

project = html_title = "multilayer_mod"
release = metadata.version("multilayer-mod")
extensions = ["myst_nb", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]

nb_execution_mode = "off"
nb_merge_streams = True
nb_render_markdown_format = "myst"  # which has tables
myst_enable_extensions = ["dollarmath", "amsmath"]
myst_dmath_double_inline = True
myst_heading_anchors = 4
mathjax_path = "tex-svg-full.js"
mathjax3_config = {"options": {"enableMenu": False}}  # the menu's entries load further files

smartquotes = False  # a quoted value can then be copied
default_role = "py:obj"
add_module_names = False
autodoc_member_order = "bysource"
autodoc_typehints = "none"  # the docstrings give the types in words
napoleon_google_docstring = False
napoleon_custom_sections = [("Attributes", "params_style")]
napoleon_use_param = False
napoleon_use_rtype = False
toc_object_entries_show_parents = "hide"

html_theme = "furo"
html_static_path = ["static"]
html_css_files = ["book.css"]
html_logo = html_favicon = "static/logo.svg"
html_copy_source = False
html_show_copyright = False
html_theme_options = {
    "light_css_variables": dict.fromkeys(["color-brand-primary", "color-brand-content", "color-brand-visited"], "#069"),
    "dark_css_variables": dict.fromkeys(["color-brand-primary", "color-brand-content", "color-brand-visited"], "#6be"),
}
pygments_style = "friendly"


def link_public_names(app: Sphinx, tree: nodes.document) -> None:
    """Make `mm.detect` in a chapter or a docstring a link to its reference page."""
    for reference in tree.findall(pending_xref):
        if reference.get("refdomain") == "py":
            reference["reftarget"] = re.sub(r"^mm\.", "multilayer_mod.", reference["reftarget"])
    for literal in list(tree.findall(nodes.literal)):
        found = re.fullmatch(r"mm\.([\w.]+)(\(.*\))?", literal.astext())
        if found and not isinstance(literal.parent, nodes.reference | nodes.title | nodes.inline | pending_xref):
            target = f"multilayer_mod.{found[1]}"
            literal.replace_self(pending_xref("", literal.deepcopy(), refdomain="py", reftype="obj", reftarget=target))


def setup(app: Sphinx) -> None:
    app.connect("doctree-read", link_public_names)
