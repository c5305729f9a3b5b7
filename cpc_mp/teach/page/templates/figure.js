// A chart on the page, with its caption and legend. All the solids turn together.

const LEGEND_SAMPLES = {
  area: [[1, 2], [23, 2], [23, 14], [1, 14]],
  line: [[-9, 8], [12, 8], [33, 8]],
  arrow: [[1, 8], [22, 8]],
};
const TURNS = [
  ["←", "ArrowLeft", "Turn left", [15, 0]],
  ["→", "ArrowRight", "Turn right", [-15, 0]],
  ["↑", "ArrowUp", "Tilt up", [0, -15]],
  ["↓", "ArrowDown", "Tilt down", [0, 15]],
];
const DEGREES_PER_PIXEL = 0.5;
const everyFigure = new Set();
let turn = pictures.solid.turn;

function redraw(isWanted = () => true) {
  for (const figure of everyFigure) {
    if (!figure.svg.isConnected) everyFigure.delete(figure);
    else if (isWanted(figure)) figure.draw();
  }
}

function turnBy([around, above]) {
  turn = [(turn[0] + around + 360) % 360, Math.min(Math.max(turn[1] + above, -90), 90)];
  redraw((figure) => figure.isSolid);
}

class Figure {
  frame = 0;
  isZoomed = false;

  constructor(parent, chart) {
    this.chart = chart;
    this.isSolid = chart.facets.length > 0;
    const figure = add(parent, "figure", { id: `chart-${chart.name}` });
    add(figure, "figcaption", {}, chart.title);
    const what = this.isSolid ? "three dimensions" : `${chart.y.label} against ${chart.x.label}`;
    this.svg = add(figure, "svg", { role: "img", "aria-label": `${chart.title}: ${what}` });
    if (this.isSolid) this.addTurning(figure);
    this.addLegend(figure);
    everyFigure.add(this);
  }

  show(frame, isZoomed = false) {
    Object.assign(this, { frame, isZoomed });
    this.draw();
  }

  draw() {
    const { svg, chart, frame } = this;
    const size = svg.getBoundingClientRect();
    if (size.width < 200) return; // in a frame that is hidden or collapsed
    svg.replaceChildren();
    svg.setAttribute("viewBox", `0 0 ${size.width} ${size.height}`); // so that it scales on paper
    if (this.isSolid) {
      this.angles.textContent = `seen from ${turn.map(Math.round).join("°, ")}°; each axis is scaled to fit`;
      return drawSolid(svg, chart, frame, turn, size);
    }
    const views = this.isZoomed && chart.close_ups.length ? chart.close_ups : chart.views;
    drawFlat(svg, chart, frame, views[Math.min(frame, views.length - 1)], size);
  }

  addLegend(figure) {
    const legend = add(figure, "ul", { class: "legend" });
    const box = { left: 0, right: 24, top: 0, bottom: 16 };
    for (const { style, text } of this.chart.marks) {
      if (!text || style.kind === "label" || style.kind === "text") continue;
      const item = add(legend, "li");
      const sample = add(item, "svg", { width: box.right, height: box.bottom, "aria-hidden": true });
      drawShape(sample, LEGEND_SAMPLES[style.kind] ?? [[12, 8]], { style }, box);
      add(item, "span", {}, text);
    }
  }

  addTurning(figure) {
    const { svg } = this;
    const bar = add(figure, "div", { class: "turning" });
    for (const [arrow, key, label, angles] of TURNS) {
      const button = add(bar, "button", { type: "button", "aria-label": label }, arrow);
      button.addEventListener("click", () => turnBy(angles));
      svg.addEventListener("keydown", (event) => {
        if (event.key !== key) return;
        event.preventDefault();
        turnBy(angles);
      });
    }
    this.angles = add(bar, "output");
    svg.classList.add("solid");
    svg.tabIndex = 0;
    let last;
    svg.addEventListener("pointerdown", (event) => {
      last = event;
      svg.setPointerCapture(event.pointerId);
    });
    svg.addEventListener("pointermove", (event) => {
      if (!svg.hasPointerCapture(event.pointerId)) return;
      const pixels = [last.clientX - event.clientX, event.clientY - last.clientY];
      last = event;
      turnBy(pixels.map((moved) => moved * DEGREES_PER_PIXEL));
    });
  }
}

window.addEventListener("resize", () => redraw());
