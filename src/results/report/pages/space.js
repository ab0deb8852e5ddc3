// The bodies of a case in space, in a parallel projection that the reader turns and zooms. y is up.
'use strict';

const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
const plus = (a, size, b) => a.map((part, k) => part + size * b[k]);
const crossOf = (a, b) => [0, 1, 2].map(k => a[(k + 1) % 3] * b[(k + 2) % 3] - a[(k + 2) % 3] * b[(k + 1) % 3]);

/** The directions to the right, up and towards the reader. */
function cameraAxes(turnDegrees, tiltDegrees) {
  const [turn, tilt] = [turnDegrees, tiltDegrees].map(degrees => degrees * Math.PI / 180);
  const right = [Math.cos(turn), 0, -Math.sin(turn)];
  const towards = [Math.sin(turn) * Math.cos(tilt), Math.sin(tilt), Math.cos(turn) * Math.cos(tilt)];
  return [right, crossOf(towards, right), towards];
}

/** The centre and the three semi-axes of each solid of a body. */
function solidsOf({places, tangents, normals}, shape) {
  return shape.solids.map(([k, along, ...sizes]) => ({
    centre: plus(places[k], along, tangents[k]),
    axes: [tangents[k], normals[k], crossOf(tangents[k], normals[k])].map((axis, j) => plus([0, 0, 0], sizes[j], axis)),
  }));
}

/** The middle and the half diagonal of the box around some snapshots. */
function boundsOf(snapshots, shapes) {
  const balls = snapshots.flatMap(({rods}) => rods.flatMap(({space}, k) => [
    ...shapes[k].radii.map((radius, j) => [space.places[j], radius]),
    ...solidsOf(space, shapes[k]).map(({centre, axes}) => [centre, Math.max(...axes.map(axis => Math.hypot(...axis)))]),
  ]));
  const ranges = [0, 1, 2].map(k => extent(balls.flatMap(([place, radius]) => [place[k] - radius, place[k] + radius])));
  return {middle: ranges.map(({min, max}) => (min + max) / 2), reach: Math.hypot(...ranges.map(({min, max}) => max - min)) / 2};
}

function strokeThrough(ctx, points, colour, width) {
  ctx.beginPath();
  for (const [x, y] of points) ctx.lineTo(x, y);
  Object.assign(ctx, {strokeStyle: colour, lineWidth: width, lineCap: 'round', lineJoin: 'round'}).stroke();
}

/** Its chords, each with its depth. A dark stripe along the normal shows the twist. */
function tubePieces({places, normals}, radii, colour, camera) {
  return radii.slice(1).map((radius, k) => {
    const ends = [k, k + 1];
    const width = Math.max(2 * radius * camera.scale, 2);
    const draw = ctx => {
      strokeThrough(ctx, ends.map(j => camera.pixel(places[j])), colour, width);
      const shown = [k - 1, k, k + 1, k + 2].filter(j => normals[j] && dot(normals[j], camera.axes[2]) > 0);
      if (width > 3) strokeThrough(ctx, shown.map(j => camera.pixel(plus(places[j], 0.75 * radius, normals[j]))), '#222', width / 5);
    };
    return {depth: dot(places[k], camera.axes[2]), draw};
  });
}

/** Its outline, and the near halves of its three principal sections, which show how it turns. */
function solidPiece({centre, axes}, colour, camera) {
  const circle = sequence(49, k => [Math.cos(k * Math.PI / 24), Math.sin(k * Math.PI / 24)]);
  const onSurface = unit => axes.reduce((sum, axis, k) => plus(sum, unit[k], axis), centre);
  const farthest = along => axes.map(axis => dot(axis, along)).map((part, _, all) => part / Math.hypot(...all));
  const facing = axes.map(axis => dot(axis, camera.axes[2]) / dot(axis, axis));
  const draw = ctx => {
    const outline = circle.map(([c, s]) => onSurface(farthest(plus(plus([0, 0, 0], c, camera.axes[0]), s, camera.axes[1]))));
    strokeThrough(ctx, outline.map(camera.pixel), '#222', 1);
    Object.assign(ctx, {fillStyle: colour}).fill();
    for (const first of [0, 1, 2]) {
      const units = circle.map(([c, s]) => [0, 1, 2].map(k => [c, s, 0][(k + first) % 3]));
      units.slice(1).forEach((unit, k) => {
        if (dot(unit, facing) > 0) strokeThrough(ctx, [units[k], unit].map(onSurface).map(camera.pixel), first ? '#fff8' : '#222', 1);
      });
    }
  };
  return {depth: dot(centre, camera.axes[2]), draw};
}

/** The wall as a grid that is fixed in space. */
function drawWall(ctx, camera, {middle, reach}) {
  const step = 2 ** Math.round(Math.log2(reach / 4));
  const [x, z] = [middle[0], middle[2]].map(part => Math.round(part / step));
  for (let k = -7; k <= 7; ++k) {
    strokeThrough(ctx, [-7, 7].map(j => camera.pixel([(x + k) * step, 0, (z + j) * step])), '#8886', 1);
    strokeThrough(ctx, [-7, 7].map(j => camera.pixel([(x + j) * step, 0, (z + k) * step])), '#8886', 1);
  }
}

