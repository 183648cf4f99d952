// The map on the page: what the pointer does to it, and its picture.

class FieldMap {
  camera = new Camera();
  spread = new Spread();

  constructor(canvas, {select, redraw}, helm) {
    this.canvas = canvas;
    let last;
    let dragged = 0;
    // held is the terminal that is being dragged, if it is not the map.
    let held;
    canvas.addEventListener('pointerdown', event => {
      last = event;
      dragged = 0;
      const near = this.nearest(event);
      held = near && event.button === 0 && helm.canDrag(near) ? {...near} : undefined;
      canvas.setPointerCapture(event.pointerId);
    });
    canvas.addEventListener('pointermove', event => {
      const near = this.nearest(event);
      canvas.classList.toggle('pointing', !!near);
      canvas.title = near?.terminal.name ?? '';
      if (!canvas.hasPointerCapture(event.pointerId) || event.pointerId !== last.pointerId) return;
      const across = event.clientX - last.clientX;
      const down = event.clientY - last.clientY;
      last = event;
      dragged += Math.abs(across) + Math.abs(down);
      this.camera.panBy(held ? 0 : across, held ? 0 : down); // Even by nothing, it keeps the map from fitting itself anew.
      if (held) {
        held.x += across / this.camera.view.scale;
        held.y -= down / this.camera.view.scale;
        if (dragged >= 5) helm.drag(held, held.x, held.y);
      }
      redraw();
    });
    canvas.addEventListener('click', event => {
      if (dragged >= 5) return;
      const near = this.nearest(event);
      const link = !near && helm.usable && this.linkAt(event);
      if (link) helm.pick(link);
      else select(near?.node);
    });
    const zoomAbout = (event, factor) => {
      this.camera.zoomBy(factor, event.offsetX, event.offsetY);
      redraw();
    };
    canvas.addEventListener('dblclick', event => zoomAbout(event, event.shiftKey ? 0.5 : 2));
    canvas.addEventListener('wheel', event => {
      if (!event.ctrlKey && !event.metaKey) return; // The wheel alone scrolls the page.
      event.preventDefault();
      zoomAbout(event, Math.exp(-clamp(event.deltaY, -30, 30) / 120));
    }, {passive: false});
  }

  nearest({offsetX, offsetY}) {
    const pointer = {px: offsetX, py: offsetY};
    const near = this.scene?.visible.filter(place => apart(place, pointer) < 16) ?? [];
    return near.sort((a, b) => apart(a, pointer) - apart(b, pointer))[0];
  }

  linkAt({offsetX: px, offsetY: py}) {
    const distance = ([a, b]) => {
      const across = b.px - a.px, down = b.py - a.py;
      const share = clamp(((px - a.px) * across + (py - a.py) * down) / (across ** 2 + down ** 2), 0, 1);
      return Math.hypot(a.px + share * across - px, a.py + share * down - py);
    };
    const links = this.scene?.layers.links ? this.scene.moment.links : [];
    return links.filter(link => distance(link) < 6).sort((a, b) => distance(a) - distance(b))[0];
  }

  // reveal puts a terminal in the middle if it is out of view, and zooms in if it is lost in a crowd.
  reveal(node, moment) {
    const places = [...moment.places.values()].map(place => this.camera.project(place));
    const place = moment.places.get(node);
    if (!place) return;
    const room = roomAround(place, places.filter(other => apart(place, other) > 0));
    const crowded = room < 4;
    if (crowded || !this.camera.shows(place, 20)) this.camera.moveTo(place.x, place.y);
    if (crowded) this.camera.zoomBy(30 / room);
  }

  // draw takes what a Scene does.
  draw(subject) {
    this.subject = subject;
    this.scene = new Scene(surface(this.canvas), this.camera, this.spread, subject).draw();
  }

  // picture is the map as last drawn, with its legend, at three times the screen's size.
  picture() {
    const {clientWidth: width, clientHeight: height} = this.canvas;
    const map = el('canvas');
    const {legend} = new Scene(surface(map, width, height, 3), this.camera, this.spread, this.subject).draw();
    const canvas = el('canvas');
    const keys = legend.layOut(surface(canvas), width);
    const g = surface(canvas, width, height + (keys.at(-1)?.y ?? 0) + 14, 3);
    g.fillStyle = '#fff';
    g.fillRect(0, 0, g.width, g.height);
    g.drawImage(map, 0, 0, width, height);
    for (const {words, draw, x, y} of keys) {
      draw(g, x + 13, height + y);
      write(g, words, x + 30, height + y, colours.ink);
    }
    return canvas.toDataURL();
  }
}
