// The element's methods and events, and the frame's height, as messages. docs/sharing.md describes them.
import type { EpifieldEventMap, EpifieldMethods } from "../public";

const METHODS: (keyof EpifieldMethods)[] = [
  "load",
  "set",
  "play",
  "pause",
  "reset",
  "advanceTo",
  "snapshot",
  "scenario",
];
const EVENTS: (keyof EpifieldEventMap)[] = [
  "load",
  "play",
  "pause",
  "ended",
  "timeupdate",
  "change",
  "error",
];

/** The host may be on any origin, and the frame knows nothing but what its address says. */
export function post(message: object): void {
  if (parent !== window) parent.postMessage(message, "*");
}

export function connect(
  element: EpifieldMethods & HTMLElement,
  content: HTMLElement,
  ready: Promise<void>,
): void {
  for (const type of EVENTS)
    element.addEventListener(type, (event) =>
      post({ epifield: "event", type, detail: (event as CustomEvent).detail }),
    );

  const reportHeight = () => {
    const height = Math.ceil(content.getBoundingClientRect().height);
    post({ epifield: "height", height });
    // The form that learning platforms listen for.
    post({ subject: "lti.frameResize", height });
  };
  new ResizeObserver(reportHeight).observe(content);

  addEventListener("message", async ({ source, data }) => {
    if (source !== parent) return;
    if (data?.epifield === "measure") reportHeight();
    if (data?.epifield !== "call") return;
    const { id, method, args = [] } = data;
    try {
      if (!METHODS.includes(method))
        throw new Error(`unknown method \`${method}\`; use one of ${METHODS.join(", ")}`);
      await ready;
      post({
        epifield: "result",
        id,
        value: await Reflect.apply(Reflect.get(element, method), element, args),
      });
    } catch (thrown) {
      post({ epifield: "result", id, error: (thrown as Error).message });
    }
  });
  ready.then(() => post({ epifield: "ready" }));
}
