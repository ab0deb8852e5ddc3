// The report of an optimization: its progress, and the best run's values and stroke.
'use strict';

const optimum = JSON.parse(byId('optimum-data').textContent);
const varied = columns.slice(1, statusColumn);
const infeasible = new Set(optimum.infeasible);
const objectiveOf = row => toNumber(row[columns.lastIndexOf(optimum.objective)] ?? '');
const hasFailed = row => row[0] in optimum.failed;
const isFeasible = row => Number.isFinite(objectiveOf(row)) && !hasFailed(row) && !infeasible.has(row[0]);

function showVerdict() {
  const verdict = optimum.converged ? ['converged', 'status completed'] : ['not converged', 'status interrupted'];
  append(byId('header'), 'span', ...verdict);
  if (optimum.message) append(byId('messages'), 'p', optimum.message, 'failed');
  for (const warning of optimum.warnings) append(byId('messages'), 'p', `Warning: ${warning}`);
  if (!optimum.run) return;
  byId('best-title').textContent = `The ${optimum.goal === 'maximize' ? 'greatest' : 'least'} ${optimum.objective}: ${optimum.run}`;
  byId('best-link').href = reportOf([optimum.run]);
  for (const [name, value] of [...Object.entries(optimum.values), ...Object.entries(optimum.results)]) {
    const card = append(reveal('results'), 'div');
    append(card, 'dt', name);
    append(card, 'dd', numberText(value ?? NaN, 6) + (Object.hasOwn(optimum.errors ?? {}, name) ? ` ± ${numberText(optimum.errors[name], 2)}` : ''));
  }
  if (optimum.subject_to.length > 0) byId('constraints').textContent = `Subject to ${optimum.subject_to.join(', and ')}.`;
}

/** Each run at place(row, index). Those that failed have a strip of their own under the others. */
function drawRuns(plot, title, place, more = []) {
  const points = rows.map((row, k) => ({x: place(row, k), y: objectiveOf(row), row}));
  const range = padded(extent(points.map(point => point.y)), 0.06);
  if (rows.some(hasFailed)) range.min -= 0.08 * (range.max - range.min);
  const dots = (label, chosen, borderColor, style) => ({
    label, data: points.filter(({row}) => chosen(row)), borderColor, backgroundColor: borderColor, pointRadius: 3.5, ...style,
  });
  const failed = dots('failed', hasFailed, '#c4271d', {pointStyle: 'crossRot', pointRadius: 6, borderWidth: 2});
  for (const point of failed.data) point.y = range.min + 0.04 * (range.max - range.min);
  const datasets = [
    dots('the best', row => row[0] === optimum.run, lineColours[1], {pointRadius: 6}), ...more,
    dots('runs', isFeasible, lineColours[0]),
    dots('miss a constraint', row => infeasible.has(row[0]), '#8a93a0', {backgroundColor: 'transparent'}), failed,
  ];
  const label = ({raw: {row}}) => [
    ...varied.map((name, k) => `${name} = ${valueText(row[k + 1])}`),
    hasFailed(row) ? 'failed' : `${optimum.objective} = ${numberText(objectiveOf(row), 6)}`,
  ];
  plot.show({
    x: axis(title), y: axis(optimum.objective, range), datasets: datasets.filter(set => set.data.length > 0), legend: true, hasMarks: true,
    tooltip: {title: items => items[0]?.raw.row[0], label}, options: opensRuns,
  });
}

function showProgress() {
  const sign = optimum.goal === 'maximize' ? 1 : -1;
  const leaders = [];
  rows.forEach((row, k) => {
    const before = leaders.at(-1);
    if (isFeasible(row) && !(sign * before?.y >= sign * objectiveOf(row))) leaders.push({x: k + 1, y: objectiveOf(row), row});
    else if (before) leaders.push({...before, x: k + 1});
  });
  drawRuns(new Plot(byId('progress')), 'run', (_, k) => k + 1, [line('best so far', leaders, lineColours[2], {stepped: true, pointStyle: 'line'})]);
  const landscape = new Plot(byId('landscape'));
  setOptions(byId('across'), varied);
  byId('across').onchange = () => {
    const key = Number(byId('across').value);
    drawRuns(landscape, varied[key], row => Number(row[key + 1]));
  };
  byId('across').onchange();
}

async function showStroke() {
  if (!byId('summary-data').textContent || !byId('snapshot-data').textContent) return;
  const scene = await readScene(byId('snapshot-data').textContent);
  if (scene.snapshots.length < 2 || scene.snapshots[0].rods.length === 0) return;
  const rods = scene.snapshots[0].rods.map((_, k) => k);
  let period = JSON.parse(byId('summary-data').textContent).period ?? lastPeriod(scene.snapshots, rods);
  if (period > scene.snapshots.at(-1).t * (1 + 1e-9)) period = null;
  if (period) drawBeat(new Plot(reveal('beat')), scene, rods, period, false);
  drawShapes(new Plot(reveal('shapes')), scene, rods, shapeSpans(scene.snapshots, period)[0]);
}

showVerdict();
showProgress();
showStroke().then(keepViewInAddress);
