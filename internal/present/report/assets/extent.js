// How much ground a lab covers.

class Box {
  left = Infinity;
  right = -Infinity;
  bottom = Infinity;
  top = -Infinity;

  add(x, y) {
    if (x < this.left) this.left = x;
    if (x > this.right) this.right = x;
    if (y < this.bottom) this.bottom = y;
    if (y > this.top) this.top = y;
  }

  static around(boxes) {
    const all = new Box();
    for (const box of boxes.filter(box => !box.empty)) {
      all.add(box.left, box.bottom);
      all.add(box.right, box.top);
    }
    if (all.empty) all.add(0, 0);
    return all;
  }

  get empty() { return this.left > this.right; }
  get across() { return this.right - this.left; }
  get up() { return this.top - this.bottom; }
  get span() { return Math.max(this.across, this.up); }
  get x() { return (this.left + this.right) / 2; }
  get y() { return (this.bottom + this.top) / 2; }
}

// extentOf gives the whole box that holds the walls, the mast and every place ever taken, and the main box,
// which is the same unless a few distant terminals would shrink the rest to a blob.
function extentOf({samples, walls, layout}) {
  const byNode = [];
  for (const {places, absent} of samples) {
    for (let i = 0; i < places.length / 2; i++) {
      byNode[i] ??= new Box();
      if (!absent?.includes(i + 1)) byNode[i].add(places[2 * i] / 10, places[2 * i + 1] / 10);
    }
  }
  const roamed = byNode.filter(box => !box.empty);
  const scenery = new Box();
  for (const {x, y} of walls.flatMap(wall => wall.corners)) scenery.add(x, y);
  if (layout.cell) scenery.add(layout.cell.x, layout.cell.y);
  const whole = Box.around([scenery, ...roamed]);
  const near = Box.around([scenery, ...withoutOutliers(roamed)]);
  // Terminals within a few hops of the rest are part of the network, however close together the rest are.
  const worthIt = whole.span > 5 * Math.max(near.span, layout.range);
  return {whole, main: worthIt ? near : whole, still: roamed.every(box => box.span === 0)};
}

// withoutOutliers cuts at the first wide gap in the farthest tenth, going outwards from the middle.
function withoutOutliers(boxes) {
  if (boxes.length < 5) return boxes;
  const x = median(boxes.map(box => box.x));
  const y = median(boxes.map(box => box.y));
  const reach = box => Math.hypot(box.x - x, box.y - y) + box.span / 2;
  const outwards = [...boxes].sort((a, b) => reach(a) - reach(b));
  for (let i = Math.floor(0.9 * boxes.length); i < boxes.length; i++) {
    if (reach(outwards[i]) > 1.6 * reach(outwards[i - 1])) return outwards.slice(0, i);
  }
  return boxes;
}
