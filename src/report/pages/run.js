// The report of a run: its key numbers, its curves over time, and the order in which the page is made.
'use strict';

const powerColumns = ['input_power', 'dissipation', 'stabilization_power', 'pressure_power'];
const solverColumns = ['dt', 'triangles', 'iterations', 'min_gap'];

/** Forces, fluxes and probes, which are named after their owners. */
const flowColumns = curves => [...curves.keys()].filter(name => name.includes('.'));

function showOutcome({summary}) {
  Object.assign(byId('status'), {textContent: summary.status, className: `status ${summary.status}`});
  if (summary.message) append(byId('messages'), 'p', summary.message, summary.status);
  for (const warning of summary.warnings) append(byId('messages'), 'p', `Warning: ${warning}`);
  byId('version').textContent = summary.version;
}

function showNumbers(run, scene, curves) {
  const {summary} = run;
  const heading = text => { append(append(byId('numbers'), 'tr'), 'th', text).colSpan = 2; };
  const row = (name, value) => {
    if (value === null || value === undefined) return;
    const cells = append(byId('numbers'), 'tr');
    append(cells, 'th', name);
    append(cells, 'td', Array.isArray(value) ? `(${value.map(part => numberText(part)).join(',  ')})` :
                        typeof value === 'number' ? numberText(value) : value);
  };
  const last = name => curves.get(name)?.at(-1).y;
  const isSteady = summary.steps === 0 && last('dissipation') !== undefined;
  const mean = isSteady ? '' : 'mean ';

  const planned = scene.end > summary.time ? ` of ${numberText(scene.end)}` : '';
  if (isSteady && run.rods.length > 0) row('solved', 'the first instant, not a steady state');
  if (!isSteady) row('time reached', numberText(summary.time) + planned);
  if (!isSteady && scene.average && summary.mean_dissipation !== null) {
    const [from, to] = scene.average.map(t => numberText(Math.min(t, summary.time)));
    row('means are over', `t = ${from} to ${to}`);
  }
  row(`${mean}dissipation`, summary.mean_dissipation);
  for (const name of summary.steps > 0 || isSteady ? run.rods.slice(0, 200) : []) {
    heading(name);
    row(`${mean}velocity`, summary.rods[name].mean_velocity);
    if (!isSteady) row('displacement', summary.rods[name].displacement);
  }
  const measured = flowColumns(curves).filter(name => curves.get(name).some(point => point.y !== 0));
  if (measured.length > 0) heading(isSteady ? 'Flow' : 'Flow at the end');
  for (const name of measured) row(name, last(name));

  heading('Cost');
  if (!isSteady) row('steps', String(summary.steps));
  if (curves.has('triangles')) row('triangles', String(last('triangles')));
  if (curves.has('triangles') && !isSteady) row('new meshes', String(summary.remeshes));
  row('wall time', `${numberText(summary.wall_seconds, 3)} s`);
}

function showCurves(run, curves) {
  const draw = (plot, title, names) => plot.show({
    x: axis('time t', {min: 0, max: curves.get('energy').at(-1).x}), y: axis(title), legend: names.length > 1,
    datasets: names.map((name, k) => line(name, curves.get(name), lineColours[k])),
  });
  if (run.rods.length > 0) draw(new Plot(reveal('energy')), 'energy', ['energy']);

  // The last two are mostly zero but for rounding.
  const sizeOf = name => extent((curves.get(name) ?? []).map(point => Math.abs(point.y))).max;
  const matters = (name, k) => k < 2 || sizeOf(name) > 1e-4 * sizeOf('dissipation');
  const powers = powerColumns.filter(matters).filter(name => curves.has(name));
  draw(new Plot(reveal('power')), 'power', powers);

  const others = flowColumns(curves).concat(solverColumns.filter(name => curves.has(name)));
  const plot = new Plot(reveal('history'));
  const drawChosen = () => draw(plot, others[byId('column').value], [others[byId('column').value]]);
  setOptions(byId('column'), others, Math.max(others.findIndex(name => !name.endsWith('.flux')), 0));
  byId('column').onchange = drawChosen;
  drawChosen();
}

async function showRun() {
  const run = JSON.parse(byId('run-data').textContent);
  const scene = await readScene(byId('snapshot-data').textContent);
  const filled = run.curves.filter(curve => curve.points.length > 0);
  const curves = new Map(filled.map(curve => [curve.name, pointsOf(curve.points)]));
  setTitle(scene.name ?? 'Run');
  showOutcome(run);
  showNumbers(run, scene, curves);
  if (run.case) reveal('case').textContent = run.case;
  if (scene.snapshots.length > 0) showMotion(scene);
  if (curves.get('energy')?.length > 1) {
    if (run.rods.length > 0) showRods(run, scene);
    showCurves(run, curves);
  }
  document.body.dataset.ready = 'true';
}

showRun();
