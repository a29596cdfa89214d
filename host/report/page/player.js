// Plays the frames of a run on a canvas.
function unpack(channels) {
  return Object.fromEntries(Object.entries(channels ?? {}).map(([name, { low, high, bytes, data: text }]) => {
    const raw = atob(text);
    const level = (i) => (bytes === 1 ? raw.charCodeAt(i) / 255 : (raw.charCodeAt(2 * i) + 256 * raw.charCodeAt(2 * i + 1)) / 65535);
    return [name, Float64Array.from({ length: raw.length / bytes }, (_, i) => low + (high - low) * level(i))];
  }));
}

function rangeOf(frames, pick) {
  return extent(frames.flatMap(pick).filter((channel) => channel?.data).flatMap(({ low, high }) => [low, high]));
}

function choice(parent, label, options) {
  const select = add(add(parent, "label", {}, label + " "), "select");
  for (const [value, text] of options) add(select, "option", { value }, text);
  return select;
}

function drawLines(pen, lines, place, width, colour) {
  for (let i = 0; i < (lines.x0?.length ?? 0); i++) {
    pen.strokeStyle = colour(i);
    pen.lineWidth = width(lines.weight[i]);
    pen.beginPath();
    pen.moveTo(...place(lines.x0[i], lines.y0[i]));
    pen.lineTo(...place(lines.x1[i], lines.y1[i]));
    pen.stroke();
  }
}

function drawLegend(pen, by, range, left, height) {
  pen.fillStyle = "#22252a";
  pen.fillText({ temperature: "temperature (K)", speed: "speed (m/s)", force: "force (N)", moisture: "moisture (kg/kg)" }[by] ?? by, left, 40);
  if (by !== "group") return drawColourBar(pen, range, left, 70, height, (value) => show(by === "force" ? value * value : value));
  data.groups.forEach((name, index) => {
    pen.fillStyle = colourOf(index);
    pen.fillText("● " + name, left, 80 + 34 * index);
  });
}

function drawParticles(pen, p, view, colour) {
  const depth = view.side ? p.x : p.z;
  const order = Array.from(depth.keys()).sort((a, b) => (view.side ? depth[b] - depth[a] : depth[a] - depth[b]));
  pen.strokeStyle = "rgba(0, 0, 0, 0.35)";
  pen.lineWidth = 1;
  for (const i of order) {
    const radius = Math.max(p.radius[i] * view.scale, 1.2);
    pen.fillStyle = colour(i);
    pen.beginPath();
    pen.ellipse(...view.place((view.side ? p.z : p.x)[i], p.y[i]), radius, radius * (p.aspect?.[i] ?? 1), -(p.angle?.[i] ?? 0), 0, 2 * Math.PI);
    pen.fill();
    if (radius > 3) pen.stroke();
  }
}

// Sizes the canvas so that all frames fit, with room for the colour bar on the right.
function fitView(canvas, frames, side) {
  const walls = side ? "side" : "front";
  const shells = walls + "_shells";
  const margin = 1.5 * rangeOf(frames, (f) => [f.particles.radius])[1];
  const [left, right] = rangeOf(frames, (f) => [f.particles[side ? "z" : "x"], f[walls].x0, f[walls].x1, f[shells]?.x0, f[shells]?.x1]);
  const [bottom, top] = rangeOf(frames, (f) => [f.particles.y, f[walls].y0, f[walls].y1, f[shells]?.y0, f[shells]?.y1]);
  const scale = Math.min(1760 / (right - left + 2 * margin), 1040 / (top - bottom + 2 * margin));
  canvas.width = 2120;
  canvas.height = Math.max((top - bottom + 2 * margin) * scale + 90, 460);
  const middle = canvas.height / 2 - 25;
  return { side, walls, shells, scale, place: (x, y) => [910 + (x - (left + right) / 2) * scale, middle - (y - (bottom + top) / 2) * scale] };
}

