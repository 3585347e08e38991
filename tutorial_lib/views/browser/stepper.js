// The stepper's controls and state. `host` links it to a kernel; in a plain page there is none.

const GLIDE_MS = 450;
const PLAY_MS = 1500;
const KEYS = { ArrowRight: 1, PageDown: 1, ArrowLeft: -1, PageUp: -1, Home: -Infinity, End: Infinity };

class StepperView {
  constructor(container, json, host = {}) {
    Object.assign(this, { host, position: 0, canvases: [], asking: false });
    this.build();
    container.append(this.root);
    this.load(json);
    this.predict.checked = Boolean(this.story.predict);
    const redraw = () => this.draw();
    this.sizeWatcher = new ResizeObserver(redraw);
    this.sizeWatcher.observe(this.panels);
    this.themeWatcher = new MutationObserver(() => setTimeout(redraw, 60));
    this.themeWatcher.observe(document.body, { attributeFilter: ["data-jp-theme-name", "data-theme", "data-vscode-theme-kind"] });
    this.scheme = matchMedia("(prefers-color-scheme: dark)");
    this.scheme.onchange = redraw;
  }

  build() {
    const button = (text, click, attributes = {}) => element("button", { type: "button", click, ...attributes }, text);
    const part = (name, attributes = {}) => element("div", { class: `tl-${name}`, ...attributes });
    this.back = button("◀ Back", () => this.move(-1), { "aria-label": "Back" });
    this.next = button("Next ▶", () => this.move(1), { "aria-label": "Next", class: "tl-primary" });
    this.play = button("Play", () => this.setPlaying(!this.timer));
    this.slider = element("input", { type: "range", min: 0, step: 1, input: () => (this.setPlaying(false), this.show(Number(this.slider.value))) });
    this.predict = element("input", { type: "checkbox", change: () => this.show(this.position) });
    this.predictLabel = element("label", {}, this.predict, " Predict first");
    const names = ["counter", "heading", "sentence", "question", "panels", "tables", "note", "code", "footer"];
    for (const name of names) this[name] = part(name);
    this.message = part("message", { role: "alert" });
    this.costCanvas = new PanelCanvas(element("canvas", { class: "tl-cost", role: "img" }));
    const bar = part("bar");
    bar.append(this.back, this.next, this.play, this.slider, this.counter, this.predictLabel, button("Full screen", () => this.toggleFullScreen()));
    const words = part("words", { "aria-live": "polite" });
    words.append(this.heading, this.sentence, this.question);
    const details = part("details");
    details.append(element("div", { class: "tl-arithmetic" }, this.tables, this.note), this.code);
    this.body = part("body");
    const column = (...parts) => element("div", { class: "tl-column" }, ...parts);
    this.body.append(column(words, details), column(this.panels, this.costCanvas.canvas));
    // The lm attribute keeps JupyterLab from taking the arrow keys for itself.
    this.root = element("div", { class: "tl-stepper tex2jax_ignore mathjax_ignore", tabindex: 0, role: "group", "data-lm-suppress-shortcuts": "true" });
    this.root.append(bar, this.message, this.body, this.footer);
    this.root.addEventListener("keydown", (event) => this.onKey(event));
  }

  load(json) {
    const story = (this.story = parseStory(json));
    this.root.setAttribute("aria-label", `Stepper: ${story.title}`);
    this.slider.max = story.frames.length - 1;
    this.slider.setAttribute("aria-label", story.slider || "Step");
    this.predictLabel.hidden = !story.frames.some((frame) => frame.question);
    this.message.textContent = story.message ?? "";
    const most = Math.max(...story.frames.map((frame) => frame.panels.length));
    const hasDetails = story.frames.some((frame) => frame.code || frame.tables.length);
    this.body.dataset.layout = most > 1 ? "wide" : hasDetails ? "beside" : "plain";
    // The kernel may not yet have heard of the last step taken, so it cannot simply set `step` back.
    this.show(story.restart ? 0 : this.position);
    this.awaitingKernel = false;
    this.sendPendingEdit();
  }

