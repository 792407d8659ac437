// The parts of three.js that the page uses. docs/architecture.md says how three.min.js is built from this file.
export { BufferAttribute, BufferGeometry, LineBasicMaterial, LineSegments, OrthographicCamera } from "three";
export { Color, Scene, WebGLRenderer } from "three";
export { LineMaterial } from "three/addons/lines/LineMaterial.js";
export { LineSegments2 } from "three/addons/lines/LineSegments2.js";
export { LineSegmentsGeometry } from "three/addons/lines/LineSegmentsGeometry.js";
