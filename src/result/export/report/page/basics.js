// What the other scripts share: unpacking, numbers as text, elements and canvases.

const INK = "#1d2733";
const FAINT = "#5b6878";

function unpack(base64) {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let k = 0; k < text.length; k++) bytes[k] = text.charCodeAt(k);
  return bytes.buffer;
}

const floats = (base64) => new Float32Array(unpack(base64));
const indices = (base64) => new Uint32Array(unpack(base64));
const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

/** The SI prefix that suits a size. */
function prefixFor(size) {
  const thousands = size > 0 ? clamp(Math.floor(Math.log10(size) / 3 + 1e-9), -4, 3) : 0;
  const symbol = ["p", "n", "µ", "m", "", "k", "M", "G"][thousands + 4];
  return { factor: 1000 ** thousands, symbol };
}

/** As in "12.5 ms". */
function withUnit(value, unit, digits = 4) {
  if (!unit) return value.toExponential(2);
  const { factor, symbol } = prefixFor(Math.abs(value));
  return `${Number((value / factor).toPrecision(digits))} ${symbol}${unit}`.replace(/^-/, "−");
}

/** Strings among the children become text, never markup. */
function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

const button = (text, title, onclick) => element("button", { type: "button", title, onclick }, text);
const note = (text, kind = "") => element("p", { className: `note ${kind}` }, text);

/** Clears a canvas, and gives a pen that draws sharply in CSS pixels. */
function freshPen(canvas) {
  const [width, height] = [canvas.clientWidth, canvas.clientHeight];
  canvas.width = Math.max(1, Math.round(width * devicePixelRatio));
  canvas.height = Math.max(1, Math.round(height * devicePixelRatio));
  const pen = canvas.getContext("2d", { willReadFrequently: true });
  pen.scale(devicePixelRatio, devicePixelRatio);
  Object.assign(pen, { font: "11px system-ui, sans-serif", lineJoin: "round", fillStyle: FAINT });
  return { pen, width, height };
}

function strokeLine(pen, colour, x0, y0, x1, y1) {
  pen.beginPath();
  pen.moveTo(x0, y0);
  pen.lineTo(x1, y1);
  pen.strokeStyle = colour;
  pen.stroke();
}

/** Where a pointer is within the event's element, in CSS pixels. */
function pointerAt(event) {
  const { left, top } = event.currentTarget.getBoundingClientRect();
  return [event.clientX - left, event.clientY - top];
}

/** The plain wheel is left to scroll the page. A touchpad's pinch comes as Ctrl and the wheel. */
function onPinch(canvas, zoom) {
  const listener = (event) => {
    if (!event.ctrlKey && !event.metaKey) return;
    event.preventDefault();
    zoom(Math.exp(clamp(-event.deltaY / 100, -0.4, 0.4)), pointerAt(event));
  };
  canvas.addEventListener("wheel", listener, { passive: false });
}
