// Reads snapshots.jsonl, as src/results/report/snapshots/sketcher.cpp writes it.
'use strict';

/** {x, y} points from x, y, x, y, ... */
const pointsOf = numbers => sequence(numbers.length / 2, k => ({x: numbers[2 * k], y: numbers[2 * k + 1]}));

const zip = (xs, ys) => xs.map((_, k) => ({x: xs[k], y: ys[k]}));

const viewOf = points => ({x: extent(points.map(point => point.x)), y: extent(points.map(point => point.y))});

function unpackNumbers([least, range, shares]) {
  return Array.from(new Uint16Array(bytesOf(shares).buffer), level => least + range * level / 65535);
}

/** The first release wrote no centreline. */
function unpackRod(packed) {
  const [x, y, curvature, ...middle] = packed.map(unpackNumbers);
  const vectors = first => middle[0].map((_, k) => middle.slice(first, first + 3).map(parts => parts[k]));
  const space = middle.length > 2 ? {places: vectors(0), tangents: vectors(3), normals: vectors(6)} : null;
  return {outline: zip(x, y), curvature, centreline: middle.length > 0 ? zip(...middle) : null, space};
}

/** The levels of a raster, row by row from the bottom. A pixel's speed is top_speed (level / 255)². */
async function unpackLevels({columns, levels}) {
  const stream = new Blob([bytesOf(levels)]).stream().pipeThrough(new DecompressionStream('deflate'));
  const bytes = new Uint8Array(await new Response(stream).arrayBuffer());
  for (let k = 0; k < bytes.length; ++k) {
    const below = bytes[k - columns] ?? 0;
    bytes[k] += k % columns ? bytes[k - 1] + below - (bytes[k - columns - 1] ?? 0) : below;
  }
  return bytes;
}

async function unpackFlow(flow) {
  const unpackSpecies = async one => ({...one, levels: await unpackLevels({...flow, ...one})});
  const unpackSet = set => (set.length > 0 ? zip(...set.map(unpackNumbers)) : []);
  return {
    ...flow, view: viewOf(pointsOf(flow.window)), levels: await unpackLevels(flow),
    species: await Promise.all((flow.species ?? []).map(unpackSpecies)), tracers: (flow.tracers ?? []).map(unpackSet),
  };
}

async function unpackSnapshot({t, rods, flow, mesh}) {
  const corners = mesh?.length > 0 ? zip(...mesh.map(unpackNumbers)) : null;
  return {t, rods: rods.map(unpackRod), flow: flow && await unpackFlow(flow), corners};
}

/** What the first line says about the case, and `snapshots`. A line that a crash has damaged is left out. */
async function readScene(text) {
  const read = async (line, k) => (k > 0 ? unpackSnapshot(JSON.parse(line)) : JSON.parse(line));
  const [header, ...lines] = await Promise.allSettled(text.split('\n').map(read));
  if (!header.value?.walls) return {walls: [], snapshots: []};
  const snapshots = lines.filter(line => line.value).map(line => line.value);
  // The last outlines are those of rigid bodies. Each gets its line from the origin, which shows how it has turned.
  for (const {rods} of snapshots) {
    for (const body of rods.slice(rods.length - (header.value.rigid ?? 0))) body.outline.spoke = body.centreline;
  }
  const walls = Object.assign(header.value.walls.map(pointsOf), {periods: pointsOf(header.value.periods ?? [])});
  return {...header.value, walls, snapshots};
}

const outlinesOf = (snapshot, rods) => (rods ? rods.map(k => snapshot.rods[k]) : snapshot.rods).map(rod => rod.outline);

/** The view with a margin on every side, as a share of its longer side. */
function widened({x, y}, share) {
  const margin = share * Math.max(x.max - x.min, y.max - y.min);
  const widen = range => padded({min: range.min - margin, max: range.max + margin}, 0);
  return {x: widen(x), y: widen(y)};
}

/** The copies of a shape that a periodic domain has in and around the plot; none if they are too many to see. */
function imagesOf(points, periods, scales) {
  if (!periods?.length) return [points];
  const [a, b = {x: -a.y, y: a.x}] = periods;
  const cross = (u, v) => u.x * v.y - u.y * v.x;
  const corners = ({x, y}) => [x.min, x.max].flatMap(across => [y.min, y.max].map(up => ({x: across, y: up})));
  const countsAlong = coordinate => {
    const [shown, own] = [corners(scales), points].map(places => extent(places.map(coordinate)));
    const first = Math.floor(shown.min - own.max);
    return sequence(Math.min(Math.ceil(shown.max - own.min) - first + 1, 1000), k => first + k);
  };
  const along = countsAlong(point => cross(point, b) / cross(a, b));
  const across = periods.length > 1 ? countsAlong(point => cross(a, point) / cross(a, b)) : [0];
  if (along.length * across.length > 900) return [];
  const moved = (shape, i, j) => shape?.map(({x, y}) => ({x: x + i * a.x + j * b.x, y: y + i * a.y + j * b.y}));
  return along.flatMap(i => across.map(j => Object.assign(moved(points, i, j), {spoke: moved(points.spoke, i, j)})));
}

/** Greys out what is not fluid. */
function drawWalls(ctx, scales, walls) {
  const loops = walls.map(loop => imagesOf(loop, walls.periods, scales));
  if (!loops[0]?.length) return;
  ctx.beginPath();
  ctx.rect(-10, -10, 1e5, 1e5);
  // The corners of an unbounded domain lie further out than a canvas can draw.
  const near = (value, {min, max}) => (Math.abs(value - min) > 1e4 * (max - min) ? clamp(value, 2 * min - max, 2 * max - min) : value);
  for (const loop of loops.flat()) trace(ctx, scales, loop.map(({x, y}) => ({x: near(x, scales.x), y: near(y, scales.y)})));
  Object.assign(ctx, {fillStyle: '#d5d9df', strokeStyle: '#7d8694', lineWidth: 1});
  ctx.fill('evenodd');
  ctx.stroke();
}

function drawOutlines(ctx, scales, outlines, style) {
  Object.assign(ctx, {lineWidth: 1, lineJoin: 'round'}, style);
  for (const outline of outlines) {
    ctx.beginPath();
    trace(ctx, scales, outline);
    ctx.fill();
    if (outline.spoke) traceOpen(ctx, scales, outline.spoke);
    ctx.stroke();
  }
}

/** With their periodic images. */
function drawAllOutlines(ctx, scales, snapshot, walls, style) {
  drawOutlines(ctx, scales, outlinesOf(snapshot).flatMap(outline => imagesOf(outline, walls.periods, scales)), style);
}

function drawTracers(ctx, scales, sets) {
  const colours = ['#ff5a8c', '#ffffff', '#ffb000', '#6fe3ff', '#c79bff'];
  sets.forEach((points, k) => {
    Object.assign(ctx, {fillStyle: colours[k % colours.length], strokeStyle: '#1d2430', lineWidth: 1});
    ctx.beginPath();
    for (const point of points) {
      const [x, y] = [scales.x.getPixelForValue(point.x), scales.y.getPixelForValue(point.y)];
      ctx.moveTo(x + 2, y);
      ctx.arc(x, y, 2, 0, 2 * Math.PI);
    }
    ctx.stroke();  // under the dots, or a dense line would be all rims
    ctx.fill();
  });
}
