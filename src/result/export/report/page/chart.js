// A chart of curves on an axis that it may share with others.

const COLOURS = ["#0b63ad", "#d9590b", "#1a8f5c", "#9a4fb5", "#b38a00", "#2aa3c4", "#c2366b"];
const MARGIN = { left: 66, right: 14, top: 6, bottom: 22 };
const LANE_GAP = 10;

/** Its stretches are evenly spaced values: value `k` lies at `start + k step`. */
class Curve {
  constructor(label, index, stretches) {
    Object.assign(this, { label, stretches, isShown: true });
    this.colour = COLOURS[index % COLOURS.length];
  }

  /** Calls back with each point on the axis, and with its neighbour beyond either end. */
  forEachOn(axis, visit) {
    for (const { start, step, values } of this.stretches) {
      const first = Math.max(0, Math.floor((axis.low - start) / step));
      const last = Math.min(values.length - 1, Math.ceil((axis.high - start) / step));
      for (let k = first; k <= last; k++) visit(start + k * step, values[k], step);
    }
  }

  /** The points in each of so many columns, reduced so that no peak is lost. */
  columns(axis, count) {
    const columns = [];
    this.forEachOn(axis, (x, y, step) => {
      const [index, column] = [Math.floor(axis.shareOf(x) * count), columns.at(-1)];
      if (column?.index !== index) {
        columns.push({ index, x, step, first: y, last: y, min: y, max: y, peakAt: x });
        return;
      }
      if (y > column.max) [column.max, column.peakAt] = [y, x];
      [column.min, column.last] = [Math.min(column.min, y), y];
    });
    return columns;
  }
}

class Chart {
  /**
   * `style` is "line", "steps", "stems" or "dots". `decades` makes the values' axis logarithmic,
   * and at most so tall. With `hasLanes` each curve has a strip of its own. `level` is a value to mark.
   */
  constructor(axis, curves, options) {
    Object.assign(this, { axis, curves, unit: "", style: "line", height: 170 }, options);
    this.canvas = element("canvas", { role: "img", ariaLabel: this.title });
    this.canvas.style.height = `${this.height}px`;
    this.readout = element("div", { className: "readout" });
    const legend = element("span", { className: "legend" }, ...curves.map((it) => this.key(it)));
    const heading = element("h3", {}, this.title);
    const caption = element("figcaption", { className: "bar" }, heading, legend);
    this.figure = element("figure", {}, caption, this.readout, this.canvas);
    axis.listeners.push(() => this.draw());
    new ResizeObserver(() => this.draw()).observe(this.canvas);
    this.listen();
  }

  key(curve) {
    const key = button(curve.label, "Show or hide", () => {
      key.ariaPressed = curve.isShown = !curve.isShown;
      this.draw();
    });
    key.ariaPressed = curve.isShown;
    key.style.setProperty("--colour", curve.colour);
    return key;
  }

  get span() {
    return Math.max(1, this.canvas.clientWidth - MARGIN.left - MARGIN.right);
  }

  listen() {
    const { canvas, axis } = this;
    const shareAt = ([x]) => clamp((x - MARGIN.left) / this.span, 0, 1);
    const point = (pointer, anchor) => {
      Object.assign(this, { pointer, anchor });
      this.drawPointer();
    };
    canvas.onpointerdown = (event) => point(shareAt(pointerAt(event)), shareAt(pointerAt(event)));
    canvas.onpointermove = (event) => point(shareAt(pointerAt(event)), this.anchor);
    canvas.onpointerup = canvas.onpointerleave = (event) => {
      const [from, to] = [this.anchor ?? this.pointer, this.pointer];
      point(event.type === "pointerup" ? to : undefined, undefined);
      if (Math.abs(to - from) * this.span > 4) axis.showShares(Math.min(from, to), Math.max(from, to));
    };
    canvas.onpointercancel = () => point(undefined, undefined);
    canvas.ondblclick = () => axis.reset();
    onPinch(canvas, (factor, position) => axis.zoom(factor, shareAt(position)));
  }

