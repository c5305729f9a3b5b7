// Browsers draw in single precision, so shapes are cut to the picture before they are handed over.

const wallsOf = (box) => [
  ([x]) => x - box.left,
  ([x]) => box.right - x,
  ([, y]) => y - box.top,
  ([, y]) => box.bottom - y,
];

const isInside = (point, box) => wallsOf(box).every((slack) => slack(point) >= 0);

function crossing(p, q, slack) {
  const t = slack(p) / (slack(p) - slack(q));
  return [p[0] + t * (q[0] - p[0]), p[1] + t * (q[1] - p[1])];
}

function clipPolygon(corners, box) {
  for (const slack of wallsOf(box)) {
    corners = corners.flatMap((p, k) => {
      const q = corners[(k + 1) % corners.length];
      const kept = slack(p) >= 0 ? [p] : [];
      return slack(p) * slack(q) < 0 ? [...kept, crossing(p, q, slack)] : kept;
    });
  }
  return corners;
}

// The two ends of the part inside, or null.
function clipSegment(p, q, box) {
  for (const slack of wallsOf(box)) {
    if (slack(p) < 0 && slack(q) < 0) return null;
    if (slack(p) < 0) p = crossing(p, q, slack);
    else if (slack(q) < 0) q = crossing(p, q, slack);
  }
  return [p, q];
}

// The runs of a polyline that lie inside.
function clipLine(points, box) {
  const runs = [];
  for (let k = 1; k < points.length; k++) {
    const ends = clipSegment(points[k - 1], points[k], box);
    if (!ends) continue;
    if (runs.at(-1)?.at(-1) === ends[0]) runs.at(-1).push(ends[1]);
    else runs.push(ends);
  }
  return runs;
}
