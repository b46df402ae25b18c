// Axes: ranges of values, their ticks, and zooming.

/** The least of 1, 2 or 5 times a power of ten that is no less than the size. */
function roundStep(size) {
  const power = 10 ** Math.floor(Math.log10(size));
  return power * [1, 2, 5, 10].find((factor) => factor * power >= size * (1 - 1e-9));
}

function multiples(step, low, high) {
  const [first, last] = [Math.ceil(low / step - 1e-6), Math.floor(high / step + 1e-6)];
  return Array.from({ length: last - first + 1 }, (_, k) => (first + k) * step);
}

class Axis {
  /** `finest` is the narrowest range to zoom to, and `grain` the least distance of ticks. */
  constructor(low, high, { name = "", unit = "", isLog = false, finest = 0, grain = 0 } = {}) {
    Object.assign(this, { low, high, name, unit, isLog, finest, grain });
    this.whole = [low, high];
    this.listeners = [];
  }

  /** From 0 at the low end to 1 at the high end. */
  shareOf(value) {
    const { low, high } = this;
    if (!this.isLog) return (value - low) / (high - low);
    return Math.log(Math.max(value, low / 1e3) / low) / Math.log(high / low);
  }

  valueAt(share) {
    const { low, high } = this;
    return this.isLog ? low * (high / low) ** share : low + share * (high - low);
  }

  /** Shows a range, widened and moved as far as the limits need. */
  show(low, high) {
    const [least, greatest] = this.whole;
    if (this.isLog) [low, high] = [Math.max(low, least), Math.min(high, greatest)];
    const width = clamp(high - low, this.finest, greatest - least);
    this.low = Math.max(least, Math.min((low + high - width) / 2, greatest - width));
    this.high = this.low + width;
    this.changed();
  }

  /** Shows the range between two shares of the present one. */
  showShares(from, to) {
    this.show(this.valueAt(from), this.valueAt(to));
  }

  zoom(factor, about = 0.5) {
    this.showShares(about - about / factor, about + (1 - about) / factor);
  }

  reset() {
    this.show(...this.whole);
  }

  changed() {
    this.listeners.forEach((listener) => listener());
  }

  /** A value with as many digits as the zoom calls for. */
  describe(value) {
    if (!this.unit) return String(Math.round(value));
    const depth = Math.max(0, Math.ceil(Math.log10(this.high / (this.high - this.low))));
    return withUnit(value, this.unit, 4 + depth);
  }

  /** At most about so many pairs of a value and its label. */
  ticks(count) {
    const { low, high, unit } = this;
    if (this.isLog && high > 30 * low) {
      const stride = Math.ceil(Math.log10(high / low) / count);
      const label = (power) => (unit ? withUnit(10 ** power, unit) : `1e${power}`);
      return multiples(stride, Math.log10(low), Math.log10(high)).map((p) => [10 ** p, label(p)]);
    }
    let step = roundStep((high - low) / count);
    // A lone tick gives no scale.
    if (multiples(step, low, high).length < 2) step = roundStep(0.35 * step);
    step = Math.max(step, this.grain);
    const { factor, symbol } = prefixFor(unit ? Math.max(-low, high) : 1);
    const decimals = clamp(Math.ceil(-Math.log10(step / factor) - 1e-6), 0, 12);
    const label = (value) => `${(value / factor).toFixed(decimals)} ${symbol}${unit}`.trim();
    return multiples(step, low, high).map((value) => [value, label(value).replace("-", "−")]);
  }
}
