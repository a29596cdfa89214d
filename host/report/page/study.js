// The report of a study.
const done = data.points.filter((point) => point.status === "finished");
const shortKey = (key) => key.split(".").at(-1);
const nameOf = (point, except) => data.keys.flatMap((key, k) => (k === except ? [] : [`${shortKey(key)} ${point.values[k]}`])).join(", ");
const unitOf = (text) => /^[-+]?[\d.]+(?:e[-+]?\d+)?\s*([^\d\s].*)?$/i.exec(text);

// One line for each setting of the other keys. Values in one unit get a number axis.
function against(parent, k, field, title) {
  const values = [...new Set(data.points.map((point) => point.values[k]))];
  const units = new Set(values.map((value) => (unitOf(value) ? unitOf(value)[1] ?? "" : null)));
  const numeric = units.size === 1 && !units.has(null);
  const place = (point) => (numeric ? parseFloat(point.values[k]) : values.indexOf(point.values[k]));
  const lines = new Map();
  for (const point of done.filter((p) => p[field] !== null).sort((a, b) => place(a) - place(b))) {
    const name = nameOf(point, k);
    if (!lines.has(name)) lines.set(name, { name, x: [], y: [] });
    lines.get(name).x.push(place(point));
    lines.get(name).y.push(point[field]);
  }
  const unit = numeric && [...units][0] ? ` (${[...units][0]})` : "";
  const labels = numeric ? undefined : values.map((value) => (value.length * values.length > 66 ? value.slice(0, 64 / values.length) + "…" : value));
  if (lines.size && values.length > 1) chart(parent, title, data.keys[k] + unit, [...lines.values()], { dots: true, labels, zero: true });
}

function best(field) {
  const ranked = done.filter((point) => point[field] !== null).sort((a, b) => a[field] - b[field]);
  return ranked.length ? `point ${ranked[0].index}` : "–";
}

const heats = done.some((point) => point.heating_time.at(-1) > 0);
const used = (field) => done.some((point) => point[field]);
// Each with its heading, and whether it gets a chart.
const columns = [
  ...(heats || !done.length ? [
    ["time_constant", "Heating time constant (s)", true], ["heat_transfer_coefficient", "Wall to bed (W/m²/K)", true],
    ["final_temperature", "Final mean (K)"], ["final_temperature_std", "Final spread (K)"]] : []),
  ...[["final_moisture", "Final moisture", true], ["final_conversion", "Final conversion", true],
    ["dynamic_angle_of_repose", "Angle of repose (degrees)", true], ["drive_power", "Drive power (W)"]].filter(([field]) => used(field)),
];

figures([["points finished", `${done.length} of ${data.points.length}`], ...(heats ? [["heats fastest", best("time_constant")], ["ends most even", best("final_temperature_std")]] : [])]);
if (data.matches.length) table(["Where the figure is met"], data.matches.map((match) => [match]));
for (const point of data.points.filter((p) => p.status !== "finished")) {
  add(page, "div", { class: "warning error" }, `Point ${point.index} (${nameOf(point)}) is ${point.status}. ${point.error ?? ""}`);
}
table(["point", ...data.keys, ...columns.map(([, title]) => title)], data.points.map((point) => [
  { text: String(point.index), href: `${point.folder}/report.html` }, ...point.values, ...columns.map(([field]) => show(point[field])),
]));
if (heats) {
  const curves = section("Heating curves");
  for (const [field, title] of [["mean_temperature", "Mean temperature (K)"], ["temperature_std", "Standard deviation of temperature (K)"]]) {
    chart(curves, title, "heating time (s)", done.map((point) => ({ name: nameOf(point), x: point.heating_time, y: point[field] })));
  }
}
if (done.length) {
  const effects = section("Effect of each key");
  data.keys.forEach((_, k) => columns.forEach(([field, title, charted]) => charted && against(effects, k, field, title)));
}
document.body.dataset.ready = "true";
