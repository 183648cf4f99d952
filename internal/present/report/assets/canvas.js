// Colours, and helpers for drawing.

// Okabe and Ito's colours, darkened for a white ground, so that they stay apart for colour-blind readers.
const colours = {
  ink: '#1c2733', soft: '#5d6b7a', rule: '#e1e6eb', idle: '#7f8c9a', wire: '#8794a1',
  blue: '#0b6bb5', sky: '#56b4e9', green: '#12946a', orange: '#e69f00', red: '#d1402f', purple: '#a4509b',
};
const font = (size, weight = 400) => `${weight} ${size}px system-ui, sans-serif`;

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