  move(by) {
    this.setPlaying(false);
    if (by === 1 && this.asking) return this.show(this.position + 1);
    if (by === -1 && this.asking) return this.show(this.position);
    const question = by === 1 && this.predict.checked && this.story.frames[this.position + 1]?.question;
    if (question) this.ask(question);
    else this.show(this.position + by);
  }

  ask({ text, choices, answer }) {
    this.asking = true;
    const reveal = (verdict) => {
      this.root.focus({ preventScroll: true });
      this.show(this.position + 1, verdict);
    };
    const buttons = choices.map((choice, i) =>
      element("button", { type: "button", click: () => reveal(i === answer ? `✓ Right: ${choice}.` : `✗ You said: ${choice}. The answer: ${choices[answer]}.`) }, choice),
    );
    const open = element("button", { type: "button", click: () => reveal("") }, "I have guessed");
    this.question.replaceChildren(element("strong", {}, text), ...(buttons.length ? buttons : [open]));
  }

  show(wanted, verdict = "") {
    const { story } = this;
    const position = Math.max(0, Math.min(story.frames.length - 1, wanted));
    const earlier = Math.abs(position - this.position) === 1 ? story.frames[this.position] : null;
    const frame = story.frames[position];
    Object.assign(this, { position, asking: false, lights: [] });
    this.slider.value = position;
    this.slider.setAttribute("aria-valuetext", frame.title);
    this.counter.textContent = `${position + 1} / ${story.frames.length}`;
    // Not `disabled`, which would drop the keyboard focus at the last step.
    this.back.setAttribute("aria-disabled", position === 0);
    this.next.setAttribute("aria-disabled", position === story.frames.length - 1);
    this.heading.textContent = frame.title;
    this.sentence.textContent = frame.sentence;
    this.question.textContent = verdict;
    this.tables.replaceChildren(...frame.tables.map((table) => tableElement(table, story.palette, (cell) => this.pointAt(cell))));
    this.invitation = frame.tables.some((table) => table.cells.flat().some((cell) => cell.note)) ? "Point at a number to see its arithmetic." : "";
    this.note.textContent = this.invitation;
    showCode(this.code, frame.code);
    const dragging = `Drag ${story.canMoveCenters ? "a centre at step 1 or " : ""}a point; double-click to add a point.`;
    this.footer.textContent = [...story.notes, this.isEditable() ? dragging : ""].join(" ");
    while (this.canvases.length < frame.panels.length) this.addCanvas();
    this.canvases.forEach(({ canvas }, i) => {
      canvas.hidden = i >= frame.panels.length;
      canvas.setAttribute("aria-label", `${frame.panels[i]?.title || "Picture"}. ${frame.title}`);
    });
    this.glideFrom(matchMedia("(prefers-reduced-motion: reduce)").matches ? null : earlier);
    this.host.moved?.(position);
  }

  // Only a frame that shows the data itself, with a kernel behind it.
  isEditable() {
    return this.host.edit && this.story.canEditPoints && this.story.frames[this.position].panels[0].marks.some((mark) => mark.rows);
  }

  pointAt(cell) {
    this.note.textContent = cell?.note || this.invitation;
    this.lights = cell?.lights ?? [];
    this.draw();
  }

  glideFrom(earlier) {
    cancelAnimationFrame(this.animation);
    const started = performance.now();
    const tick = () => {
      const time = earlier ? Math.min(1, (performance.now() - started) / GLIDE_MS) : 1;
      this.draw(earlier, time * time * (3 - 2 * time));
      if (time < 1) this.animation = requestAnimationFrame(tick);
    };
    tick();
  }

  draw(earlier = null, progress = 1) {
    const { frames, palette } = this.story;
    const cost = costPanel(this.story, this.position);
    this.costCanvas.canvas.hidden = !cost;
    frames[this.position].panels.forEach((panel, i) => {
      const shown = i === 0 && this.drag ? this.withDraggedItem(panel) : panel;
      this.canvases[i].draw(shown, palette, { earlier: earlier?.panels[i], progress, lights: i === 0 ? this.lights : [] });
    });
    if (!cost) return;
    this.costCanvas.canvas.setAttribute("aria-label", `Curve so far of ${cost.title}`);
    this.costCanvas.draw(cost, palette);
  }