function drawFrame(canvas, frames, index, options) {
  const view = fitView(canvas, frames, options.side);
  const pen = canvas.getContext("2d");
  const frame = frames[index];
  const particles = unpack(frame.particles);
  const [low, high] = rangeOf(options.local ? [frame] : frames, (f) => [f.particles[options.by], f[view.shells]?.[options.by]]);
  const values = particles[options.by];
  pen.font = canvasFont;
  pen.lineCap = "round";
  const shells = unpack(frame[view.shells]);
  drawLines(pen, shells, view.place, () => 18, () => "#30343b");
  if (options.by === "temperature") drawLines(pen, shells, view.place, () => 14, (i) => heatColour((shells.temperature[i] - low) / (high - low)));
  drawParticles(pen, particles, view, (i) => (options.by === "group" ? colourOf(Math.round(values[i])) : heatColour((values[i] - low) / (high - low))));
  drawLines(pen, unpack(frame[view.walls]), view.place, () => 4, () => "#30343b");
  if (options.chains && !view.side) {
    const widest = Math.max(0.5 * frame.particles.radius.high * view.scale, 4);
    drawLines(pen, unpack(frame.chains), view.place, (force) => 0.2 + widest * (force / frame.chains.weight.high) ** 0.8, () => "#35e0c8");
  }
  drawLegend(pen, options.by, [low, high], 1880, Math.min(canvas.height - 130, 620));
  drawScale(pen, view.scale, canvas.height);
}

function describeSampling({ frames, slab, stride, all_frames: all }) {
  const shown = (frame) => atob(frame.particles.group.data).length;
  const last = frames.at(-1);
  const parts = [];
  if (slab) parts.push(`the bed is sliced to a slab ${show(slab * 1e3, 3)} mm thick through its middle`);
  if (stride > 1 || (!slab && frames.some((frame) => shown(frame) < frame.count))) parts.push("particles are sampled by id");
  if (shown(last) < last.count) parts.push(`${show(shown(last))} of ${show(last.count)} particles are shown`);
  if (frames.length < all) parts.push(`${frames.length} of ${all} frames are shown`);
  return parts.length ? `To keep this file small, ${parts.join("; ")}. frames.nc has them all.` : "";
}

function player(played) {
  const frames = played.frames;
  const card = add(page, "div", { class: "card" });
  const canvas = add(card, "canvas", { role: "img", "aria-label": "The bed and its walls" });
  const controls = add(card, "div", { class: "controls" });
  const button = add(controls, "button", {}, "Play");
  const slider = add(controls, "input", { type: "range", min: 0, max: frames.length - 1, value: frames.length - 1, "aria-label": "Time" });
  const clock = add(controls, "output");
  const contents = ["moisture", "conversion"].filter((name) => frames.some((frame) => frame.particles[name]?.high > 0));
  const by = choice(controls, "Colour", ["temperature", ...contents, "speed", "force", "group"].map((name) => [name, name]));
  const scale = choice(controls, "Scale", [["run", "whole run"], ["frame", "this frame"]]);
  const [near, far] = rangeOf(frames, (frame) => [frame.particles.z]);
  const from = far > near && !played.slab ? choice(controls, "View", [["front", "along z"], ["side", "along x"]]) : null;
  const chains = frames[0].chains ? choice(controls, "Force chains", [["on", "shown"], ["off", "hidden"]]) : null;
  const [coldest, hottest] = rangeOf(frames, (frame) => [frame.particles.temperature, frame.front_shells?.temperature]);
  if (hottest === coldest) by.value = data.groups.length > 1 ? "group" : "speed";
  const draw = () => {
    drawFrame(canvas, frames, slider.valueAsNumber, { by: by.value, local: scale.value === "frame", side: from?.value === "side", chains: chains?.value === "on" });
    clock.textContent = `t = ${show(frames[slider.valueAsNumber].time)} s`;
  };
  let timer = null;
  button.onclick = () => {
    timer = timer ? clearInterval(timer) : setInterval(() => {
      slider.value = (slider.valueAsNumber + 1) % frames.length;
      draw();
    }, 100);
    button.textContent = timer ? "Pause" : "Play";
  };
  controls.oninput = draw;
  add(card, "p", { class: "note" }, `Walls are cut through the middle of the bed${frames[0].front_shells ? ", and a shell has the colour of its hot face" : ""}. ${describeSampling(played)}`);
  draw();
}
