// Elements, tables and line charts. Text only ever goes into text nodes.
const data = JSON.parse(document.getElementById("data").textContent);
const page = document.querySelector("main");
const palette = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#6b4c9a", "#7f7f7f", "#8c564b"];
const colourOf = (index) => palette[index % palette.length];

function add(parent, tag, attributes = {}, text = undefined) {
  const drawn = tag === "svg" || parent instanceof SVGElement;
  const element = drawn ? document.createElementNS("http://www.w3.org/2000/svg", tag) : document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  if (text !== undefined) element.textContent = text;
  return parent.appendChild(element);
}

function show(value, digits = 4) {
  if (value === null || !Number.isFinite(value)) return "–";
  if (Number.isInteger(value) && Math.abs(value) < 1e12) return value.toLocaleString("en");
  const size = Math.abs(value);
  const rounded = Number(value.toPrecision(digits));
  return size < 1e-3 || size >= 1e6 ? rounded.toExponential() : String(rounded);
}

function figures(pairs) {
  const row = add(page, "div", { class: "figures" });
  for (const [label, value] of pairs) {
    const card = add(row, "div", { class: "card" });
    add(card, "b", {}, value);
    add(card, "span", {}, label);
  }
}

function table(heads, rows) {
  const body = add(add(page, "div", { class: "card" }), "table");
  [heads, ...rows].forEach((cells, index) => {
    const row = add(body, "tr");
    for (const cell of cells) add(add(row, index ? "td" : "th"), cell.href ? "a" : "span", cell.href ? { href: cell.href } : {}, cell.text ?? cell);
  });
}

function section(title) {
  add(page, "h2", {}, title);
  return add(page, "div", { class: "charts" });
}

function extent(values) {
  const finite = values.filter(Number.isFinite);
  return finite.length ? [finite.reduce((a, b) => Math.min(a, b)), finite.reduce((a, b) => Math.max(a, b))] : [0, 1];
}

function roundStep(rough) {
  const power = 10 ** Math.floor(Math.log10(rough));
  return power * [1, 2, 5, 10].find((factor) => factor * power >= rough * 0.999);
}

function axis(values, from, to, labels) {
  let [low, high] = extent(values);
  if (labels) [low, high] = [-0.5, labels.length - 0.5];
  if (high - low <= 1e-9 * Math.abs(high)) [low, high] = [low - (Math.abs(low) * 0.01 || 1), high + (Math.abs(high) * 0.01 || 1)];
  const step = labels ? 1 : roundStep((high - low) / 6);
  if (!labels) [low, high] = [Math.floor(low / step + 1e-6) * step, Math.ceil(high / step - 1e-6) * step];
  const ticks = [];
  for (let k = Math.ceil(low / step - 1e-6); k * step <= high + step * 1e-6; k++) ticks.push([k * step, labels ? labels[k + 0] : show(k * step + 0, 9)]);
  return { ticks, at: (value) => from + ((value - low) / (high - low)) * (to - from) };
}

// Each line has x, y and a name; one with `low` and `high` is a band. `options.marks` are named places along x.
function chart(parent, title, xLabel, lines, options = {}) {
  const card = add(parent, "div", { class: "card" });
  add(card, "h3", {}, title);
  const svg = add(card, "svg", { viewBox: "0 0 520 270", role: "img", "aria-label": title });
  const x = axis(lines.flatMap((line) => line.x), 66, 500, options.labels);
  const y = axis(lines.flatMap((line) => line.y ?? [...line.low, ...line.high]).concat(options.zero ? [0] : []), 228, 10);
  for (const [value, label] of y.ticks) {
    add(svg, "line", { x1: 66, x2: 500, y1: y.at(value), y2: y.at(value), stroke: "#e8e6e0" });
    add(svg, "text", { x: 60, y: y.at(value) + 4, "text-anchor": "end" }, label);
  }
  for (const [value, label] of x.ticks) add(svg, "text", { x: x.at(value), y: 245, "text-anchor": "middle" }, label);
  add(svg, "text", { x: 283, y: 264, "text-anchor": "middle" }, xLabel);
  const legend = add(card, "div", { class: "legend" });
  lines.forEach((line, index) => {
    const colour = line.colour ?? colourOf(index);
    const points = (values) => values.flatMap((value, k) => (Number.isFinite(value) ? [[x.at(line.x[k]), y.at(value)]] : []));
    if (line.low) {
      add(svg, "polygon", { points: [...points(line.low), ...points(line.high).reverse()].join(" "), fill: colour });
    } else {
      add(svg, "polyline", { points: points(line.y).join(" "), fill: "none", stroke: colour, "stroke-width": 2, "stroke-dasharray": line.dashed ? "6 4" : "none" });
      if (options.dots) for (const [cx, cy] of points(line.y)) add(svg, "circle", { cx, cy, r: 4, fill: colour });
    }
    if (lines.length > 1 && line.name) {
      const entry = add(legend, "span");
      add(entry, "i").style.background = colour;
      entry.append(line.name);
    }
  });
  for (const mark of options.marks ?? []) {
    const at = x.at(mark.x);
    add(svg, "line", { x1: at, x2: at, y1: 10, y2: 228, stroke: "#555", "stroke-dasharray": "2 3", class: "mark" });
    add(svg, "text", { x: at + (at < 400 ? 5 : -5), y: 222, "text-anchor": at < 400 ? "start" : "end" }, mark.name);
  }
}
