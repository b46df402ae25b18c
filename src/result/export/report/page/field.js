// The whole machine's field, from one sector's potential.

class Field {
  constructor({ nodes, triangles, turning, borders, copies, sign, frames }) {
    Object.assign(this, { copies, sign, frames, nodes: floats(nodes) });
    this.count = this.nodes.length / 2;
    this.turns = new Uint8Array(this.count);
    indices(turning).forEach((node) => (this.turns[node] = 1));
    this.triangles = this.unfold(indices(triangles));
    this.borders = this.unfold(indices(borders));
  }

  /** A list of a sector's nodes, repeated for each copy. */
  unfold(nodes) {
    const { copies, count } = this;
    const whole = new Uint32Array(copies * nodes.length);
    for (let copy = 0; copy < copies; copy++) {
      whole.set(nodes.map((node) => (node + copy * count) % (copies * count)), copy * nodes.length);
    }
    return whole;
  }

  /** A frame's nodes with their potential, and its triangles with their |B|. */
  at(frame) {
    const { copies, count, nodes } = this;
    const sector = floats(frame.potential);
    const [x, y, potential] = [0, 1, 2].map(() => new Float64Array(copies * count));
    for (let copy = 0; copy < copies; copy++) {
      const angles = [0, frame.rotor_angle].map((angle) => angle + (2 * Math.PI * copy) / copies);
      const [cos, sin, sign] = [angles.map(Math.cos), angles.map(Math.sin), this.sign ** copy];
      for (let node = 0, k = copy * count; node < count; node++, k++) {
        const part = this.turns[node];
        x[k] = cos[part] * nodes[2 * node] - sin[part] * nodes[2 * node + 1];
        y[k] = sin[part] * nodes[2 * node] + cos[part] * nodes[2 * node + 1];
        potential[k] = sign * sector[node];
      }
    }
    const gap = this.unfold(indices(frame.gap));
    const triangles = new Uint32Array(this.triangles.length + gap.length);
    triangles.set(this.triangles);
    triangles.set(gap, this.triangles.length);
    const density = new Float32Array(triangles.length / 3).map((_, k) => {
      const [a, b, c] = [triangles[3 * k], triangles[3 * k + 1], triangles[3 * k + 2]];
      const [xb, yb, pb] = [x[b] - x[a], y[b] - y[a], potential[b] - potential[a]];
      const [xc, yc, pc] = [x[c] - x[a], y[c] - y[a], potential[c] - potential[a]];
      return Math.hypot(pb * yc - pc * yb, pc * xb - pb * xc) / Math.abs(xb * yc - xc * yb);
    });
    return { x, y, potential, triangles, density };
  }

  /** One scale of colours and one spacing of flux lines for all frames, from a sample of them. */
  scales() {
    const stride = Math.ceil(this.frames.length / 12);
    let [density, potential] = [0, 0];
    for (const frame of this.frames.filter((_, k) => (this.frames.length - 1 - k) % stride === 0)) {
      const view = this.at(frame);
      // The few triangles in sharp corners are not to set the scale.
      density = Math.max(density, view.density.sort()[Math.floor(0.995 * view.density.length)]);
      potential = view.potential.reduce((most, value) => Math.max(most, Math.abs(value)), potential);
    }
    const grain = roundStep((density || 1) / 25);
    return {
      top: Math.ceil((density || 1) / grain) * grain,
      spacing: Number(((potential || 1) / 10).toPrecision(2)),
    };
  }
}

/** Calls back with the ends of each piece of flux line. The lines lie midway between multiples. */
function traceFluxLines({ x, y, potential, triangles }, spacing, visit) {
  for (let k = 0; k < triangles.length; k += 3) {
    const corners = [triangles[k], triangles[k + 1], triangles[k + 2]];
    const [low, middle, high] = corners.sort((a, b) => potential[a] - potential[b]);
    for (let line = Math.round(potential[low] / spacing); ; line++) {
      const level = (line + 0.5) * spacing;
      if (!(level < potential[high])) break;
      const crossing = (from, to) => {
        const share = (level - potential[from]) / (potential[to] - potential[from]);
        return [x[from] + share * (x[to] - x[from]), y[from] + share * (y[to] - y[from])];
      };
      const other = level < potential[middle] ? crossing(low, middle) : crossing(middle, high);
      visit(...crossing(low, high), ...other);
    }
  }
}

/** Fills triangles, given in pixels, row by row. A canvas's own filling leaves seams between them. */
function fillTriangles(image, { x, y, triangles }, colourOf) {
  const { width, height } = image;
  const pixels = new Uint32Array(image.data.buffer);
  for (let k = 0; k < triangles.length; k += 3) {
    const corners = [triangles[k], triangles[k + 1], triangles[k + 2]];
    const [top, middle, bottom] = corners.sort((a, b) => y[a] - y[b]);
    const colour = colourOf(k / 3);
    const end = Math.min(y[bottom], height);
    for (let row = Math.max(0, Math.ceil(y[top])); row < end; row++) {
      const column = (from, to) => {
        const exact = x[from] + ((row - y[from]) * (x[to] - x[from])) / (y[to] - y[from]);
        return row * width + clamp(Math.ceil(exact), 0, width);
      };
      const a = column(top, bottom);
      const b = row < y[middle] ? column(top, middle) : column(middle, bottom);
      pixels.fill(colour, Math.min(a, b), Math.max(a, b));
    }
  }
}
