// Chart.js with what physics needs: axes in any units, equal scales, colour bars and pictures under the data.
'use strict';

Object.assign(Chart.defaults, {animation: false, maintainAspectRatio: false, color: '#3b4452', borderColor: '#e8ebef'});
Object.assign(Chart.defaults.font, {family: 'system-ui, sans-serif', size: 13});

// With equal scales the room of each axis is fixed, so that a picture's size is known before the layout, and stays
// put as it plays. A narrow page has its colour bar on top, which leaves the width to the picture.
function marginsOf(box, hasColours) {
  const isNarrow = box.clientWidth < 440 && document.body.clientWidth < 600;
  const own = isNarrow ? {left: 56, bottom: 52, top: 10, right: 16} : {left: 72, bottom: 52, top: 10, right: 24};
  if (hasColours) Object.assign(own, isNarrow ? {top: 74} : {right: 92});
  return {...own, isNarrow};
}

function roundTicks({min, max}, most) {
  const unit = 10 ** Math.floor(Math.log10((max - min) / most));
  const step = unit * [1, 2, 5, 10].find(factor => (max - min) / (factor * unit) <= most + 1e-6);
  const first = Math.ceil(min / step - 1e-6);
  const count = Math.floor(max / step + 1e-6) - first + 1;
  return count < 2 ? roundTicks({min, max}, most + 1) : sequence(count, k => (first + k) * step);
}

/** Makes room around values, also if they differ only by rounding. */
function padded({min, max}, share) {
  if (!(min <= max)) return {min: 0, max: 1};
  const size = Math.max(-min, max);
  const room = max - min > 1e-7 * size ? share * (max - min) : 0.05 * size || 1;
  return {min: min - room, max: max + room};
}

/** A linear axis. Chart.js's own ticks give up below 1e-14, which is a large energy in SI units. */
function axis(title, range = null) {
  return {
    type: 'linear',
    bounds: 'data',
    min: range?.min,
    max: range?.max,
    title: {display: true, text: title, font: {size: 14}},
    ticks: {autoSkip: false, maxRotation: 0},
    afterDataLimits(scale) {
      if (!range) Object.assign(scale, padded(scale.getMinMax(true), 0.05));
    },
    afterBuildTicks(scale) {
      const most = scale.isHorizontal() ? scale.maxWidth / 70 : scale.maxHeight / 38;
      scale.ticks = roundTicks(scale, clamp(Math.round(most), 3, 9)).map(value => ({value}));
    },
    afterTickToLabelConversion(scale) {
      const size = Math.max(-scale.min, scale.max);
      const exponent = size < 0.005 || size >= 1e5 ? 3 * Math.floor(Math.log10(2 * size) / 3) : 0;
      scale.options.title.text = exponent ? `${title}  (×${powerOfTen(exponent)})` : title;
      for (const tick of scale.ticks) tick.label = numberText(tick.value / 10 ** exponent, 10);
    },
  };
}

/** The axis of a colour bar. */
function colourAxis(title, range, map) {
  const scale = axis(title, range);
  scale.ticks.padding = 26;
  return {...scale, grid: {display: false, drawBorder: false, drawTicks: false}, colours: {map}};
}

function drawColourBar({ctx, chartArea, config}) {
  const map = config.options.scales.colours?.colours.map;
  if (!map) return;
  if (config.options.scales.colours.position === 'top')
    ctx.drawImage(pixelImage(256, 1, column => map(column / 255)), chartArea.left, chartArea.top - 22, chartArea.width, 13);
  else
    ctx.drawImage(pixelImage(1, 256, (_, row) => map(row / 255)), chartArea.right + 9, chartArea.top, 13, chartArea.height);
}

/** It is part of the picture, so that a saved one has it too. */
function drawCaption({ctx, chartArea}, caption) {
  if (!caption) return;
  ctx.save();
  Object.assign(ctx, {font: '13px system-ui, sans-serif', fillStyle: Chart.defaults.color, textAlign: 'right', textBaseline: 'middle'});
  ctx.fillText(caption, chartArea.right, chartArea.bottom + 40);
  ctx.restore();
}

function insideAxes(chart, draw) {
  if (!draw) return;
  Chart.helpers.clipArea(chart.ctx, chart.chartArea);
  draw(chart.ctx, chart.scales);
  Chart.helpers.unclipArea(chart.ctx);
}

/** A chart that can be drawn again with other contents. */
class Plot {
  constructor(canvas) {
    this.canvas = canvas;
  }

