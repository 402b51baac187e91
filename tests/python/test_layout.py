"""The source keeps to its layout."""

import tempfile
import unittest
from pathlib import Path

from circles import Crate, circles, source_graph


class Imports(unittest.TestCase):
    def test_no_files_import_each_other_in_a_circle(self):
        self.assertEqual(circles(source_graph()), set())

    def test_a_circle_is_seen_through_a_re_export(self):
        with tempfile.TemporaryDirectory() as name:
            folder = Path(name)
            (folder / "lib.rs").write_text("mod a;\nmod b;\npub use a::A;\n")
            (folder / "a.rs").write_text("use crate::b::B;\npub struct A(B);\n")
            (folder / "b.rs").write_text("pub struct B(Box<crate::A>);\n")
            crate = Crate(folder)
        graph = {file: crate.imports(module) for module, file in crate.files.items()}
        self.assertEqual(
            circles(graph), {frozenset([folder / "a.rs", folder / "b.rs"])}
        )
