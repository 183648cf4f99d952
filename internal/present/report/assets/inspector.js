// The state of the selected terminal, at the moment on the clock.

function showInspector(session, moment, node, actions) {
  const {lab} = session, place = moment.places.get(node);
  $('inspector').hidden = !place;
  if (!place) return;
  moveAside($('inspector'), place);
  const {terminal, state} = place, tally = session.tallyOf(node, moment.tallied);
  const list = (nodes = [], note = () => '') => nodes.length > 0 && [
    nodes.slice(0, 12).map((n, i) => [i > 0 && ', ', terminalLink(lab, n, actions), note(n)]), nodes.length > 12 && ` and ${nodes.length - 12} more`,
  ];
  const across = (pairs, own) => pairs.filter(pair => pair.includes(own)).map(([a, b]) => a === own ? b : a);
  const hops = (own, other) => moment.hops.filter(hop => hop[own] === node).map(hop => hop[other]);
  // reach maps each neighbour to the percentage of frames that come from it, or go to it.
  const reach = (inward, channel) => new Map(moment.links.filter(pair => pair.channel === channel && pair.includes(place)).map(pair => {
    const first = pair[0] === place;
    return [pair[first ? 1 : 0].node, (first === inward ? pair.back : pair.there) ?? 100];
  }).filter(([, percent]) => percent));
  const heard = shares => list([...shares.keys()], n => shares.get(n) < 100 ? ` (${shares.get(n)}%)` : '') || 'nobody';
  const hearing = (channel, on) => [
    [`Hears${on}`, !terminal.noRadio && heard(reach(true, channel))],
    [`Is heard${on} by`, !terminal.noRadio && lab.layout.listsLinks && heard(reach(false, channel))],
  ];
  const facts = [
    ['Is', [place.down && 'down', terminal.role, place.source && 'source', place.member && 'member'].filter(Boolean).join(', ') || session.multicast && 'not a member'],
    ['Position', `${place.x.toFixed(0)}, ${place.y.toFixed(0)} m`],
    ['Protocol role', state.role],
    ['State', session.multicast && moment.point && [state.connected ? 'connected' : 'not connected', state.forwarding && 'forwarding'].filter(Boolean).join(', ')],
    ['Upstream', state.up && list([state.up])],
    ['Downstream', list(state.down)],
    ['Detail', state.detail],
    ['Packet from', list(hops(1, 0))],
    ['Packet to', list(hops(0, 1))],
    ['Delivered', tally.expected && `${figure(tally.expected - tally.lacking)} of ${figure(tally.expected)} so far`],
    ...terminal.radios?.flatMap(channel => hearing(channel, ` on ${lab.layout.channels[channel].name}`)) ?? hearing(undefined, ''),
    ['Wires to', list(across(lab.layout.wires ?? [], node))],
  ];
  const close = el('button', {className: 'link', ariaLabel: 'Close', onclick: () => actions.select()}, '✕');
  fill($('inspector'),
    el('h2', {}, el('span', {}, terminal.name), close),
    el('dl', {}, facts.filter(([, value]) => value).map(([name, value]) => el('div', {key: name}, el('dt', {}, name), el('dd', {}, value)))),
    el('ol', {key: node, className: 'events'}, eventItems(lab, session.events.filter(e => e.node === node), moment.time, 5, actions)));
}

// moveAside changes sides only when the terminal comes near. On a narrow page the style sheet puts the inspector under the map.
function moveAside(inspector, {px}) {
  const reach = inspector.offsetWidth + 24;
  if (px > $('map').clientWidth - reach) inspector.classList.add('left');
  else if (px < reach) inspector.classList.remove('left');
}
