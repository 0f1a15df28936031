// Polygons are lists of [x, y] pixels. A quadrilateral runs clockwise from the text's top left.

// Two regions are the same if no corner differs by more than this share of the shorter side.
const SAME_REGION = 0.3;
const distance = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);
const sides = ([a, b, c, d]) => [(distance(a, b) + distance(d, c)) / 2, (distance(a, d) + distance(b, c)) / 2];
const centre = polygon => [0, 1].map(axis => polygon.reduce((sum, p) => sum + p[axis], 0) / polygon.length);
const clamp = (value, low, high) => Math.max(low, Math.min(value, high));

// Left, top, right and bottom.
const boxOf = polygon => [Math.min, Math.max].flatMap(end => [0, 1].map(axis => end(...polygon.map(p => p[axis]))));

function quadOf(polygon) {
  const [left, top, right, bottom] = boxOf(polygon);
  return polygon.length === 4 ? polygon : [[left, top], [right, top], [right, bottom], [left, bottom]];
}

// The one of `candidates` whose `polygon` is this region, from whichever corner each starts.
function sameRegion(candidates, polygon) {
  const quad = quadOf(polygon);
  let nearest, least = SAME_REGION * Math.min(...sides(quad));
  for (const candidate of candidates) {
    const corners = candidate.polygon;
    for (let turn = 0; turn < 4; turn++) {
      if (Math.abs(corners[turn][0] - quad[0][0]) > least) continue;
      const apart = Math.max(...quad.map((corner, n) => distance(corner, corners[(n + turn) % 4])));
      if (apart <= least) [nearest, least] = [candidate, apart];
    }
  }
  return nearest;
}

function holds(polygon, [x, y]) {
  let inside = false;
  polygon.forEach(([ax, ay], n) => {
    const [bx, by] = polygon.at(n - 1);
    if (ay > y !== by > y && x < ax + (bx - ax) * (y - ay) / (by - ay)) inside = !inside;
  });
  return inside;
}

const touches = (a, b) => holds(a, centre(b)) || holds(b, centre(a));

// Where a polygon starts and ends, as shares of the length of the quadrilateral `whole`.
function spanWithin(polygon, [[x, y], [endX, endY]]) {
  const [dx, dy] = [endX - x, endY - y];
  const shares = polygon.map(p => clamp(((p[0] - x) * dx + (p[1] - y) * dy) / (dx * dx + dy * dy || 1), 0, 1));
  return [Math.min(...shares), Math.max(...shares)];
}
