// Draws the time-averaged fields. All but `solid` come multiplied by the solid fraction.

// The velocity at a place that is counted in cells, or null where there is hardly any solid.
function flowAt(view, x, y, least) {
  const [column, row] = [Math.floor(x - 0.5), Math.floor(y - 0.5)];
  const sum = { solid: 0, across: 0, up: 0 };
  for (const [i, j] of [[column, row], [column + 1, row], [column, row + 1], [column + 1, row + 1]]) {
    const weight = (1 - Math.abs(x - 0.5 - i)) * (1 - Math.abs(y - 0.5 - j));
    if (i >= 0 && j >= 0 && i < view.columns && j < view.rows) for (const name in sum) sum[name] += weight * view[name][j * view.columns + i];
  }
  const [u, v] = [sum.across / view.width, sum.up / view.height];
  return sum.solid > least && Math.hypot(u, v) > 0 ? [u / Math.hypot(u, v), v / Math.hypot(u, v)] : null;
}

// Follows the flow one way by the midpoint rule, until it meets a square that a line has taken.
function follow(view, start, direction, squareOf, taken, least) {
  const stride = 0.2 * direction;
  const points = [];
  let [x, y] = start;
  for (let square = squareOf(x, y); points.length < 20 * (view.columns + view.rows); ) {
    const first = flowAt(view, x, y, least);
    const flow = first && flowAt(view, x + (stride * first[0]) / 2, y + (stride * first[1]) / 2, least);
    if (!flow || flow[0] * first[0] + flow[1] * first[1] < 0.5) break;
    [x, y] = [x + stride * flow[0], y + stride * flow[1]];
    if (squareOf(x, y) !== square && taken.has(squareOf(x, y))) break;
    taken.add((square = squareOf(x, y)));
    points.push([x, y]);
  }
  return points;
}

function streamlines(view, least) {
  const side = Math.max(view.columns, view.rows) / 45;
  const squareOf = (x, y) => `${Math.floor(x / side)} ${Math.floor(y / side)}`;
  const taken = new Set();
  const lines = [];
  for (let y = side / 2; y < view.rows; y += side) {
    for (let x = side / 2; x < view.columns; x += side) {
      if (taken.has(squareOf(x, y)) || !flowAt(view, x, y, least)) continue;
      const trial = new Set(taken).add(squareOf(x, y));
      const ahead = follow(view, [x, y], 1, squareOf, trial, least);
      const points = [...follow(view, [x, y], -1, squareOf, trial, least).reverse(), [x, y], ...ahead];
      if (0.2 * points.length < 5 * side) continue;
      trial.forEach((square) => taken.add(square));
      lines.push(points);
    }
  }
  return lines;
}

function drawStreamlines(pen, lines, place) {
  pen.strokeStyle = pen.fillStyle = "#fff";
  pen.lineWidth = 2;
  for (const line of lines) {
    const points = line.map((point) => place(...point));
    pen.beginPath();
    points.forEach((point) => pen.lineTo(...point));
    pen.stroke();
    const [[x0, y0], [x, y]] = points.slice(Math.floor(points.length / 2) - 1);
    const angle = Math.atan2(y - y0, x - x0);
    pen.beginPath();
    for (const [turn, reach] of [[0, 9], [2.5, 9], [-2.5, 9]]) pen.lineTo(x + reach * Math.cos(angle + turn), y + reach * Math.sin(angle + turn));
    pen.fill();
  }
}

function drawField(parent, view, title, values, shown, { lines = [], zero = false } = {}) {
  const card = add(parent, "div", { class: "card" });
  add(card, "h3", {}, title);
  const scale = Math.min(860 / (view.columns * view.width), 860 / (view.rows * view.height));
  const [width, height] = [view.width * scale, view.height * scale];
  const canvas = add(card, "canvas", { width: 1040, height: Math.max(view.rows * height, 300) + 60, role: "img", "aria-label": title });
  const pen = canvas.getContext("2d");
  const place = (x, y) => [x * width, (view.rows - y) * height + 10];
  const [low, high] = extent(values.filter((_, k) => shown[k]).concat(zero ? [0] : []));
  pen.fillStyle = "#f1efea";
  pen.fillRect(0, 10, view.columns * width, view.rows * height);
  values.forEach((value, k) => {
    pen.fillStyle = heatColour((value - low) / (high - low));
    if (shown[k]) pen.fillRect(...place(k % view.columns, Math.floor(k / view.columns) + 1), width + 1, height + 1);
  });
  drawStreamlines(pen, lines, place);
  pen.font = canvasFont;
  drawColourBar(pen, [low, high], 890, 20, Math.min(canvas.height - 90, 620), (value) => show(value, zero ? 2 : 4));
  drawScale(pen, scale, canvas.height);
}

function meanFields(view) {
  const charts = section("The bed, averaged over time");
  const densest = extent(view.solid)[1];
  const shown = view.solid.map((solid) => solid > 0.002 * densest);
  const mean = (pick) => view.solid.map((solid, k) => pick(k) / solid);
  const speed = mean((k) => Math.hypot(view.across[k], view.up[k]));
  const temperature = mean((k) => view.temperature[k]);
  const [coldest, hottest] = extent(temperature);
  drawField(charts, view, "Solid fraction", view.solid, shown, { zero: true });
  if (speed.some((value) => value > 0)) drawField(charts, view, "Speed (m/s), with streamlines", speed, shown, { zero: true, lines: streamlines(view, 0.02 * densest) });
  // A slice that travels has no one temperature to show.
  if (hottest - coldest > 1e-5 * hottest && !data.summary?.kiln) drawField(charts, view, "Temperature (K)", temperature, view.solid.map((solid) => solid > 0.05 * densest));
  add(page, "p", { class: "note" }, `Means over ${show(view.duration)} s, and along ${view.along} through the whole bed. fields.nc has every cell.`);
}
