// The pictures of the rods alone: overlaid shapes, the beat, paths, and the map of curvature.
'use strict';

/** The time since the rods last had their final shape, or null if they do not beat. */
function lastPeriod(snapshots, rods) {
  const final = snapshots.at(-1);
  const distance = snapshot => Math.sqrt(rods.reduce((total, k) => total + snapshot.rods[k].curvature.reduce(
      (sum, value, j) => sum + (value - final.rods[k].curvature[j]) ** 2, 0), 0));
  const distances = snapshots.map(distance);
  const farthest = extent(distances.slice(distances.length >> 1)).max;
  const away = distances.findLastIndex(value => value > 0.7 * farthest);
  let back = distances.findLastIndex((value, k) => k < away && value < 0.25 * farthest);
  while (back > 0 && distances[back - 1] < distances[back]) --back;
  const beats = back >= 0 && snapshots.length - back > 5 && farthest > 1e-3 * extent(distances).max;
  return beats ? final.t - snapshots[back].t : null;
}

function shapeSpans(snapshots, period) {
  const end = snapshots.at(-1).t;
  const spans = [{name: 'the last quarter', length: end / 4}, {name: 'the last tenth', length: end / 10},
                 {name: 'the whole run', length: end}];
  return period ? [{name: 'the last beat', length: period}, ...spans] : spans;
}

function drawShapes(plot, {snapshots, walls}, rods, span) {
  const end = snapshots.at(-1).t;
  const start = (end - span.length) * (1 - 1e-9);
  const first = clamp(snapshots.findIndex(snapshot => snapshot.t >= start), 0, snapshots.length - 2);
  const count = Math.min(snapshots.length - first, 7);
  const shown = sequence(count, k => snapshots[first + Math.round(k * (snapshots.length - 1 - first) / (count - 1))]);
  const times = {min: shown[0].t, max: end};
  plot.show({
    x: 'x', y: 'y', view: widened(viewOf(shown.flatMap(snapshot => outlinesOf(snapshot, rods).flat())), 0.06),
    colours: colourAxis('time t', times, viridis),
    under(ctx, scales) {
      drawWalls(ctx, scales, walls);
      for (const snapshot of shown) {
        const colour = viridis((snapshot.t - times.min) / (end - times.min));
        const style = {fillStyle: `rgba(${colour},0.8)`, strokeStyle: css(colour.map(part => 0.7 * part))};
        drawOutlines(ctx, scales, outlinesOf(snapshot, rods), style);
      }
    },
  });
}

/** The centrelines over the last period. `isCarried` moves each picture so that the rods' mean place stays. */
function drawBeat(plot, {snapshots, walls}, rods, period, isCarried) {
  const start = snapshots.at(-1).t - period;
  const within = snapshots.filter(snapshot => snapshot.t > start + 1e-6 * period);
  const shown = within.filter((_, k) => k % Math.ceil(within.length / 24) === 0);
  const linesOf = snapshot => {
    const lines = rods.map(k => snapshot.rods[k].centreline ?? snapshot.rods[k].outline);
    const mean = id => (isCarried ? lines.flat().reduce((sum, point) => sum + point[id], 0) / lines.flat().length : 0);
    const shift = {x: mean('x'), y: mean('y')};
    return lines.map(points => points.map(({x, y}) => ({x: x - shift.x, y: y - shift.y})));
  };
  const lines = shown.map(linesOf);
  plot.show({
    x: 'x', y: 'y', view: widened(viewOf(lines.flat(2)), 0.06), colours: colourAxis('phase, in periods', {min: 0, max: 1}, viridis),
    under(ctx, scales) {
      if (!isCarried) drawWalls(ctx, scales, walls);
      shown.forEach(({t}, k) => {
        Object.assign(ctx, {strokeStyle: css(viridis((t - start) / period)), lineWidth: 1.8, lineJoin: 'round'});
        ctx.beginPath();
        for (const points of lines[k]) traceOpen(ctx, scales, points);
        ctx.stroke();
      });
    },
  });
}

const pathPoints = [{key: 'center', name: 'the centre'}, {key: 'start', name: 'the start, s = 0'},
                    {key: 'end', name: 'the end, s = L'}];

