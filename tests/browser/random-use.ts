// Random use of the page, with a real pointer and real keys.

const CONTROLS = "button, summary, input, select, textarea, canvas.picture, [role=slider], [tabindex='0']";
/** These leave the page, or take minutes. */
const AVOIDED = /^(Print|Video|Animation|Save as one file)/;
const KEYS = [
  "Tab",
  "Shift+Tab",
  "Escape",
  "ArrowLeft",
  "ArrowRight",
  "ArrowUp",
  "ArrowDown",
  "Home",
  "End",
  "PageDown",
  "PageUp",
  "Delete",
  "Control+z",
  "Control+Shift+z",
  "q",
];
const TEXTS = ["0", "1", "2", "0,5", "0.05", "-1", "12", "1e-3", "", "S", "I*x", "(", "word"];

/** Numbers from 0 to 1, by Park and Miller's generator. */
export function seeded(seed) {
  let state = (seed * 2_654_435) % 2_147_483_647;
  return () => {
    state = (state * 48_271) % 2_147_483_647;
    return state / 2_147_483_647;
  };
}

/** Scrolls to the control that `share` picks from those in reach, and describes it. Runs in the page. */
function reach([selector, avoided, share]) {
  const within = (root) =>
    [...root.querySelectorAll("*")].flatMap((element) => [
      element,
      ...(element.shadowRoot ? within(element.shadowRoot) : []),
    ]);
  const name = (element) => (element.ariaLabel ?? element.textContent).trim().slice(0, 40);
  const controls = within([...document.querySelectorAll("dialog[open]")].at(-1) ?? document)
    .filter(
      (element) =>
        element.matches(selector) &&
        element.checkVisibility() &&
        !element.disabled &&
        !avoided.test(name(element)),
    )
    // Most of what can go wrong is on the maps.
    .flatMap((element) => Array(element.matches("canvas") ? 3 : 1).fill(element));
  const control = controls[Math.floor(share * controls.length)];
  control?.scrollIntoView({ block: "nearest", behavior: "instant" });
  return (
    control && {
      ...control.getBoundingClientRect().toJSON(),
      name: name(control),
      kind: control.type ?? control.localName,
    }
  );
}

/** Gives a function that does one thing at random, and says what. */
export function randomUser(page, seed) {
  const random = seeded(seed);
  const oneOf = (list) => list[Math.floor(random() * list.length)];
  const { mouse, keyboard } = page;
  return async () => {
    if (random() < 0.2) {
      const key = oneOf(KEYS);
      await keyboard.press(key);
      return key;
    }
    const control = await page.evaluate(reach, [CONTROLS, AVOIDED, random()]);
    if (!control) return "nothing";
    const { x, y, width, height, name, kind } = control;
    const [across, down] = [x + width * (0.2 + 0.6 * random()), y + height * (0.2 + 0.6 * random())];
    await mouse.move(across, down);
    await mouse.down();
    if (["range", "canvas", "div"].includes(kind) && random() < 0.75)
      await mouse.move(across + 300 * (random() - 0.5), down + 200 * (random() - 0.5), { steps: 4 });
    await mouse.up();
    if (kind === "select-one")
      for (const key of [oneOf(["ArrowDown", "ArrowUp"]), "Enter"]) await keyboard.press(key);
    if (["text", "search"].includes(kind)) {
      await keyboard.press("Control+a");
      await keyboard.type(oneOf(TEXTS));
      await keyboard.press("Tab");
    }
    return `${kind} “${name}”`;
  };
}
