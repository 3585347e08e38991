"""What a reader waits for: a step, a drag, a whole lesson."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
from harness import Clock, Line, row, seconds
from lab import chromium, colored_place, find_browser, jupyterlab

from tutorial_lib.publish.notebooks import executed, lessons
from tutorial_lib.tables.bundled import bundled

ORANGE = (213, 94, 0)
SET_UP = """
import numpy as np, tutorial_lib as tl
rng = np.random.default_rng(0)
X = rng.uniform(-5, 5, (4, 2))[rng.integers(4, size={n})] + rng.normal(size=({n}, 2))
run = tl.kmeans(X, 4, init=X[:4])
stepper = tl.stepper(run)
stepper
"""
INTERACT = """
import ipywidgets, matplotlib.pyplot as plt
steps = list(run.steps)
@ipywidgets.interact(i=ipywidgets.IntSlider(1, min=1, max=len(steps) - 1))
def show(i):
    plt.scatter(*X.T, c=steps[i].labels, s=8)
    plt.scatter(*steps[i].centers.T, c="k", s=100)
    plt.title(f"step {i}")
    plt.show()
"""
# Reading a pixel back makes the browser finish drawing.
TIME_OUR_STEP = """(step) => {
  const slider = document.querySelector(".tl-bar input[type=range]");
  const start = performance.now();
  slider.value = step;
  slider.dispatchEvent(new Event("input"));
  document.querySelector(".tl-panels canvas").getContext("2d").getImageData(0, 0, 1, 1);
  return performance.now() - start;
}"""
# From the next such event until something under `watched` changes: to a new image, if one is needed.
WATCH = """([type, watched, needsImage]) => {
  const box = document.querySelector(watched);
  const before = box.querySelector("img")?.src;
  window.elapsed = new Promise((resolve) => document.addEventListener(type, () => {
    const start = performance.now();
    const watcher = new MutationObserver(async () => {
      const image = box.querySelector("img");
      if (needsImage && (!image || image.src === before)) return;
      watcher.disconnect();
      await image?.decode();
      resolve(performance.now() - start);
    });
    watcher.observe(box, { childList: true, subtree: true });
  }, { once: true, capture: true }));
}"""


@row("stepper")
def stepper_in_jupyterlab(clock: Clock) -> Iterator[Line]:
    if find_browser() is None:
        yield Line("Not measured: no Chromium was found.", False)
        return
    with TemporaryDirectory() as folder, chromium() as browser, jupyterlab(Path(folder)) as lab:
        page = browser.new_page(viewport={"width": 1280, "height": 1400}, reduced_motion="reduce")
        lab.run_code(page, SET_UP.format(n=2_000), INTERACT)
        page.locator(".widget-interact img").wait_for()
        ours, theirs = np.median([_step_both(page, turn) for turn in range(20)], axis=0)
        yield Line(
            f"One step shown, 2,000 points: ratio {ours / theirs:.3f} (at most 0.05): ours {ours:.1f} ms "
            f"(at most 16), interact with matplotlib {theirs:.0f} ms",
            ours / theirs <= 0.05 and ours <= 16,
        )
        lab.run_code(page, SET_UP.format(n=500))
        drags = _drag_times(page)
        median = np.median(drags)
        yield Line(
            f"A centre dragged among 500 points is redrawn in {median:.0f} ms (at most 100); "
            f"the slowest of {len(drags)} took {max(drags):.0f} ms",
            bool(median <= 100),
        )


@row("lessons")
def every_lesson(clock: Clock) -> Iterator[Line]:
    for path in lessons(bundled("notebooks")):
        taken = seconds(partial(executed, path))
        yield Line(f"{path.stem}: {taken:.1f} s, with the kernel's start (under 30)", taken < 30)


def _step_both(page: Any, turn: int) -> tuple[float, float]:
    ours = page.evaluate(TIME_OUR_STEP, 2 - turn % 2)
    page.evaluate(WATCH, ["keydown", ".widget-interact .widget-output", True])
    page.locator(".widget-interact .noUi-handle").press("ArrowLeft" if turn % 2 else "ArrowRight")
    theirs = page.evaluate("() => window.elapsed")
    page.wait_for_timeout(400)
    return ours, theirs


def _drag_times(page: Any) -> list[float]:
    canvas = page.locator(".tl-panels canvas")
    canvas.wait_for()
    page.wait_for_timeout(500)
    x, y = colored_place(canvas, ORANGE)
    page.mouse.move(x, y)
    page.mouse.down()
    times = []
    for move in range(1, 21):
        page.evaluate(WATCH, ["pointermove", ".tl-sentence", False])
        page.mouse.move(x + 40 * np.cos(move / 3), y + 40 * np.sin(move / 3))
        times.append(page.evaluate("() => window.elapsed"))
        page.wait_for_timeout(100)
    page.mouse.up()
    return times
