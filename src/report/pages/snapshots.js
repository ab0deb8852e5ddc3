// Reads snapshots.jsonl, as src/report/snapshots/sketcher.cpp writes it.
'use strict';

/** {x, y} points from x, y, x, y, ... */
const pointsOf = numbers => sequence(numbers.length / 2, k => ({x: numbers[2 * k], y: numbers[2 * k + 1]}));

const viewOf = points => ({x: extent(points.map(point => point.x)), y: extent(points.map(point => point.y))});

function unpackNumbers([least, range, shares]) {
  return Array.from(new Uint16Array(bytesOf(shares).buffer), level => least + range * level / 65535);
}

/** The first release wrote no centreline. */
function unpackRod(packed) {
  const [x, y, curvature, ...middle] = packed.map(unpackNumbers);
  const zip = (xs, ys) => xs.map((_, k) => ({x: xs[k], y: ys[k]}));
  return {outline: zip(x, y), curvature, centreline: middle.length > 0 ? zip(...middle) : null};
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
  return {...flow, view: viewOf(pointsOf(flow.window)), levels: await unpackLevels(flow)};
}

async function unpackSnapshot({t, rods, flow}) {
  return {t, rods: rods.map(unpackRod), flow: flow && await unpackFlow(flow)};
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
  return {...header.value, walls: header.value.walls.map(pointsOf), snapshots};
}

const outlinesOf = (snapshot, rods) => (rods ? rods.map(k => snapshot.rods[k]) : snapshot.rods).map(rod => rod.outline);

/** The view with a margin on every side, as a share of its longer side. */
function widened({x, y}, share) {
  const margin = share * Math.max(x.max - x.min, y.max - y.min);
  const widen = range => padded({min: range.min - margin, max: range.max + margin}, 0);
  return {x: widen(x), y: widen(y)};
}

/** Greys out what is not fluid. */
function drawWalls(ctx, scales, walls) {
  if (walls.length === 0) return;
  ctx.beginPath();
  ctx.rect(-10, -10, 1e5, 1e5);
  // The corners of an unbounded domain lie further out than a canvas can draw.
  const near = (value, {min, max}) => (Math.abs(value - min) > 1e4 * (max - min) ? clamp(value, 2 * min - max, 2 * max - min) : value);
  for (const loop of walls) trace(ctx, scales, loop.map(({x, y}) => ({x: near(x, scales.x), y: near(y, scales.y)})));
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
