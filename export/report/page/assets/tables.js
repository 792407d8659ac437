// Tables that sort, filter and select. Only a page of rows is in the document at a time.
const ROWS_AT_ONCE = Number(document.body.dataset.rows);
const MOST_ROWS_PRINTED = 3000;
const collator = new Intl.Collator(document.documentElement.lang, { numeric: true });

// Either decimal sign is found, and so are Latin letters typed for their Cyrillic twins, as in "B1" for "В1".
const TWINS = { a: "а", b: "в", c: "с", e: "е", ё: "е", h: "н", k: "к", m: "м", o: "о", p: "р", t: "т", x: "х", "×": "х", ",": "." };
const folded = (text) => text.toLowerCase().replace(/[abceёhkmoptx×,]/g, (letter) => TWINS[letter]);
let foldedTexts = null;

class Grid {
  constructor(node, table) {
    Object.assign(this, table, { node, page: 0, sorting: null, isPrinting: false });
    this.heads = [...node.tHead.rows[0].cells];
    this.title = node.getAttribute("aria-label");
    this.pager = node.parentNode.nextElementSibling;
    this.fold = node.closest("details");
    this.all = table.items.map((_, row) => row);
    const letters = this.heads.map((head, column) => head.matches(".text") && this.all.slice(0, ROWS_AT_ONCE).map((row) => this.text(row, column)).join("").length);
    this.wordiest = letters.indexOf(Math.max(...letters));
    this.sorted = this.rows = this.all;
    this.isSelectable = this.all.some((row) => this.itemsOf(row).length || this.extras[row] || this.stepsOf(row).length);
    this.heads.forEach((head, column) => head.addEventListener("click", () => this.sort(column)));
    this.body = node.tBodies[0];
    this.body.addEventListener("click", (event) => getSelection().isCollapsed && this.choose(event.target.closest("tr")));
    this.body.addEventListener("keydown", (event) => this.onKey(event));
    this.draw();
  }

  itemsOf(row) {
    const own = this.items[row];
    return typeof own === "number" ? [own] : own;
  }

  stepsOf(row) {
    return data.workings[this.working[row]];
  }

  text(row, column) {
    const cell = this.cells[column][row];
    if (!this.numeric[column]) return texts[cell];
    if (typeof cell !== "number") return cell ?? "–";
    return localNumber(this.decimals[column] === null ? cell : cell.toFixed(this.decimals[column]));
  }

  sort(column) {
    const was = this.sorting?.column === column ? this.sorting.direction : 0;
    const direction = { 0: 1, 1: -1, "-1": 0 }[was];
    this.sorting = direction ? { column, direction } : null;
    this.heads.forEach((head) => head.removeAttribute("aria-sort"));
    this.sorted = this.all;
    if (direction) {
      this.heads[column].setAttribute("aria-sort", direction > 0 ? "ascending" : "descending");
      const keys = this.sortKeys(column);
      const isBlank = (row) => typeof keys[row] !== "number";
      this.sorted = [...this.all].sort((a, b) => isBlank(a) - isBlank(b) || direction * (keys[a] - keys[b]) || a - b);
    }
    this.filter();
  }

  sortKeys(column) {
    const cells = this.cells[column];
    if (this.numeric[column]) return cells;
    if (column === 0 && this.key === "findings") return this.all.map((row) => -this.extras[row].severity);
    const ordered = [...new Set(cells)].sort((a, b) => collator.compare(texts[a], texts[b]));
    const ranks = new Map(ordered.map((text, rank) => [text, rank]));
    return cells.map((text) => (texts[text] === "–" ? null : ranks.get(text)));
  }

  isInView(row) {
    const own = this.itemsOf(row), { storey = state.storey, system = state.system } = this.extras[row] ?? {};
    if (own.length) return own.some(passes);
    return (state.storey < 0 || storey === state.storey) && (state.system < 0 || system === state.system);
  }

  holds(row, word) {
    return this.cells.some((cells, column) =>
      (this.numeric[column] ? this.text(row, column).replace(",", ".") : foldedTexts[cells[row]]).includes(word),
    );
  }

  filter() {
    if (state.words.length) foldedTexts ??= texts.map(folded);
    this.rows = this.sorted.filter((row) => this.isInView(row) && state.words.every((word) => this.holds(row, word)));
    this.page = 0;
    this.draw();
  }

