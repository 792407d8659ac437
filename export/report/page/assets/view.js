// The view of the network: what is drawn in which colour, and what the mouse, fingers and keys do to it.
const NEUTRAL = "#aab2bd";
const ROOM = "#dfe4ea", OUTLINE = "#c9d0d9";
const SELECTED = "#c400d6";
const SEVERITY_COLOURS = [NEUTRAL, "#3b82c4", "#e69500", "#c62828"];
const VELOCITY_COLOURS = ["#74b9e7", "#1f9e73", "#d9b300", "#ee6f00", "#b3001b"];
const VELOCITY_STEPS = [0.7, 1.2, 2, data.fastest];
const REACH_PX = 12;
const CROWDED = 6000;

// Each colouring gives an item's class, and a class's colour and name. Class -1 is "none".
const COLOURINGS = {
  system: {
    classOf: (item) => items.system[item],
    colour: (system) => data.systems[system][2] ?? NEUTRAL,
    name: (system) => (system < 0 ? worded("no-system") : data.systems[system][1]),
  },
  velocity: {
    classOf: (item) => (items.velocity[item] < 0 ? -1 : VELOCITY_STEPS.filter((step) => items.velocity[item] > step).length),
    colour: (band) => VELOCITY_COLOURS[band],
    name(band) {
      const [low, high] = [band - 1, band].map((step) => localNumber(VELOCITY_STEPS[step]));
      return worded(band < 0 ? "no-velocity" : band === 0 ? "up-to" : band < VELOCITY_STEPS.length ? "between" : "over", { low, high });
    },
  },
  finding: {
    classOf: (item) => items.severity[item] || -1,
    colour: (severity) => SEVERITY_COLOURS[severity],
    name: (severity) => worded(["no-finding", "note", "warning", "error"][Math.max(severity, 0)]),
  },
};

function addLine(points, line) {
  for (let at = 0; at + 5 < line.length; at += 3) points.push(...line.slice(at, at + 6));
  return points;
}

function addBox(points, box) {
  const corner = (bits) => [0, 1, 2].map((axis) => [0, 1, 2].reduce((sum, arm) => sum + ((bits >> arm) & 1 ? 1 : -1) * box[3 + 3 * arm + axis], box[axis]));
  const corners = box ? [0, 1, 2, 3, 4, 5, 6, 7].map(corner) : [];
  corners.forEach((from, bits) => [1, 2, 4].forEach((bit) => bits & bit || points.push(...from, ...corners[bits | bit])));
  return points;
}

class View {
  constructor(stage) {
    Object.assign(this, { stage, camera: new Camera(), overlay: document.createElement("canvas"), pointers: new Map() });
    this.usePainter(WebGlPainter.make() ?? new FlatPainter());
    this.painter.canvas.addEventListener("webglcontextlost", () => {
      this.usePainter(new FlatPainter());
      this.load();
    });
    this.measure();
    this.load();
    this.fit();
    this.listen();
  }

  usePainter(painter) {
    this.painter = painter;
    this.stage.dataset.painter = painter.name;
    this.stage.replaceChildren(painter.canvas, this.overlay);
  }

  measure() {
    const { camera, stage } = this, width = stage.clientWidth || 1, height = stage.clientHeight || 1;
    camera.scale *= Math.min(width, height) / Math.min(camera.width, camera.height);
    Object.assign(camera, { width, height });
  }

