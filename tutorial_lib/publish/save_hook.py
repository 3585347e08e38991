"""A Jupyter server extension that saves a stepper as its picture.

A widget dies with its kernel, and JupyterLab would then show "model not found" in a trusted notebook.
The wheel switches this on through `jupyter.json`. It touches no other library's outputs.
"""

from typing import Any

from ..views.assets import WIDGET_VIEW

OUR_WIDGETS = ("<Stepper:", "<Explorer")


def drop_live_widgets(model: dict[str, Any], **_: Any) -> None:
    if model.get("type") != "notebook":
        return
    for cell in (model.get("content") or {}).get("cells", ()):
        for output in cell.get("outputs", ()):
            bundle = output.get("data", {})
            if "image/png" in bundle and "".join(bundle.get("text/plain", "")).startswith(OUR_WIDGETS):
                bundle.pop(WIDGET_VIEW, None)


def _jupyter_server_extension_points() -> list[dict[str, str]]:
    return [{"module": __name__}]


def _load_jupyter_server_extension(server: Any) -> None:
    server.contents_manager.register_pre_save_hook(drop_live_widgets)
