// A line chart as SVG, drawn at the size of its box so that its text stays legible.

const HEIGHT = 230;
const MARGIN = { left: 52, right: 34, top: 24, bottom: 26 };
const COMPACT = new Intl.NumberFormat("en", { notation: "compact", maximumSignificantDigits: 3 });

function shape(tag, attributes, text = "") {
  const node = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.textContent = text;
  return node;
}

/** Round values from zero up to `top`, at most `count` steps apart. */
function ticks(top, count) {
  const unit = 10 ** Math.floor(Math.log10(top / count));
  const step = unit * [1, 2, 5, 10].find((factor) => unit * factor * count >= top);
  return Array.from({ length: Math.floor(top / step) + 1 }, (_, n) => n * step);
}

/** Each of `marks` has a `kind`, which is its class, and `points` as [day, value]. */
export function chart({ title, days, marks, dayLabel }, width) {
  const shown = marks.map((m) => ({ ...m, points: m.points.filter(([day]) => day <= days) }));
  const top = 1.05 * Math.max(1e-3, ...shown.flatMap((m) => m.points.map(([, value]) => value)));
  const x = (day) => MARGIN.left + (day / days) * (width - MARGIN.left - MARGIN.right);
  const y = (value) => MARGIN.top + (1 - value / top) * (HEIGHT - MARGIN.top - MARGIN.bottom);
  const svg = shape("svg", { viewBox: `0 0 ${width} ${HEIGHT}`, role: "img", "aria-label": title });
  svg.append(shape("text", { x: 0, y: 14, class: "heading" }, title));
  for (const value of ticks(top, 5)) {
    svg.append(
      shape("path", { d: `M${x(0)},${y(value)}H${x(days)}`, class: "grid" }),
      shape("text", { x: x(0) - 6, y: y(value) + 4, "text-anchor": "end" }, COMPACT.format(value)),
    );
  }
  for (const day of ticks(days, Math.max(4, Math.floor(width / 90)))) {
    svg.append(
      shape("path", { d: `M${x(day)},${y(0)}V${y(top)}`, class: "grid" }),
      shape("text", { x: x(day), y: HEIGHT - 8, "text-anchor": "middle" }, dayLabel(day)),
    );
  }
  for (const { kind, points } of shown) {
    const places = points.map(([day, value]) => `${x(day).toFixed(1)},${y(value).toFixed(1)}`);
    const d = kind.includes("dots")
      ? places.map((p) => `M${p}h0`).join("")
      : `M${places.join("L")}`;
    svg.append(shape("path", { d, class: kind }));
  }
  return svg;
}