  /**
   * Takes the axes x, y and perhaps colours, Chart.js's datasets and further options, a caption, and functions `under` and `over`
   * that draw below and above the data. With a `view`, which is {x, y} of ranges, the axes are the titles alone and
   * have equal scales; `crop` then shrinks the picture to the view, where else the view grows to fill the chart.
   */
  show(content) {
    this.content = content;
    if (this.chart) {
      this.chart.data.datasets = content.datasets ?? [];
      this.chart.options = this.options();
      return this.chart.update();
    }
    const layers = {
      id: 'layers',
      beforeDraw({ctx, width, height}) {
        ctx.fillStyle = '#fff';
        ctx.fillRect(0, 0, width, height);
      },
      beforeDatasetsDraw: chart => insideAxes(chart, this.content.under),
      afterDatasetsDraw: chart => {
        insideAxes(chart, this.content.over);
        drawColourBar(chart);
        drawCaption(chart, this.content.caption);
      },
    };
    const data = {datasets: content.datasets ?? []};
    this.chart = new Chart(this.canvas, {type: 'scatter', data, options: this.options(), plugins: [layers]});
    new ResizeObserver(() => this.show(this.content)).observe(this.canvas.parentElement);
    offerFigure(this);
  }

  options() {
    const {view, colours, legend = false, hasMarks = false, tooltip = {}, options = {}} = this.content;
    const margins = marginsOf(this.canvas.parentElement, colours);
    const padding = {left: 0, bottom: 0, top: margins.top, right: margins.right};
    const side = margins.isNarrow ? 'top' : 'right';
    if (colours) padding[side] = 0;
    const scales = view ? this.equalAxes(margins, padding) : {x: this.content.x, y: this.content.y};
    if (colours) scales.colours = {...colours, position: side};
    const sizes = {x: {height: margins.bottom}, y: {width: margins.left},
                   colours: margins.isNarrow ? {height: margins.top} : {width: margins.right}};
    for (const [id, size] of Object.entries(sizes)) {
      if (!scales[id] || !(view || id === 'colours')) continue;
      scales[id].afterFit = scale => Object.assign(
          scale, size, {paddingLeft: 0, paddingRight: 0, paddingTop: 0, paddingBottom: 0});
    }
    const label = ({dataset, parsed}) => `${dataset.label}: (${numberText(parsed.x, 5)}, ${numberText(parsed.y, 5)})`;
    return {
      scales,
      layout: {padding, autoPadding: false},
      interaction: {mode: 'nearest', intersect: false},
      plugins: {
        legend: {display: legend, labels: hasMarks ? {usePointStyle: true, boxWidth: 8} : {boxWidth: 18, boxHeight: 2}},
        tooltip: {callbacks: {label, ...tooltip}},
      },
      ...options,
    };
  }

  equalAxes(margins, padding) {
    const {view, crop, x, y} = this.content;
    const box = this.canvas.parentElement;
    const room = {
      x: Math.max(box.clientWidth - margins.left - margins.right, 20),
      y: Math.max(box.clientHeight - margins.top - margins.bottom, 20),
    };
    const size = id => view[id].max - view[id].min;
    const pixels = Math.min(room.x / size('x'), room.y / size('y'));
    const fit = (id, title, sides) => {
      const spare = (room[id] - pixels * size(id)) / 2;
      if (!crop) return axis(title, {min: view[id].min - spare / pixels, max: view[id].max + spare / pixels});
      for (const side of sides) padding[side] += spare;
      return axis(title, view[id]);
    };
    return {x: fit('x', x, ['left', 'right']), y: fit('y', y, ['top', 'bottom'])};
  }
}

function line(label, data, colour, style = {}) {
  const pointRadius = data.length === 1 ? 3 : 0;
  // With `segment`, Chart.js draws on the context itself, where recordSvg sees it.
  return {label, data, borderColor: colour, backgroundColor: colour, borderWidth: 1.8, showLine: true, pointRadius,
          borderJoinStyle: 'round', segment: {}, ...style};
}

/** Adds a line through {x, y} points to the path of a canvas. */
function traceOpen(ctx, scales, points) {
  points.forEach(({x, y}, k) => {
    ctx[k > 0 ? 'lineTo' : 'moveTo'](scales.x.getPixelForValue(x), scales.y.getPixelForValue(y));
  });
}

function trace(ctx, scales, points) {
  traceOpen(ctx, scales, points);
  ctx.closePath();
}

/** Stretches an image over {x, y} of ranges. */
function drawImageIn(ctx, scales, image, {x, y}) {
  const [left, right] = [x.min, x.max].map(value => scales.x.getPixelForValue(value));
  const [bottom, top] = [y.min, y.max].map(value => scales.y.getPixelForValue(value));
  ctx.imageSmoothingQuality = 'high';
  ctx.drawImage(image, left, top, right - left, bottom - top);
}
