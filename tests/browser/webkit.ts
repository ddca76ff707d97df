// WebKitGTK in a virtual display, over the W3C WebDriver protocol. Playwright drives only its own build of WebKit.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { createServer } from "node:net";
import { onPath } from "../../scripts/chromium.mjs";
import { expect, scratch } from "./fixtures";

async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await once(server.close(), "close");
  return port;
}

/** Runs in the page: the first visible match of `selector` that has `text`, in the document or a shadow root. */
function find(selector, text = "", root = document) {
  const shown = (each) => each.getClientRects().length > 0 && each.textContent.includes(text);
  const inner = [...root.querySelectorAll("*")].filter(({ shadowRoot }) => shadowRoot);
  return (
    [...root.querySelectorAll(selector)].find(shown) ??
    inner.map(({ shadowRoot }) => find(selector, text, shadowRoot)).find(Boolean)
  );
}

export class WebKit {
  #processes = [];
  #address = "";

  /** `features` are switches of WebKit's own, such as `-PopoverAttribute`. */
  async start(features) {
    const [xvfb, driver] = [onPath("Xvfb"), onPath("WebKitWebDriver")];
    if (!xvfb || !driver) throw new Error("WebKit's driver or Xvfb is missing. Run `scripts/setup webkit`.");
    const display = this.#spawn(xvfb, [
      "-displayfd",
      "3",
      "-screen",
      "0",
      "1440x1100x24",
      "-nolisten",
      "tcp",
    ]);
    const [[number], port, home] = [await once(display.stdio[3], "data"), await freePort(), scratch()];
    this.#spawn(driver, [`--port=${port}`], {
      DISPLAY: `:${String(number).trim()}`,
      GDK_BACKEND: "x11",
      LANGUAGE: "en_US",
      NO_AT_BRIDGE: "1",
      WEBKIT_DISABLE_COMPOSITING_MODE: "1",
      XDG_CACHE_HOME: home,
      XDG_DATA_HOME: home,
    });
    this.#address = `http://127.0.0.1:${port}`;
    await expect(() => this.send("status")).toPass({ timeout: 30_000, intervals: [100] });
    const options = { args: ["--automation", "--geometry=1400x1050", `--features=${features}`] };
    const { sessionId } = await this.send("session", {
      capabilities: { alwaysMatch: { "webkitgtk:browserOptions": options, timeouts: { script: 60_000 } } },
    });
    this.#address += `/session/${sessionId}`;
  }

  /** Each leads a group of processes, so that the browser ends with its driver. */
  #spawn(command, values, env = {}) {
    const stdio = ["ignore", "ignore", "ignore", "pipe"];
    this.#processes.unshift(
      spawn(command, values, { env: { ...process.env, ...env }, stdio, detached: true }),
    );
    return this.#processes[0];
  }

  stop() {
    for (const { pid, exitCode } of this.#processes) if (exitCode === null) process.kill(-pid);
  }

  async send(path, body) {
    const request = body ? { method: "POST", body: JSON.stringify(body) } : {};
    const response = await fetch(`${this.#address}/${path}`, request);
    const { value } = await response.json();
    if (!response.ok) throw new Error(`WebKit, ${path}: ${value.error}: ${value.message}`);
    return value;
  }

  /** Always loads a page, even if only the fragment is new. */
  async goto(url) {
    for (const next of ["about:blank", url]) await this.send("url", { url: next });
  }

  /** Calls `work` in the page, where it may use `find` and the first element, `sim`. */
  evaluate(work, ...args) {
    const script = `${find}; const sim = document.querySelector("epifield-sim"); return (${work})(...arguments);`;
    return this.send("execute/sync", { script, args });
  }

  poll(work, ...args) {
    return expect.poll(() => this.evaluate(work, ...args), { intervals: [100] });
  }

  /** The middle of a part, once it is on the screen and has stopped moving. */
  async middle(selector, text) {
    const locate = (selector, text) => {
      const part = find(selector, text);
      part?.scrollIntoView({ block: "nearest" });
      const box = part?.getBoundingClientRect();
      return box && [box.x + box.width / 2, box.y + box.height / 2].map(Math.round);
    };
    let place = [];
    await expect(async () => {
      const last = place;
      place = await this.evaluate(locate, selector, text ?? "");
      expect(place, selector).toBeTruthy();
      expect(place, selector).toEqual(last);
    }).toPass({ timeout: 30_000, intervals: [150] });
    return place;
  }

  /** Presses the mouse at the first point, and releases it at the last. */
  drag(...points) {
    const [first, ...others] = points.map(([x, y]) => ({ type: "pointerMove", x, y, duration: 0 }));
    const actions = [first, { type: "pointerDown", button: 0 }, ...others, { type: "pointerUp", button: 0 }];
    return this.send("actions", { actions: [{ type: "pointer", id: "mouse", actions }] });
  }

  async click(selector, text) {
    await this.drag(await this.middle(selector, text));
  }

  /** Presses each of the keys in turn. */
  type(keys) {
    const actions = [...keys].flatMap((value) => ["keyDown", "keyUp"].map((type) => ({ type, value })));
    return this.send("actions", { actions: [{ type: "key", id: "keys", actions }] });
  }
}
