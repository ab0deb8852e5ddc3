// The report of a run: its curves over time, and the order in which the page is made.
'use strict';

const powerColumns = ['input_power', 'dissipation', 'stabilization_power', 'pressure_power'];
const solverColumns = ['step_dissipation', 'dt', 'triangles', 'iterations', 'min_gap'];

const isZero = (points = []) => points.every(point => point.y === 0);

/** Forces, fluxes and probes, which are named after their owners. */
function flowColumns({rods}, curves) {
  const names = new Set(rods);
  const isOfRod = name => names.has(name.slice(0, name.lastIndexOf('.'))) && !name.endsWith('.flux');
  return [...curves.keys()].filter(name => name.includes('.') && !isOfRod(name));
}

function showOutcome({summary}) {
  Object.assign(byId('status'), {textContent: summary.status, className: `status ${summary.status}`});
  if (summary.message) append(byId('messages'), 'p', summary.message, summary.status);
  for (const warning of summary.warnings) append(byId('messages'), 'p', `Warning: ${warning}`);
  byId('version').textContent = summary.version;
}

/** The range of curves without the spike of a sudden start, or null if there is none. */
function rangeAfterStart(points, end) {
  const size = ({min, max}) => Math.max(max, 0) - Math.min(min, 0);
  const [whole, later] = [0, 0.02].map(share => extent(points.filter(({x}) => x >= share * end).map(({y}) => y)));
  const hasSpike = size(whole) > 3 * size(later) && size(later) > 1e-9 * size(whole);
  return hasSpike ? padded({min: Math.min(later.min, 0), max: Math.max(later.max, 0)}, 0.1) : null;
}

function showCurves(run, curves) {
  const end = curves.get('energy').at(-1).x;
  const draw = (plot, title, names, range = null) => plot.show({
    x: axis('time t', {min: 0, max: end}), y: axis(title, range), legend: names.length > 1,
    datasets: names.map((name, k) => line(name, curves.get(name), lineColours[k])),
  });
  const energies = [...isRigid(run, 0) ? [] : ['energy'], 'polymer_energy'].filter(name => !isZero(curves.get(name)));
  if (energies.length > 0) draw(new Plot(reveal('energy')), 'energy', energies);

  // The last two are mostly zero but for rounding.
  const sizeOf = name => extent((curves.get(name) ?? []).map(point => Math.abs(point.y))).max;
  const matters = (name, k) => k < 2 || sizeOf(name) > 1e-4 * sizeOf('dissipation');
  const powers = powerColumns.filter(matters).filter(name => !isZero(curves.get(name)));
  const range = rangeAfterStart(powers.flatMap(name => curves.get(name)), end);
  if (powers.length > 0) draw(new Plot(reveal('power')), 'power', powers, range);
  byId('power-note').hidden = !range;

  // The case's own columns come first, and the solver's last.
  const own = [...curves.keys()].filter(name => !name.includes('.') && ![...powerColumns, ...solverColumns, 'energy', 'polymer_energy'].includes(name));
  const last = [...curves.keys()].filter(name => !solverColumns.includes(name) && !name.includes('.'));
  const named = [...curves.keys()].filter(name => name.includes('.'));
  const names = [...new Set([...own, ...flowColumns(run, curves), ...named, ...last, ...run.curves.map(({name}) => name)])];
  const coarse = new Set(run.curves.filter(curve => curve.coarse).map(({name}) => name));
  const plot = new Plot(reveal('history'));
  const drawChosen = () => {
    const name = names[byId('column').value];
    const isBlank = isZero(curves.get(name));
    plot.canvas.parentElement.hidden = isBlank;
    let note = coarse.has(name) ? 'With so many columns the report keeps only the peaks of each. history.csv has every row.' : '';
    if (isBlank) note = curves.has(name) ? 'It is zero throughout.' : 'It is empty throughout.';
    else draw(plot, name, [name]);
    byId('history-note').textContent = note;
  };
  setOptions(byId('column'), names, Math.max(names.findIndex(name => !name.endsWith('.flux') && !isZero(curves.get(name))), 0));
  byId('column').onchange = drawChosen;
  drawChosen();
}

async function showRun() {
  const run = JSON.parse(byId('run-data').textContent);
  const scene = await readScene(byId('snapshot-data').textContent);
  const filled = run.curves.filter(curve => curve.points.length > 0);
  const curves = new Map(filled.map(curve => [curve.name, pointsOf(curve.points)]));
  setTitle(scene.name ?? 'Run');
  byId('caption').textContent = scene.caption ?? '';
  showOutcome(run);
  if (scene.measure) append(byId('messages'), 'div', scene.measure, 'note');
  showResults(run);
  showNumbers(run, scene, curves);
  if (run.case) reveal('case').textContent = run.case;
  if (scene.snapshots.length > 0 && scene.space) showSpace(scene);
  else if (scene.snapshots.length > 0) showMotion(scene);
  if (scene.space) append(byId('messages'), 'div', 'Shapes and paths are seen along z.', 'note');
  if (byId('mean-data').textContent) showMeanFlow(await unpackFlow(JSON.parse(byId('mean-data').textContent)), scene);
  if (scene.snapshots.at(-1)?.corners) showMesh(scene.snapshots.at(-1), scene.walls);
  if (byId('waveform-data').textContent) showWaveforms(JSON.parse(byId('waveform-data').textContent));
  if (curves.get('energy')?.length > 1) {
    if (run.rods.length > 0) showRods(run, scene);
    showCurves(run, curves);
  }
  keepViewInAddress();
}

showRun();
