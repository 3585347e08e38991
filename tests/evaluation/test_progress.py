import nbformat
from nbclient import NotebookClient

from tutorial_lib.evaluation.progress import progress

LOOP = "bars.DELAY = {}\nprint(sum(bars.progress(range(4), '<b>Work</b>', 4)))"


class Watcher(NotebookClient):
    def process_message(self, message, cell, cell_index):
        if message["msg_type"] == "update_display_data":
            self.updates.append((cell_index, message["content"]["data"]))
        return super().process_message(message, cell, cell_index)


def test_a_notebook_saves_the_same_outputs_whether_or_not_the_bar_appeared():
    sources = ["import tutorial_lib.evaluation.progress as bars", LOOP.format(1e9), LOOP.format(0)]
    sources.append("with bars.no_progress():\n    list(bars.progress(range(4), 'Work', 4))")
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(source) for source in sources])
    client = Watcher(notebook, timeout=120)
    client.updates = []
    client.execute()
    _, fast, slow, hidden = notebook.cells
    assert fast.outputs == slow.outputs and fast.outputs[-1].text == "6\n" and not hidden.outputs
    assert {cell for cell, _ in client.updates} == {2}
    assert "&lt;b&gt;Work&lt;/b&gt; <progress" in client.updates[0][1]["text/html"]


def test_nothing_is_written_outside_a_terminal(capsys, monkeypatch):
    monkeypatch.setattr("tutorial_lib.evaluation.progress.DELAY", 0)
    assert list(progress("abc", "Letters", 3)) == ["a", "b", "c"]
    assert capsys.readouterr() == ("", "")
