// The report of a sweep: one result against one or two of the varied keys, with the other keys held fixed.
'use strict';

const keys = columns.slice(1, statusColumn).map((name, k) => {
  const column = k + 1;
  const values = [...new Set(rows.map(row => row[column]))];
  const isNumeric = values.every(value => Number.isFinite(toNumber(value)));
  if (isNumeric) values.sort((a, b) => a - b);
  const indices = new Map(values.map((value, index) => [value, index]));
  return {name, column, values, isNumeric, indexIn: row => indices.get(row[column])};
});

/** The case's own results, then the table's others with the size of each rod's mean velocity, and the wall time last. */
function listResults() {
  const results = [];
  columns.forEach((name, k) => {
    if (k <= statusColumn || isBar(k)) return;
    if (name.endsWith('.mean_velocity_x') && columns[k + 1]?.endsWith('.mean_velocity_y')) {
      const of = row => Math.hypot(toNumber(row[k]), toNumber(row[k + 1]));
      results.push({name: `|${name.slice(0, -2)}|`, of, bar: row => Math.hypot(barOf(row, k), barOf(row, k + 1)), isSpeed: true});
    }
    results.push({name, of: row => toNumber(row[k]), bar: row => barOf(row, k), isOwn: isOwn(k)});
  });
  const rank = result => (result.isOwn ? 0 : result.name === 'wall_seconds' ? 2 : 1);
  return results.sort((a, b) => rank(a) - rank(b));
}

const results = listResults();
const plot = new Plot(byId('sweep'));

/** Whether the values are spread more evenly on a logarithmic axis. */
function looksLogarithmic(key) {
  const values = key.values.map(Number);
  if (values.length < 3 || !(values[0] > 0) || values.at(-1) < 20 * values[0]) return false;
  const widestGap = places => extent(places.slice(1).map((x, k) => x - places[k])).max / (places.at(-1) - places[0]);
  return widestGap(values.map(Math.log)) < widestGap(values);
}

/** An axis with a place for each value of a key, at 0, 1, 2, ... */
function valueAxis(key) {
  const shorten = text => (text.length > 28 ? text.slice(0, 27) + '…' : text);
  const labels = key.values.map(value => (key.isNumeric ? numberText(Number(value)) : shorten(value)));
  const every = Math.ceil(labels.length / 16);
  return {
    type: 'linear', min: -0.5, max: labels.length - 0.5, title: axis(key.name).title, grid: {display: false},
    ticks: {autoSkip: false, callback: k => labels[k]},
    afterBuildTicks(scale) { scale.ticks = sequence(Math.ceil(labels.length / every), k => ({value: k * every})); },
  };
}

function lineAxis(key) {
  if (!key.isNumeric) return valueAxis(key);
  if (!looksLogarithmic(key)) return axis(key.name);
  const [min, max] = [Number(key.values[0]), Number(key.values.at(-1))];
  const room = (max / min) ** 0.04;
  const values = key.values.filter((_, k) => k % Math.ceil(key.values.length / 10) === 0);
  return {
    type: 'logarithmic', min: min / room, max: max * room, title: axis(key.name).title,
    ticks: {maxRotation: 0, callback: value => numberText(value, 3)},
    afterBuildTicks(scale) { scale.ticks = values.map(value => ({value: Number(value)})); },
  };
}

/** The marks of the runs that have no result. */
function marks(points) {
  const mark = (label, chosen, pointStyle, borderColor) => ({
    label, data: points.filter(point => chosen(statusOf(point.row))), pointStyle, borderColor,
    backgroundColor: 'transparent', borderWidth: 2.5, hoverBorderWidth: 3, pointRadius: 8, pointHoverRadius: 9,
  });
  return [mark('failed', status => status === 'failed', 'crossRot', '#c4271d'),
          mark('unfinished', status => status !== 'failed' && status !== 'completed', 'circle', '#8a93a0')]
      .filter(dataset => dataset.data.length > 0);
}

/** Draws the bar of each point that has one, in its line's colour. */
const errorBars = datasets => (ctx, scales) => {
  for (const {data, borderColor} of datasets) {
    Object.assign(ctx, {strokeStyle: borderColor, lineWidth: 1.5});
    for (const {x, y, bar} of data.filter(point => point.bar > 0 && Number.isFinite(point.y))) {
      const across = scales.x.getPixelForValue(x);
      const [low, high] = [y - bar, y + bar].map(value => scales.y.getPixelForValue(value));
      ctx.beginPath();
      for (const [x0, y0, x1, y1] of [[0, low, 0, high], [-5, low, 5, low], [-5, high, 5, high]]) {
        ctx.moveTo(across + x0, y0);
        ctx.lineTo(across + x1, y1);
      }
      ctx.stroke();
    }
  }
};