  load() {
    const colouring = COLOURINGS[byId("colouring").value], strokes = new Map(), classes = new Set();
    const pointsOf = (colour, width) => {
      if (!strokes.has(colour + width)) strokes.set(colour + width, { colour, width, points: [] });
      return strokes.get(colour + width).points;
    };
    for (const { storey, outline, rooms } of data.outlines) {
      if (state.storey === storey) rooms.forEach((ring) => addLine(pointsOf(ROOM, 1), ring));
      if (state.storey === storey || state.storey < 0) outline.forEach((ring) => addLine(pointsOf(OUTLINE, 1), ring));
    }
    this.shown = items.line.map((_, item) => item).filter(passes);
    const isCrowded = this.shown.length > CROWDED;
    for (const item of this.shown) {
      const own = colouring.classOf(item), colour = own < 0 ? NEUTRAL : colouring.colour(own);
      const isFlagged = colouring === COLOURINGS.finding && own > 0, dn = items.dn[item];
      const width = isFlagged ? 4 : isCrowded ? 1 : dn >= 80 ? 3.5 : dn >= 32 ? 2.5 : 1.8;
      addLine(pointsOf(colour, width), items.line[item]);
      if (!isCrowded || isFlagged) addBox(pointsOf(colour, isFlagged ? 2 : 1), items.box[item]);
      if (own >= 0 || items.line[item].length) classes.add(own);
    }
    this.strokes = [...strokes.values()].sort((a, b) => a.width - b.width);
    this.painter.load(this.strokes);
    byId("legend").replaceChildren(
      ...[...classes].sort((a, b) => (a < 0) - (b < 0) || a - b).map((own) => {
        const swatch = element("i");
        swatch.style.background = own < 0 ? NEUTRAL : colouring.colour(own);
        return element("li", "", swatch, colouring.name(own));
      }),
    );
    this.refresh();
  }

  fit() {
    const { camera } = this, lists = (strokes) => strokes.map((stroke) => stroke.points);
    camera.frame(lists(this.strokes), 1500);
    const whole = { scale: camera.scale, target: camera.target };
    // One bathroom in a large building is shown close up, with only a part of the outlines.
    camera.frame(lists(this.strokes.filter((stroke) => ![ROOM, OUTLINE].includes(stroke.colour))), 1500);
    if (camera.scale < 1.6 * whole.scale) Object.assign(camera, whole);
    this.refresh();
  }

  showSelection() {
    const { selection } = state;
    this.selected = [...(selection?.items ?? [])].reduce((points, item) => addBox(addLine(points, items.line[item]), items.box[item]), []);
    if (selection && !selection.isFromView) this.camera.frame([this.selected, selection.point ?? []], 6000);
    this.refresh();
  }

  refresh() {
    this.pending ??= requestAnimationFrame(() => {
      this.pending = null;
      const { camera } = this, context = clearedContext(this.overlay, camera), point = state.selection?.point;
      this.painter.paint(camera);
      paintFlat(context, camera, [["#ffffff", 8], [SELECTED, 4.5]].map(([colour, width]) => ({ colour, width, points: this.selected ?? [] })));
      if (point) {
        context.beginPath();
        context.lineWidth = 2;
        context.arc(camera.screenX(point, 0), camera.screenY(point, 0), 14, 0, 2 * Math.PI);
        context.stroke();
      }
      this.stage.dataset.painted = true;
    });
  }

  // The item nearest to a point of the screen. A pipe is preferred to the box round it.
  pick(x, y) {
    const { camera } = this;
    let best = null, least = REACH_PX;
    const consider = (item, distance) => distance < least && ([best, least] = [item, distance]);
    for (const item of this.shown) {
      const line = items.line[item], box = items.box[item], handicap = homes.has(item) ? 0 : 2;
      for (let at = 0; at + 5 < line.length; at += 3) {
        const ax = camera.screenX(line, at) - x, ay = camera.screenY(line, at) - y;
        const dx = camera.screenX(line, at + 3) - x - ax, dy = camera.screenY(line, at + 3) - y - ay;
        const share = Math.max(0, Math.min(1, -(ax * dx + ay * dy) / (dx * dx + dy * dy || 1)));
        consider(item, Math.hypot(ax + share * dx, ay + share * dy) + handicap);
      }
      if (box) {
        const radius = (camera.scale * Math.hypot(...box.slice(3))) / 1.5;
        consider(item, Math.max(Math.hypot(camera.screenX(box, 0) - x, camera.screenY(box, 0) - y) - radius, 0) + 6);
      }
    }
    this.choose(best);
  }

