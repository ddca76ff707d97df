// The header, the heading and the footer.
import { html, nothing, render } from "lit";
import { icon, iconButton } from "../element/icons";
import { recall, remember } from "../element/storage";
import type { Info } from "../generated/types";
import { type App, LANDING } from "./app";
import { openGallery } from "./gallery";

function header(app: App): unknown {
  const switchTheme = () => {
    document.documentElement.dataset.theme = app.player.look.dark ? "light" : "dark";
    remember("theme", document.documentElement.dataset.theme);
  };
  const attempt = (act: () => Promise<unknown>) => () => act().catch((thrown) => app.player.report(thrown));
  return html`
    <a class="brand" href="#${LANDING}"><img src="icon.svg" alt="" width="24" height="24">Epifield</a>
    <button type="button" @click=${attempt(() => openGallery(app))}>${icon("grid")}Scenarios</button>
    <nav aria-label="Actions">
      <button type="button" class="quiet wide" @click=${() => app.scene.change({ editing: !app.scene.editing })}>Edit model</button>
      <button type="button" class="quiet wide" @click=${attempt(async () => (await import("../lessons/chooser")).openLessons(app))}>Lessons</button>
      <button type="button" class="quiet" @click=${attempt(async () => (await import("../share/share")).openShare(app))}>Share</button>
      <button type="button" class="quiet wide" @click=${attempt(async () => (await import("../share/export")).openExport(app))}>Export</button>
      <button type="button" class="quiet wide" @click=${attempt(async () => (await import("../lessons/present")).present(app))}>Present</button>
      ${iconButton("theme", "Switch between light and dark", switchTheme)}
    </nav>`;
}

export function drawChrome(app: App): void {
  const part = (selector: string) => document.querySelector(selector) as HTMLElement;
  document.documentElement.dataset.theme = recall("theme") ?? "auto";
  render(header(app), part("header"));
  let drawn: Info | undefined;
  app.scene.watch(() => {
    if (app.player.info === drawn) return;
    drawn = app.player.info;
    const { title, description, try: suggestion, reference } = drawn?.document ?? {};
    document.title = title ? `${title} · Epifield` : "Epifield";
    part("h1").textContent = title || "Untitled scenario";
    render(
      html`<span>${description}</span> ${suggestion ? html`<strong>${suggestion}</strong>` : nothing}`,
      part(".lede"),
    );
    render(
      html`${suggestion ? html`<p class="description">${description}</p>` : nothing}${reference ? html`<p>After ${reference}.</p>` : nothing}`,
      part(".source"),
    );
  });
}
