// Draws one panel of marks on a canvas. It knows nothing about any algorithm.

const POOLED = ["xy", "hubs", "corners", "lengths", "groups", "blend", "sizes", "shades", "rows", "jumps", "image"];
const LINE_STYLES = {
  thin: { width: 0.8, alpha: 0.55, dash: [] },
  solid: { width: 2, alpha: 1, dash: [] },
  bold: { width: 3.6, alpha: 1, dash: [] },
  dashed: { width: 1.2, alpha: 0.9, dash: [6, 4] },
  dotted: { width: 2.2, alpha: 1, dash: [2, 4] },
};
const MOST_SPOKES = 500; // more only merge into a smear, and cost most of a step's time
const ARM = 0.4;
const CROSS = [[ARM, 1.2], [ARM, ARM], [1.2, ARM], [1.2, -ARM], [ARM, -ARM], [ARM, -1.2],
  [-ARM, -1.2], [-ARM, -ARM], [-1.2, -ARM], [-1.2, ARM], [-ARM, ARM], [-ARM, 1.2]];
const OUTLINES = {
  s: [[-0.9, -0.9], [0.9, -0.9], [0.9, 0.9], [-0.9, 0.9]],
  "^": [[0, -1.3], [1.15, 0.8], [-1.15, 0.8]],
  v: [[0, 1.3], [1.15, -0.8], [-1.15, -0.8]],
  D: [[0, -1.25], [1.25, 0], [0, 1.25], [-1.25, 0]],
  P: CROSS,
  X: CROSS.map(([x, y]) => [(x - y) / Math.SQRT2, (x + y) / Math.SQRT2]),
};

function parseStory(json) {
  const story = JSON.parse(json);
  for (const frame of story.frames) {
    if (frame.code) frame.code.lines = story.pool[frame.code.lines];
    for (const mark of frame.panels.flatMap((panel) => panel.marks)) {
      for (const name of POOLED) if (typeof mark[name] === "number") mark[name] = story.pool[mark[name]];
    }
  }
  return story;
}

function groupColor(palette, group) {
  return group >= 0 ? palette.colors[group % palette.colors.length] : palette.neutral;
}

function groupMarker(palette, group) {
  return palette.markers[Math.max(group, 0) % palette.markers.length];
}

function roundTicks([from, to], most) {
  const [low, high] = [Math.min(from, to), Math.max(from, to)];
  const rough = (high - low) / Math.max(most, 2);
  if (!(rough > 0)) return [];
  const power = 10 ** Math.floor(Math.log10(rough));
  const gap = power * [1, 2, 5, 10].find((multiple) => multiple * power >= rough * 0.999);
  const first = Math.ceil(low / gap);
  return Array.from({ length: Math.floor(high / gap) - first + 1 }, (_, i) => {
    const at = (first + i) * gap;
    return [at, String(Number(at.toPrecision(13))).replace("-", "−")];
  });
}

function traceMarker(pen, shape, x, y, radius) {
  const outline = OUTLINES[shape];
  pen.beginPath();
  if (!outline) return pen.arc(x, y, radius, 0, 2 * Math.PI);
  for (const [dx, dy] of outline) pen.lineTo(x + dx * radius, y + dy * radius);
  pen.closePath();
}

const STAMPS = new Map();

// The pixels that a marker covers, as triples: across, down, and opacity out of 255.
function stampOf(shape, radius) {
  const name = `${shape} ${radius}`;
  if (!STAMPS.has(name)) {
    const half = Math.ceil(1.3 * radius);
    const brush = Object.assign(document.createElement("canvas"), { width: 2 * half, height: 2 * half }).getContext("2d");
    traceMarker(brush, shape, half, half, radius);
    brush.fill();
    const opacities = [...brush.getImageData(0, 0, 2 * half, 2 * half).data].filter((_, i) => i % 4 === 3);
    const triples = opacities.flatMap((opacity, i) => (opacity ? [(i % (2 * half)) - half, Math.floor(i / (2 * half)) - half, opacity] : []));
    STAMPS.set(name, Int16Array.from(triples));
  }
  return STAMPS.get(name);
}

