// The animation of the rods over the flow, the mean flow, and the mesh.
'use strict';

/** A function from a snapshot to its view, which stands still unless the rods go far. */
function camera(snapshots, margin) {
  const views = new Map(snapshots.map(snapshot => [snapshot, viewOf(outlinesOf(snapshot).flat())]));
  const all = [...views.values()];
  const sizeOf = ({x, y}) => Math.max(x.max - x.min, y.max - y.min);
  const whole = viewOf(all.flatMap(({x, y}) => [{x: x.min, y: y.min}, {x: x.max, y: y.max}]));
  const size = extent(all.map(sizeOf)).max;
  if (sizeOf(whole) < 5 * size) return () => widened(whole, margin);
  const around = ({min, max}) => ({min: (min + max) / 2 - size, max: (min + max) / 2 + size});
  return snapshot => ({x: around(views.get(snapshot).x), y: around(views.get(snapshot).y)});
}

/** The part of a recorded view that is around a smaller one, and as near to a square as the record allows. */
function closeUp(small, recorded) {
  const half = Math.max(small.x.max - small.x.min, small.y.max - small.y.min) / 2;
  const common = id => {
    const middle = (small[id].min + small[id].max) / 2;
    return {min: Math.max(middle - half, recorded[id].min), max: Math.min(middle + half, recorded[id].max)};
  };
  return {x: common('x'), y: common('y')};
}

function speedImage(flow, top) {
  const colours = sequence(256, level => viridis(flow.top_speed * (level / 255) ** 2 / top));
  return pixelImage(flow.columns, flow.rows, (column, row) => colours[flow.levels[row * flow.columns + column]]);
}

function speciesImage(flow, {min, max, levels}, range) {
  const colours = sequence(256, level => viridis((min + (max - min) * level / 255 - range.min) / (range.max - range.min)));
  return pixelImage(flow.columns, flow.rows, (column, row) => colours[levels[row * flow.columns + column]]);
}

/** A wide scene takes the page's whole width, and no more height than it fills. */
function fitSection(canvas, {x, y}, hasColours = true) {
  const aspect = (x.max - x.min) / (y.max - y.min);
  const isWide = canvas.closest('section').classList.toggle('panorama', aspect > 2.2);
  const box = canvas.parentElement;
  const margins = marginsOf(box, hasColours);
  const height = (box.clientWidth - margins.left - margins.right) / aspect + margins.top + margins.bottom;
  box.style.height = isWide || margins.isNarrow ? `${clamp(Math.round(height), 170, 560)}px` : '';
}

function connectPlayer(frames, draw) {
  const slider = byId('time');
  const last = frames.length - 1;
  const duration = clamp(frames.length * 80, 1000, 12000);  // of one showing, in milliseconds
  let request = null;
  const stop = () => {
    cancelAnimationFrame(request);
    request = null;
    byId('play').textContent = 'Play';
  };
  const play = () => {
    // Adaptive steps space the frames unevenly, so the clock chooses the frame.
    const start = performance.now() - frames[slider.value % last].t / frames[last].t * duration;
    const tick = () => {
      const t = (performance.now() - start) % (1.04 * duration) / duration * frames[last].t;
      const index = frames.findLastIndex(frame => frame.t <= t);
      if (index !== slider.valueAsNumber) {
        slider.value = index;
        draw();
      }
      request = requestAnimationFrame(tick);
    };
    byId('play').textContent = 'Pause';
    tick();
  };
  byId('player').hidden = last === 0;
  slider.max = slider.value = last;
  byId('play').onclick = () => (request === null ? play() : stop());
  slider.oninput = () => {
    stop();
    draw();
  };
  if (last === 0) return;
  // At about 25 pictures a second, of which each frame gets the same number if the frames are evenly spaced.
  const intervals = last * Math.max(Math.round(duration / 40 / last), 1);
  offerVideo(byId('motion'), intervals + 1, Math.max(Math.round(duration / intervals), 16), k => {
    const misses = frames.map(({t}) => Math.abs(t - k / intervals * frames[last].t));
    slider.value = misses.indexOf(extent(misses).min);
    slider.oninput();
  });
}

