// Building the page. Text reaches it only through el, fill and the canvas, none of which parses it.

const $ = id => document.getElementById(id);

function nodesOf(children) {
  const shown = children.flat(Infinity).filter(child => child !== false && child != null && child !== '');
  return shown.map(child => child instanceof Node ? child : new Text(child));
}

// Two properties are for fill: key says which item of a list an element is, and one that lingers stays while it is in use.
function el(tag, properties = {}, ...children) {
  const element = Object.assign(document.createElement(tag), properties, {given: properties});
  element.append(...nodesOf(children));
  return element;
}

const link = (text, onclick) => el('button', {className: 'link', onclick}, text);
const note = text => el('p', {className: 'note'}, text);
const fold = (title, content) => el('details', {key: title}, el('summary', {}, title), content);
const row = (cells, key) => el('tr', {key}, cells.map(cell => cell?.tagName === 'TD' ? cell : el('td', {}, cell)));
const table = (headings, rows) => el('table', {}, el('tr', {}, headings.map(heading => el('th', {}, heading))), rows);

function download(name, href) {
  el('a', {href, download: name}).click();
}

// fill makes an element's content that of the children. It changes only what differs, so that an update
// takes away no focus, selection, open list or half-made click.
function fill(parent, ...children) {
  const selection = getSelection();
  const range = selection.rangeCount ? selection.getRangeAt(0) : undefined;
  const inUse = node => node.contains(document.activeElement) || range?.collapsed === false && range.intersectsNode(node);
  patchChildren(parent, nodesOf(children), {range, inUse});
  return parent;
}

function patchChildren(parent, fresh, user) {
  const kindOf = node => `${node.nodeName} ${node.key}`;
  const spare = new Map();
  for (const node of parent.childNodes) {
    if (!spare.has(kindOf(node))) spare.set(kindOf(node), []);
    spare.get(kindOf(node)).push(node);
  }
  const wanted = fresh.map(node => {
    const old = spare.get(kindOf(node))?.shift();
    return old ? patch(old, node, user) : node;
  });
  for (const node of [...spare.values()].flat()) {
    if (!node.lingers || !user.inUse(node)) node.remove();
  }
  // Moving a node would take its focus, so the others move round one that is in use.
  let next = parent.firstChild;
  for (const node of wanted) {
    if (node === next || node.parentNode === parent && user.inUse(node)) next = node.nextSibling;
    else parent.insertBefore(node, next);
  }
}

function patch(old, fresh, user) {
  if (old instanceof Text) {
    if (old.data !== fresh.data) patchText(old, fresh.data, user.range);
    return old;
  }
  // A property that the user has changed, such as open, is left as it is unless the page changes its mind.
  for (const name of Object.keys({...old.given, ...fresh.given})) {
    if (old.given[name] !== fresh.given[name]) old[name] = fresh.given[name] ?? '';
  }
  old.given = fresh.given;
  if (old instanceof HTMLCanvasElement) {
    Object.assign(old, {width: fresh.width, height: fresh.height});
    old.getContext('2d').drawImage(fresh, 0, 0);
  }
  patchChildren(old, [...fresh.childNodes], user);
  return old;
}

function patchText(node, text, range) {
  const moved = offset => offset === node.length ? text.length : Math.min(offset, text.length);
  const start = range?.startContainer === node ? moved(range.startOffset) : undefined;
  const end = range?.endContainer === node ? moved(range.endOffset) : undefined;
  node.data = text;
  if (end !== undefined) range.setEnd(node, end);
  if (start !== undefined) range.setStart(node, start);
}
