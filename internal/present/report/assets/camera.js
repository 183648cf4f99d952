// Which part of the ground the map shows. North is up, and a metre is as long across as up.

// closestScale is in pixels to a metre. Places are recorded to a tenth of one.
const closestScale = 400;

class Camera {
  // chosen is the view that the user has moved to. Without one, the box that fitted names fills the map.
  chosen;
  fitted = 'main';

  fit(box) {
    this.chosen = undefined;
    this.fitted = box;
  }

  // frame comes before each drawing.
  frame(extent, width, height) {
    const viewOf = box => {
      const scale = Math.min(Math.max(width - 80, 50) / box.across, Math.max(height - 52, 50) / box.up);
      return {x: box.x, y: box.y, scale: box.span ? scale : 1};
    };
    Object.assign(this, {width, height, widestScale: viewOf(extent.whole).scale / 5, usualScale: viewOf(extent.main).scale});
    this.view = this.chosen ?? viewOf(extent[this.fitted]);
  }

  moveTo(x, y, scale = this.view.scale) {
    this.chosen = {x, y, scale};
    this.view = this.chosen;
  }

  panBy(across, down) {
    const {x, y, scale} = this.view;
    this.moveTo(x - across / scale, y + down / scale);
  }

  // zoomBy keeps one pixel where it is.
  zoomBy(factor, px = this.width / 2, py = this.height / 2) {
    const {x, y, scale} = this.view;
    const next = clamp(scale * factor, this.widestScale, Math.max(closestScale, scale));
    const shift = 1 / scale - 1 / next;
    this.moveTo(x + (px - this.width / 2) * shift, y - (py - this.height / 2) * shift, next);
  }

  // project gives a place its pixel.
  project(place) {
    const {x, y, scale} = this.view;
    place.px = this.width / 2 + (place.x - x) * scale;
    place.py = this.height / 2 - (place.y - y) * scale;
    return place;
  }

  shows({px, py}, inset = 0) {
    return px >= inset && px <= this.width - inset && py >= inset && py <= this.height - inset;
  }

  showsCircle({px, py}, radius) {
    return Math.hypot(px - clamp(px, 0, this.width), py - clamp(py, 0, this.height)) <= radius;
  }

  // clip gives the part of a line that is in view, if any. A dashed line to a distant terminal would otherwise take seconds.
  clip(line) {
    const [a, b] = line;
    if (this.shows(a) && this.shows(b)) return line;
    let enters = 0;
    let leaves = 1;
    for (const [start, change, limit] of [[a.px, b.px - a.px, this.width], [a.py, b.py - a.py, this.height]]) {
      const crossings = [-start / change, (limit - start) / change];
      enters = Math.max(enters, Math.min(...crossings));
      leaves = Math.min(leaves, Math.max(...crossings));
    }
    const along = share => ({px: a.px + share * (b.px - a.px), py: a.py + share * (b.py - a.py)});
    return enters < leaves ? [along(enters), along(leaves)] : undefined;
  }
}
