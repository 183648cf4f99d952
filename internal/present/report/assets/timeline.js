// Events: a lane for each sort, and each in words.

const lanes = [
  {name: 'joins', colour: colours.green, kinds: ['joined']},
  {name: 'leaves', colour: colours.soft, kinds: ['left']},
  {name: 'tree', colour: colours.sky, kinds: ['attached', 'detached', 'switched']},
  {name: 'breaks', colour: colours.red, kinds: ['broke']},
  {name: 'repairs', colour: colours.blue, kinds: ['repaired']},
  {name: 'roots', withCell: 'gateways', colour: colours.purple, kinds: ['becameRoot', 'leftRoot']},
  {name: 'hand-offs', colour: colours.purple, kinds: ['handedOff']},
  {name: 'cell plan', colour: colours.orange, kinds: ['planned']},
  {name: 'batteries', colour: colours.red, kinds: ['depleted']},
  {name: 'steering', colour: colours.orange, kinds: ['steered']},
];
const laneHeight = 16;

class Timeline extends Plot {
  show(session) {
    const {layout, kinds, events} = session.lab, usesCell = session.points.some(point => point.plan);
    this.lanes = lanes
      .map(lane => ({...lane, name: usesCell && lane.withCell || lane.name, events: session.events.filter(e => lane.kinds.includes(e.kind))}))
      .filter(lane => lane.events.length);
    if (layout.faults) this.lanes.push({name: 'faults', events: [], faults: layout.faults});
    $('plots').hidden = !session.multicast && this.lanes.length === 0;
    this.canvas.style.height = `${this.lanes.length * laneHeight + 22}px`;
    const total = Object.values(kinds).reduce((a, b) => a + b, 0);
    fill($('thinned'), total > events.length && `${figure(events.length)} of ${figure(total)} events kept`);
  }

  paint(session) {
    const g = this.begin(session);
    this.drawAxis(g, session);
    this.lanes.forEach(({name, colour, events, faults = []}, i) => {
      const y = 4 + i * laneHeight, height = laneHeight - 4;
      write(g, name, gutter.left - 7, y + height / 2, colours.soft, 'right');
      g.fillStyle = '#f4f6f8';
      g.fillRect(gutter.left, y, g.width - gutter.left - gutter.right, height);
      // A mark is darker where more events fall on it.
      const marks = new Map();
      for (const event of events) {
        const x = 2 * Math.round(this.x(event.at) / 2);
        marks.set(x, (marks.get(x) ?? 0) + 1);
      }
      const most = Math.max(...marks.values());
      g.fillStyle = colour;
      for (const [x, number] of marks) {
        g.globalAlpha = 0.35 + 0.65 * Math.sqrt(number / most);
        g.fillRect(x - 1, y, 2, height);
      }
      g.globalAlpha = 1;
      for (const fault of faults.filter(f => f.at <= session.end && (f.until || Infinity) > session.start)) {
        const from = this.x(Math.max(fault.at, session.start));
        g.fillStyle = colours.red + '70';
        g.fillRect(from, y, Math.max(this.x(Math.min(fault.until || Infinity, session.end)) - from, 2), height);
      }
    });
  }
}

// Each has its words, and those that lead to the peer if there is one.
const eventWords = {
  joined: ['joined the group'], left: ['left the group'], depleted: ['is down, because its battery is empty'],
  attached: ['attached to the tree', 'through'], detached: ['left the tree', 'at'], switched: ['changed its parent', 'to'],
  broke: ['lost its link', 'with'], repaired: ['is connected again', 'through'], handedOff: ['was handed off', 'to'],
  becameRoot: ['became a gateway or root'], leftRoot: ['is no longer a gateway or root', 'and follows'],
};

function faultEvents({layout}) {
  return (layout.faults ?? []).flatMap(({at, until, what}) => [{at, text: `Fault: ${what} is out`}, until ? {at: until, text: `Fault over: ${what} is back`} : []].flat());
}

// eventItems gives the latest of events, which are in order, at or before a time.
function eventItems(lab, events, time, most, actions) {
  const end = lastAtOrBefore(events, time) + 1;
  return events.slice(Math.max(end - most, 0), end).reverse().map(event => {
    const [words = event.kind, before] = eventWords[event.kind] ?? [];
    const text = event.node
      ? [terminalLink(lab, event.node, actions), ` ${words}`, !!event.peer && [` ${before ?? 'with'} `, terminalLink(lab, event.peer, actions)]]
      : event.kind === 'planned' ? `The cell's plan: ${event.text ?? 'changed'}` : event.text;
    const key = [event.at, event.kind, event.node, event.peer, event.text].join();
    return el('li', {key, lingers: true}, link(seconds(event.at, 2), () => actions.seek(event.at)), el('span', {}, text));
  });
}

function terminalLink(lab, node, {reveal}) {
  if (!lab.terminals.has(node)) return lab.nameOf(node);
  return el('button', {key: `terminal ${node}`, className: 'link', onclick: () => reveal(node)}, lab.nameOf(node));
}
