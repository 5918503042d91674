// One panel in three.js: its solids and lines, its camera, its labels and the value under the pointer.
const [BEHIND, BODY, THROUGH] = [0, 1, 2]; // layers, each drawn over the last

const bytesOf = text => Uint8Array.from(atob(text), letter => letter.charCodeAt(0)).buffer;

function unpacked({ low, step, levels }) {
  return Float32Array.from(new Uint16Array(bytesOf(levels)), (level, i) => low[i % low.length] + level * step[i % low.length]);
}

function element(parent, tag, className, text = "") {
  return parent.appendChild(Object.assign(document.createElement(tag), { className, textContent: text }));
}

class Stage {
  constructor(box, panel, withAxes) {
    Object.assign(this, { box, panel, canvas: box.querySelector("canvas"), scene: new THREE.Scene(), labels: [] });
    const [across, up] = panel.camera.box;
    box.style.aspectRatio = panel.detail ? 2.4 : Math.min(Math.max(across / up / 1.2, 2), 4);
    this.renderer = new THREE.WebGLRenderer({ canvas: this.canvas, antialias: true, alpha: true, preserveDrawingBuffer: true });
    this.renderer.autoClear = false;
    this.solids = panel.solids.map(solid => this.addSolid(solid));
    this.lines = panel.lines.map(lines => this.addLines(lines));
    this.reading = Object.assign(element(box, "span", "reading"), { hidden: true });
    if (withAxes) this.axes = box.appendChild(document.createElementNS("http://www.w3.org/2000/svg", "svg"));
    this.axes?.setAttribute("viewBox", "-40 -40 80 80");
    this.addCamera();
    this.listen();
  }

  add(item, object, layer) {
    const points = unpacked(item.points);
    object.geometry.setAttribute("position", new THREE.BufferAttribute(points.slice(), 3));
    object.userData = { name: item.name, points, moves: unpacked(item.moves) };
    object.layers.set(layer);
    this.scene.add(object);
    return object;
  }

  addSolid(solid) {
    const Indices = solid.triangles.short ? Uint16Array : Uint32Array;
    const geometry = new THREE.BufferGeometry().setIndex(new THREE.BufferAttribute(new Indices(bytesOf(solid.triangles.bytes)), 1));
    // The offset keeps the faces from covering the edges that lie on them.
    const material = new THREE.MeshLambertMaterial({
      flatShading: true, side: THREE.DoubleSide, polygonOffset: true, polygonOffsetFactor: 1, polygonOffsetUnits: 1,
    });
    return this.add(solid, new THREE.Mesh(geometry, material), BODY);
  }

  addLines(lines) {
    const object = new THREE.LineSegments(new THREE.BufferGeometry(), new THREE.LineBasicMaterial({ color: lines.colour }));
    return this.add(lines, object, lines.behind ? BEHIND : BODY);
  }

  addCamera() {
    const { centre, size, distance, azimuth, elevation, perspective } = this.panel.camera;
    const around = azimuth * Math.PI / 180, up = Math.max(-89.99, Math.min(89.99, elevation)) * Math.PI / 180;
    const camera = this.camera = perspective ? new THREE.PerspectiveCamera() : new THREE.OrthographicCamera();
    Object.assign(camera, { near: size / 20, far: 20 * size });
    camera.up.set(0, 0, 1);
    camera.position.set(-Math.sin(around) * Math.cos(up), -Math.cos(around) * Math.cos(up), Math.sin(up))
      .multiplyScalar(distance).add(new THREE.Vector3(...centre));
    const lamp = new THREE.DirectionalLight(0xffffff, 0.42 * Math.PI), ambient = new THREE.AmbientLight(0xffffff, 0.6 * Math.PI);
    lamp.position.set(-0.15, 0.3, 1);
    for (const light of [lamp, ambient]) light.layers.enableAll();
    this.scene.add(camera.add(lamp, lamp.target), ambient);
    const controls = this.controls = new THREE.OrbitControls(camera, this.canvas);
    controls.target.set(...centre);
    Object.assign(controls, { enableZoom: false, zoomToCursor: true });
    controls.update();
    controls.saveState();
    controls.listenToKeyEvents(this.canvas);
  }

  listen() {
    const { canvas, controls } = this;
    controls.addEventListener("change", () => this.draw());
    // Until it is clicked, the wheel scrolls the page.
    canvas.addEventListener("focus", () => { controls.enableZoom = true; });
    canvas.addEventListener("blur", () => { controls.enableZoom = false; });
    canvas.addEventListener("dblclick", () => controls.reset());
    canvas.addEventListener("pointermove", event => this.read(event));
    canvas.addEventListener("pointerleave", () => { this.reading.hidden = true; });
    new ResizeObserver(() => this.fit()).observe(this.box);
  }

