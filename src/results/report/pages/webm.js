// Puts the chunks of a VideoEncoder into a WebM file. The element numbers are those of Matroska (RFC 9559).
'use strict';

function bigEndian(value, bytes) {
  return Uint8Array.from(sequence(bytes, k => Math.floor(value / 256 ** (bytes - 1 - k)) % 256));
}

/** An element of EBML. Its size and its numbers have a fixed width, so that places are known before they are written. */
function ebml(id, ...contents) {
  const partOf = content => (typeof content === 'number' ? bigEndian(content, 8) : content);
  const body = new Blob(contents.map(partOf));
  return new Blob([bigEndian(id, Math.ceil(id.toString(16).length / 2)), Uint8Array.of(1), bigEndian(body.size, 7), body]);
}

/** One track of VP8. The duration is in milliseconds. */
function webm(chunks, width, height, duration) {
  const timeOf = chunk => Math.round(chunk.timestamp / 1000);
  const groups = [];  // each starts with a key frame
  for (const chunk of chunks) {
    if (chunk.type === 'key') groups.push([]);
    groups.at(-1).push(chunk);
  }
  const simpleBlock = (chunk, start) => {
    const data = new Uint8Array(chunk.byteLength);
    chunk.copyTo(data);
    return ebml(0xa3, Uint8Array.of(0x81, ...bigEndian(timeOf(chunk) - start, 2), chunk.type === 'key' ? 0x80 : 0), data);
  };
  const starts = groups.map(([first]) => timeOf(first));
  const clusters = groups.map((group, k) => ebml(0x1f43b675, ebml(0xe7, starts[k]), ...group.map(chunk => simpleBlock(chunk, starts[k]))));

  const float = new DataView(new ArrayBuffer(8));
  float.setFloat64(0, duration);
  const info = ebml(0x1549a966, ebml(0x2ad7b1, 1e6), ebml(0x4489, float), ebml(0x4d80, 'rodfsi'), ebml(0x5741, 'rodfsi'));
  const video = ebml(0xe0, ebml(0xb0, width), ebml(0xba, height));
  const tracks = ebml(0x1654ae6b, ebml(0xae, ebml(0xd7, 1), ebml(0x73c5, 1), ebml(0x83, 1), ebml(0x86, 'V_VP8'), video));
  const cuesFrom = place => ebml(0x1c53bb6b, ...clusters.map((cluster, k) => {
    place += cluster.size;
    return ebml(0xbb, ebml(0xb3, starts[k]), ebml(0xb7, ebml(0xf7, 1), ebml(0xf1, place - cluster.size)));
  }));
  const header = ebml(0x1a45dfa3, ebml(0x4282, 'webm'), ebml(0x4287, 2), ebml(0x4285, 2));
  return new Blob([header, ebml(0x18538067, info, tracks, cuesFrom(info.size + tracks.size + cuesFrom(0).size), ...clusters)]);
}
