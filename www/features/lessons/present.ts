// Present mode: the whole screen, large type, strong contrast, and only the chosen controls.
import { html, nothing, render } from "lit";
import type { Host } from "../../element/host";
import { writeLink } from "../../element/link";
import type { Info } from "../../generated/types";
import { type Dialog, openDialog } from "../../ui/dialog";
import { checkbox } from "../../ui/fields";
import { qrCode } from "../../ui/qr";
import { reachNote } from "../../ui/reach";
import { siteUrl } from "../../ui/site";
import { Guide, pageTurn, showOnly } from "./guide";

/** What can be shown beside the sliders. */
const PARTS = { maps: "Maps", chart: "Chart", border: "Along the border", r0: "R₀" };

class Presentation {
  #bar = Object.assign(document.createElement("div"), { className: "present-bar" });
  #over = new AbortController();
  #opener = document.activeElement as HTMLElement | null;
  #controls = new Set<string>();
  #parts = new Set(["maps", "chart"]);
  #code?: Dialog;
  #unwatch: () => void;
  /** What the bar was drawn for. */
  #drawn: [Info?, Guide?] = [];

  constructor(private readonly app: Host) {
    const { signal } = this.#over;
    app.scene.presenting = true;
    app.scene.change({ editing: false, toolsOpen: false, tool: undefined });
    document.querySelector("main")?.prepend(this.#bar);
    this.#restyle(true);
    this.#unwatch = app.scene.watch(() => {
      if (app.player.info !== this.#drawn[0] || Guide.current !== this.#drawn[1]) this.#draw();
    });
    this.#draw();
    this.#bar.querySelector("button")?.focus();
    addEventListener("keydown", (event) => this.#press(event), { signal, capture: true });
    document.addEventListener("fullscreenchange", () => document.fullscreenElement || this.#end(), {
      signal,
    });
    // Where full screen is refused or missing, as on some phones, it fills the window.
    document.documentElement.requestFullscreen?.().catch(() => {});
  }

  #restyle(presenting: boolean): void {
    document.documentElement.classList.toggle("presenting", presenting);
    dispatchEvent(new Event("resize"));
  }

  #end(): void {
    this.#over.abort();
    this.#unwatch();
    this.#bar.remove();
    this.#code?.close();
    this.app.scene.presenting = false;
    if (!Guide.current) showOnly(this.app);
    this.#restyle(false);
    if (document.fullscreenElement) document.exitFullscreen().catch(() => {});
    this.#opener?.focus();
  }

  #press(event: KeyboardEvent): void {
    const { player } = this.app;
    const [turn, covered] = [pageTurn(event), document.querySelector("dialog[open]")];
    const plain = !(event.ctrlKey || event.metaKey || event.altKey);
    if (plain && event.key.toLowerCase() === "q") this.#toggleCode().catch((thrown) => player.report(thrown));
    else if (event.key === "Escape" && !covered) this.#end();
    // A presenter's remote has no other key that can close the QR code.
    else if (turn && this.#code?.element.open) this.#code.close();
    else if (!turn || covered || Guide.current) return;
    else if (turn < 0) player.attempt({ kind: "reset" });
    else if (player.playing) player.pause();
    else player.play();
    event.preventDefault();
  }

  async #toggleCode(): Promise<void> {
    if (this.#code?.element.open) return this.#code.close();
    const address = siteUrl(`#${await writeLink(await this.app.link())}`);
    this.#code?.close();
    this.#code = openDialog("Open this on your own device", () => [reachNote(address), qrCode(address)]);
    this.#code.element.classList.add("present-code");
  }

  #choose(): void {
    const { sliders = [], noisy, signorini } = this.app.player.info?.description ?? {};
    const box = (chosen: Set<string>, name: string, label: string) =>
      checkbox(label, chosen.has(name), (checked) => {
        chosen[checked ? "add" : "delete"](name);
        this.#draw();
      });
    const parts = Object.entries(PARTS).filter(([name]) => name !== "border" || signorini);
    openDialog(
      "What to show",
      () => html`<h3>Views</h3><div class="checks">${parts.map(([name, label]) => box(this.#parts, name, label))}</div>
        <h3>Controls</h3><div class="checks">${sliders.map(({ name, label }) => box(this.#controls, name, label || name))}${noisy ? box(this.#controls, "@seed", "New seed") : nothing}</div>
        <h3>Keys</h3><p>Page Down plays and pauses, and Page Up goes back to the start. In a lesson they turn its pages. Q shows the QR code, and Escape leaves.</p>`,
    ).element.classList.add("present-choices");
  }

  #draw(): void {
    const { app } = this;
    const names = (info?: Info) => info?.description.sliders.map(({ name }) => name) ?? [];
    const sliders = names(app.player.info);
    // Another model starts with its first slider.
    if (String(sliders) !== String(names(this.#drawn[0]))) this.#controls = new Set(sliders.slice(0, 1));
    this.#drawn = [app.player.info, Guide.current];
    const free = !Guide.current;
    const controls = [...sliders, "@seed"].filter((name) => this.#controls.has(name));
    if (free)
      showOnly(app, { controls, views: [...this.#parts, "transport"].filter((name) => name !== "r0") });
    render(
      html`${free && this.#parts.has("r0") ? html`<epifield-answers .app=${app} .only=${["r0"]}></epifield-answers>` : nothing}
        ${free ? html`<button type="button" class="quiet" @click=${() => this.#choose()}>Controls</button>` : nothing}
        <button type="button" class="quiet" aria-keyshortcuts="Q" @click=${() => this.#toggleCode().catch((thrown) => app.player.report(thrown))}>QR code <kbd aria-hidden="true">Q</kbd></button>
        <button type="button" class="quiet" aria-keyshortcuts="Escape" @click=${() => this.#end()}>Leave <kbd aria-hidden="true">Esc</kbd></button>`,
      this.#bar,
    );
  }
}

export async function present(app: Host): Promise<void> {
  await app.loadAnswers();
  if (!app.scene.presenting) new Presentation(app);
}
