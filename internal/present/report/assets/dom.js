// Small helpers. Text reaches the page only through el, fill and the canvas, none of which parses it.

const $ = id => document.getElementById(id);

function fill(parent, ...children) {
  parent.replaceChildren(...children.flat(Infinity).filter(child => child !== false && child != null));
  return parent;
}

const el = (tag, properties, ...children) => fill(Object.assign(document.createElement(tag), properties), children);
const link = (text, onclick) => el('button', {className: 'link', onclick}, text);
const note = text => el('p', {className: 'note'}, text);

function table(headings, rows) {
  return el('table', {}, el('tr', {}, headings.map(h => el('th', {}, h))), rows.map(row => el('tr', {}, row.map(cell => el('td', {}, cell)))));
}

// Okabe and Ito's colours, darkened for a white ground, so that they stay apart for colour-blind readers.
const colours = {
  ink: '#1c2733', soft: '#5d6b7a', rule: '#e1e6eb', link: '#c9d3dd', idle: '#a3afbb', wire: '#8794a1',
  blue: '#0b6bb5', sky: '#56b4e9', green: '#12946a', orange: '#e69f00', red: '#d1402f', purple: '#a4509b',
};
const font = (size, weight = 400) => `${weight} ${size}px system-ui, sans-serif`;

const clamp = (value, low, high) => Math.min(Math.max(value, low), high);
const numbers = new Intl.NumberFormat('en', {maximumSignificantDigits: 3});
const figure = value => !Number.isFinite(value) ? '–' : Math.abs(value) >= 1000 ? Math.round(value).toLocaleString('en') : numbers.format(value);
const seconds = (ms, digits = 1) => `${(ms / 1000).toFixed(digits)} s`;
const count = (n, word) => `${figure(n)} ${word}${n === 1 ? '' : 's'}`;

// percent never rounds a loss away.
function percent(ratio) {
  return Number.isFinite(ratio) ? `${ratio < 1 ? Math.min(ratio * 100, 99.9).toFixed(1) : 100}%` : '–';
}

// roundStep is the largest of 1, 2, 5, 10, 20… that is no more than the value.
function roundStep(value) {
  const power = 10 ** Math.floor(Math.log10(value));
  return power * (value >= 5 * power ? 5 : value >= 2 * power ? 2 : 1);
}

// lastAtOrBefore is an index in a list that is in order of time, or -1.
function lastAtOrBefore(list, time) {
  let low = 0, high = list.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (list[middle].at <= time) low = middle + 1; else high = middle;
  }
  return low - 1;
}

// surface clears a canvas, and gives a context that draws in CSS pixels.
function surface(canvas, width = canvas.clientWidth, height = canvas.clientHeight, scale = devicePixelRatio) {
  const across = Math.round(width * scale), down = Math.round(height * scale);
  if (canvas.width !== across || canvas.height !== down) Object.assign(canvas, {width: across, height: down});
  const g = canvas.getContext('2d');
  g.setTransform(scale, 0, 0, scale, 0, 0);
  g.clearRect(0, 0, width, height);
  return Object.assign(g, {width, height, font: font(11), textBaseline: 'middle', lineJoin: 'round'});
}

function stroke(g, colour, width, trace, dash = []) {
  Object.assign(g, {strokeStyle: colour, lineWidth: width});
  g.setLineDash(dash);
  g.beginPath();
  trace();
  g.stroke();
  g.setLineDash([]);
}

function segment(g, x1, y1, x2, y2) {
  g.moveTo(x1, y1);
  g.lineTo(x2, y2);
}

function write(g, text, x, y, colour = colours.soft, align = 'left') {
  Object.assign(g, {fillStyle: colour, textAlign: align});
  g.fillText(text, x, y);
}
