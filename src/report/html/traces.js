"use strict";
// Text from the data only ever goes through textContent.
const { n, firstObject, focus, sides } = JSON.parse(document.getElementById("data").textContent);
const first = Math.min(...sides.filter((side) => side.rows.length).map((side) => side.first));
const last = Math.max(...sides.map((side) => side.first + side.rows.length - 1));
const PLOTTED_OBJECTS = 40;
const LISTED_ENTRIES = 9;
let at = first;

const byId = (id) => document.getElementById(id);
const rowAt = (side, index) => side.rows[index - side.first];

function add(parent, tag, text = "", attributes = {}) {
  const node = document.createElementNS(parent.namespaceURI, tag);
  node.textContent = text;
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  return parent.appendChild(node);
}

// An event that moves every price lists the first ones only.
const movedPrice = (row, object) => row.prices[object - firstObject] ?? { price: "?", level: null };

function stateAfter(side, index) {
  const state = new Map(side.before.map((held) => [held.object, { ...held }]));
  for (const row of side.rows.slice(0, Math.max(0, index - side.first + 1))) {
    if (row.empties) for (const held of state.values()) held.person = null;
    if (row.prices) for (const held of state.values()) Object.assign(held, movedPrice(row, held.object));
    if (state.has(row.freed)) state.get(row.freed).person = null;
    if (row.step) state.set(row.step.object, { ...row.step });
  }
  return state;
}

function drawSteps() {
  const table = byId("steps");
  table.replaceChildren();
  const head = add(table, "tr");
  add(head, "th", "entry");
  for (const side of sides) add(head, "th", side.name, { colspan: 2 });
  const top = Math.max(first, Math.min(at - (LISTED_ENTRIES >> 1), last - LISTED_ENTRIES + 1));
  for (let index = top; index <= Math.min(last, top + LISTED_ENTRIES - 1); index++) {
    const tr = add(table, "tr", "", { class: `${index === at ? "current" : ""} ${index === focus ? "fault" : ""}` });
    tr.onclick = () => go(index);
    add(tr, "td", index, { class: "hint" });
    for (const row of sides.map((side) => rowAt(side, index))) {
      add(tr, "td", row?.line ? `line ${row.line}` : "", { class: "hint" });
      add(tr, "td", row?.text ?? "", { class: "entry" });
    }
  }
}

function drawState(touched) {
  const table = byId("state");
  table.replaceChildren();
  const head = add(table, "tr");
  add(head, "th", "object");
  for (const side of sides) add(head, "th", side.name, { colspan: 2 });
  const states = sides.map((side) => stateAfter(side, at));
  for (const object of states[0].keys()) {
    const held = states.map((state) => state.get(object));
    const differs = held.some((one) => one.person !== held[0].person || one.price !== held[0].price);
    const tr = add(table, "tr", "", { class: `${touched.has(object) ? "current" : ""} ${differs ? "fault" : ""}` });
    add(tr, "td", `v${object}`);
    for (const one of held) {
      add(tr, "td", one.person === null ? "free" : `u${one.person}`);
      add(tr, "td", one.price);
    }
  }
  table.parentNode.scrollTop = (table.querySelector(".current")?.offsetTop ?? 0) - 120;
}

function priceLine(side, start) {
  const points = [[side.first, start.level]];
  side.rows.forEach((row, offset) => {
    if (row.step?.object === start.object) points.push([side.first + offset, row.step.level]);
    if (row.prices) points.push([side.first + offset, movedPrice(row, start.object).level]);
  });
  points.push([side.first + side.rows.length - 1, points.at(-1)[1]]);
  return points.filter(([, level]) => level !== null);
}

function drawPlot(touched) {
  const plot = byId("plot");
  plot.replaceChildren();
  const lines = sides.flatMap((side, number) =>
    side.before
      .filter((held, rank) => rank < PLOTTED_OBJECTS || touched.has(held.object))
      .map((held) => ({ number, object: held.object, points: priceLine(side, held) })),
  );
  const levels = lines.flatMap((line) => line.points.map(([, level]) => level));
  const [low, high] = levels.length ? [Math.min(...levels), Math.max(...levels)] : [0, 0];
  const x = (index) => 90 + (520 * (index - first)) / (last - first || 1);
  const y = (level) => 15 + (260 * (high - level)) / (high - low || 1);
  for (let tick = 0; tick <= 4; tick++) {
    const level = high + ((low - high) * tick) / 4;
    const index = Math.round(first + ((last - first) * tick) / 4);
    add(plot, "path", "", { d: `M90 ${y(level)}H610`, class: "grid" });
    add(plot, "text", Number(level.toPrecision(4)), { x: 84, y: y(level) + 4, "text-anchor": "end" });
    add(plot, "text", index, { x: x(index), y: 294, "text-anchor": "middle" });
  }
  add(plot, "text", "entry", { x: 350, y: 314, "text-anchor": "middle" });
  add(plot, "text", "price", { transform: "translate(12 145) rotate(-90)", "text-anchor": "middle" });
  for (const { number, object, points } of lines) {
    const d = points.map(([index, level], rank) => (rank ? `H${x(index)}V${y(level)}` : `M${x(index)} ${y(level)}`));
    const path = add(plot, "path", "", { d: d.join(""), class: `side${number} ${touched.has(object) ? "touched" : ""}` });
    add(path, "title", `v${object}`);
  }
  if (focus !== null) add(plot, "path", "", { d: `M${x(Math.min(focus, last))} 10V280`, class: "mark" });
  add(plot, "path", "", { d: `M${x(at)} 10V280`, class: "cursor" });
}

function go(index) {
  at = Math.max(first, Math.min(last, index));
  const touched = new Set(sides.map((side) => rowAt(side, at)?.step?.object));
  byId("position").textContent = `entry ${at}; this page holds entries ${first} to ${last}`;
  drawSteps();
  drawState(touched);
  drawPlot(touched);
}

function nextPhase(direction) {
  let index = at + direction;
  while (index > first && index < last && !rowAt(sides[0], index)?.opens_phase) index += direction;
  return index;
}

const back = () => at - 1;
const forward = () => at + 1;
const fault = () => focus ?? at;
const keys = new Map(
  Object.entries({
    ArrowLeft: back,
    ArrowUp: back,
    k: back,
    ArrowRight: forward,
    ArrowDown: forward,
    j: forward,
    PageUp: () => nextPhase(-1),
    PageDown: () => nextPhase(1),
    Home: () => first,
    End: () => last,
    d: fault,
  }),
);
document.onkeydown = (event) => {
  const target = keys.get(event.key.length === 1 ? event.key.toLowerCase() : event.key);
  if (!target || event.ctrlKey || event.metaKey || event.altKey) return;
  event.preventDefault();
  go(target());
};
for (const [id, target] of Object.entries({ back, forward, fault })) byId(id).onclick = () => go(target());
byId("fault").disabled = focus === null;
byId("legend").textContent =
  `One line for each of ${Math.min(PLOTTED_OBJECTS, sides[0].before.length)} of the ${n} objects; ` +
  `this entry's is bold.${sides[1] ? ` Solid: ${sides[0].name}. Dashed: ${sides[1].name}.` : ""}`;
go(focus ?? first);