function lines(shown, valueOf, result, across, second) {
  const place = row => (across.isNumeric ? Number(row[across.column]) : across.indexIn(row));
  const groups = second ? second.values : [''];
  const datasets = groups.map((value, k) => {
    const data = shown.filter(row => !second || row[second.column] === value)
        .map(row => ({x: place(row), y: valueOf(row), bar: result.bar(row), row})).sort((a, b) => a.x - b.x);
    const isOrdered = second && groups.length > 1 && (second.isNumeric || groups.length > lineColours.length);
    const colour = isOrdered ? css(viridis(0.85 * k / (groups.length - 1))) : lineColours[k];
    const label = second ? `${second.name} = ${valueText(value)}` : result.name;
    return line(label, data, colour, {borderWidth: 2.2, pointRadius: data.length > 60 ? 2 : 4.5, pointHoverRadius: 6});
  });
  // Marks have a strip of their own under the curves, where nobody takes them for values.
  const missing = marks(shown.map(row => ({x: place(row), y: -1, row})));
  const range = padded(extent(shown.flatMap(row => [-1, 1].map(sign => valueOf(row) + sign * (result.bar(row) || 0)))), 0.06);
  if (missing.length > 0) range.min -= 0.08 * (range.max - range.min);
  for (const point of missing.flatMap(dataset => dataset.data)) point.y = range.min + 0.04 * (range.max - range.min);
  datasets.push(...missing);
  return {x: lineAxis(across), y: axis(result.name, range), datasets, legend: Boolean(second), under: errorBars(datasets)};
}

function heatMap(shown, valueOf, result, across, second) {
  const cells = shown.map(row => ({x: across.indexIn(row), y: second.indexIn(row), row}));
  const range = padded(extent(shown.map(valueOf)), 0);
  const under = (ctx, scales) => {
    const width = scales.x.width / across.values.length;
    const height = scales.y.height / second.values.length;
    const gap = Math.min(width, height) > 12 ? 1 : -0.5;
    Object.assign(ctx, {textAlign: 'center', textBaseline: 'middle', font: '14px system-ui, sans-serif'});
    for (const cell of cells) {
      const [x, y] = [scales.x.getPixelForValue(cell.x), scales.y.getPixelForValue(cell.y)];
      const share = (valueOf(cell.row) - range.min) / (range.max - range.min);
      ctx.fillStyle = Number.isNaN(share) ? '#eef0f3' : css(viridis(share));
      ctx.fillRect(x - (width - gap) / 2, y - (height - gap) / 2, width - gap, height - gap);
      ctx.fillStyle = share > 0.55 ? '#1d2430' : '#fff';
      if (width > 85 && height > 24 && !Number.isNaN(share)) ctx.fillText(numberText(valueOf(cell.row), 3), x, y);
    }
  };
  const data = cells.filter(cell => statusOf(cell.row) === 'completed');
  return {
    x: valueAxis(across), y: valueAxis(second), colours: colourAxis(result.name, range, viridis), under,
    datasets: [{label: result.name, data, pointRadius: 0, pointHoverRadius: 0}, ...marks(cells)],
  };
}

function draw() {
  const result = results[byId('result').value];
  const across = keys[byId('across').value];
  if (keys[byId('second').value] === across) byId('second').value = keys.findIndex(key => key !== across);
  const second = keys[byId('second').value];
  byId('style').parentElement.hidden = !second;
  for (const key of keys) key.select.parentElement.hidden = key === across || key === second;
  const fixed = keys.filter(key => key !== across && key !== second);
  byId('fixed').hidden = fixed.length === 0;

  const shown = rows.filter(row => fixed.every(key => row[key.column] === key.values[key.select.value]));
  const valueOf = row => (statusOf(row) === 'completed' ? result.of(row) : NaN);
  const kind = second && byId('style').value === '0' ? heatMap : lines;
  const outcome = row =>
    (statusOf(row) === 'completed' ? withBar(`${result.name} = ${numberText(valueOf(row), 6)}`, result.bar(row)) : statusOf(row));
  plot.show({
    ...kind(shown, valueOf, result, across, second),
    tooltip: {
      title: items => items[0]?.raw.row[0],
      label: ({raw}) => [...keys.map(key => `${key.name} = ${valueText(raw.row[key.column])}`), outcome(raw.row)],
    },
    options: opensRuns,
  });
}

function showChart() {
  reveal('sweep');
  const names = keys.map(key => key.name);
  const first = results.findIndex(result => result.isOwn || result.isSpeed);
  setOptions(byId('result'), results.map(result => result.name), Math.max(first, 0));
  setOptions(byId('across'), names);
  setOptions(byId('second'), [...names, 'nothing else'], 1);
  setOptions(byId('style'), ['a heat map', 'lines']);
  for (const id of ['across', 'second']) byId(id).parentElement.hidden = keys.length === 1;
  for (const key of keys) {
    key.select = append(append(byId('fixed'), 'label', `${key.name} = `), 'select');
    key.select.id = `key:${key.name}`;
    setOptions(key.select, key.values.map(valueText), 0, key.values);
  }
  for (const id of ['controls', 'fixed']) byId(id).onchange = draw;
  draw();
}

if (keys.length > 0 && results.length > 0 && rows.length > 0) showChart();
keepViewInAddress();