  draw() {
    const { pen, height } = freshPen(this.canvas);
    const { axis, span } = this;
    const count = Math.ceil(span * devicePixelRatio);
    this.columns = new Map(this.curves.map((curve) => [curve, curve.columns(axis, count)]));
    const shown = this.curves.filter((curve) => curve.isShown);
    const scale = this.scaleFor(shown.flatMap((curve) => this.columns.get(curve)));
    const lanes = this.hasLanes && shown.length ? shown.map((curve) => [curve]) : [shown];
    const pitch = (height - MARGIN.top - MARGIN.bottom + LANE_GAP) / lanes.length;
    const ticks = axis.ticks(Math.max(3, span / (axis.isLog ? 52 : 75)));
    const xOf = (value) => MARGIN.left + axis.shareOf(value) * span;

    lanes.forEach((curves, lane) => {
      const [top, tall] = [MARGIN.top + lane * pitch, pitch - LANE_GAP];
      const yOf = (value) => top + (1 - scale.shareOf(value)) * tall;
      const box = new Path2D();
      box.rect(MARGIN.left, top, span, tall);
      Object.assign(pen, { textAlign: "right", textBaseline: "middle" });
      for (const [value, label] of scale.ticks(Math.max(4, tall / 24))) {
        strokeLine(pen, "#e8ecf1", MARGIN.left, yOf(value), MARGIN.left + span, yOf(value));
        pen.fillText(label, MARGIN.left - 6, yOf(value), MARGIN.left - 6);
      }
      ticks.forEach(([value]) => strokeLine(pen, "#e8ecf1", xOf(value), top, xOf(value), top + tall));
      pen.strokeStyle = "#b4bfcb";
      pen.stroke(box);
      pen.save();
      pen.clip(box);
      curves.forEach((curve) => this.drawCurve(pen, curve, count, xOf, yOf));
      pen.setLineDash([4, 3]);
      Object.assign(pen, { lineWidth: 1, globalAlpha: 1 });
      if (this.level) strokeLine(pen, INK, 0, yOf(this.level), MARGIN.left + span, yOf(this.level));
      if (axis.mark > 0) strokeLine(pen, INK, xOf(axis.mark), top, xOf(axis.mark), top + tall);
      pen.restore();
    });
    pen.textAlign = "center";
    for (const [value, label] of ticks) {
      const rightmost = this.canvas.clientWidth - pen.measureText(label).width / 2;
      pen.fillText(label, Math.min(xOf(value), rightmost), height - MARGIN.bottom / 2 + 1);
    }
    this.picture = pen.getImageData(0, 0, this.canvas.width, this.canvas.height);
    this.drawPointer();
  }

  /** An axis for the values that are in view. */
  scaleFor(columns) {
    const { unit, decades, level } = this;
    const values = columns.flatMap(({ min, max }) => [min, max]).concat(level ?? []);
    const usable = values.filter((value) => Number.isFinite(value) && (!decades || value > 0));
    const high = usable.reduce((a, b) => Math.max(a, b), usable[0] ?? 1);
    const low = usable.reduce((a, b) => Math.min(a, b), high);
    if (decades) {
      const bottom = clamp(low / 2, high / 10 ** decades, high / 50);
      return new Axis(bottom, 2 * high, { unit, isLog: true });
    }
    // A ripple that is only rounding is not to fill the chart.
    const margin = Math.max(0.08 * (high - low), 1e-4 * Math.abs(high)) || 1;
    return new Axis(low - margin, high + margin, { unit });
  }

  drawCurve(pen, curve, count, xOf, yOf) {
    const trace = (columns, style) => {
      pen.beginPath();
      for (const { x, step, first, min, max, last } of columns) {
        if (style === "stems") pen.moveTo(xOf(x), yOf(0));
        if (style === "steps") pen.lineTo(xOf(x - step), yOf(first));
        [first, min, max, last].forEach((y) => pen.lineTo(xOf(x), yOf(y)));
      }
      pen.stroke();
    };
    const columns = this.columns.get(curve);
    Object.assign(pen, { strokeStyle: curve.colour, fillStyle: curve.colour, lineWidth: 1.3 });
    // Pulses too close to tell apart fade behind their mean.
    const isBlurred = curve.mean && xOf(curve.mean.over) - xOf(0) < 8;
    if (isBlurred) pen.globalAlpha = 0.22;
    trace(columns, this.style);
    pen.globalAlpha = 1;
    if (isBlurred) trace(curve.mean.columns(this.axis, count), "line");
    for (const { x, max } of this.style === "dots" ? columns : []) {
      pen.beginPath();
      pen.arc(xOf(x), yOf(max), 3, 0, 2 * Math.PI);
      pen.fill();
    }
  }

  /** Marks the pointer or what it has dragged over, and reads the curves there. */
  drawPointer() {
    const { pointer, anchor = pointer, span } = this;
    const pen = this.canvas.getContext("2d");
    pen.putImageData(this.picture, 0, 0);
    this.readout.replaceChildren();
    if (pointer === undefined) return;
    pen.fillStyle = anchor === pointer ? FAINT : "#0b63ad30";
    const tall = this.height - MARGIN.top - MARGIN.bottom;
    pen.fillRect(MARGIN.left + pointer * span, MARGIN.top, (anchor - pointer) * span || 1, tall);
    this.readOut();
  }

  readOut() {
    const { axis, readout } = this;
    readout.classList.toggle("left", this.pointer > 0.5);
    const add = (text, colour) => {
      readout.append(element("output", { style: `color: ${colour}` }, text));
    };
    for (const curve of this.curves.filter(({ isShown }) => isShown)) {
      const column = this.columnAtPointer(this.columns.get(curve));
      if (!column) continue;
      const [x, y] = this.style === "stems" ? [column.peakAt, column.max] : [column.x, column.first];
      if (!readout.hasChildNodes()) add(`${axis.name} ${axis.describe(x)}`, INK);
      add(withUnit(y, this.unit), curve.colour);
    }
  }

  /** The nearest one, or in a spectrum the tallest line close by. */
  columnAtPointer(columns) {
    const middle = ({ x, step }) => (this.style === "steps" ? x - step / 2 : x);
    const away = (column) => Math.abs(this.axis.shareOf(middle(column)) - this.pointer) * this.span;
    const close = this.style === "stems" ? columns.filter((column) => away(column) < 5) : [];
    if (close.length) return close.reduce((a, b) => (b.max > a.max ? b : a));
    return columns.reduce((a, b) => (away(b) < away(a) ? b : a), columns[0]);
  }
}