function channels(hex) {
  return [1, 3, 5].map((at) => parseInt(hex.slice(at, at + 2), 16));
}

// A mark part of the way from where its namesake stood in the earlier panel.
function glided(mark, earlier, progress) {
  const before = progress < 1 && mark.key && earlier?.marks.find((m) => m.key === mark.key && m.kind === mark.kind);
  if (!before) return mark;
  const moved = { ...mark };
  for (const name of ["xy", "hubs"]) {
    const [from, to] = [before[name], mark[name]];
    if (to && from !== to && from?.length === to.length) moved[name] = to.map((v, i) => from[i] + (v - from[i]) * progress);
  }
  return moved;
}

class PanelCanvas {
  constructor(canvas) {
    this.canvas = canvas;
    // Thousands of small shapes are quicker to draw in software than to send to a graphics card one by one.
    this.pen = canvas.getContext("2d", { willReadFrequently: true });
    this.images = new Map();
    this.layer = document.createElement("canvas");
  }

  draw(panel, palette, { earlier = null, progress = 1, lights = [] } = {}) {
    const { canvas, pen } = this;
    const [width, height, density] = [canvas.clientWidth, canvas.clientHeight, window.devicePixelRatio || 1];
    if (!width || !height) return;
    const [across, down] = [Math.round(width * density), Math.round(height * density)];
    if (canvas.width !== across || canvas.height !== down) [canvas.width, canvas.height] = [across, down];
    const style = getComputedStyle(canvas);
    const em = parseFloat(style.fontSize);
    Object.assign(this, { panel, palette, em, unit: em / 14, ink: style.color, paper: style.backgroundColor, family: style.fontFamily });
    this.again = () => this.draw(panel, palette);
    pen.setTransform(density, 0, 0, density, 0, 0);
    pen.clearRect(0, 0, width, height);
    pen.font = `${0.86 * em}px ${this.family}`;
    this.layOut(width, height);
    this.drawAxes();
    pen.save();
    pen.beginPath();
    // A clip on whole pixels needs no smoothing, which would slow everything drawn inside it.
    pen.rect(...["left", "top", "width", "height"].map((side) => Math.round(this.box[side] * density) / density));
    pen.clip();
    this.pointCount = Math.max(0, ...panel.marks.filter((m) => m.role === "point").map((m) => m.xy.length / 2));
    for (const mark of panel.marks) {
      pen.save();
      this[mark.kind](glided(mark, earlier, progress));
      pen.restore();
    }
    this.light(lights);
    pen.restore();
  }

  layOut(width, height) {
    const { panel, pen, em } = this;
    const widest = (ticks) => Math.max(0, ...ticks.map(([, text]) => pen.measureText(text).width));
    this.yTicks = panel.y.ticks ?? roundTicks(panel.y.limits, height / (3.6 * em));
    const left = Math.min(widest(this.yTicks), width / 3) + (panel.y.label ? 2 : 0.7) * em;
    const tickRoom = Math.max(4 * em, widest(roundTicks(panel.x.limits, 5)) + 1.5 * em);
    this.xTicks = panel.x.ticks ?? roundTicks(panel.x.limits, (width - left) / tickRoom);
    this.upright = panel.x.ticks && (widest(this.xTicks) + 0.3 * em) * this.xTicks.length > width - left;
    this.tickHeight = this.upright ? Math.min(widest(this.xTicks), height / 3) + 0.6 * em : this.xTicks.length ? 1.4 * em : 0.3 * em;
    const top = (panel.title ? 1.7 : 0.5) * em;
    const box = { left, top, width: width - left - 0.8 * em, height: height - top - this.tickHeight - (panel.x.label ? 1.4 * em : 0) };
    const [[x0, x1], [y0, y1]] = [panel.x.limits, panel.y.limits];
    if (panel.equal) {
      const scale = Math.min(box.width / Math.abs(x1 - x0), box.height / Math.abs(y1 - y0));
      box.left += (box.width - scale * Math.abs(x1 - x0)) / 2;
      [box.width, box.height] = [scale * Math.abs(x1 - x0), scale * Math.abs(y1 - y0)];
    }
    Object.assign(this, { box, yLabelOffset: left - 0.7 * em });
    this.x = (value) => box.left + ((value - x0) / (x1 - x0)) * box.width;
    this.y = (value) => box.top + ((y1 - value) / (y1 - y0)) * box.height;
  }

