// The page for iframes: the element's attributes come from the query, and the scenario from the fragment.
import { readLink } from "../element/link";
import { EpifieldSim } from "../epifield";
import { connect, post } from "./messages";

const SWITCHES = ["autoplay", "loop", "forecast"];
const TEXTS = ["preset", "values", "show", "controls", "views", "speed", "alt"];
const ADDRESSES = ["src", "poster"];

const main = document.querySelector("main") as HTMLElement;
const element = new EpifieldSim();

function applyOption(name: string, value: string): void {
  if (
    ADDRESSES.includes(name) &&
    !new URL(value, location.href).href.startsWith(new URL("/", location.href).href)
  )
    throw new Error(`${name}: this page loads files only from its own site, not from “${value}”`);
  if (name === "theme") document.documentElement.dataset.theme = value;
  else if (SWITCHES.includes(name) && ["false", "0"].includes(value)) {
    if (name === "loop") element.setAttribute(name, "false");
  } else if ([...SWITCHES, ...TEXTS, ...ADDRESSES].includes(name)) element.setAttribute(name, value);
  // Platforms add options of their own to the address.
}

async function open(): Promise<void> {
  for (const [name, value] of new URLSearchParams(location.search)) applyOption(name, value);
  const link = location.hash.length > 1 ? await readLink(location.hash.slice(1)) : undefined;
  if (link && "json" in link) {
    element.append(
      Object.assign(document.createElement("script"), { type: "application/json", text: link.json }),
    );
  } else if (link) {
    const values = [...link.values.map((pair) => pair.join("=")), element.getAttribute("values")];
    element.setAttribute("preset", link.preset);
    element.setAttribute("values", values.filter(Boolean).join(", "));
  } else if (!element.hasAttribute("preset") && !element.hasAttribute("src")) {
    throw new Error("This address names no scenario. It may have lost the part after its # sign.");
  }
  main.append(element);
}

function refuse(thrown: Error): void {
  Object.assign(main.querySelector("p") as HTMLElement, { hidden: false, textContent: thrown.message });
  post({ epifield: "event", type: "error", detail: { message: thrown.message } });
}

// Maps size themselves to the window. A frame's height follows its content, so they go by the screen instead.
if (parent !== window) Object.defineProperty(window, "innerHeight", { value: Math.min(screen.height, 900) });

connect(element, main, open().catch(refuse));
addEventListener("hashchange", () => location.reload());