function drawLegend(ctx, camera, height, text) {
  Object.assign(ctx, {font: '13px sans-serif', fillStyle: '#777', textAlign: 'center'});
  [...'xyz'].forEach((name, k) => {
    const tip = size => [45 + size * camera.axes[0][k], height - 45 - size * camera.axes[1][k]];
    strokeThrough(ctx, [tip(0), tip(26)], '#777', 1.5);
    ctx.fillText(name, tip(35)[0], tip(35)[1] + 4);
  });
  const bar = 10 ** Math.floor(Math.log10(160 / camera.scale));
  strokeThrough(ctx, [[100, height - 14], [100 + bar * camera.scale, height - 14]], '#777', 2);
  ctx.textAlign = 'left';
  ctx.fillText(numberText(bar), 100, height - 22);
  ctx.fillText(text, 8, 18);
}

/** Dragging and the wheel work through the sliders, so the address keeps the view. */
function steerByPointer(canvas) {
  const move = (id, change) => {
    const wraps = id === 'turn';
    const value = Number(byId(id).value) + change;
    byId(id).value = wraps ? (value + 540) % 360 - 180 : value;
    byId(id).dispatchEvent(new Event('input'));
  };
  const remember = () => byId('turn').dispatchEvent(new Event('change', {bubbles: true}));
  canvas.onpointerdown = down => {
    let last = down;
    canvas.setPointerCapture(down.pointerId);
    canvas.onpointermove = event => {
      move('turn', Math.round(last.clientX / 2) - Math.round(event.clientX / 2));
      move('tilt', Math.round(event.clientY / 2) - Math.round(last.clientY / 2));
      last = event;
    };
  };
  canvas.onlostpointercapture = () => {
    canvas.onpointermove = null;
    remember();
  };
  canvas.onwheel = event => {
    event.preventDefault();
    move('magnify', -0.25 * Math.sign(event.deltaY));
    remember();
  };
}

function showSpace({snapshots, space: {wall, shapes}}) {
  const canvas = reveal('space');
  const time = Object.assign(byId('space-time'), {max: snapshots.length - 1, value: snapshots.length - 1});
  const each = snapshots.map(snapshot => boundsOf([snapshot], shapes));
  const whole = boundsOf(snapshots, shapes);
  const reach = Math.max(...each.map(bounds => bounds.reach));
  const paths = shapes.slice(0, 20).map((_, k) => snapshots.map(({rods}) => rods[k].space.places[0]));
  const draw = () => {
    const index = Number(time.value);
    const [width, height] = [canvas.clientWidth, canvas.clientHeight];
    const ctx = Object.assign(canvas, {width: width * devicePixelRatio, height: height * devicePixelRatio}).getContext('2d');
    ctx.scale(devicePixelRatio, devicePixelRatio);
    const bounds = byId('follow').checked ? {middle: each[index].middle, reach} : whole;
    const axes = cameraAxes(byId('turn').value, byId('tilt').value);
    const scale = 2 ** byId('magnify').value * Math.min(width, height) / (2.1 * bounds.reach);
    const pixel = place => [width / 2 + scale * dot(plus(place, -1, bounds.middle), axes[0]), height / 2 - scale * dot(plus(place, -1, bounds.middle), axes[1])];
    const camera = {axes, scale, pixel};
    if (wall) drawWall(ctx, camera, bounds);
    for (const path of paths) strokeThrough(ctx, path.slice(0, index + 1).map(pixel), '#8888', 1);
    const pieces = snapshots[index].rods.flatMap(({space}, k) => [
      ...tubePieces(space, shapes[k].radii, lineColours[4], camera),
      ...solidsOf(space, shapes[k]).map(solid => solidPiece(solid, lineColours[5], camera)),
    ]);
    for (const piece of pieces.sort((a, b) => a.depth - b.depth)) piece.draw(ctx);
    byId('space-clock').textContent = `t = ${numberText(snapshots[index].t)}`;
    drawLegend(ctx, camera, height, byId('space-clock').textContent);
  };
  let player = null;
  byId('space-play').onclick = () => {
    const advance = () => {
      time.value = (Number(time.value) + 1) % snapshots.length;
      draw();
    };
    player = player ? clearInterval(player) : setInterval(advance, 50);
    byId('space-play').textContent = player ? 'Pause' : 'Play';
  };
  for (const id of ['follow', 'turn', 'tilt', 'magnify', 'space-time']) byId(id).oninput = draw;
  steerByPointer(canvas);
  saveButton(canvas, 'PNG', () => canvas.toBlob(blob => download(canvas, byId('space-clock').textContent, 'png', [blob], 'image/png')));
  addEventListener('resize', draw);
  draw();
}
