"""MkDocs hooks that add the API pages, and the repository's files that the manual links to."""

import importlib
import posixpath
import re
from pathlib import Path

from mkdocs.structure.files import File

ROOT = Path(__file__).resolve().parents[1]
MODULES = (
    "ghostplay",
    "ghostplay.testing",
    "ghostplay.reading",
    "ghostplay.learning",
    "ghostplay.swings",
    "ghostplay.thresholds",
    "ghostplay.vectors",
    "ghostplay_gym",
    "ghostplay_pgm.api",
)
LINK_TO_PARENT = re.compile(r"(?<=\]\()\.\./[^)#]+")


def on_config(config):
    """List the API pages in the navigation."""
    api_pages = [{module: f"api/{module}.md"} for module in MODULES]
    config.nav.append({"API": [*api_pages, {"Hooks": "api/hooks.md"}]})


def on_files(files, config):
    """Generate the API pages, and a page for each linked file outside docs/."""
    pages = {f"api/{module}.md": api_page(module) for module in MODULES}
    pages["api/hooks.md"] = "# Hooks\n\n::: ghostplay._config.hooks.Hooks\n"
    for file in files.documentation_pages():
        for link in LINK_TO_PARENT.findall(file.content_string):
            if path := repository_path(link, file):
                pages[source_uri(path)] = source_page(path)
    for uri, content in pages.items():
        files.append(File.generated(config, uri, content=content))


def on_page_markdown(markdown, page, **_):
    """Point links that leave docs/ at the generated pages. On GitHub they lead to the files themselves."""

    def redirect(match):
        path = repository_path(match[0], page.file)
        return posixpath.relpath(source_uri(path), posixpath.dirname(page.file.src_uri) or ".") if path else match[0]

    return LINK_TO_PARENT.sub(redirect, markdown)


def api_page(module_name):
    """Return a page of mkdocstrings directives for a module's public names."""
    module = importlib.import_module(module_name)
    directives = [f"::: {module_name}.{name}" for name in sorted(module.__all__)]
    return "\n\n".join([f"# {module_name}", module.__doc__, *directives])


def repository_path(link, file):
    """Return a link's path from the repository's root, or None if it stays within docs/."""
    path = posixpath.normpath(posixpath.join("docs", posixpath.dirname(file.src_uri), link))
    return None if path.startswith("docs/") else path


def source_uri(path):
    """Return the address of the page that shows a file of the repository."""
    return f"source/{path}.md"


def source_page(path):
    """Return a page that shows a file's text, or lists a folder. A missing one stops the build."""
    source = ROOT / path
    if source.is_dir():
        text = "\n".join(sorted(child.name for child in source.iterdir() if child.name != "__pycache__"))
    else:
        text = source.read_text(encoding="utf-8")
    return f"# `{path}`\n\n````text\n{text}\n````\n"
