// The page's controls. Without WebGL nothing is changed, and the still picture stays.
function showScene(figure, { panels, fields, axes }) {
  if (!document.createElement("canvas").getContext("webgl2")) return;
  figure.classList.add("turning");
  const [chooser, slider, shown, legends, caption] = ["select", "input", "output", ".legends", ".caption"]
    .map(selector => figure.querySelector(selector));
  const stages = [...figure.querySelectorAll(".stage")].map((box, n) => new Stage(box, panels[n], axes && !panels[n].detail));
  const whole = stages.filter(stage => !stage.panel.detail);

  function textureOf({ table }) {
    const texels = table.flatMap(hex => [1, 3, 5].map(at => parseInt(hex.slice(at, at + 2), 16)).concat(255));
    const texture = new THREE.DataTexture(new Uint8Array(texels), table.length, 1);
    return Object.assign(texture, { colorSpace: THREE.SRGBColorSpace, needsUpdate: true });
  }

  function addLegend({ legend, table, ticks }) {
    const box = element(legends, "div", "legend", legend), colours = table.slice(1, -1), step = 100 / colours.length;
    const stops = colours.map((colour, n) => `${colour} ${n * step}% ${(n + 1) * step}%`);
    element(box, "div", "ramp").style.background = `linear-gradient(to right, ${stops})`;
    const row = element(box, "div", "ticks");
    for (const [share, text] of ticks) element(row, "span", "", text).style.left = `${100 * share}%`;
  }

  function colour() {
    const field = fields.find(own => own.key == chooser.value);
    legends.replaceChildren();
    for (const scale of Object.values(field.scales).sort((one, other) => one.place - other.place)) {
      scale.texture ??= textureOf(scale);
      addLegend(scale);
    }
    caption.textContent = field.caption;
    stages.forEach((stage, n) => stage.paint(field.panels[n], field.scales));
  }

  function deform() {
    const scale = Number(Number(slider.value).toPrecision(3));
    shown.textContent = `× ${scale}`;
    for (const stage of stages) stage.deform(stage.panel.detail ? stage.panel.scale : scale);
  }

  for (const [control, change] of [[chooser, colour], [slider, deform]]) {
    change();
    control.addEventListener("input", () => {
      change();
      for (const stage of stages) stage.draw();
    });
  }
  for (const stage of stages) stage.fit();
  for (const leader of whole) {
    leader.controls.addEventListener("change", () => whole.forEach(stage => stage == leader || stage.follow(leader)));
  }
}
