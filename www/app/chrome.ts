// The header, the heading and the footer.
import { html, nothing, render } from "lit";
import type { Info } from "../generated/types";
import { icon, iconButton } from "../ui/icons";
import { siteUrl } from "../ui/site";
import { recall, remember } from "../ui/storage";
import type { App } from "./app";
import { openGallery } from "./gallery";

function header(app: App): unknown {
  const switchTheme = () => {
    document.documentElement.dataset.theme = app.player.display.dark ? "light" : "dark";
    if (!remember("theme", document.documentElement.dataset.theme))
      app.player.report(
        "This browser’s storage is blocked or full, so the theme will last only for this visit.",
      );
  };
  const logo = document.querySelector<HTMLLinkElement>("link[rel=icon]")?.href;
  // On a phone these fold into a menu, which a choice closes.
  const closeMenu = ({ currentTarget }: Event) => (currentTarget as HTMLElement).togglePopover(false);
  return html`
    <a class="brand" href="#${app.home}"><img src=${logo} alt="" width="24" height="24"><span>Epifield</span></a>
    <button type="button" @click=${app.action(() => openGallery(app))}>${icon("grid")}Scenarios</button>
    <nav aria-label="Actions">
      <button type="button" class="quiet square narrow" popovertarget="menu" aria-label="More"><svg class="icon" viewBox="0 0 24 24" aria-hidden="true"><path d="M4 7h16M4 12h16M4 17h16"></path></svg></button>
      <div id="menu" popover @click=${closeMenu}>
      <button type="button" class="quiet" @click=${() => app.scene.change({ editing: !app.scene.editing })}>Edit model</button>
      <button type="button" class="quiet" @click=${app.action(async () => (await import("../features/lessons/chooser")).openLessons(app))}>Lessons</button>
      <button type="button" class="quiet" @click=${app.action(async () => (await import("../features/share/share")).openShare(app))}>Share</button>
      <button type="button" class="quiet" @click=${app.action(async () => (await import("../features/share/export")).openExport(app))}>Export</button>
      <button type="button" class="quiet" @click=${app.action(async () => (await import("../features/lessons/present")).present(app))}>Present</button>
      ${iconButton("theme", "Switch between light and dark", switchTheme)}
      </div>
    </nav>`;
}

export function drawChrome(app: App): void {
  const part = (selector: string) => document.querySelector(selector) as HTMLElement;
  document.documentElement.dataset.theme = recall("theme") ?? "auto";
  render(header(app), part("header"));
  const reading = Object.assign(document.createElement("p"), { className: "reading" });
  part("footer").prepend(reading);
  render(html`Read <a href=${siteUrl("article/")}>What does a border do to an epidemic?</a>`, reading);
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
