// The text beside the picture: tables, code and the cost curve. Text is only ever set as text.

const MARKER_GLYPHS = { o: "●", s: "■", "^": "▲", D: "◆", v: "▼", P: "✚", X: "✖" };

function element(tag, attributes = {}, ...children) {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") made.addEventListener(name, value);
    else if (value !== null && value !== false) made.setAttribute(name, value);
  }
  made.append(...children.filter((child) => child !== null));
  return made;
}

function tableElement(table, palette, point) {
  const swatch = (group) => {
    if (!(group >= 0)) return null;
    const glyph = element("span", { "aria-hidden": "true" }, `${MARKER_GLYPHS[groupMarker(palette, group)]} `);
    glyph.style.color = groupColor(palette, group);
    return glyph;
  };
  const cellElement = (cell) => {
    const explains = cell.note || cell.lights.length;
    const [enter, leave] = [() => point(cell), () => point(null)];
    const pointing = explains ? { tabindex: 0, pointerenter: enter, focus: enter, pointerleave: leave, blur: leave } : {};
    return element("td", { class: cell.marked && "tl-marked", ...pointing }, cell.marked ? element("strong", {}, cell.text) : cell.text);
  };
  const head = element("tr", {}, element("td"), ...table.columns.map((name) => element("th", { scope: "col" }, name)));
  const rows = table.cells.map((cells, i) =>
    element("tr", {}, element("th", { scope: "row" }, swatch(table.row_groups?.[i]), table.rows[i]), ...cells.map(cellElement)),
  );
  const whole = element("table", {}, element("caption", {}, table.title), element("thead", {}, head), element("tbody", {}, ...rows));
  return element("div", { class: "tl-table", tabindex: 0, role: "group", "aria-label": table.title }, whole);
}

function showCode(box, code) {
  box.hidden = !code;
  if (!code) return;
  const lines = code.lines.map((text, i) =>
    element("div", { class: i >= code.first && i <= code.last && "tl-running" }, text || " "),
  );
  // A long function shows the part around the running line.
  const from = Math.max(0, Math.min(code.last - 9, lines.length - 13));
  const listing = element("div", { class: "tl-listing" }, ...lines.slice(from, from + 13));
  box.replaceChildren(element("div", { class: "tl-caption" }, `${code.last < 0 ? "About to run:" : "Now running, in"} ${code.name}()`), listing);
}

// The costs up to this frame, on axes that hold the whole run.
function costPanel(story, position) {
  const known = story.frames.map((frame, i) => [i + 1, frame.cost]).filter(([, cost]) => cost !== null);
  if (known.length < 2) return null;
  const costs = known.map(([, cost]) => cost);
  const [low, high] = [Math.min(...costs), Math.max(...costs)];
  const room = 0.15 * (high - low) || 0.1 * Math.abs(high) || 1;
  const soFar = known.filter(([step]) => step <= position + 1);
  const now = story.frames[position].costText;
  return {
    title: story.costName + (now ? `: ${now}` : soFar.length ? "" : ": none yet"),
    x: { label: "", limits: [0.5, story.frames.length + 0.5], ticks: [] },
    y: { label: "", limits: [low - room, high + room], ticks: [low, high].map((cost) => [cost, story.frames.find((frame) => frame.cost === cost).costText]) },
    marks: [
      { kind: "lines", style: "solid", xy: soFar.flat(), lengths: [soFar.length] },
      { kind: "dots", role: "point", xy: soFar.slice(-1).flat(), names: [], sizes: [0.7] },
    ],
  };
}