function showMotion({snapshots, walls, species = []}) {
  const hasFlow = snapshots.some(snapshot => snapshot.flow);
  const frames = snapshots.filter((snapshot, k) => !hasFlow || snapshot.flow || k === snapshots.length - 1);
  const hasRods = frames[0].rods.length > 0;
  if (!hasFlow && !hasRods && walls.length === 0) return;
  const plot = new Plot(reveal('motion'));
  const viewAt = hasRods ? camera(frames, hasFlow ? 0.35 : 0.1) : () => widened(viewOf(walls[0]), 0.05);
  // A start or a jump in the forcing is much faster than the rest, and would leave all other frames dark.
  const usualTop = quantile(frames.filter(frame => frame.flow).map(frame => frame.flow.top_speed), 0.8);

  const flows = frames.filter(frame => frame.flow).map(frame => frame.flow);
  const mayZoom = hasFlow && hasRods && !walls.periods?.length;

  /** The colours and the image of what is chosen: a species, or the speed. */
  const fieldOf = flow => {
    const fitsRun = byId('speed-scale').value === '0';
    const k = Number(byId('field').value);
    if (!flow.species[k]) {
      const top = (fitsRun && usualTop) || flow.top_speed || 1;
      return {colours: colourAxis('flow speed', {min: 0, max: top}, viridis), image: speedImage(flow, top)};
    }
    const range = padded(extent((fitsRun ? flows : [flow]).flatMap(one => [one.species[k].min, one.species[k].max])), 0);
    return {colours: colourAxis(species[k], range, viridis), image: speciesImage(flow, flow.species[k], range)};
  };
  const viewIn = frame => {
    if (!frame.flow) return viewAt(frame);
    return mayZoom && byId('zoom').value === '0' ? closeUp(viewAt(frame), frame.flow.view) : frame.flow.view;
  };
  const draw = () => {
    const frame = frames[byId('time').value];
    const {flow} = frame;
    const field = flow && fieldOf(flow);
    const view = viewIn(frame);
    byId('clock').textContent = `t = ${numberText(frame.t)}`;
    plot.show({
      x: 'x', y: 'y', view, crop: Boolean(flow), caption: frames.length > 1 ? byId('clock').textContent : '',
      colours: field?.colours,
      under(ctx, scales) {
        if (flow) drawImageIn(ctx, scales, field.image, flow.view);
        if (flow && byId('lines').checked) drawStreamlines(ctx, scales, flow, view);
        drawWalls(ctx, scales, walls);
        const style = flow ? {fillStyle: '#fff', strokeStyle: '#1d2430', lineWidth: 0.8} :
                             {fillStyle: '#4f8ad0', strokeStyle: '#123f78'};
        drawAllOutlines(ctx, scales, frame, walls, style);
        if (flow) drawTracers(ctx, scales, flow.tracers);
      },
    });
  };
  if (hasFlow) byId('motion-title').textContent = hasRods ? `${frames[0].rods[0].outline.spoke ? 'Bodies' : 'Rods'} and flow` : 'Flow';
  else byId('motion-title').textContent = frames.length > 1 ? 'Motion' : 'At t = 0';
  byId('zoom').parentElement.hidden = !mayZoom;
  byId('field').parentElement.hidden = !flows[0]?.species.length;
  setOptions(byId('field'), [...species.slice(0, flows[0]?.species.length ?? 0), 'the speed']);
  byId('speed-scale').parentElement.hidden = !hasFlow || frames.length === 1;
  setOptions(byId('zoom'), ['close', 'wide']);
  setOptions(byId('speed-scale'), ['the run', 'each frame']);
  byId('lines').parentElement.hidden = !frames.some(frame => frame.flow?.directions);
  byId('lines').onchange = byId('field').onchange = byId('speed-scale').onchange = draw;
  byId('zoom').onchange = () => {
    fitSection(plot.canvas, viewIn(frames[0]));
    draw();
  };
  connectPlayer(frames, draw);
  byId('zoom').onchange();
}

function showMeanFlow(flow, {snapshots, walls}) {
  const plot = new Plot(reveal('mean'));
  const top = flow.top_speed || 1;
  const caption = `t = ${numberText(flow.from)} to ${numberText(flow.to)}`;
  byId('mean-title').textContent = `Mean flow over ${caption}`;
  // A body may have travelled out of the picture, and is then shown as it last was in it.
  const isShown = outline => {
    const own = viewOf(outline);
    return ['x', 'y'].every(id => own[id].min >= flow.view[id].min && own[id].max <= flow.view[id].max);
  };
  const shown = snapshots.findLast(snapshot => snapshot.t >= flow.from && outlinesOf(snapshot).every(isShown)) ?? snapshots.at(-1);
  fitSection(plot.canvas, flow.view);
  plot.show({
    x: 'x', y: 'y', view: flow.view, crop: true, caption, colours: colourAxis('speed of the mean flow', {min: 0, max: top}, viridis),
    under(ctx, scales) {
      drawImageIn(ctx, scales, speedImage(flow, top), flow.view);
      drawStreamlines(ctx, scales, flow, flow.view);
      drawWalls(ctx, scales, walls);
      const style = {fillStyle: '#fff', strokeStyle: '#1d2430', lineWidth: 0.8};
      if (shown) drawAllOutlines(ctx, scales, shown, walls, style);
    },
  });
}

/** The cells that are left out are the smallest, so the dark ground stands for them. */
function showMesh(snapshot, walls) {
  const plot = new Plot(reveal('mesh'));
  const {t, corners, flow: {view}} = snapshot;
  byId('mesh-title').textContent = t > 0 ? `Mesh at t = ${numberText(t)}` : 'Mesh';
  fitSection(plot.canvas, view, false);
  const ground = pointsOf([view.x.min, view.y.min, view.x.max, view.y.min, view.x.max, view.y.max, view.x.min, view.y.max]);
  plot.show({
    x: 'x', y: 'y', view, crop: true, caption: t > 0 ? `t = ${numberText(t)}` : '',
    under(ctx, scales) {
      drawOutlines(ctx, scales, [ground], {fillStyle: '#123f78', strokeStyle: '#123f78'});
      const cells = sequence(corners.length / 3, k => corners.slice(3 * k, 3 * k + 3));
      drawOutlines(ctx, scales, cells, {fillStyle: '#fff', strokeStyle: '#123f78', lineWidth: 0.5});
      drawWalls(ctx, scales, walls);
      drawAllOutlines(ctx, scales, snapshot, walls, {fillStyle: '#d5d9df', strokeStyle: '#1d2430', lineWidth: 0.8});
    },
  });
}