function drawPaths(plot, run, {snapshots, walls}, rods, point) {
  const datasets = rods.map(k => {
    const data = pointsOf(run.paths[k][point.key]);
    const isLast = ({dataIndex}) => dataIndex === data.length - 1;
    const colour = lineColours[k % lineColours.length];
    return line(run.rods[k], data, colour, {
      pointRadius: context => (context.dataIndex === 0 || isLast(context) ? (rods.length > 10 ? 2 : 4) : 0),
      pointBackgroundColor: context => (isLast(context) ? colour : '#fff'),
    });
  });
  const view = widened(viewOf(datasets.flatMap(dataset => dataset.data)), 0.08);
  const under = (ctx, scales) => {
    drawWalls(ctx, scales, walls);
    // The last shape gives the scale, unless it would fill the picture.
    if (snapshots.length === 0) return;
    const outlines = outlinesOf(snapshots.at(-1), rods);
    const {x, y} = viewOf(outlines[0]);
    if (Math.max(x.max - x.min, y.max - y.min) > 2 * (scales.x.max - scales.x.min)) return;
    drawOutlines(ctx, scales, outlines, {fillStyle: '#1d243014', strokeStyle: '#1d243033'});
  };
  plot.show({x: 'x', y: 'y', view, datasets, under});
}

function drawCurvature(plot, {snapshots, lengths}, rod) {
  const curvatures = snapshots.map(snapshot => snapshot.rods[rod].curvature);
  const view = {x: {min: snapshots[0].t, max: snapshots.at(-1).t}, y: {min: 0, max: lengths[rod]}};
  const top = Math.max(extent(curvatures.flat().map(Math.abs)).max, 1e-6 / lengths[rod]);
  const columns = sequence(1200, column => {
    const t = view.x.min + (column + 0.5) / 1200 * (view.x.max - view.x.min);
    const k = snapshots.findIndex(snapshot => snapshot.t > t);
    const share = (t - snapshots[k - 1].t) / (snapshots[k].t - snapshots[k - 1].t);
    return curvatures[k].map((value, j) => share * value + (1 - share) * curvatures[k - 1][j]);
  });
  const image = pixelImage(columns.length, curvatures[0].length, (k, j) => blueToRed(0.5 + 0.5 * columns[k][j] / top));
  plot.show({
    x: axis('time t', view.x), y: axis('arc length s', view.y),
    colours: colourAxis('curvature, clockwise', {min: -top, max: top}, blueToRed),
    under: (ctx, scales) => drawImageIn(ctx, scales, image, view),
  });
}

function showRods(run, scene) {
  const hasShapes = scene.snapshots.length > 1;
  const [shapes, beat, path, curvature] = ['shapes', 'beat', 'path', 'curvature'].map(id => new Plot(byId(id)));
  const chosen = () => (byId('rod').value === '0' ? run.rods.map((_, k) => k) : [byId('rod').value - 1]);
  let spans = [];
  let period = null;
  const showBeat = () => drawBeat(beat, scene, chosen(), period, byId('frame').value === '1');
  const showShapes = () => drawShapes(shapes, scene, chosen(), spans[byId('span').value]);
  const showPaths = () => drawPaths(path, run, scene, chosen(), pathPoints[byId('point').value]);
  const showAll = () => {
    showPaths();
    if (!hasShapes) return;
    period = run.summary.period ?? lastPeriod(scene.snapshots, chosen());
    if (period > scene.snapshots.at(-1).t * (1 + 1e-9)) period = null;
    const bends = k => scene.snapshots.some(({rods}) => rods[k].curvature.some(value => Math.abs(value) * scene.lengths[k] > 1e-9));
    const bending = chosen().find(k => !isRigid(run, k) && bends(k));
    byId('beat').closest('section').hidden = !period;
    if (period) showBeat();
    spans = shapeSpans(scene.snapshots, period);
    setOptions(byId('span'), spans.map(span => span.name));
    showShapes();
    byId('curvature').closest('section').hidden = bending === undefined;
    if (bending === undefined) return;
    byId('curvature-title').textContent = `Curvature of ${run.rods[bending]}`;
    drawCurvature(curvature, scene, bending);
  };
  for (const id of hasShapes ? ['shapes', 'path', 'curvature'] : ['path']) reveal(id);
  if (run.rods.length > 1) reveal('rod');
  setOptions(byId('rod'), [isRigid(run, run.rods.length - 1) ? 'all' : 'all rods', ...run.rods]);
  setOptions(byId('point'), pathPoints.map(point => point.name));
  byId('point').parentElement.hidden = isRigid(run, 0);
  setOptions(byId('frame'), ['at rest', 'moving along']);
  byId('frame').onchange = showBeat;
  byId('rod').onchange = showAll;
  byId('span').onchange = showShapes;
  byId('point').onchange = showPaths;
  showAll();
}
