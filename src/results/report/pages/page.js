// What all reports share apart from charts. Users' text gets into a page only through textContent.
'use strict';

const byId = id => document.getElementById(id);
const clamp = (value, low, high) => Math.min(Math.max(value, low), high);
const sequence = (count, item) => Array.from({length: count}, (_, k) => item(k));
const bytesOf = base64 => Uint8Array.from(atob(base64), letter => letter.charCodeAt(0));

function append(parent, tag, text = '', className = '') {
  const element = parent.appendChild(document.createElement(tag));
  element.textContent = text;
  if (className) element.className = className;
  return element;
}

function setTitle(name) {
  byId('title').textContent = name;
  document.title = `${name} · rodfsi`;
}

/** The value of each option is its index. Its name stands for it in the address. */
function setOptions(select, labels, chosen = 0, names = labels) {
  select.replaceChildren();
  labels.forEach((label, k) => {
    const option = append(select, 'option', label);
    option.value = k;
    option.dataset.name = names[k];
  });
  select.selectedIndex = chosen;
}

/** Keeps the controls' state in the address, so that Back, a reload and a shared link all show the same view. */
function keepViewInAddress() {
  const controls = [...document.querySelectorAll('select, input')];
  const stateOf = control => {
    if (control.options) return control.selectedOptions[0]?.dataset.name ?? '';
    return String(control.type === 'checkbox' ? control.checked : control.value);
  };
  const set = (control, state) => {
    const index = [...control.options ?? []].findIndex(option => option.dataset.name === state);
    if (state === stateOf(control) || (control.options && index < 0)) return;
    if (control.options) control.selectedIndex = index;
    else if (control.type === 'checkbox') control.checked = state === 'true';
    else control.value = state;
    for (const type of ['input', 'change']) control.dispatchEvent(new Event(type, {bubbles: true}));
  };
  const defaults = new Map(controls.map(control => [control, stateOf(control)]));
  let isReading = false;
  const read = () => {
    const wanted = new URLSearchParams(location.hash.slice(1));
    isReading = true;
    for (const control of controls) set(control, wanted.get(control.id) ?? defaults.get(control));
    isReading = false;
  };
  const write = () => {
    const changed = controls.filter(control => stateOf(control) !== defaults.get(control));
    const view = new URLSearchParams(changed.map(control => [control.id, stateOf(control)]));
    if (!isReading) history.replaceState(null, '', `#${view}`);
  };
  // Or else the browser puts its own memory into the controls, and no chart follows.
  for (const control of controls) control.setAttribute('autocomplete', 'off');
  read();
  addEventListener('hashchange', read);
  document.addEventListener('change', write);
  document.body.dataset.ready = 'true';
}

/** Shows the section that holds an element. */
function reveal(id) {
  byId(id).closest('section').hidden = false;
  return byId(id);
}

function powerOfTen(exponent) {
  return '10' + [...String(exponent)].map(digit => '⁰¹²³⁴⁵⁶⁷⁸⁹'[digit] ?? '⁻').join('');
}

function numberText(value, digits = 4) {
  if (!Number.isFinite(value)) return '—';
  const [mantissa, exponent] = value.toExponential(digits - 1).split('e').map(Number);
  const isPlain = exponent >= -3 && exponent <= 5;
  const text = isPlain ? Number(value.toPrecision(digits)) : `${mantissa}×${powerOfTen(exponent)}`;
  return String(text).replace('-', '−');
}

function extent(values) {
  let min = Infinity;
  let max = -Infinity;
  for (const value of values) {
    if (value < min) min = value;
    if (value > max) max = value;
  }
  return {min, max};
}

function quantile(values, share) {
  return Float64Array.from(values).sort()[Math.round(share * (values.length - 1))];
}

/** A function from [0, 1] to [red, green, blue], through evenly spaced colours. */
function colourMap(stops) {
  const colours = stops.split(' ').map(hex => [0, 2, 4].map(k => parseInt(hex.slice(k, k + 2), 16)));
  const table = sequence(256, level => {
    const place = level / 255 * (colours.length - 1);
    const k = Math.min(Math.floor(place), colours.length - 2);
    return colours[k].map((part, c) => Math.round(part + (place - k) * (colours[k + 1][c] - part)));
  });
  return share => table[Math.round(255 * clamp(share || 0, 0, 1))];
}

// Both are perceptually uniform: viridis (by Stéfan van der Walt and Nathaniel Smith, CC0), and for signed values two
// straight lines in the Oklab colour space.
const viridis = colourMap('440154 48186a 472d7b 424086 3b528b 33638d 2c728e 26828e 21918c ' +
                          '1fa088 28ae80 3fbc73 5ec962 84d44b addc30 d8e219 fde725');
const blueToRed = colourMap('1351a6 3366b1 4f7bbc 698fc7 85a3d1 a0b7da bccce3 d8e0ec f5f5f5 ' +
                            'ecdbd9 e2c2bd d8a9a2 cc9087 c0776d b35e54 a6443b 972620');
const css = colour => `rgb(${colour})`;

/** Of Okabe and Ito, which stay apart for colour-blind readers. */
const lineColours = ['#0072b2', '#d55e00', '#009e73', '#cc79a7', '#e69f00', '#56b4e9'];

/** A canvas whose pixels have the colours colourAt(column, row), with row 0 at the bottom. */
function pixelImage(columns, rows, colourAt) {
  const canvas = Object.assign(document.createElement('canvas'), {width: columns, height: rows});
  const image = new ImageData(columns, rows);
  for (let row = rows - 1, k = 0; row >= 0; --row) {
    for (let column = 0; column < columns; ++column, k += 4) {
      image.data.set(colourAt(column, row), k);
      image.data[k + 3] = 255;
    }
  }
  canvas.getContext('2d').putImageData(image, 0, 0);
  return canvas;
}
