// Draws strokes: `{ colour, width, points }`, where each six numbers of `points` are one segment.
function paintFlat(context, camera, strokes) {
  context.lineCap = "round";
  for (const { colour, width, points } of strokes) {
    context.strokeStyle = colour;
    context.lineWidth = width;
    // A browser takes far longer over one huge path than over many short ones.
    for (let start = 0; start < points.length; start += 600) {
      context.beginPath();
      for (let at = start; at < Math.min(start + 600, points.length); at += 6) {
        context.moveTo(camera.screenX(points, at), camera.screenY(points, at));
        context.lineTo(camera.screenX(points, at + 3), camera.screenY(points, at + 3));
      }
      context.stroke();
    }
  }
}

function clearedContext(canvas, camera) {
  canvas.width = camera.width * devicePixelRatio;
  canvas.height = camera.height * devicePixelRatio;
  const context = canvas.getContext("2d");
  context.scale(devicePixelRatio, devicePixelRatio);
  return context;
}

class FlatPainter {
  name = "canvas";
  canvas = document.createElement("canvas");

  load(strokes) {
    this.strokes = strokes;
  }

  paint(camera) {
    paintFlat(clearedContext(this.canvas, camera), camera, this.strokes);
  }
}

class WebGlPainter {
  name = "webgl";

  // Null where the browser has no WebGL. It is asked first, since three.js would report that as an error.
  static make() {
    const canvas = document.createElement("canvas");
    const context = canvas.getContext("webgl2", { antialias: true, alpha: false, preserveDrawingBuffer: true });
    return context && new WebGlPainter(canvas, context);
  }

  constructor(canvas, context) {
    this.canvas = canvas;
    this.renderer = new THREE.WebGLRenderer({ canvas, context });
    this.scene = new THREE.Scene();
    this.scene.background = new THREE.Color("#ffffff");
    this.lens = new THREE.OrthographicCamera();
    this.materials = new Map();
  }

  load(strokes) {
    this.scene.children.forEach((child) => child.geometry.dispose());
    this.scene.clear();
    this.reach = 1000;
    for (const { colour, width, points } of strokes.filter((stroke) => stroke.points.length)) {
      const positions = new Float32Array(points), key = colour + width, isThin = width <= 1;
      this.reach = positions.reduce((most, value) => Math.max(most, Math.abs(value)), this.reach);
      if (!this.materials.has(key)) {
        const Material = isThin ? THREE.LineBasicMaterial : THREE.LineMaterial;
        this.materials.set(key, new Material({ color: colour, linewidth: width }));
      }
      const geometry = isThin
        ? new THREE.BufferGeometry().setAttribute("position", new THREE.BufferAttribute(positions, 3))
        : new THREE.LineSegmentsGeometry().setPositions(positions);
      const lines = new (isThin ? THREE.LineSegments : THREE.LineSegments2)(geometry, this.materials.get(key));
      lines.frustumCulled = false;
      lines.renderOrder = this.scene.children.length;
      this.scene.add(lines);
    }
  }

  paint(camera) {
    const { lens } = this, [x, y] = [camera.width, camera.height].map((side) => side / 2 / camera.scale);
    const distance = 2 * this.reach + Math.hypot(...camera.target);
    Object.assign(lens, { left: -x, right: x, top: y, bottom: -y, near: 0, far: 2 * distance });
    lens.position.set(...camera.target.map((value, index) => value + camera.back[index] * distance));
    lens.up.set(...camera.up);
    lens.lookAt(...camera.target);
    lens.updateProjectionMatrix();
    this.renderer.setDrawingBufferSize(camera.width, camera.height, devicePixelRatio);
    this.renderer.render(this.scene, lens);
  }
}

