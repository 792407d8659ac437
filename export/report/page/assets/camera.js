// A parallel projection that turns about the vertical. `scale` is pixels to a millimetre.
class Camera {
  constructor() {
    Object.assign(this, { target: [0, 0, 0], scale: 1, width: 1, height: 1 });
    this.lookFromCorner();
  }

  lookFromCorner() {
    this.aim(-0.5, 0.42);
  }

  aim(yaw, pitch) {
    this.yaw = yaw;
    this.pitch = Math.max(-Math.PI / 2, Math.min(Math.PI / 2, pitch));
    const [sy, cy, sp, cp] = [Math.sin(yaw), Math.cos(yaw), Math.sin(this.pitch), Math.cos(this.pitch)];
    this.right = [cy, sy, 0];
    this.up = [-sy * sp, cy * sp, cp];
    this.back = [sy * cp, -cy * cp, sp];
  }

  along(axis, points, at) {
    const [x, y, z] = this.target;
    return axis[0] * (points[at] - x) + axis[1] * (points[at + 1] - y) + axis[2] * (points[at + 2] - z);
  }

  screenX(points, at) {
    return this.width / 2 + this.scale * this.along(this.right, points, at);
  }

  screenY(points, at) {
    return this.height / 2 - this.scale * this.along(this.up, points, at);
  }

  move(axis, millimetres) {
    this.target = this.target.map((value, index) => value + axis[index] * millimetres);
  }

  pan(dx, dy) {
    this.move(this.right, -dx / this.scale);
    this.move(this.up, dy / this.scale);
  }

  // The point under (x, y) stays where it is.
  zoom(factor, x = this.width / 2, y = this.height / 2) {
    this.pan(this.width / 2 - x, this.height / 2 - y);
    this.scale = Math.max(1e-7, Math.min(5, this.scale * factor));
    this.pan(x - this.width / 2, y - this.height / 2);
  }

  // Shows all of some lists of coordinates, and no less than `least` millimetres.
  frame(lists, least) {
    const spans = [this.right, this.up, this.back].map((axis) => {
      let low = Infinity, high = -Infinity;
      for (const points of lists) {
        for (let at = 0; at < points.length; at += 3) {
          const distance = this.along(axis, points, at);
          low = Math.min(low, distance);
          high = Math.max(high, distance);
        }
      }
      if (low <= high) this.move(axis, (low + high) / 2);
      return high - low;
    });
    if (spans[0] >= 0) this.scale = 0.9 * Math.min(this.width / Math.max(spans[0], least), this.height / Math.max(spans[1], least));
  }
}