  setPlaying(playing) {
    clearInterval(this.timer);
    const last = () => this.story.frames.length - 1;
    if (playing) this.show(this.position === last() ? 0 : this.position + 1);
    const advance = () => {
      if (this.position === last()) this.setPlaying(false);
      else if (this.predict.checked) this.move(1);
      else this.show(this.position + 1);
    };
    this.timer = playing ? setInterval(advance, last() > 30 ? PLAY_MS / 3 : PLAY_MS) : null;
    this.play.textContent = playing ? "Pause" : "Play";
  }

  toggleFullScreen() {
    if (document.fullscreenElement) document.exitFullscreen();
    else this.root.requestFullscreen?.().then(() => this.root.focus());
  }

  onKey(event) {
    if (!(event.key in KEYS) || event.altKey || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    event.stopPropagation();
    // A table cell that has the focus is about to be replaced.
    if (this.body.contains(document.activeElement)) this.root.focus({ preventScroll: true });
    this.move(KEYS[event.key]);
  }

  addCanvas() {
    const view = new PanelCanvas(element("canvas", { role: "img" }));
    const { canvas } = view;
    const canEdit = () => this.isEditable() && view === this.canvases[0];
    const draggable = (mark) =>
      canEdit() && (mark.role === "center" ? this.story.canMoveCenters && this.position === 0 : mark.rows);
    const under = (event) => view.itemAt(event.offsetX, event.offsetY, (mark) => mark.jumps || draggable(mark));
    canvas.onpointerdown = (event) => {
      const item = event.button === 0 && under(event);
      if (!item) return;
      if (item.mark.jumps) return item.mark.jumps[item.index] >= 0 && this.show(item.mark.jumps[item.index]);
      this.setPlaying(false);
      const isCenter = item.mark.role === "center";
      this.drag = { role: item.mark.role, item: item.index, action: isCenter ? "move_center" : "move_point", index: isCenter ? item.index : item.mark.rows[item.index] };
      canvas.setPointerCapture(event.pointerId);
    };
    canvas.onpointermove = (event) => {
      if (!this.drag) {
        const item = under(event);
        canvas.style.cursor = item ? (item.mark.jumps ? "pointer" : "grab") : "";
        return;
      }
      this.drag.xy = view.placeAt(event.offsetX, event.offsetY);
      this.pendingEdit = { action: this.drag.action, index: this.drag.index, xy: this.drag.xy };
      this.sendPendingEdit();
      this.draw();
    };
    canvas.onpointerup = canvas.onpointercancel = () => {
      this.drag = null;
      if (!this.awaitingKernel) this.draw();
    };
    canvas.ondblclick = (event) => {
      if (canEdit()) this.host.edit({ action: "add_point", xy: view.placeAt(event.offsetX, event.offsetY) });
    };
    if (this.host.edit) canvas.style.touchAction = "pinch-zoom";
    this.canvases.push(view);
    this.panels.append(canvas);
  }

  // The dragged item follows the pointer at once; the rest follows when the kernel answers.
  withDraggedItem(panel) {
    const { role, item, xy } = this.drag;
    const moved = (mark) => ({ ...mark, xy: mark.xy.map((value, i) => (i >> 1 === item ? xy[i % 2] : value)) });
    const isDragged = (mark) => xy && mark.role === role && (role === "center" || mark.rows);
    return { ...panel, marks: panel.marks.map((mark) => (isDragged(mark) ? moved(mark) : mark)) };
  }

  // One edit at a time, so that a quick drag builds no queue in the kernel.
  sendPendingEdit() {
    if (this.awaitingKernel || !this.pendingEdit) return;
    this.host.edit(this.pendingEdit);
    Object.assign(this, { awaitingKernel: true, pendingEdit: null });
  }

  close() {
    this.setPlaying(false);
    cancelAnimationFrame(this.animation);
    this.sizeWatcher.disconnect();
    this.themeWatcher.disconnect();
    this.scheme.onchange = null;
  }
}
