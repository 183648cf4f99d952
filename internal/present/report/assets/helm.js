// Steering a local run from its live page: dragging a terminal, and the bar of orders for the selected one.

class Helm {
  // placed has where terminals have been put, each until the map has caught up with that.
  placed = new Map();

  constructor(app) {
    this.app = app;
    const orders = {
      'steer-cut': name => `link ${name} ${$('steer-peer').value} down`,
      'steer-restore': name => `link ${name} ${$('steer-peer').value} auto`,
      'steer-off': name => `power ${name} off`,
      'steer-on': name => `power ${name} on`,
    };
    for (const [id, order] of Object.entries(orders)) $(id).addEventListener('click', () => this.send(order(this.name)));
    const move = () => this.send(`move ${this.name} ${$('steer-place').value.replace(/\s*,\s*/g, ',')}`);
    $('steer-move').addEventListener('click', move);
    $('steer-place').addEventListener('keydown', event => event.key === 'Enter' && move());
    addEventListener('hashchange', () => app.redraw());
  }

  get key() { return new URLSearchParams(location.hash.slice(1)).get('key'); }
  get offered() { return this.app.feed === 'live' && !!this.app.lab.local; }
  get usable() { return this.offered && !!this.key; }
  get name() { return this.app.lab.nameOf(this.app.selected); }

  // send says whether the order was carried out.
  async send(order) {
    const request = {method: 'POST', headers: {Authorization: `Bearer ${this.key}`}, body: order};
    const refusal = await fetch('steer', request).then(response => response.text()).catch(() => 'hoplab is not answering');
    $('steered').className = refusal ? 'missed' : '';
    fill($('steered'), refusal ? refusal.replace(/^line 1: /, '') : `Done: ${order}`);
    return !refusal;
  }

  // canDrag is false on a map of the past, and for a terminal that may be drawn where it is not.
  canDrag(place) {
    return this.usable && this.app.player.following && !place.terminal.noRadio;
  }

  // drag has one move on its way at a time, and then sends the latest.
  async drag({node, terminal}, x, y) {
    this.placed.set(node, {x, y, name: terminal.name, until: Infinity, unsent: true});
    if (this.sending) return;
    this.sending = true;
    for (let next; next = [...this.placed.values()].find(place => place.unsent);) {
      next.unsent = false;
      const done = await this.send(`move ${next.name} ${next.x.toFixed(1)},${next.y.toFixed(1)}`);
      next.until = done ? this.app.lab.end + 2000 : 0;
    }
    this.sending = false;
    this.app.redraw();
  }

  // adjust shows the dragged terminals where they are, which the map would show only a second later.
  adjust(moment) {
    for (const [node, {x, y, until}] of this.placed) {
      if (moment.time >= until || !this.app.player.following) this.placed.delete(node);
      else Object.assign(moment.places.get(node) ?? {}, {x, y});
    }
    return moment;
  }

  // pick has the bar ready for the link between two places.
  pick([a, b]) {
    this.app.select(a.node);
    $('steer-peer').value = b.terminal.name;
    $('steer-cut').focus({preventScroll: true});
  }

  show(moment) {
    const {lab, selected} = this.app;
    const place = this.usable ? moment.places.get(selected) : undefined;
    $('helm').hidden = !this.offered;
    Object.assign($('orders'), {hidden: !this.usable, disabled: !place}); // It keeps its room, so that the map stays under the pointer.
    const hint = this.usable ? 'Drag a terminal, or pick one or a link.' : 'To steer, open the address that hoplab run printed after “Steer it”.';
    fill($('helm-title'), place ? `Steer ${this.name}:` : hint);
    if (!place) return;
    $('steer-place').placeholder = `${place.x.toFixed(0)},${place.y.toFixed(0)}`;
    if (this.shownFor === selected) return;
    this.shownFor = selected;
    $('steer-place').value = '';
    const distance = other => Math.hypot(other.x - place.x, other.y - place.y);
    const others = [...moment.places.values()].filter(other => other !== place).sort((a, b) => distance(a) - distance(b));
    $('steer-peer').replaceChildren(...others.map(({node}) => el('option', {}, lab.nameOf(node))));
  }
}
