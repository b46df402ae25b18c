// What a reader does with the report, through its events and its text alone.

const faults = [];
addEventListener("error", (event) => faults.push(event.message));
addEventListener("securitypolicyviolation", (event) => faults.push(event.blockedURI));

/** Leaves what the actions return at the end of the page. */
function read(actions) {
  addEventListener("load", () => {
    let answer;
    try {
      answer = actions();
    } catch (error) {
      faults.push(error.stack);
    }
    const findings = document.documentElement.appendChild(document.createElement("script"));
    Object.assign(findings, { type: "application/json", id: "findings" });
    findings.textContent = JSON.stringify({ faults, answer }).replaceAll("<", "\\u003c");
  });
}

const all = (selector, within = document) => [...within.querySelectorAll(selector)];
const text = (selector) => all(selector)[0].textContent;
const range = () => text("#waveforms .range");
const chart = (id, title) => all(`#${id} figure`).find((it) => it.textContent.startsWith(title));
const press = (id, label) => all(`#${id} button`).find((it) => it.textContent === label).click();

function shown() {
  const parts = ["summary", "cross-section", "waveforms", "spectra", "convergence", "job"];
  return parts.filter((id) => document.getElementById(id).offsetHeight > 0);
}

/** "−2.5 ms" is −0.0025. */
function number(words) {
  const [, digits, prefix] = words.replace("−", "-").match(/(-?[\d.]+) ([nµmkM]?)/);
  return digits * ({ n: 1e-9, µ: 1e-6, m: 1e-3, k: 1e3, M: 1e6 }[prefix] ?? 1);
}

function send(figure, type, share) {
  const canvas = figure.querySelector("canvas");
  const span = canvas.clientWidth - MARGIN.left - MARGIN.right;
  const clientX = canvas.getBoundingClientRect().left + MARGIN.left + share * span;
  canvas.dispatchEvent(new PointerEvent(type, { clientX }));
}

/** The place and the values that a chart reads out, a share of the way across it. */
function pointAt(figure, share) {
  send(figure, "pointermove", share);
  return all("output", figure).filter((output) => output.value).map(({ value }) => number(value));
}

function drag(figure, from, to) {
  send(figure, "pointerdown", from);
  send(figure, "pointermove", to);
  send(figure, "pointerup", to);
}

/** `holes` counts the unpainted pixels in a ring that lies within the small machine. */
function slideTo(frame) {
  const [slider, canvas] = [all("#frame")[0], all(".picture")[0]];
  slider.value = frame;
  slider.dispatchEvent(new Event("input"));
  const size = canvas.width;
  const pixels = new Uint32Array(canvas.getContext("2d").getImageData(0, 0, size, size).data.buffer);
  const radius = (k) => Math.hypot((k % size) / size - 0.5, k / size / size - 0.5);
  return {
    caption: text("#cross-section output"),
    holes: pixels.filter((pixel, k) => pixel >>> 24 < 255 && Math.abs(radius(k) - 0.3) < 0.15).length,
    picture: pixels.reduce((hash, pixel) => (31 * hash + pixel) | 0),
  };
}
