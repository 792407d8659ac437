// The drawer that shows a selection's figures, its findings, and how its numbers were reached.
const MOST_FINDINGS_SHOWN = 10;
const SLOT = /\ue000(\d+)\ue000/g;

function facts({ grid, row }) {
  const list = element("dl");
  grid.heads.forEach((head, column) => {
    const text = grid.text(row, column);
    if (text && text !== "–") list.append(element("dt", "", head.textContent), element("dd", "", text));
  });
  return list;
}

function findingsOn(selection) {
  const grid = grids.find((one) => one.key === "findings");
  const rows = grid && grid !== selection.grid ? grid.all.filter((row) => grid.isRelated(row)) : [];
  const shown = rows.slice(0, MOST_FINDINGS_SHOWN).map((row) => {
    const text = `${grid.text(row, 1)} (${grid.text(row, 3)})`;
    return element("div", `finding severity-${grid.extras[row].severity}`, element("p", "", element("b", "", `${grid.text(row, 0)}: `), text));
  });
  return rows.length > shown.length ? [...shown, worded("rows", { first: 1, last: shown.length, count: rows.length })] : shown;
}

// A shape is our own markup and the figures are numbers: no text of the model is in either.
function working({ grid, row }) {
  const steps = grid.stepsOf(row).map((step) => {
    const [shape, ...figures] = data.steps[step];
    return data.shapes[shape].replace(SLOT, (_, slot) => figures[slot]);
  });
  if (!steps.length) return [];
  const block = element("div", "working");
  block.innerHTML = steps.join("");
  block.prepend(element("h4", "", worded("working")));
  return [block];
}

function showDetails() {
  const { selection } = state, body = byId("details-body");
  byId("details").hidden = selection === null;
  if (selection === null) return;
  const { grid, row } = selection;
  byId("details-title").textContent = grid ? `${grid.title}: ${grid.text(row, 0)}` : texts[items.label[selection.item]];
  body.replaceChildren(element("div", "", ...findingsOn(selection), ...(grid ? [facts(selection)] : [])), ...(grid ? working(selection) : []));
  body.scrollTop = 0;
  byId("to-table").hidden = !grid;
  byId("to-model").hidden = !byId("stage") || !(selection.items.size || selection.point);
}

