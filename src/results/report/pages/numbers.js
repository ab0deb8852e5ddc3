// The tables of a run's report: the user's results, and the key numbers.
'use strict';

/** The error bars of a value or of a vector's parts, or nothing. */
function barText(summary, ...names) {
  const errors = summary.errors ?? {};
  return Object.hasOwn(errors, names[0]) ? ` ± ${numberText(Math.hypot(...names.map(name => errors[name] ?? 0)), 2)}` : '';
}

const velocityBar = (summary, body) => barText(summary, ...[...'xyz'].map(axis => `${body}.mean_velocity_${axis}`));

/** The columns NAME_x, NAME_y and in space NAME_z, or else the one called NAME. */
function partsOf(of, name) {
  const parts = [...'xyz'].map(axis => of(`${name}_${axis}`)).filter(part => part !== undefined);
  return parts.length > 1 ? parts : of(name);
}

function showResults({summary}) {
  for (const [name, value] of Object.entries(summary.results ?? {})) {
    const card = append(reveal('results'), 'div');
    append(card, 'dt', name);
    if (value === null) append(card, 'dd', `none: ${summary.reasons[name]}`, 'note');
    else append(card, 'dd', numberText(value, 6) + barText(summary, name));
  }
}

function numberHeading(text) {
  append(append(byId('numbers'), 'tr'), 'th', text).colSpan = 2;
}

function numberRow(name, value, bar = '') {
  if ([value].flat().some(part => part === null || part === undefined)) return;
  const cells = append(byId('numbers'), 'tr');
  append(cells, 'th', name);
  append(cells, 'td', (Array.isArray(value) ? `(${value.map(part => numberText(part)).join(', ')})` :
                       typeof value === 'number' ? numberText(value) : value) + bar);
}

/** The names in `rods` end with those of the rigid bodies. */
const isRigid = ({summary}, k) => k >= Object.keys(summary.rods).length;

function showBodyNumbers({summary, rods}, last, k, isSteady) {
  const of = column => last.get(`${rods[k]}.${column}`);
  const when = isSteady ? '' : 'last ';
  numberHeading(rods[k]);
  numberRow(isSteady ? 'velocity' : 'mean velocity', summary.bodies[rods[k]].mean_velocity, velocityBar(summary, rods[k]));
  if (!isSteady) numberRow('displacement', summary.bodies[rods[k]].displacement);
  if (!isSteady) numberRow('last angle, in degrees', of('angle_degrees'));
  numberRow(`${when}angular velocity`, partsOf(of, 'angular_velocity'));
  numberRow(`${when}force of the fluid`, partsOf(of, 'force'));
  numberRow(`${when}torque of the fluid`, partsOf(of, 'torque'));
}

/** A held rod goes nowhere, so what tells of it is its deflection and the load on its support. */
function showRodNumbers({summary, rods, paths}, last, k, isSteady) {
  const of = column => last.get(`${rods[k]}.${column}`);
  const held = ['start', 'end'].filter(end => of(`${end}_moment`) !== undefined);
  numberHeading(rods[k]);
  if (held.length === 0) numberRow(isSteady ? 'velocity' : 'mean velocity', summary.rods[rods[k]].mean_velocity, velocityBar(summary, rods[k]));
  if (!isSteady) {
    if (held.length !== 1) numberRow('displacement', summary.rods[rods[k]].displacement);
    const tip = paths[k][held[0] === 'end' ? 'start' : 'end'];
    if (of('end_z') !== undefined) numberRow('last place of its tip', partsOf(of, held[0] === 'end' ? 'start' : 'end'));
    else if (of('area') === undefined) numberRow('displacement of its tip', [tip.at(-2) - tip[0], tip.at(-1) - tip[1]]);
    else numberRow('last angle of its long axis, in degrees', of('angle_degrees'));
    numberRow('last area', of('area'));
    numberRow('last largest curvature', of('max_curvature'));
  }
  for (const end of held) {
    numberRow(`last force on its ${end}'s support`, partsOf(of, `${end}_force`));
    numberRow(`last moment on its ${end}'s support`, partsOf(of, `${end}_moment`));
  }
  numberRow('last twist, in turns', of('twist'));
  numberRow('last torque of its motor', of('motor_torque'));
  numberRow('last speed of its motor', of('motor_speed'));
}

function showLastRow({curves}, last) {
  byId('last').closest('details').hidden = last.size === 0;
  for (const {name} of curves) {
    const cells = append(byId('last'), 'tr');
    append(cells, 'th', name);
    append(cells, 'td', numberText(last.get(name), 6));
  }
}

function showNumbers(run, scene, curves) {
  const {summary} = run;
  const last = new Map(run.last);
  showLastRow(run, last);
  const isSteady = summary.steps === 0 && last.has('dissipation');
  const hasStopped = ![null, 'end'].includes(summary.stopped_by);
  const planned = scene.end > summary.time && !hasStopped ? ` of ${numberText(scene.end)}` : '';
  if (isSteady && run.rods.length > 0) numberRow('solved', 'the first instant, not a steady state');
  if (!isSteady) numberRow('time reached', numberText(summary.time) + planned);
  if (hasStopped) numberRow('stopped by', summary.stopped_by);
  numberRow('period', summary.period);
  const average = summary.window ?? scene.average;
  if (!isSteady && average && summary.mean_dissipation !== null) {
    const [from, to] = average.map(t => numberText(Math.min(t, summary.time)));
    numberRow('means are over', `t = ${from} to ${to}`);
  }
  numberRow(isSteady ? 'dissipation' : 'mean dissipation', summary.mean_dissipation, barText(summary, 'mean_dissipation'));
  const shown = summary.steps > 0 || isSteady ? run.rods : [];
  shown.forEach((_, k) => (isRigid(run, k) ? showBodyNumbers : showRodNumbers)(run, last, k, isSteady));

  const measured = flowColumns(run, curves).filter(name => !isZero(curves.get(name)));
  if (measured.length > 0) numberHeading(isSteady ? 'Flow' : 'Flow at the end');
  for (const name of measured) numberRow(name, last.get(name));

  numberHeading('Cost');
  if (!isSteady) numberRow('steps', String(summary.steps));
  if (last.has('triangles')) numberRow('triangles', String(last.get('triangles')));
  if (last.has('triangles') && !isSteady) numberRow('new meshes', String(summary.remeshes));
  if (summary.refined?.length > 0) numberRow('refined to', summary.refined.join(', '));
  numberRow('wall time', `${numberText(summary.wall_seconds, 3)} s`);
}
