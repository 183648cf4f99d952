// The recording, as package record writes it, and what it says of any moment.

const baseStation = 0xfffe;
const via = {air: 0, cell: 1, wire: 2};
const rootRole = /\b(gateway|core|LCN|RP)\b/;
const pairKey = (a, b) => Math.min(a, b) * 0x10000 + Math.max(a, b);

function* triples(list = []) {
  for (let i = 0; i < list.length; i += 3) yield [list[i], list[i + 1], list[i + 2]];
}

// A wall's lossDB is null if it blocks, and undefined if an older medium has not said.
function wallsOf({walls = [], wallLossDB = []}) {
  return walls.map((wall, i) => ({
    corners: Array.from({length: wall.length / 2}, (_, k) => ({x: wall[2 * k], y: wall[2 * k + 1]})),
    lossDB: wallLossDB[i],
  }));
}

// Lab is one topology.
class Lab {
  samples = [];
  events = [];

  // take adds what the live server has sent, or all of a saved report.
  take({recording, ...about}) {
    Object.assign(this, {trouble: ''}, about, {layout: recording.layout, runs: recording.runs ?? [], kinds: recording.kinds ?? {}, cursor: recording.next});
    this.samples = this.samples.slice(0, recording.from.samples).concat(recording.samples ?? []);
    this.events = this.events.slice(0, recording.from.events).concat(recording.events ?? []);
    this.about = about;
    this.terminals = new Map((this.layout.terminals ?? []).map(t => [t.node, t]));
    this.nodes = new Map([...this.terminals.values()].map(t => [t.name, t.node]));
    this.hasRadio = [...this.terminals.values()].some(t => !t.noRadio);
    this.walls = wallsOf(this.layout);
    this.start = this.samples[0]?.at ?? 0;
    this.end = this.samples.at(-1)?.at ?? 0;
    this.extent = extentOf(this);
    return this;
  }

  // whole is all that has been taken, in the form that take reads.
  whole() {
    const {layout, runs, kinds, samples, events} = this;
    return {...this.about, recording: {from: {samples: 0, events: 0}, layout, runs, kinds, samples, events}};
  }

  nameOf(node) {
    return node === baseStation ? 'the cell' : this.terminals.get(node)?.name ?? `#${node}`;
  }

  // at gives the last sample, the terminals where they are between it and the next, and their links.
  at(time) {
    let i = Math.max(lastAtOrBefore(this.samples, time), 0);
    // Of a stretch with no session only the end is kept, and stands for all of it.
    if (this.samples[i + 1] && !this.samples[i + 1].sessions && time > this.samples[i].at) i++;
    const sample = this.samples[i] ?? {places: []}, next = this.samples[i + 1] ?? sample;
    const share = next.at > sample.at ? clamp((time - sample.at) / (next.at - sample.at), 0, 1) : 0;
    const absent = new Set(sample.absent), leaving = new Set(next.absent), down = new Set(sample.down), places = new Map();
    for (const terminal of this.terminals.values()) {
      const node = terminal.node, k = 2 * (node - 1);
      if (k >= sample.places.length || absent.has(node)) continue;
      const to = k < next.places.length && !leaving.has(node) ? next.places : sample.places;
      const between = j => (sample.places[j] + share * (to[j] - sample.places[j])) / 10;
      places.set(node, {node, terminal, x: between(k), y: between(k + 1), down: down.has(node)});
    }
    return {sample, places, links: this.linksAmong(places, sample)};
  }

  // A link is a pair of places. Its there and back are the percentages of frames that get through each way.
  // With several channels, a pair has a link for each on which it is joined.
  linksAmong(places, {linked = [], cut = [], heard = [], heardOn, listsLinks}) {
    if (heardOn) return heardOn.flatMap((own, channel) => listedLinks(places, own ?? []).map(link => Object.assign(link, {channel})));
    if (this.layout.listsLinks || listsLinks) return listedLinks(places, heard);
    const excepted = new Set([...linked, ...cut].map(([a, b]) => pairKey(a, b)));
    const radios = [...places.values()].filter(p => !p.down && !p.terminal.noRadio).sort((a, b) => a.x - b.x);
    const reach = this.layout.range + 0.05; // Places are rounded.
    const links = linked.map(pair => pair.map(node => places.get(node))).filter(([a, b]) => a && b);
    radios.forEach((a, i) => {
      for (let j = i + 1; j < radios.length && radios[j].x - a.x <= reach; j++) {
        const b = radios[j];
        if ((a.x - b.x) ** 2 + (a.y - b.y) ** 2 <= reach ** 2 && !(excepted.size && excepted.has(pairKey(a.node, b.node)))) links.push([a, b]);
      }
    });
    return links;
  }
}

// Session is one session's part of a lab. It is empty if there is none, or it has not run.
class Session {
  tallies = new Map();

