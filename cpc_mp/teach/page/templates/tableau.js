// A tableau that is too wide is shown in parts, each with the names, the values and the ratios.

function fitTableau(place) {
  const whole = place.querySelector(".tableau");
  place.replaceChildren(whole);
  place.classList.remove("in-parts");
  const count = whole.rows[0].cells.length - 3;
  if (whole.offsetWidth <= place.clientWidth) return;
  place.classList.add("in-parts");
  for (let first = 0; first < count; ) {
    const part = place.appendChild(whole.cloneNode(true));
    part.className = "tableau part";
    const drop = (k) => [...part.rows].forEach((row) => row.cells[k].remove());
    for (let k = 0; k < first; k++) drop(1);
    let kept = count - first;
    while (kept > 1 && part.offsetWidth > place.clientWidth) drop(kept--);
    if (first) part.createCaption().textContent = "the same rows, continued";
    first += kept;
  }
}

function fitTableaux() {
  for (const place of document.querySelectorAll("#pivots .readout > :not([hidden]) > .sheet")) {
    if (place.clientWidth) fitTableau(place);
  }
}

window.addEventListener("resize", fitTableaux);
