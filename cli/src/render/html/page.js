// Stepping through a run. Each row of a chart names the values of its state, and the parts of the automata that are current.
"use strict";
(() => {
  const steppers = new Map();
  let active;

  // Scrolls `pane` alone, and only if it must, until `target` is well inside.
  const reveal = (pane, target, margin) => {
    if (!target) return;
    const [outer, inner] = [pane.getBoundingClientRect(), target.getBoundingClientRect()];
    const way = (low, high, from, to) =>
      to - from > high - low ? 0 : from < low ? from - low : Math.max(0, to - high);
    pane.scrollBy(
      way(outer.left + margin, outer.right - margin, inner.left, inner.right),
      way(outer.top + margin, outer.bottom - margin, inner.top, inner.bottom),
    );
  };

  // A long opening must not push the first failure off the screen.
  const first = document.querySelector("nav + .failure .pane");
  const room = innerHeight - scrollY - first?.getBoundingClientRect().top - 8;
  if (room < first?.offsetHeight) first.parentNode.style.setProperty("--height", `${Math.max(room, 280)}px`);

  for (const stepper of document.querySelectorAll(".stepper")) {
    const all = (selector) => [...stepper.querySelectorAll(selector)];
    const [rows, fields, parts] = ["[data-values]", "[data-value]", "[data-part]"].map(all);
    const [[chart], [automata], [slider], [wide]] = [".chart", ".automata", "[type=range]", ".wide"].map(all);
    let at = (slider.max = rows.length - 1);

    const show = (index, isOpening) => {
      rows[at].classList.remove("now");
      at = slider.value = Math.max(0, Math.min(index, rows.length - 1));
      const row = rows[at];
      row.classList.add("now");
      const [values, earlier] = [row, rows[at - 1] ?? row].map((it) => it.dataset.values.split("\t"));
      fields.forEach((field, position) => {
        field.textContent = values[position];
        field.classList.toggle("changed", values[position] !== earlier[position]);
      });
      const keys = row.dataset.parts.split(" ");
      parts.forEach((part) => part.classList.toggle("now", keys.includes(part.dataset.part)));
      const mover = isOpening ? null : automata.querySelector(".now .way")?.parentNode;
      const figure = mover?.closest("figure") ?? automata.querySelector("figure");
      [figure, mover, figure?.querySelector(".now .place")].forEach((it) => reveal(automata, it, it === figure ? 0 : 50));
      reveal(chart, row.querySelector("b") ?? row, 64);
    };
    const go = { first: () => show(0), back: () => show(at - 1), on: () => show(at + 1), last: () => show(Infinity) };

    all("[data-go]").forEach((button) => button.addEventListener("click", go[button.dataset.go]));
    rows.forEach((row, index) => row.addEventListener("click", () => show(index)));
    slider.addEventListener("input", () => show(slider.valueAsNumber));
    wide.addEventListener("change", () => show(at));
    ["pointerdown", "focusin"].forEach((event) => stepper.addEventListener(event, () => (active = stepper)));
    all(".scripted").forEach((element) => (element.hidden = false));
    steppers.set(stepper, go);
    show(at, true);
  }

  // The keys go to the run that was last touched, if that is in sight, and else to the first that is.
  document.addEventListener("keydown", (event) => {
    const action = { ArrowLeft: "back", ArrowRight: "on" }[event.key];
    if (!action || event.altKey || event.ctrlKey || event.metaKey || event.target.type === "range") return;
    const isInSight = (it) => it?.getBoundingClientRect().bottom > 100 && it.getBoundingClientRect().top < innerHeight;
    const stepper = [active, ...steppers.keys()].find(isInSight);
    if (!stepper) return;
    event.preventDefault();
    steppers.get(stepper)[action]();
  });
})();