  fit() {
    const { clientWidth: width, clientHeight: height } = this.box, { box, distance } = this.panel.camera;
    if (!width) return;
    const aspect = width / height, half = 0.5 * Math.max(1.15 * box[1], 1.06 * box[0] / aspect);
    Object.assign(this.camera, {
      aspect, fov: 2 * Math.atan(half / distance) * 180 / Math.PI,
      top: half, bottom: -half, right: half * aspect, left: -half * aspect,
    }).updateProjectionMatrix();
    this.renderer.setPixelRatio(devicePixelRatio);
    this.renderer.setSize(width, height, false);
    this.draw();
  }

  follow({ camera, controls }) {
    this.camera.position.copy(camera.position);
    this.camera.quaternion.copy(camera.quaternion);
    this.camera.zoom = camera.zoom;
    this.camera.updateProjectionMatrix();
    this.controls.target.copy(controls.target);
    this.draw();
  }

  deform(scale) {
    this.scale = scale;
    for (const { geometry, userData: { points, moves } } of [...this.solids, ...this.lines]) {
      const position = geometry.attributes.position;
      points.forEach((point, i) => { position.array[i] = point + scale * moves[i]; });
      position.needsUpdate = true;
      geometry.computeBoundingSphere();
    }
  }

  // A value is a place in a texture of the scale's colours, so bands keep their sharp edges.
  paint({ solids, labels }, scales) {
    solids.forEach((paint, n) => {
      const { geometry, material, userData } = this.solids[n], scale = userData.scale = scales[paint.scale];
      this.solids[n].layers.set(paint.through ? THROUGH : BODY);
      material.color.set(paint.colour ?? "#ffffff");
      Object.assign(material, { map: scale?.texture ?? null, needsUpdate: true });
      if (!scale) return;
      const values = unpacked(paint.values), [low, high] = scale.span, places = new Float32Array(2 * values.length);
      values.forEach((value, i) => { places[2 * i] = (value - low) / (high - low); });
      geometry.dispose();
      geometry.setAttribute("uv", new THREE.BufferAttribute(places, 2));
    });
    for (const { span } of this.labels) span.remove();
    this.labels = labels.map(label => ({ ...label, span: element(this.box, "span", label.kind, label.text) }));
  }

  draw() {
    const { renderer, camera } = this;
    renderer.clear();
    for (const layer of [BEHIND, BODY, THROUGH]) {
      camera.layers.set(layer);
      renderer.clearDepth();
      renderer.render(this.scene, camera);
    }
    const peaks = [];
    for (const { point, move, span, kind } of this.labels) {
      const at = new THREE.Vector3(...point).addScaledVector(new THREE.Vector3(...move), this.scale).project(camera);
      const top = (1 - at.y) / 2 * this.box.clientHeight;
      // Peaks are often at one section, where their texts would overprint.
      span.classList.toggle("leftward", kind == "peak" && peaks.some(other => Math.abs(top - other) < 18));
      if (kind == "peak") peaks.push(top);
      Object.assign(span.style, { left: `${50 + 50 * at.x}%`, top: `${top}px` });
    }
    if (!this.axes) return;
    this.axes.innerHTML = [..."xyz"].map((name, n) => {
      const { x, y } = new THREE.Vector3().setComponent(n, 1).transformDirection(camera.matrixWorldInverse);
      return Math.hypot(x, y) < 0.15 ? "" : `<path d="M0 0 L${24 * x} ${-24 * y}" stroke="#222"/>`
        + `<text x="${33 * x}" y="${4 - 33 * y}" text-anchor="middle">${name}</text>`;
    }).join("");
  }

  read(event) {
    const { left, top, width, height } = this.canvas.getBoundingClientRect(), ray = new THREE.Raycaster();
    const [x, y] = [event.clientX - left, event.clientY - top];
    ray.setFromCamera(new THREE.Vector2(2 * x / width - 1, 1 - 2 * y / height), this.camera);
    const [hit] = event.buttons ? [] : [THROUGH, BODY].flatMap(layer => {
      ray.layers.set(layer);
      return ray.intersectObjects(this.solids);
    });
    this.reading.hidden = !hit;
    if (!hit) return;
    const { name, points, scale } = hit.object.userData, { a, b, c } = hit.face;
    const along = hit.barycoord.dot(new THREE.Vector3(points[3 * a], points[3 * b], points[3 * c]));
    let text = `${name}, x = ${(along / 1000).toFixed(2)} m`;
    if (scale) {
      const value = Math.max(scale.span[0] + hit.uv.x * (scale.span[1] - scale.span[0]), scale.onset ? 0 : -Infinity);
      text += `: ${Number(value.toPrecision(3))} ${scale.unit}`;
    }
    this.reading.textContent = text;
    const half = this.reading.offsetWidth / 2;
    Object.assign(this.reading.style, { left: `${Math.max(half, Math.min(width - half, x))}px`, top: `${Math.max(y, 36)}px` });
  }
}