  // From a place on the canvas back to the data's units, kept inside the axes.
  placeAt(px, py) {
    const share = (value) => Math.min(1, Math.max(0, value));
    const [[x0, x1], [y0, y1]] = [this.panel.x.limits, this.panel.y.limits];
    const tidy = (value, span) => {
      const grain = 10 ** Math.floor(Math.log10(Math.abs(span) / 100));
      return Number((Math.round(value / grain) * grain).toPrecision(15));
    };
    return [
      tidy(x0 + share((px - this.box.left) / this.box.width) * (x1 - x0), x1 - x0),
      tidy(y1 - share((py - this.box.top) / this.box.height) * (y1 - y0), y1 - y0),
    ];
  }

  // The item of an accepted mark under the pointer; marks drawn later win.
  itemAt(px, py, accepts) {
    for (const mark of [...(this.panel?.marks ?? [])].reverse().filter(accepts)) {
      let [best, index] = [(mark.role === "center" ? 15 : 10) * this.unit, -1];
      for (let i = 0; mark.kind === "dots" && i < mark.xy.length / 2; i++) {
        const distance = Math.hypot(this.x(mark.xy[2 * i]) - px, this.y(mark.xy[2 * i + 1]) - py);
        if (distance < best) [best, index] = [distance, i];
      }
      for (let i = 0; mark.kind === "boxes" && i < mark.corners.length / 4; i++) {
        const [x0, y0, x1, y1] = mark.corners.slice(4 * i, 4 * i + 4);
        if ((px - this.x(x0)) * (px - this.x(x1)) <= 0 && (py - this.y(y0)) * (py - this.y(y1)) <= 0) index = i;
      }
      if (index >= 0) return { mark, index };
    }
    return null;
  }

  write(text, x, y, align, baseline, upright = false) {
    const { pen } = this;
    pen.save();
    pen.translate(x, y);
    if (upright) pen.rotate(-Math.PI / 2);
    Object.assign(pen, { textAlign: align, textBaseline: baseline, fillStyle: this.ink, globalAlpha: 1 });
    pen.fillText(text, 0, 0);
    pen.restore();
  }

  drawAxes() {
    const { pen, box, panel, em } = this;
    const bottom = box.top + box.height;
    Object.assign(pen, { strokeStyle: this.ink, lineWidth: 1, globalAlpha: 0.09 });
    pen.beginPath();
    for (const [at, text] of this.xTicks) {
      if (!panel.x.ticks) pen.moveTo(this.x(at), box.top), pen.lineTo(this.x(at), bottom);
      this.write(text, this.x(at), bottom + 0.35 * em, this.upright ? "right" : "center", this.upright ? "middle" : "top", this.upright);
    }
    for (const [at, text] of this.yTicks) {
      if (!panel.y.ticks) pen.moveTo(box.left, this.y(at)), pen.lineTo(box.left + box.width, this.y(at));
      this.write(text, box.left - 0.35 * em, this.y(at), "right", "middle");
    }
    pen.stroke();
    pen.globalAlpha = 0.4;
    pen.strokeRect(box.left, box.top, box.width, box.height);
    pen.globalAlpha = 1;
    this.write(panel.x.label, box.left + box.width / 2, bottom + this.tickHeight + 0.2 * em, "center", "top");
    this.write(panel.y.label, box.left - this.yLabelOffset, box.top + box.height / 2, "center", "middle", true);
    this.write(panel.title, box.left + box.width / 2, box.top - 0.4 * em, "center", "bottom");
  }

