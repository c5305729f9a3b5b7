// The pictures of sections 1 to 6. Sliders of one name move together, with all that follows them.

const storyFigures = [...document.querySelectorAll("[data-chart]")].map((place) => ({
  figure: new Figure(place, pictures.charts[place.dataset.chart]),
  follows: place.dataset.follows,
}));

function slideTo(name, frame) {
  const readouts = [...document.querySelectorAll(`[data-frames=${name}]`)];
  for (const readout of readouts) {
    [...readout.children].forEach((item, k) => (item.hidden = k !== frame));
  }
  if (name === "pivot") fitTableaux();
  const words = readouts[0].children[frame];
  for (const input of document.querySelectorAll(`[data-slider=${name}]`)) {
    input.value = frame;
    input.setAttribute("aria-valuetext", (words.querySelector(".where") ?? words).textContent.trim());
  }
  for (const { figure, follows } of storyFigures) if (follows === name) figure.show(frame);
}

for (const { figure } of storyFigures) figure.show(0);
fitTableaux();
for (const input of document.querySelectorAll("[data-slider]")) {
  const follow = () => slideTo(input.dataset.slider, Number(input.value));
  input.addEventListener("input", follow);
  for (const button of input.parentElement.querySelectorAll("[data-by]")) {
    button.addEventListener("click", () => {
      input.value = Number(input.value) + Number(button.dataset.by);
      follow();
    });
  }
  follow();
}

// Paper has every tableau, so there the picture shows the whole walk.
for (const { figure, follows } of storyFigures) {
  if (follows === "pivot") figure.frameOnPaper = figure.chart.marks.at(-1).shapes.length - 1;
}
