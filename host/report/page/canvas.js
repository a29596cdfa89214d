// What the player and the fields both draw on a canvas.
const canvasFont = "24px system-ui, 'DejaVu Sans', sans-serif";
const heatStops = [[40, 30, 110], [110, 40, 140], [190, 55, 110], [240, 115, 50], [250, 190, 45], [250, 245, 150]];

function heatColour(share) {
  const at = Math.min(Math.max(share || 0, 0), 0.99999) * (heatStops.length - 1);
  const [from, to] = heatStops.slice(Math.floor(at));
  return `rgb(${from.map((value, k) => Math.round(value + (to[k] - value) * (at % 1)))})`;
}

function drawColourBar(pen, [low, high], left, top, height, label) {
  for (let y = 0; y < height; y++) {
    pen.fillStyle = heatColour(1 - y / height);
    pen.fillRect(left, top + y, 34, 1);
  }
  pen.fillStyle = "#22252a";
  for (let k = 0; k <= 4; k++) pen.fillText(label(high - ((high - low) * k) / 4), left + 44, top + 8 + (height * k) / 4);
}

// `scale` is in pixels to the metre.
function drawScale(pen, scale, bottom) {
  const length = roundStep(150 / scale);
  pen.fillStyle = "#22252a";
  pen.fillRect(30, bottom - 22, length * scale, 4);
  pen.fillText(length < 1e-3 ? `${show(length * 1e6)} µm` : length < 1 ? `${show(length * 1e3)} mm` : `${show(length)} m`, 44 + length * scale, bottom - 12);
}