  dots(mark) {
    const { pen, palette, unit } = this;
    const count = mark.xy.length / 2;
    const crowd = Math.max(count, this.pointCount);
    const usual = (crowd <= 30 ? 5.5 : crowd <= 400 ? 3.6 : 2.3) * unit;
    const radius = { center: 10 * unit, ring: usual * 1.7 + 2 * unit }[mark.role] ?? usual;
    Object.assign(pen, { strokeStyle: this.ink, lineWidth: (mark.role === "center" ? 2.2 : 1.3) * unit });
    pen.globalAlpha = { faint: 0.3, center: 0.55, point: 0.9 }[mark.role] ?? 1;
    if (mark.role === "ring" && count > 30) pen.lineWidth = 0.4 * unit; // or they would hide the colours
    if (count > 400 && mark.role === "point" && !mark.sizes) return this.stampDots(mark, radius);
    let current = null;
    for (let i = 0; i < count; i++) {
      const group = mark.groups?.[i] ?? -1;
      const fill = mark.blend ? `rgb(${mark.blend.slice(3 * i, 3 * i + 3)})` : groupColor(palette, group);
      if (fill !== current) pen.fillStyle = current = fill;
      const [x, y] = [this.x(mark.xy[2 * i]), this.y(mark.xy[2 * i + 1])];
      traceMarker(pen, groupMarker(palette, group), x, y, radius * (mark.sizes?.[i] ?? 1));
      if (mark.role !== "ring") pen.fill();
      if (mark.role === "ring" || mark.role === "center") pen.save(), (pen.globalAlpha = 1), pen.stroke(), pen.restore();
      if (mark.role === "center" && group >= 0) this.label(`c${group + 1}`, x + 11 * unit, y + 17 * unit);
      if (mark.names[i]) this.label(mark.names[i], x - 8 * unit, y - 13 * unit, "right");
    }
  }

  // Thousands of markers are quicker to copy into the pixels directly than to fill one by one.
  stampDots({ xy, groups, blend }, radius) {
    const { pen, palette, box } = this;
    const density = window.devicePixelRatio || 1;
    const [left, top, width, height] = [box.left, box.top, box.width, box.height].map((length) => Math.round(length * density));
    if (width < 1 || height < 1) return;
    const layer = new ImageData(width, height);
    const pixels = layer.data;
    const [stamps, colors] = [[], []];
    for (let i = 0; i < xy.length / 2; i++) {
      const group = groups?.[i] ?? -1;
      const stamp = (stamps[group + 1] ??= stampOf(groupMarker(palette, group), radius * density));
      const rgb = blend ? blend.slice(3 * i, 3 * i + 3) : (colors[group + 1] ??= channels(groupColor(palette, group)));
      const [x, y] = [Math.round(this.x(xy[2 * i]) * density) - left, Math.round(this.y(xy[2 * i + 1]) * density) - top];
      for (let s = 0; s < stamp.length; s += 3) {
        const column = x + stamp[s], row = y + stamp[s + 1];
        if (column < 0 || column >= width || row < 0 || row >= height) continue;
        const at = 4 * (row * width + column);
        // Where markers overlap, a pixel goes to the one that covers more of it.
        if (stamp[s + 2] < pixels[at + 3]) continue;
        pixels[at] = rgb[0], pixels[at + 1] = rgb[1], pixels[at + 2] = rgb[2], pixels[at + 3] = stamp[s + 2];
      }
    }
    if (this.layer.width !== width || this.layer.height !== height) Object.assign(this.layer, { width, height });
    this.layer.getContext("2d", { willReadFrequently: true }).putImageData(layer, 0, 0);
    pen.resetTransform();
    pen.globalAlpha = 1;
    pen.drawImage(this.layer, left, top);
  }

