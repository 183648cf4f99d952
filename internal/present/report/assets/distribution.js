// The distribution of delay over the whole run, from its 101 percentiles.

function showDistribution({replayed}) {
  const delays = replayed?.delayPercentilesMs;
  $('distribution').hidden = !delays;
  if (!delays) return;
  const marks = {least: 0, median: 50, '99%': 99, most: 100};
  fill($('distribution').querySelector('p'), Object.entries(marks).map(([words, i]) => `${words} ${figure(delays[i])}\u00a0ms`).join(' · '));

  const g = surface($('distribution').querySelector('canvas'));
  // One very late packet would squeeze the rest against the axis.
  const longest = Math.min(delays[100], 1.5 * delays[99]) || 1;
  const step = roundStep(longest / 2);
  const end = Math.ceil(longest / step) * step;
  const x = delay => 40 + (g.width - 64) * delay / end;
  const y = share => g.height - 17 - (g.height - 24) * share / 100;
  for (const share of [0, 50, 100]) {
    stroke(g, colours.rule, 1, () => segment(g, x(0), y(share), x(end), y(share)));
    write(g, `${share}%`, x(0) - 6, y(share), colours.soft, 'right');
  }
  const last = Math.round(end / step);
  for (let i = 0; i <= last; i++) write(g, figure(i * step) + (i === last ? ' ms' : ''), x(i * step), g.height - 6, colours.soft, 'center');
  stroke(g, colours.purple, 1.7, () => {
    delays.forEach((delay, share) => g.lineTo(x(delay), y(share)));
  });
}
