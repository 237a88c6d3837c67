"""An editable install as a folder of links that has the installed layout.

The package is spread over several top-level folders. An import hook could join them for Python, but editors and
type checkers follow only real folders.
"""

import os
import sys
from pathlib import Path

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class LinkedLayout(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, object]) -> None:
        if version == "editable":
            settings = self.build_config.target_config
            link_tree(Path(self.root), Path(self.root, settings["dev-mode-dirs"][0]), settings["sources"])


def link_tree(root: Path, tree: Path, sources: dict[str, str]) -> None:
    """`sources` gives each folder's place in the package. The package's own folder is linked entry by entry."""
    for folder, place in sources.items():
        if "/" in place:
            _link(root / folder, tree / place)
        else:
            for entry in (root / folder).iterdir():
                if entry.name != "__pycache__":
                    _link(entry, tree / place / entry.name)


def _link(source: Path, link: Path) -> None:
    link.parent.mkdir(parents=True, exist_ok=True)
    if os.path.lexists(link):
        os.unlink(link)
    try:
        link.symlink_to(os.path.relpath(source, link.parent), target_is_directory=source.is_dir())
    except OSError:  # Windows allows symbolic links only in its developer mode
        if sys.platform == "win32" and source.is_dir():
            import _winapi

            _winapi.CreateJunction(str(source), str(link))
        else:
            os.link(source, link)
