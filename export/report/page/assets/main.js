// Joins the controls to the tables, the view and the details.
document.documentElement.classList.add("live");

function showFound() {
  const links = grids.filter((grid) => state.words.length && grid.rows.length).map((grid) => {
    const link = element("a", "", `${grid.title} (${grid.rows.length})`);
    link.href = "#";
    link.addEventListener("click", (event) => {
      event.preventDefault();
      grid.reveal(grid.rows[0]);
    });
    return link;
  });
  byId("found").replaceChildren(...(state.words.length && !links.length ? [worded("nothing-found")] : links));
}

function readFilters() {
  state.storey = Number(byId("storey").value);
  state.system = Number(byId("system").value);
  state.words = folded(byId("search").value).split(/\s+/).filter(Boolean);
  grids.forEach((grid) => grid.filter());
  showFound();
  const chosen = ["storey", "system"].filter((id) => state[id] >= 0).map((id) => byId(id).selectedOptions[0].text);
  byId("shown")?.replaceChildren(chosen.length ? `: ${chosen.join(", ")}` : "");
}

function setPrinting(isPrinting) {
  for (const sheet of document.querySelectorAll(".sheet")) {
    if (isPrinting) sheet.dataset.wasOpen = sheet.open;
    sheet.open = isPrinting || sheet.dataset.wasOpen === "true";
  }
  for (const grid of grids.filter((one) => one.fold?.open !== false)) {
    grid.isPrinting = isPrinting;
    grid.draw();
  }
}

let typing;
byId("search").addEventListener("input", () => {
  clearTimeout(typing);
  typing = setTimeout(readFilters, itemCount > CROWDED ? 200 : 0);
});
for (const id of ["storey", "system"]) byId(id).addEventListener("change", () => announce("filter"));
listeners.filter.push(readFilters);
listeners.selection.push(showDetails, () => grids.forEach((grid) => grid.follow()));
byId("close").addEventListener("click", () => select(null));
byId("to-table").addEventListener("click", () => state.selection.grid.reveal(state.selection.row));
byId("to-model").addEventListener("click", () => {
  byId("holder").scrollIntoView();
  byId("stage").focus({ preventScroll: true });
});
addEventListener("keydown", (event) => event.key === "Escape" && select(null));
addEventListener("beforeprint", () => setPrinting(true));
addEventListener("afterprint", () => setPrinting(false));

if (byId("stage")) {
  let view = null;
  const started = () => (view ??= new View(byId("stage")));
  listeners.selection.push(() => started().showSelection());
  listeners.filter.push(() => {
    view?.load();
    view?.fit();
  });
  // A large building's view waits until it is scrolled to, so that the first screen does not wait for it.
  if (itemCount <= CROWDED) started();
  new IntersectionObserver(([seen]) => seen.isIntersecting && started()).observe(byId("holder"));
}
