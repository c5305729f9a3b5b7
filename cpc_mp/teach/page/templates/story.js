// The pictures of sections 1 to 5. Sliders of one name move together, with all that follows them.

const storyFigures = [...document.querySelectorAll("[data-chart]")].map((place) => ({
  figure: new Figure(place, pictures.charts[place.dataset.chart]),
  follows: place.dataset.follows,
}));

function slideTo(name, frame) {
  const readouts = [...document.querySelectorAll(`[data-frames=${name}]`)];
  for (const readout of readouts) {
    [...readout.children].forEach((item, k) => (item.hidden = k !== frame));
  }
  for (const input of document.querySelectorAll(`[data-slider=${name}]`)) {
    input.value = frame;
    input.setAttribute("aria-valuetext", readouts[0].children[frame].textContent.trim());
  }
  for (const { figure, follows } of storyFigures) if (follows === name) figure.show(frame);
}

for (const { figure } of storyFigures) figure.show(0);
for (const input of document.querySelectorAll("[data-slider]")) {
  const follow = () => slideTo(input.dataset.slider, Number(input.value));
  input.addEventListener("input", follow);
  follow();
}