  draw() {
    const start = this.page * ROWS_AT_ONCE;
    // Paper shows every row, since it would not show that a filter had hidden some.
    const shown = this.isPrinting ? this.sorted.slice(0, MOST_ROWS_PRINTED) : this.rows.slice(start, start + ROWS_AT_ONCE);
    this.body.replaceChildren(...shown.map((row, place) => this.line(row, place)));
    if (shown.length < this.sorted.length && this.isPrinting) {
      const cell = element("td", "", worded("rows", { first: 1, last: shown.length, count: this.sorted.length }));
      cell.colSpan = this.heads.length;
      this.body.append(element("tr", "", cell));
    }
    this.mark();
    this.drawPager(start, shown.length);
  }

  line(row, place) {
    const line = element("tr", this.extras[row]?.severity ? `severity-${this.extras[row].severity}` : "");
    this.heads.forEach((head, column) => {
      const text = this.text(row, column);
      const isEndless = text.length > 900 || /\S{50}/.test(text);
      const look = head.className + (text.length > 70 && column === this.wordiest ? " wordy" : text.length > 12 && head.matches(".text") ? " phrase" : "");
      line.append(isEndless ? element("td", `${look} endless`, element("div", "", text)) : element("td", look, text));
    });
    line.dataset.row = row;
    if (this.isSelectable) line.tabIndex = place ? -1 : 0;
    return line;
  }

  drawPager(start, count) {
    const { length } = this.rows, hadFocus = [...this.pager.children].indexOf(document.activeElement);
    const turn = (key, step, isPossible) => {
      const button = element("button", "", worded(key));
      button.disabled = !isPossible;
      button.addEventListener("click", () => this.turn(step));
      return button;
    };
    const parts = [];
    if (length > ROWS_AT_ONCE) {
      parts.push(turn("previous", -1, start > 0), turn("next", 1, start + count < length));
      parts.push(worded("rows", { first: start + 1, last: start + count, count: length }), " ");
    }
    if (length < this.all.length) parts.push(worded("hidden", { count: this.all.length - length }));
    this.pager.replaceChildren(...parts);
    if (hadFocus >= 0) (parts[hadFocus].disabled ? parts[1 - hadFocus] : parts[hadFocus]).focus();
  }

  turn(step) {
    this.page += step;
    this.draw();
  }

  isRelated(row) {
    return this.itemsOf(row).some((item) => state.selection.items.has(item));
  }

  mark() {
    const { selection } = state;
    for (const line of this.isSelectable ? this.body.querySelectorAll("[data-row]") : []) {
      const row = Number(line.dataset.row), isChosen = selection?.grid === this && selection.row === row;
      line.setAttribute("aria-selected", isChosen);
      line.classList.toggle("related", selection !== null && !isChosen && this.isRelated(row));
    }
  }

  // Turns to the selection's page. An open table keeps its page when a row is clicked, or the document would jump.
  follow() {
    const { selection } = state;
    const mayTurn = selection && (selection.isFromView || this.fold?.open === false);
    const isWanted = (row) => (selection.grid === this ? row === selection.row : this.isRelated(row));
    const page = mayTurn ? Math.floor(this.rows.findIndex(isWanted) / ROWS_AT_ONCE) : -1;
    if (page >= 0 && page !== this.page) this.turn(page - this.page);
    else this.mark();
  }

  reveal(row) {
    if (this.fold) this.fold.open = true;
    const place = this.rows.indexOf(row);
    if (place >= 0) this.turn(Math.floor(place / ROWS_AT_ONCE) - this.page);
    const line = this.body.querySelector(`[data-row="${row}"]`);
    (line ?? this.node).scrollIntoView({ block: "nearest" });
    line?.focus({ preventScroll: true });
  }

  choose(line) {
    if (!line || !this.isSelectable) return;
    const row = Number(line.dataset.row);
    select({ items: new Set(this.itemsOf(row)), grid: this, row, point: this.extras[row]?.point });
  }

  onKey(event) {
    const line = event.target.closest("tr"), place = this.rows.indexOf(Number(line.dataset.row));
    const to = { ArrowDown: place + 1, ArrowUp: place - 1, Home: 0, End: this.rows.length - 1 }[event.key];
    if (event.key === "Enter" || event.key === " ") this.choose(line);
    else if (to === undefined) return;
    else if (to in this.rows) {
      const next = this.body.querySelector(`[data-row="${this.rows[to]}"]`);
      if (next) next.focus();
      else this.reveal(this.rows[to]);
    }
    event.preventDefault();
  }
}

const grids = [...document.querySelectorAll("table[data-table]")].map((node, number) => new Grid(node, data.tables[number]));

// The row that is an item's own.
const homes = new Map();
for (const grid of grids) {
  grid.items.forEach((own, row) => typeof own === "number" && !homes.has(own) && homes.set(own, { grid, row }));
}