  label(text, x, y, align = "left") {
    const { pen } = this;
    if (align === "right") x = Math.max(x, this.box.left + 1.15 * pen.measureText(text).width + 2);
    pen.save();
    Object.assign(pen, { font: `600 ${0.95 * this.em}px ${this.family}`, textBaseline: "middle", textAlign: align });
    Object.assign(pen, { strokeStyle: this.paper, lineWidth: 3 * this.unit, lineJoin: "round", globalAlpha: 0.85 });
    pen.strokeText(text, x, y);
    this.write(text, x, y, align, "middle");
    pen.restore();
  }

  trace(xy, start, length) {
    this.pen.beginPath();
    for (let i = start; i < start + length; i++) this.pen.lineTo(this.x(xy[2 * i]), this.y(xy[2 * i + 1]));
  }

  lines(mark) {
    const { pen, unit } = this;
    const style = LINE_STYLES[mark.style];
    Object.assign(pen, { lineWidth: style.width * unit, lineJoin: "round" });
    pen.setLineDash(style.dash.map((length) => length * unit));
    let start = 0;
    mark.lengths.forEach((length, i) => {
      pen.fillStyle = pen.strokeStyle = groupColor(this.palette, mark.groups?.[i] ?? -1);
      this.trace(mark.xy, start, length);
      if (mark.filled) (pen.globalAlpha = 0.1), pen.fill();
      pen.globalAlpha = style.alpha;
      pen.stroke();
      start += length;
    });
  }

  spokes({ xy, hubs, groups }) {
    const { pen } = this;
    // Lines no wider than a device pixel take a far quicker route through the browser.
    const few = groups.length <= 30;
    Object.assign(pen, { lineWidth: few ? 1.3 * this.unit : 0.99 / (window.devicePixelRatio || 1), globalAlpha: few ? 0.7 : 0.28 });
    for (let group = 0; group < hubs.length / 2; group++) {
      const [x, y] = [this.x(hubs[2 * group]), this.y(hubs[2 * group + 1])];
      pen.strokeStyle = groupColor(this.palette, group);
      pen.beginPath();
      for (let i = 0; i < groups.length; i += Math.ceil(groups.length / MOST_SPOKES)) {
        if (groups[i] === group) pen.moveTo(x, y), pen.lineTo(this.x(xy[2 * i]), this.y(xy[2 * i + 1]));
      }
      pen.stroke();
    }
  }

  boxes({ corners, groups, shades }) {
    for (let i = 0; i < corners.length / 4; i++) {
      const [x0, y0, x1, y1] = corners.slice(4 * i, 4 * i + 4);
      Object.assign(this.pen, { fillStyle: groupColor(this.palette, groups?.[i] ?? -1), globalAlpha: shades?.[i] ?? 1 });
      this.pen.fillRect(this.x(x0), this.y(y0), this.x(x1) - this.x(x0), this.y(y1) - this.y(y0));
    }
  }

  texts({ xy, texts, align }) {
    texts.forEach((text, i) => this.write(text, this.x(xy[2 * i]), this.y(xy[2 * i + 1]), align, "middle"));
  }

  picture({ image }) {
    if (!this.images.has(image)) this.images.set(image, Object.assign(new Image(), { onload: () => this.again(), src: image }));
    const loaded = this.images.get(image);
    this.pen.imageSmoothingEnabled = false;
    if (loaded.complete) this.pen.drawImage(loaded, this.box.left, this.box.top, this.box.width, this.box.height);
  }

  light(paths) {
    const { pen, unit } = this;
    pen.lineCap = "round";
    for (const [color, width] of [["rgba(255, 214, 0, 0.65)", 11], [this.ink, 2.2]]) {
      Object.assign(pen, { strokeStyle: color, lineWidth: width * unit });
      for (const path of paths) this.trace(path, 0, path.length / 2), pen.stroke();
    }
  }
}
