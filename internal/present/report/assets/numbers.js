// Arithmetic, and numbers in words.

const clamp = (value, low, high) => Math.min(Math.max(value, low), high);
const numbers = new Intl.NumberFormat('en', {maximumSignificantDigits: 3});
const figure = value => !Number.isFinite(value) ? '–' : Math.abs(value) >= 1000 ? Math.round(value).toLocaleString('en') : numbers.format(value);
const inFull = value => value.toLocaleString('en', Math.abs(value) < 1 ? {maximumSignificantDigits: 7} : {maximumFractionDigits: 4});
const seconds = (ms, digits = 1) => `${(ms / 1000).toFixed(digits)} s`;
const distance = metres => metres >= 1000 ? `${figure(metres / 1000)} km` : `${figure(metres)} m`;
const median = values => Float64Array.from(values).sort()[values.length >> 1];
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
