// Saves a figure as SVG or PNG, and the animation as a video.
'use strict';

/** The file is named after the report, a sweep's run, the figure and its caption. */
function download(canvas, caption, extension, parts, type) {
  const href = URL.createObjectURL(new Blob(parts, {type}));
  const words = [byId('title').textContent, byId('caption')?.textContent.split(':')[0], canvas.id, caption?.replace(/[ =]/g, '')];
  const name = `${words.filter(Boolean).join('-')}.${extension}`;
  Object.assign(document.createElement('a'), {href, download: name}).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
}

function saveButton(canvas, label, save) {
  const button = append(canvas.closest('section').querySelector('.bar'), 'button', label, 'save');
  const id = `${canvas.id}-${label.toLowerCase()}`;
  return Object.assign(button, {type: 'button', id, title: `Save as ${label}`, onclick: save});
}

/** Gives what `take` makes of a plot at so many pixels to each of the page's. */
function atResolution({chart}, pixels, take) {
  const set = devicePixelRatio => {
    chart.options.devicePixelRatio = devicePixelRatio;
    chart.resize();
    chart.draw();
  };
  set(pixels);
  const taken = take();
  set(window.devicePixelRatio);
  return taken;
}

function offerFigure(plot) {
  const {canvas} = plot;
  saveButton(canvas, 'SVG', () => {
    download(canvas, plot.content.caption, 'svg', [recordSvg(plot.chart.ctx, () => plot.chart.draw())], 'image/svg+xml');
  });
  saveButton(canvas, 'PNG', () => {
    const base64 = atResolution(plot, 3, () => canvas.toDataURL()).split(',')[1];
    download(canvas, plot.content.caption, 'png', [bytesOf(base64)], 'image/png');
  });
}

/** show(k) draws picture k. Each is encoded with its own time, so the machine's speed does not matter. */
function offerVideo(canvas, pictures, milliseconds, show) {
  if (!window.VideoEncoder) return;
  const button = saveButton(canvas, 'Video', async () => {
    const [width, height] = [canvas.width, canvas.height].map(size => size + size % 2);
    const copy = Object.assign(document.createElement('canvas'), {width, height});
    const chunks = [];
    const encoder = new VideoEncoder({output: chunk => chunks.push(chunk), error: () => {}});  // flush() throws it too
    button.disabled = true;
    try {
      encoder.configure({codec: 'vp8', width, height, bitrate: 8e6, framerate: 1000 / milliseconds});
      for (let k = 0; k < pictures; ++k) {
        show(k);
        copy.getContext('2d').drawImage(canvas, 0, 0, width, height);
        const frame = new VideoFrame(copy, {timestamp: 1000 * k * milliseconds, duration: 1000 * milliseconds});
        encoder.encode(frame, {keyFrame: k % 25 === 0});
        frame.close();
        if (k % 25 === 24 || k === pictures - 1) await encoder.flush();
      }
      encoder.close();
      download(canvas, '', 'webm', [webm(chunks, width, height, pictures * milliseconds)], 'video/webm');
    } catch (error) {
      append(canvas.closest('section'), 'p', `This browser could not make the video: ${error.message}`, 'note');
    }
    button.disabled = false;
  });
}