  constructor(lab, name) {
    this.lab = lab;
    this.name = name;
    this.status = lab.sessions.find(s => s.name === name);
    this.run = lab.runs.find(r => r.name === name);
    this.results = lab.measured[name]?.recorded ? this.run.results : this.status?.results;
    // With several seeds the results are means, which have no members, and the recording is of one seed.
    this.replayed = this.status?.seeds ? this.run?.results : this.results;
    this.metrics = new Map(lab.measured[name]?.metrics.map(metric => [metric.name, metric]));
    // A session of checks alone has no group, and so no tree, members or deliveries.
    this.multicast = !!(this.status ?? this.run)?.protocol;
    this.sources = new Set(this.run?.sources);
    this.events = [...lab.events.filter(e => e.session === this.run?.id), ...this.depletions()].sort((a, b) => a.at - b.at);
    this.points = [];
    this.changes = new Map();
    for (const sample of lab.samples) {
      const own = this.within(sample);
      if (!own) continue;
      this.points.push(Object.assign(own, {at: sample.at}));
      for (const node in own.states) {
        if (!this.changes.has(+node)) this.changes.set(+node, []);
        this.changes.get(+node).push(Object.assign(own.states[node], {at: sample.at}));
      }
    }
    this.start = this.points[0]?.at ?? lab.start;
    this.end = this.points.at(-1)?.at ?? lab.end;
    // Charts take differences over about 120 windows.
    const stride = Math.max(Math.round(this.points.length / 120), 1), edges = [];
    this.points.forEach((point, i) => {
      if (i === 0 || i % stride === 0 && point.at - edges.at(-1).at >= 500 || i === this.points.length - 1) edges.push(point);
    });
    const measuredFrom = (this.run?.start ?? 0) + (this.status?.measureFrom ?? 0);
    const windows = time => edges.slice(1).map((to, i) => {
      const from = edges[i];
      // Nothing is counted during the warm-up, which is not the same as a count of 0.
      const change = name => to[time] > measuredFrom ? to[name] - from[name] : NaN;
      return {at: to[time] > measuredFrom ? Math.max(from[time], measuredFrom) : from[time], until: to[time], from, to, change};
    });
    this.windows = windows('at');
    this.settledWindows = windows('settled');
  }

  // depletions are the events of batteries that ran out, which the results have and the recording does not.
  depletions() {
    if (!this.run) return [];
    const {members = [], relays = []} = this.replayed ?? {};
    return [...members, ...relays]
      .filter(terminal => terminal.firstDepletionSeconds !== undefined && this.lab.nodes.has(terminal.name))
      .map(terminal => ({kind: 'depleted', node: this.lab.nodes.get(terminal.name), at: this.run.start + 1000 * terminal.firstDepletionSeconds}));
  }

  endedBy(time) {
    return !!this.run?.ended && time >= this.end;
  }

  within(sample) {
    return sample.sessions?.find(s => s.id === this.run?.id);
  }

  stateOf(node, time) {
    const changes = this.changes.get(node) ?? [];
    return changes[lastAtOrBefore(changes, time)] ?? {};
  }

  // settledBy is the first point that has tallied the packets sent until a time, or else the last.
  settledBy(time) {
    let i = Math.max(lastAtOrBefore(this.points, time), 0);
    while (i < this.points.length - 1 && this.points[i].settled < time) i++;
    return this.points[i];
  }

  // tallyOf is how many packets a member had expected by a point, and how many of them it lacked.
  tallyOf(node, point) {
    if (!point) return {expected: 0, lacking: 0};
    if (!this.tallies.has(point)) this.tallies.set(point, new Map([...triples(point.tallies)].map(([n, expected, lacking]) => [n, {expected, lacking}])));
    return this.tallies.get(point).get(node) ?? {expected: 0, lacking: 0};
  }

  // at adds to the lab's moment each terminal's part, and the path of a packet from the source.
  at(time, source) {
    const moment = this.lab.at(time), point = this.within(moment.sample);
    const path = point?.paths?.find(p => p.source === source) ?? (source ? undefined : point?.paths?.[0]);
    const hops = [...triples(path?.hops)], members = new Set(point?.members);
    const senders = new Set(hops.map(hop => hop[0])), reached = new Set(hops.map(hop => hop[1]));
    const tallied = this.settledBy(moment.sample.at), before = tallied && this.points[lastAtOrBefore(this.points, tallied.at - 1000)];
    for (const place of moment.places.values()) {
      const node = place.node, state = point ? this.stateOf(node, time) : {};
      const member = members.has(node);
      Object.assign(place, {
        state, member, source: this.sources.has(node), relay: senders.has(node) || !!state.forwarding,
        root: isRoot(place.terminal, state) || !!point?.plan?.gateways?.includes(node),
        missing: member && !!path && !reached.has(node) && this.tallyOf(node, tallied).lacking > this.tallyOf(node, before).lacking,
      });
    }
    return {...moment, time, point, tallied, hops};
  }
}

// An access router's shape already says that it is a gateway.
function isRoot(terminal, {role = ''}) {
  return rootRole.test(terminal.role === 'Gateway' ? role.replace('gateway', '') : role);
}

const isFinished = status => status.phase === 'Passed' || status.phase === 'Failed';

function listedLinks(places, heard) {
  const links = new Map();
  for (let i = 0; i < heard.length; i += 3) {
    const ends = [places.get(heard[i]), places.get(heard[i + 1])], key = pairKey(heard[i], heard[i + 1]);
    if (links.has(key)) links.get(key).back = heard[i + 2];
    else if (ends[0] && ends[1]) links.set(key, Object.assign(ends, {there: heard[i + 2], back: 0}));
  }
  return [...links.values()];
}