  choose(item) {
    select(item === null ? null : { items: new Set([item]), item, isFromView: true, ...homes.get(item) });
  }

  turn(dx, dy) {
    this.camera.aim(this.camera.yaw - dx / 150, this.camera.pitch + dy / 150);
  }

  zoom(...how) {
    this.camera.zoom(...how);
    this.refresh();
  }

  onDrag(event) {
    const last = this.pointers.get(event.pointerId);
    if (!last) return;
    const now = [event.clientX, event.clientY], [dx, dy] = [now[0] - last[0], now[1] - last[1]];
    const other = [...this.pointers.values()].find((pointer) => pointer !== last);
    this.pointers.set(event.pointerId, now);
    this.dragged += Math.hypot(dx, dy);
    if (other) {
      const spread = (pointer) => Math.hypot(pointer[0] - other[0], pointer[1] - other[1]) || 1;
      this.camera.pan(dx / 2, dy / 2);
      this.camera.zoom(spread(now) / spread(last));
    } else if (event.shiftKey || event.buttons > 1) this.camera.pan(dx, dy);
    else this.turn(dx, dy);
    this.refresh();
  }

  onKey(event) {
    const arrow = { ArrowLeft: [-20, 0], ArrowRight: [20, 0], ArrowUp: [0, -20], ArrowDown: [0, 20] }[event.key];
    const factor = { "+": 1.3, "=": 1.3, "-": 1 / 1.3 }[event.key], step = { PageDown: 1, PageUp: -1 }[event.key];
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    if (arrow && event.shiftKey) this.camera.pan(...arrow);
    else if (arrow) this.turn(...arrow);
    else if (factor) this.camera.zoom(factor);
    else if (event.key === "Home") this.fit();
    else if (step) this.choose(this.shown.at((this.shown.indexOf(state.selection?.item) + step) % this.shown.length) ?? null);
    else return;
    event.preventDefault();
    this.refresh();
  }

  listen() {
    const { stage, pointers } = this, on = (type, listener) => stage.addEventListener(type, listener, { passive: false });
    on("pointerdown", (event) => {
      stage.setPointerCapture(event.pointerId);
      this.dragged = pointers.size ? Infinity : 0;
      pointers.set(event.pointerId, [event.clientX, event.clientY]);
    });
    on("pointermove", (event) => this.onDrag(event));
    on("pointerup", (event) => pointers.delete(event.pointerId) && this.dragged < 5 && this.pick(event.offsetX, event.offsetY));
    on("pointercancel", (event) => pointers.delete(event.pointerId));
    on("contextmenu", (event) => event.preventDefault());
    on("keydown", (event) => this.onKey(event));
    // The wheel scrolls the page past the view, until the view has been clicked.
    on("wheel", (event) => {
      if (document.activeElement !== stage && !event.ctrlKey) return;
      event.preventDefault();
      this.zoom(event.deltaY < 0 ? 1.2 : 1 / 1.2, event.offsetX, event.offsetY);
    });
    byId("colouring").addEventListener("change", () => this.load());
    byId("zoom-in").addEventListener("click", () => this.zoom(1.4));
    byId("zoom-out").addEventListener("click", () => this.zoom(1 / 1.4));
    for (const [id, aim] of [["fit", () => this.camera.lookFromCorner()], ["from-above", () => this.camera.aim(0, Math.PI / 2)]]) {
      byId(id).addEventListener("click", () => {
        aim();
        this.fit();
      });
    }
    new ResizeObserver(() => {
      this.measure();
      this.refresh();
    }).observe(stage);
    new IntersectionObserver(([seen]) => document.documentElement.classList.toggle("away", !seen.isIntersecting), {
      rootMargin: "-120px 0px",
    }).observe(byId("holder"));
  }
}

