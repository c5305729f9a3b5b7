// Draws a chart of three dimensions as seen from one side. projection.py does the same for a file.

const pictures = JSON.parse(byId("pictures").textContent);
const dotProduct = (p, q) => p.reduce((sum, value, k) => sum + value * q[k], 0);
const turnsRight = (p, q, r) => (q[0] - p[0]) * (r[1] - p[1]) <= (q[1] - p[1]) * (r[0] - p[0]);

// Andrew's method: the lower chain and then the upper, each of which only turns left.
function hullOf(spots) {
  const sorted = [...spots].sort((p, q) => p[0] - q[0] || p[1] - q[1]);
  return [sorted, [...sorted].reverse()].flatMap((order) => {
    const chain = [];
    for (const spot of order) {
      while (chain.length > 1 && turnsRight(chain.at(-2), chain.at(-1), spot)) chain.pop();
      chain.push(spot);
    }
    return chain.slice(0, -1);
  });
}

function areaOf(rim) {
  const twice = rim.reduce((sum, p, k) => sum + p[0] * rim.at(k - 1)[1] - p[1] * rim.at(k - 1)[0], 0);
  return Math.abs(twice) / 2;
}

function cameraAt(turn) {
  const [around, above] = turn.map((degrees) => (degrees * Math.PI) / 180);
  const [x, y, sin, cos] = [Math.cos(around), Math.sin(around), Math.sin(above), Math.cos(above)];
  return { right: [-y, x, 0], up: [-x * sin, -y * sin, cos], toward: [x * cos, y * cos, sin] };
}

function drawSolid(svg, chart, frame, turn, { width, height }) {
  const { look, reach, namedArea } = pictures.solid;
  const { right, up, toward } = cameraAt(turn);
  const [view] = chart.views;
  const box = { left: 0, right: width, top: 0, bottom: height };
  const scale = Math.min(width, height) / (2 * reach);
  const spotsOf = (points, { kind }) =>
    points
      .map((point) => point.map((v, k) => (v - view[2 * k]) / (view[2 * k + 1] - view[2 * k]) - 0.5))
      .filter((point) => kind === "area" || kind === "text" || point.every((v) => Math.abs(v) < 0.501))
      .map((point) => [dotProduct(point, right), dotProduct(point, up)]);
  const draw = (group, spots, mark) =>
    drawShape(group, spots.map(([x, y]) => [width / 2 + scale * x, height / 2 - scale * y]), mark, box);

  const [back, front, names] = ["back", "front", "names"].map((layer) => add(svg, "g", { class: layer }));
  for (const { shape, outward, label } of chart.facets) {
    const rim = spotsOf(shapesAt({ shapes: [shape] })[0], look.face);
    const facing = dotProduct(outward, toward);
    draw(facing > 0 ? front : back, [...rim, rim[0]], { style: facing > 0 ? look.edge : look.hidden });
    draw(back, rim, { style: facing > 0 ? { ...look.face, opacity: 0.6 - 0.55 * facing } : look.face });
    if (facing <= 0) continue;
    const middle = [0, 1].map((k) => rim.reduce((sum, spot) => sum + spot[k], 0) / rim.length);
    if (label && areaOf(rim) > namedArea) draw(names, [middle], { style: look.name, text: label });
  }
  for (const mark of chart.marks) {
    const group = add(svg, "g", { "data-shown": mark.shown });
    for (const points of shapesAt(mark, frame)) {
      const spots = spotsOf(points, mark.style);
      draw(group, mark.style.kind === "area" ? hullOf(spots) : spots, mark);
    }
  }
}
